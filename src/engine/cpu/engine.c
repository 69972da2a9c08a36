/* The CPU engine's table of operations. */
#include "base/memory.h"
#include "engine/cpu/cpu.h"

#include <omp.h>

static void swap(void **a, void **b) {
    void *first = *a;
    *a = *b;
    *b = first;
}

static void diagnose(const motes_engine *engine, motes_diagnostics *diagnostics) {
    const motes_cpu *cpu = (const motes_cpu *)engine;
    diagnostics->backend = MOTES_BACKEND_CPU;
    diagnostics->cpu_level = cpu->level;
    diagnostics->threads = cpu->threads;
}

static motes_status read_clock(motes_engine *engine, double *seconds) {
    (void)engine;
    *seconds = omp_get_wtime();
    return MOTES_OK;
}

static motes_status host_table(motes_engine *engine, size_t index, size_t bytes,
                               motes_table_view *table) {
    (void)engine, (void)index, (void)bytes;
    table->resident = table->host;
    return MOTES_OK;
}

static void hold(motes_engine *engine, motes_span span) {
    motes_cpu *cpu = (motes_cpu *)engine;
    cpu->span = span;
    cpu->selected = false;
    cpu->moments_ready = MOTES_NO_MOMENTS;
}

static char *row_values(const motes_cpu *cpu, uint32_t row, uint32_t index) {
    const uint32_t place = index - cpu->span.first;
    return row == cpu->plan.rows ? motes_cpu_value(cpu, cpu->log_weights, 0, place)
                                 : motes_cpu_value(cpu, cpu->states, row, place);
}

static motes_status read_row(motes_engine *engine, uint32_t row, motes_span span, void *values) {
    const motes_cpu *cpu = (motes_cpu *)engine;
    memcpy(values, row_values(cpu, row, span.first),
           (size_t)span.count * cpu->plan.code->value_size);
    return MOTES_OK;
}

static motes_status write_row(motes_engine *engine, uint32_t row, motes_span span,
                              const void *values) {
    const motes_cpu *cpu = (motes_cpu *)engine;
    memcpy(row_values(cpu, row, span.first), values,
           (size_t)span.count * cpu->plan.code->value_size);
    return MOTES_OK;
}

static void draw_by_model(motes_cpu *cpu, const void *job, uint32_t chunk,
                          const motes_cpu_scratch *scratch) {
    (void)scratch;
    const motes_fresh *fresh = job;
    const motes_span span = motes_cpu_next_span(cpu), wanted = motes_span_inside(fresh->span, span);
    const motes_span own = motes_cpu_chunk(cpu, span.count, chunk);
    void *set = fresh->injected ? cpu->spare : cpu->states;
    for (uint32_t first = own.first; first < own.first + own.count; first += MOTES_TILE) {
        const motes_span part = motes_span_inside(wanted, (motes_span){first, MOTES_TILE});
        if (part.count == 0) continue;
        const uint32_t end = part.first + part.count;
        const motes_tile_job tile = {.context = fresh->context,
                                     .states = motes_cpu_value(cpu, set, 0, first),
                                     .stride = cpu->stride,
                                     .noise = fresh->noise,
                                     .first = span.first + first,
                                     .count = end};
        cpu->kernels->draw[cpu->plan.form](&tile, part.first, end, fresh->injected);
    }
}

static motes_status draw(motes_engine *engine, const motes_fresh *fresh) {
    motes_cpu *cpu = (motes_cpu *)engine;
    if (!fresh->injected) hold(engine, fresh->span);
    motes_cpu_run(cpu, motes_cpu_next_span(cpu).count,
                  fresh->spread ? cpu->simd->spread : draw_by_model, fresh);
    return MOTES_OK;
}

static void view(motes_engine *engine, motes_particle_view *out) {
    motes_cpu *cpu = (motes_cpu *)engine;
    cpu->moments_ready = MOTES_NO_MOMENTS;
    *out = (motes_particle_view){.value_size = cpu->plan.code->value_size,
                                 .count = cpu->span.count,
                                 .first = cpu->span.first,
                                 .stride = cpu->stride,
                                 .states = cpu->states,
                                 .ancestors = motes_cpu_ancestors(cpu),
                                 .backend = MOTES_BACKEND_CPU};
}

static motes_status advance(motes_engine *engine, const motes_pass *pass) {
    motes_cpu *cpu = (motes_cpu *)engine;
    cpu->log_weights = motes_weights_for_pass(pass, &cpu->loan, cpu->log_weights);
    const motes_span span = motes_cpu_next_span(cpu);
    const double seconds = motes_cpu_run(cpu, span.count, cpu->simd->advance, pass);
    if (pass->weigh || pass->log_likelihoods) {
        cpu->seconds_a_tile = fmin(seconds, cpu->latest_seconds_a_tile);
        cpu->latest_seconds_a_tile = seconds;
    }

    if (pass->gather) swap(&cpu->states, &cpu->spare);
    if (cpu->selected && cpu->loan.use == MOTES_FOR_NEXT_SUMS)
        cpu->running = motes_loan_exchange(&cpu->loan, cpu->running, MOTES_UNUSED);
    hold(engine, span);
    cpu->moments_ready = pass->prior == MOTES_PRIOR_UNTOUCHED ? MOTES_NO_MOMENTS : pass->moments;
    return MOTES_OK;
}

static motes_status summarize(motes_engine *engine, const double *peak, motes_summary *summary) {
    motes_cpu *cpu = (motes_cpu *)engine;
    cpu->simd->summarize(cpu, peak, summary);
    return MOTES_OK;
}

static motes_status moments(motes_engine *engine, motes_order order, motes_moments *whole) {
    motes_cpu *cpu = (motes_cpu *)engine;
    if (cpu->moments_ready < order) motes_cpu_run(cpu, cpu->span.count, cpu->simd->moments, &order);
    whole[MOTES_MOMENT_WEIGHT] = 0;
    for (uint32_t chunk = 0; chunk < motes_cpu_chunks(cpu, cpu->span.count); ++chunk) {
        motes_moments_merge(whole, cpu->chunk_moments + chunk * cpu->moments_stride,
                            cpu->plan.feature_count, order);
    }
    return MOTES_OK;
}

static motes_status tally(motes_engine *engine, const motes_comb *comb, const motes_grid_axes *axes,
                          motes_tally_detail detail, motes_tally *out) {
    motes_cpu *cpu = (motes_cpu *)engine;
    cpu->simd->tally(cpu, comb, axes, detail == MOTES_TALLY_SUMS);
    *out = (motes_tally){cpu->bins.count, cpu->bins.keys, cpu->bins.sums};
    return MOTES_OK;
}

static const motes_engine_ops OPERATIONS = {
    .destroy = motes_cpu_destroy,
    .diagnose = diagnose,
    .clock = read_clock,
    .host_table = host_table,
    .use_code = motes_cpu_use_code,
    .hold = hold,
    .read = read_row,
    .write = write_row,
    .draw = draw,
    .view = view,
    .advance = advance,
    .summarize = summarize,
    .moments = moments,
    .tally = tally,
    .select = motes_cpu_select,
    .fetch = motes_cpu_fetch,
    .deliver = motes_cpu_deliver,
    .split = motes_cpu_split,
    .scatter = motes_cpu_scatter,
    .reject = motes_cpu_reject,
};

motes_status motes_cpu_engine_create(const motes_engine_plan *plan, motes_engine **out) {
    motes_cpu *cpu = motes_allocate(1, sizeof *cpu, "a filter");
    *out = (motes_engine *)cpu;
    if (!cpu) return MOTES_ERR_MEMORY;
    cpu->engine.ops = &OPERATIONS;
    return motes_cpu_set_up(cpu, plan);
}
