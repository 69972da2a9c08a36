/* One count of one workload. All contenders live at once and take turns at each repeat, so that a
 * change in the machine's speed falls on them alike. */
#include "bench/harness/bench.h"

#include "base/memory.h"
#include "base/status.h"
#include "bench/harness/machine.h"
#include "engine/mpi/ranks.h"

#include <stdlib.h>

enum {
    LEAST_CHECKED_COUNT = 1000,   /* Fewer particles may be wrong by chance. */
    LEAST_WEIGHED_COUNT = 1000000 /* Below it, fixed costs hide a particle's bytes. */
};

typedef struct runner {
    const motes_bench *bench;
    const motes_script *script;
    motes_lane *lane;
    motes_bench_row *row;
    void *self;
    uint64_t next_step;
    double *estimates; /* One for each measured step if `stride` is not 0, and one to spare. */
    size_t stride;
    double *seconds; /* Of each repeat. */
    double wall_seconds, cpu_seconds;
    uint64_t sent_bytes;
} runner;

static motes_status take_steps(runner *run, uint64_t count) {
    motes_status (*const check_interrupt)(void) = run->bench->check_interrupt;
    const bool is_slow = run->row->particles > 1;
    for (uint64_t step = run->next_step; step < run->next_step + count; ++step) {
        if (check_interrupt && (is_slow || step % 1024 == 0)) MOTES_TRY(check_interrupt());
        MOTES_TRY(run->lane->contender->step(run->self, step, run->estimates + step * run->stride));
    }
    run->next_step += count;
    return MOTES_OK;
}

static double bytes_in_use(const runner *run) {
    if (run->row->particles < LEAST_WEIGHED_COUNT || run->lane->backend == MOTES_BACKEND_AUTO ||
        run->bench->options.ranks)
        return NAN;
    return run->lane->backend == MOTES_BACKEND_CUDA
               ? motes_device_bytes_in_use(run->bench->options.device)
               : motes_host_bytes_in_use();
}

/* Warming up at once also touches the memory, so that the next contender sees what is left. */
static motes_status enter(runner *run) {
    const motes_script *script = run->script;
    const size_t size = motes_script_estimate_size(script);
    run->stride = script->workload->is_checked_by_step ? size : 0;
    const size_t values = script->measured_steps * run->stride + 2 * size;
    MOTES_TRY(motes_check_memory((double)values * sizeof(double), "the estimates"));
    run->estimates = motes_allocate(values, sizeof(double), "the estimates");
    run->seconds = motes_allocate(run->row->repeats, sizeof(double), "the times");
    if (!run->estimates || !run->seconds) return MOTES_ERR_MEMORY;

    motes_options options = run->bench->options;
    options.particle_count = run->row->particles;
    options.backend = run->lane->backend;
    options.threads = run->lane->threads;
    const double before = bytes_in_use(run);
    MOTES_TRY(run->lane->contender->create(script, &options, &run->self));
    MOTES_TRY(take_steps(run, MOTES_BENCH_WARM_UP));
    run->row->held_bytes = (bytes_in_use(run) - before) / (double)run->row->particles;
    return MOTES_OK;
}

static void leave(runner *run) {
    if (run->self) run->lane->contender->destroy(run->self);
    free(run->estimates);
    free(run->seconds);
}

static motes_status read_clock(const runner *run, double *seconds) {
    if (run->lane->contender->clock) return run->lane->contender->clock(run->self, seconds);
    *seconds = motes_wall_seconds();
    return MOTES_OK;
}

static uint64_t bytes_sent(const runner *run) {
    return run->bench->options.ranks ? run->bench->options.ranks->bytes_sent : 0;
}

static motes_status time_repeat(runner *run, uint64_t repeat) {
    motes_wait_for_idle_threads();
    MOTES_TRY(motes_ranks_agree(run->bench->options.ranks, MOTES_OK, 0)); /* All start together. */
    const double wall = motes_wall_seconds(), cpu = motes_cpu_seconds();
    const uint64_t sent = bytes_sent(run);
    double start = 0, end = 0;
    MOTES_TRY(read_clock(run, &start));
    MOTES_TRY(take_steps(run, run->row->steps));
    MOTES_TRY(read_clock(run, &end));
    run->seconds[repeat] = end - start;
    run->sent_bytes += bytes_sent(run) - sent;
    run->cpu_seconds += motes_cpu_seconds() - cpu;
    run->wall_seconds += motes_wall_seconds() - wall;
    return MOTES_OK;
}

static int ascending(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static void record_times(const runner *run) {
    motes_bench_row *row = run->row;
    const double steps = (double)row->steps, *seconds = run->seconds;
    qsort(run->seconds, row->repeats, sizeof *seconds, ascending);
    row->least = seconds[0] / steps;
    row->most = seconds[row->repeats - 1] / steps;
    row->median = (seconds[(row->repeats - 1) / 2] + seconds[row->repeats / 2]) / 2 / steps;
    row->timed_seconds = 0;
    for (uint64_t repeat = 0; repeat < row->repeats; ++repeat)
        row->timed_seconds += seconds[repeat];
    if (row->backend != MOTES_BACKEND_CUDA) row->busy_cores = run->cpu_seconds / run->wall_seconds;
}

static motes_answers answers_of(const runner *run) {
    return (motes_answers){run->row->particles, run->stride ? run->next_step : 1, run->estimates};
}

/* Motes comes first, so `first` is Motes unless it was left out. */
static void check_answers(const runner *run, const runner *first) {
    const motes_workload *workload = run->script->workload;
    const bool is_exact = workload->filter != MOTES_PARTICLE;
    motes_bench_row *row = run->row;
    row->is_checked = workload->check && first->row->backend != MOTES_BACKEND_AUTO &&
                      (is_exact || row->particles >= LEAST_CHECKED_COUNT);
    row->is_wrong =
        row->is_checked && !workload->check(run->script, answers_of(run), answers_of(first));
}

static motes_status conclude(const runner *run, const runner *first) {
    motes_bench_row *row = run->row;
    const bool is_timed = !(row->backend == MOTES_BACKEND_CUDA && run->bench->is_emulated);
    run->lane->pace = run->wall_seconds / (double)(row->steps * row->repeats) / row->particles;
    if (run->bench->options.ranks)
        row->sent_bytes = (double)run->sent_bytes / (double)(row->steps * row->repeats);
    if (is_timed) record_times(run);
    check_answers(run, first);
    if (row->backend == MOTES_BACKEND_AUTO) return MOTES_OK;
    MOTES_TRY(motes_own_describe(run->self, row));
    double *spare =
        run->estimates + run->next_step * run->stride + motes_script_estimate_size(run->script);
    return is_timed ? motes_own_profile(run->self, spare, row) : MOTES_OK;
}

static motes_status take_turns(runner *runners, size_t count) {
    for (uint64_t repeat = 0; count > 0 && repeat < runners->row->repeats; ++repeat) {
        for (size_t k = 0; k < count; ++k) MOTES_TRY(time_repeat(&runners[k], repeat));
    }
    for (size_t k = 0; k < count; ++k) MOTES_TRY(conclude(&runners[k], runners));
    return MOTES_OK;
}

/* Whether the run goes on without a contender that failed to start with `status`. */
static bool may_leave_out(const runner *run, motes_status status) {
    const motes_bench *bench = run->bench;
    if (status == MOTES_ERR_MEMORY &&
        (bench->most_count == 0 || bench->least_count < bench->most_count))
        run->row->left_out = "memory";
    if (status == MOTES_ERR_UNSUPPORTED && run->row->backend == MOTES_BACKEND_CUDA &&
        bench->options.backend == MOTES_BACKEND_AUTO)
        run->row->left_out = "kernels";
    return run->row->left_out != NULL;
}

motes_status motes_bench_race(const motes_bench *bench, const motes_script *script,
                              motes_lane *const *lanes, motes_bench_row *rows, size_t count) {
    runner runners[MOTES_BENCH_MOST_LANES];
    size_t entered = 0;
    motes_status status = MOTES_OK;
    for (size_t k = 0; k < count && status == MOTES_OK; ++k) {
        if (rows[k].left_out) continue;
        runner run = {.bench = bench, .script = script, .lane = lanes[k], .row = &rows[k]};
        status = enter(&run);
        if (status == MOTES_OK) {
            runners[entered++] = run;
        } else {
            leave(&run);
            if (may_leave_out(&run, status)) status = MOTES_OK;
        }
    }
    if (status == MOTES_OK) status = take_turns(runners, entered);
    for (size_t k = 0; k < entered; ++k) leave(&runners[k]);
    return status;
}

static void compare_hashes(motes_bench_row *rows, size_t count) {
    for (motes_bench_row *row = rows; row < rows + count; ++row) {
        for (const motes_bench_row *other = rows; other < rows + count; ++other) {
            if (other == row || !row->has_hash || !other->has_hash) continue;
            row->hashes_differ |= row->hash != other->hash;
            row->hashes_agree = !row->hashes_differ;
        }
    }
}

void motes_bench_compare(motes_bench_row *rows, size_t count) {
    compare_hashes(rows, count);
    double one_thread = NAN, baseline = NAN;
    for (size_t k = count; k-- > 0;) {
        if (rows[k].is_wrong) continue;
        if (rows[k].backend == MOTES_BACKEND_CPU && rows[k].threads == 1)
            one_thread = rows[k].median;
        if (rows[k].backend == MOTES_BACKEND_AUTO && rows[k].is_checked) baseline = rows[k].median;
    }
    for (motes_bench_row *row = rows; row < rows + count; ++row) {
        const bool holds =
            !row->hashes_differ && !row->is_wrong && row->backend != MOTES_BACKEND_AUTO;
        row->over_one_thread = holds ? one_thread / row->median : NAN;
        row->over_baseline = holds ? baseline / row->median : NAN;
    }
}
