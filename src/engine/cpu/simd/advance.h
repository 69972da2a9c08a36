/* The one pass of a step: each tile is gathered, moved, weighed and summed while it is in L1. */
#ifndef MOTES_ENGINE_CPU_SIMD_ADVANCE_H
#define MOTES_ENGINE_CPU_SIMD_ADVANCE_H

#include "engine/cpu/simd/ancestors.h"
#include "engine/cpu/simd/moments.h"
#include "engine/cpu/simd/noise.h"
#include "engine/cpu/simd/weights.h"

/* Fills `part` of the tile at `to`; parents[0] belongs to the first place of that part. */
static void gather_states(const motes_cpu *cpu, const real *from, const uint32_t *parents,
                          motes_span part, real *to) {
    for (size_t row = 0; row < cpu->plan.rows; ++row, from += cpu->stride, to += cpu->stride) {
        if (part.count == MOTES_TILE) {
            gather_tile(from, parents, to);
        } else {
            for (uint32_t i = 0; i < part.count; ++i) to[part.first + i] = from[parents[i]];
        }
    }
}

/* Loops always run over a whole tile, so the places past the last particle need a valid state. */
static void pad_tile(const motes_cpu *cpu, real *states, uint32_t count) {
    for (size_t row = 0; row < cpu->plan.rows; ++row, states += cpu->stride) {
        for (uint32_t i = count; i < MOTES_TILE; ++i) states[i] = states[0];
    }
}

MOTES_FUNCTION void add_tile(real *sum, const real *term) {
#pragma omp simd
    for (int i = 0; i < MOTES_TILE; ++i) sum[i] += term[i];
}

/* A tile is too short a burst for the processor's own prefetcher to get ahead of. */
MOTES_FUNCTION void prefetch(const void *memory, size_t size) {
    MOTES_UNROLL for (size_t line = 0; line < size; line += 64)
        __builtin_prefetch((const char *)memory + line);
}

/* Moves and weighs. Leaves the log of what multiplies each weight in `gains`, if `pass` weighs. */
static void run_model(const motes_cpu *cpu, const motes_pass *pass, motes_tile_job *job,
                      const motes_cpu_scratch *scratch, real *gains) {
    TILE_ARRAY(real, corrections);
    if (pass->move) {
        fill_normals(pass->noise, job->first, cpu->plan.code->normals, scratch->normals);
        fill_uniforms(pass->noise, job->first, cpu->plan.code->uniforms, scratch->uniforms);
        job->log_likelihoods = corrections;
        (pass->guided ? cpu->kernels->guide : cpu->kernels->move[cpu->plan.form])(job);
    }
    job->log_likelihoods = gains;
    if (pass->weigh) cpu->kernels->weigh[cpu->plan.form](job);
    if (pass->guided) add_tile(gains, corrections);
}

/* `place` is the tile's first particle, counted within this engine. */
static void advance_tile(motes_cpu *cpu, const motes_pass *pass, motes_tile_job *job,
                         uint32_t place, uint32_t *running, const motes_cpu_scratch *scratch,
                         motes_moments *moments) {
    real *log_weights = (real *)cpu->log_weights + place;
    if (job->count < MOTES_TILE) pad_tile(cpu, job->states, job->count);
    prefetch(log_weights, MOTES_TILE * sizeof *log_weights);
    run_model(cpu, pass, job, scratch, log_weights);
    if (pass->prior == MOTES_PRIOR_UNTOUCHED) return;
    prefetch(running + place, MOTES_TILE * sizeof *running);

    if (pass->log_likelihoods) {
        memcpy(log_weights, (const real *)pass->log_likelihoods + place, job->count * sizeof(real));
    } else if (pass->prior == MOTES_PRIOR_EQUAL && !pass->weigh) {
        memset(log_weights, 0, MOTES_TILE * sizeof(real));
    }
    if (pass->prior == MOTES_PRIOR_CARRIED) {
        const real *former =
            (const real *)motes_loaned(&cpu->loan, MOTES_FOR_FORMER_WEIGHTS) + place;
        const real shift = (real)pass->shift;
#pragma omp simd
        for (int i = 0; i < MOTES_TILE; ++i) log_weights[i] += former[i] - shift;
    }
    for (uint32_t i = job->count; i < MOTES_TILE; ++i) log_weights[i] = -(real)INFINITY;

    TILE_ARRAY(uint32_t, weights);
    motes_tile_record *record = &cpu->records[place / MOTES_TILE];
    quantise_tile(log_weights, weights, running + place, record);
    if (pass->moments != MOTES_NO_MOMENTS) {
        add_tile_moments(cpu, job->states, weights, record, pass->moments, scratch, moments);
    }
}

/* `run` is at most MOTES_CPU_RUN particles, counted over all ranks. */
static void advance_run(motes_cpu *cpu, const motes_pass *pass, motes_span run,
                        const motes_cpu_scratch *scratch, motes_moments *moments) {
    const uint32_t run_place = run.first - motes_cpu_next_span(cpu).first;
    const motes_selection *selection = &cpu->selection;
    motes_span gathered = {0, 0};
    _Alignas(64) uint32_t parents[ROOM_FOR_PARENTS];
    uint32_t *running = cpu->running;
    if (cpu->selected) {
        gathered = motes_span_inside(selection->gathered, run);
        if (selection->keep_ancestors) {
            const uint32_t *kept = motes_cpu_ancestors(cpu) + run_place + gathered.first;
            for (uint32_t i = 0; i < gathered.count; ++i) parents[i] = kept[i] - cpu->span.first;
        } else {
            running = motes_loaned(&cpu->loan, MOTES_FOR_NEXT_SUMS);
            if (gathered.count > 0) {
                const motes_span draws = {run.first + gathered.first, gathered.count};
                mark_ancestors(cpu, &selection->comb, draws, parents);
            }
        }
    }

    real *states = (real *)(pass->gather ? cpu->spare : cpu->states) + run_place;
    for (uint32_t done = 0; done < run.count; done += MOTES_TILE) {
        const motes_span part = motes_span_inside(gathered, (motes_span){done, MOTES_TILE});
        if (part.count > 0) {
            gather_states(cpu, cpu->states, parents + (done + part.first - gathered.first), part,
                          states + done);
        }
        motes_tile_job job = {.context = pass->context,
                              .states = states + done,
                              .stride = cpu->stride,
                              .normals = scratch->normals,
                              .uniforms = scratch->uniforms,
                              .noise = pass->noise,
                              .first = run.first + done,
                              .count =
                                  run.count - done < MOTES_TILE ? run.count - done : MOTES_TILE};
        advance_tile(cpu, pass, &job, run_place + done, running, scratch, moments);
    }
}

static void advance_chunk(motes_cpu *cpu, const void *job, uint32_t chunk,
                          const motes_cpu_scratch *scratch) {
    const motes_span span = motes_cpu_next_span(cpu), own = motes_cpu_chunk(cpu, span.count, chunk);
    motes_moments *moments = start_chunk_moments(cpu, chunk);
    for (uint32_t done = 0; done < own.count; done += MOTES_CPU_RUN) {
        const motes_span run = {span.first + own.first + done, own.count - done < MOTES_CPU_RUN
                                                                   ? own.count - done
                                                                   : MOTES_CPU_RUN};
        advance_run(cpu, job, run, scratch, moments);
    }
}

#endif
