/* Choosing who runs, at which counts, and for how many steps. */
#include "bench/harness/bench.h"

#include "base/memory.h"
#include "base/status.h"
#include "bench/harness/machine.h"
#include "engine/cpu/level.h"
#include "formats/text/choice.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    FIRST_COUNT = 1000,
    LEAST_STREAMING_COUNT = 100000, /* Fewer particles hardly leave the cache. */
    MOST_EMULATED_COUNT = 10000,
    MOST_PROFILED_STEPS = 64
};
/* Seconds. Together they keep a whole run near a minute. */
static const double repeat_seconds = 0.02, long_step_seconds = 0.1, longest_step_seconds = 0.75;

static void add_lane(motes_bench *bench, const motes_contender *contender, motes_backend backend,
                     uint32_t threads) {
    if (bench->lane_count < MOTES_BENCH_MOST_LANES)
        bench->lanes[bench->lane_count++] = (motes_lane){contender, backend, threads, 0, 0};
}

static motes_status find_device(motes_bench *bench) {
    if (bench->options.backend == MOTES_BACKEND_CPU) return MOTES_OK;
    const motes_status found = motes_cuda_describe(bench->options.device, &bench->device);
    if (found != MOTES_OK && bench->options.backend == MOTES_BACKEND_CUDA)
        return motes_fail(found, "backend is cuda, but %s", motes_error_message());
    bench->has_device = found == MOTES_OK;
    bench->is_emulated = bench->has_device && strstr(bench->device.name, "emulator");
    return MOTES_OK;
}

motes_status motes_bench_start(motes_bench *bench) {
    motes_processor_name(bench->processor, sizeof bench->processor);
    MOTES_TRY(find_device(bench));
    const uint32_t asked = bench->options.threads;
    const uint32_t most = asked ? asked : motes_cpu_default_threads();
    if (bench->options.backend != MOTES_BACKEND_CUDA) {
        for (uint32_t threads = 1; !asked && threads < most; threads *= 2)
            add_lane(bench, &motes_own_contender, MOTES_BACKEND_CPU, threads);
        add_lane(bench, &motes_own_contender, MOTES_BACKEND_CPU, most);
    }
    if (bench->has_device) add_lane(bench, &motes_own_contender, MOTES_BACKEND_CUDA, 0);
    for (size_t k = 0; k < bench->peer_count; ++k)
        add_lane(bench, bench->peers[k], MOTES_BACKEND_AUTO,
                 bench->peers[k]->takes_threads ? most : 1);
    return MOTES_OK;
}

static bool runs(const motes_lane *lane, const motes_workload *workload, size_t chosen) {
    if (lane->backend == MOTES_BACKEND_AUTO)
        return motes_find_choice(lane->contender->workloads, workload->name) >= 0;
    return workload->filter == MOTES_PARTICLE || (lane->backend == MOTES_BACKEND_CPU && !chosen);
}

static motes_bench_row blank_row(const motes_lane *lane, const motes_workload *workload) {
    const char *backend = lane->backend == MOTES_BACKEND_CUDA ? "cuda" : "cpu";
    motes_bench_row row = {.workload = workload->name,
                           .contender = lane->backend == MOTES_BACKEND_AUTO ? lane->contender->name
                                                                            : backend,
                           .backend = lane->backend,
                           .threads = workload->filter == MOTES_PARTICLE ? lane->threads : 1};
    row.median = row.least = row.most = row.timed_seconds = row.busy_cores = NAN;
    row.held_bytes = row.moved_bytes = row.sent_bytes = row.bandwidth = row.log_evidence = NAN;
    for (int stage = 0; stage < MOTES_STAGES; ++stage) row.stages[stage] = NAN;
    return row;
}

static bool is_too_slow(const motes_bench *bench, const motes_lane *lane, uint64_t count) {
    if (bench->most_count > 0) return false;
    if (lane->backend == MOTES_BACKEND_CUDA && bench->is_emulated)
        return count > MOST_EMULATED_COUNT;
    return lane->pace * (double)count > longest_step_seconds;
}

static double bandwidth_of(const motes_bench *bench, motes_lane *lane) {
    if (lane->bandwidth == 0) {
        lane->bandwidth = lane->backend == MOTES_BACKEND_CUDA
                              ? motes_device_bandwidth(bench->options.device)
                              : motes_host_bandwidth(lane->threads);
    }
    return lane->bandwidth;
}

/* Apart from the timed steps, the work does not depend on --steps or --repeats. */
static motes_status race(const motes_bench *bench, const motes_workload *workload,
                         motes_lane *const *lanes, motes_bench_row *rows, size_t count) {
    const double step_seconds = workload->nominal_seconds * (double)rows->particles;
    const bool is_emulated = bench->is_emulated && rows->particles <= MOST_EMULATED_COUNT &&
                             workload->filter == MOTES_PARTICLE;
    const uint64_t natural =
        is_emulated ? 2 : (uint64_t)ceil(repeat_seconds / fmax(step_seconds, 1e-6));
    const uint64_t steps = bench->steps ? bench->steps : natural;
    const uint64_t natural_repeats = is_emulated || step_seconds > long_step_seconds ? 3 : 7;
    const uint64_t repeats = bench->repeats ? bench->repeats : natural_repeats;
    bool any_runs = false;
    for (size_t k = 0; k < count; ++k) {
        rows[k].steps = steps;
        rows[k].repeats = repeats;
        any_runs |= !rows[k].left_out;
    }
    if (!any_runs) return MOTES_OK;

    motes_script script = {.workload = workload,
                           .seed = bench->options.seed,
                           .measured_steps = MOTES_BENCH_WARM_UP + steps * repeats};
    script.steps =
        script.measured_steps + (natural < MOST_PROFILED_STEPS ? natural : MOST_PROFILED_STEPS);
    motes_status status = workload->write(&script);
    if (status == MOTES_OK) status = motes_bench_race(bench, &script, lanes, rows, count);
    motes_script_free(&script);
    return status;
}

static motes_status keep(motes_bench *bench, const motes_bench_row *rows, size_t count) {
    const size_t first = bench->row_count;
    motes_bench_row *all = motes_allocate(first + count, sizeof *all, "the results");
    if (!all) return MOTES_ERR_MEMORY;
    if (first > 0) memcpy(all, bench->rows, first * sizeof *all);
    memcpy(all + first, rows, count * sizeof *all);
    free(bench->rows);
    bench->rows = all;
    bench->row_count += count;
    return bench->report ? bench->report(bench, first, bench->user) : MOTES_OK;
}

static motes_status run_count(motes_bench *bench, const motes_workload *workload,
                              uint64_t particles) {
    motes_lane *lanes[MOTES_BENCH_MOST_LANES];
    motes_bench_row rows[MOTES_BENCH_MOST_LANES];
    size_t count = 0;
    for (motes_lane *lane = bench->lanes; lane < bench->lanes + bench->lane_count; ++lane) {
        if (!runs(lane, workload, count)) continue;
        rows[count] = blank_row(lane, workload);
        rows[count].particles = particles;
        if (is_too_slow(bench, lane, particles)) rows[count].left_out = "time";
        lanes[count++] = lane;
    }
    if (count == 0) return MOTES_OK;
    if (bench->announce) bench->announce(workload->name, particles);
    MOTES_TRY(race(bench, workload, lanes, rows, count));
    motes_bench_compare(rows, count);
    for (size_t k = 0; k < count && particles >= LEAST_STREAMING_COUNT; ++k) {
        if (rows[k].has_hash && !isnan(rows[k].median) && !bench->options.ranks)
            rows[k].bandwidth = bandwidth_of(bench, lanes[k]);
    }
    return keep(bench, rows, count);
}

motes_status motes_bench_run(motes_bench *bench, const motes_workload *workload) {
    for (size_t k = 0; k < bench->lane_count; ++k) bench->lanes[k].pace = 0;
    if (workload->filter != MOTES_PARTICLE) return run_count(bench, workload, 1);
    const uint64_t most = bench->most_count ? bench->most_count : workload->most_particles;
    const uint64_t least = bench->most_count ? bench->least_count : FIRST_COUNT;
    for (uint64_t count = least; count < most; count *= 10)
        MOTES_TRY(run_count(bench, workload, count));
    return run_count(bench, workload, most);
}

motes_status motes_bench_verdict(const motes_bench *bench) {
    bool any_ran = false;
    for (size_t k = 0; k < bench->row_count; ++k) {
        const motes_bench_row *row = &bench->rows[k];
        any_ran |= !row->left_out;
        if (!row->hashes_differ && !row->is_wrong) continue;
        return motes_fail(MOTES_ERR_NUMERIC, "%s at %" PRIu64 " particles, %s: %s", row->workload,
                          row->particles, motes_bench_name(row).text,
                          row->is_wrong ? "the answers are wrong"
                                        : "its hash differs from another's");
    }
    if (any_ran) return MOTES_OK;
    return motes_fail(MOTES_ERR_UNSUPPORTED, "%s",
                      bench->row_count > 0 ? "out of memory at every count"
                                           : "the Kalman filter runs only on the CPU");
}

void motes_bench_free(motes_bench *bench) { free(bench->rows); }
