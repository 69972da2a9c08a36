/* Included after a model's file, once for each MOTES_CPU_LEVEL: its SIMD loops over a tile.
 * Loop bodies are functions so that their local arrays become registers, not memory per lane.
 * The context is not `restrict`: gcc then branches on its values, and leaves some loops scalar. */
#ifndef MOTES_DETAIL_CPU_PASS_H
#define MOTES_DETAIL_CPU_PASS_H

#include <motes/detail/cpu_kernels.h>
#include <motes/detail/exact_arithmetic.h>
#include <motes/detail/particle.h>
#ifdef MOTES_TERM_INPUTS
#include <motes/detail/cpu_terms.h>
#endif

MOTES_FUNCTION void motes_draw_tile(motes_form form, const motes_tile_job *job, uint32_t begin,
                                    uint32_t end, bool injected) {
    for (uint32_t i = begin; i < end; ++i) {
        motes_real x[MOTES_MOST_ROWS];
        motes_particle_draw(form, job->context, job->noise, job->first + i, injected, x);
        motes_particle_store(form, x, (motes_real *)job->states + i, job->stride);
    }
}

MOTES_FUNCTION void motes_move_lane(motes_form form, bool guided, const motes_tile_job *job,
                                    int i) {
    motes_draws draws = motes_draws_start(
        motes_rng_start(job->noise, MOTES_FOR_TRANSITION, job->first + (uint32_t)i));
    MOTES_UNROLL for (int k = 0; k < MOTES_NORMALS; ++k) {
        draws.normal[k] = ((const motes_real *)job->normals)[k * MOTES_TILE + i];
    }
    MOTES_UNROLL for (int k = 0; k < MOTES_UNIFORMS; ++k) {
        draws.uniform[k] = ((const motes_real *)job->uniforms)[k * MOTES_TILE + i];
    }

    motes_real x[MOTES_MOST_ROWS], *place = (motes_real *)job->states + i;
    motes_particle_load(form, place, job->stride, x);
    const motes_real correction = motes_particle_move(form, guided, job->context, &draws, x);
    motes_particle_store(form, x, place, job->stride);
    if (guided) ((motes_real *)job->log_likelihoods)[i] = correction;
}

MOTES_FUNCTION void motes_move_tile(motes_form form, bool guided, motes_tile_job job) {
#pragma omp simd
    for (int i = 0; i < MOTES_TILE; ++i) motes_move_lane(form, guided, &job, i);
}

MOTES_FUNCTION void motes_weigh_lane(motes_form form, const motes_tile_job *job, int i) {
    motes_real x[MOTES_MOST_ROWS], *place = (motes_real *)job->states + i;
    motes_particle_load(form, place, job->stride, x);
    ((motes_real *)job->log_likelihoods)[i] = motes_particle_weigh(form, job->context, x);
    if (form == MOTES_MARGINAL) motes_particle_store(form, x, place, job->stride);
}

MOTES_FUNCTION void motes_weigh_tile(motes_form form, motes_tile_job job) {
#pragma omp simd
    for (int i = 0; i < MOTES_TILE; ++i) motes_weigh_lane(form, &job, i);
}

static void motes_draw_sampled(const motes_tile_job *job, uint32_t begin, uint32_t end,
                               bool injected) {
    motes_draw_tile(MOTES_SAMPLED, job, begin, end, injected);
}

static void motes_move_sampled(const motes_tile_job *job) {
    MOTES_SPLIT_BY_ANGLES(job->context, motes_move_tile(MOTES_SAMPLED, false, *job));
}

static void motes_weigh_sampled(const motes_tile_job *job) {
#ifdef MOTES_TERM_INPUTS
    motes_weigh_by_terms(*job);
#else
    MOTES_SPLIT_BY_ANGLES(job->context, motes_weigh_tile(MOTES_SAMPLED, *job));
#endif
}

#ifdef MOTES_LINEAR_STATES
static void motes_draw_marginal(const motes_tile_job *job, uint32_t begin, uint32_t end,
                                bool injected) {
    motes_draw_tile(MOTES_MARGINAL, job, begin, end, injected);
}

static void motes_move_marginal(const motes_tile_job *job) {
    MOTES_SPLIT_BY_ANGLES(job->context, motes_move_tile(MOTES_MARGINAL, false, *job));
}

static void motes_weigh_marginal(const motes_tile_job *job) {
    MOTES_SPLIT_BY_ANGLES(job->context, motes_weigh_tile(MOTES_MARGINAL, *job));
}
#endif

#ifdef MOTES_HAS_PROPOSAL
static void motes_guide(const motes_tile_job *job) { motes_move_tile(MOTES_SAMPLED, true, *job); }
#endif

#ifdef MOTES_DISCRETE_OBSERVATIONS
static uint64_t motes_reject(const void *context, const motes_rejection *rejection,
                             uint32_t index) {
    return motes_particle_reject(context, rejection, index);
}
#endif

const motes_cpu_kernels MOTES_KERNELS(MOTES_CPU_LEVEL) = {
    .draw[MOTES_SAMPLED] = motes_draw_sampled,
    .move[MOTES_SAMPLED] = motes_move_sampled,
    .weigh[MOTES_SAMPLED] = motes_weigh_sampled,
#ifdef MOTES_LINEAR_STATES
    .draw[MOTES_MARGINAL] = motes_draw_marginal,
    .move[MOTES_MARGINAL] = motes_move_marginal,
    .weigh[MOTES_MARGINAL] = motes_weigh_marginal,
#endif
#ifdef MOTES_HAS_PROPOSAL
    .guide = motes_guide,
#endif
#ifdef MOTES_DISCRETE_OBSERVATIONS
    .reject = motes_reject,
#endif
};

#endif
