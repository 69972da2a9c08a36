/* Included after a model's file, in a source that is compiled but never linked: makes the compiler
 * warn about each function of the model whose loop over particles stays scalar.
 *
 * Clang does so for any `omp simd` loop. Gcc is made to count a loop's lanes, by a reduction whose
 * combiner runs once for each, and warns about a call that only a count of 1 leaves in the code. */
#ifndef MOTES_DETAIL_VECTOR_CHECK_H
#define MOTES_DETAIL_VECTOR_CHECK_H

#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed"
#endif
#include <motes/detail/cpu_pass.h>
#ifdef __clang__
#pragma clang diagnostic warning "-Wpass-failed"
#endif

__attribute__((warning("this part of the model runs several times slower than it could: it has a "
                       "loop that needs MOTES_UNROLL before it, a loop whose length varies, or a "
                       "call to neither a MOTES_FUNCTION nor motes/math.h"))) void
motes_scalar_loop(void);

#pragma omp declare reduction(motes_lanes:int : omp_out += 1) initializer(omp_priv = 0)

MOTES_FUNCTION void motes_expect_lanes(int lanes) {
#ifndef __clang__
    if (lanes == 1) motes_scalar_loop();
#endif
}

/* True only if the optimiser can prove it. With the generator a loop is meant to be scalar. */
MOTES_FUNCTION bool motes_leaves_generator_alone(bool guided, const motes_tile_job *job) {
    motes_draws draws = *(const motes_draws *)job->normals;
    draws.rng.used = 0;
    motes_real x[MOTES_MOST_ROWS];
    motes_particle_load(MOTES_SAMPLED, job->states, job->stride, x);
    motes_particle_move(MOTES_SAMPLED, guided, job->context, &draws, x);
    return __builtin_constant_p(draws.rng.used) && draws.rng.used == 0;
}

MOTES_FUNCTION void motes_check_move(bool guided, motes_tile_job job) {
    if (!motes_leaves_generator_alone(guided, &job)) return;
    int lanes = 0;
#pragma omp simd reduction(motes_lanes : lanes)
    for (int i = 0; i < MOTES_TILE; ++i) motes_move_lane(MOTES_SAMPLED, guided, &job, i);
    motes_expect_lanes(lanes);
}

MOTES_FUNCTION void motes_check_weigh(motes_tile_job job) {
    int lanes = 0;
#pragma omp simd reduction(motes_lanes : lanes)
    for (int i = 0; i < MOTES_TILE; ++i) {
#ifdef MOTES_TERM_INPUTS
        motes_term_sum *terms = job.log_likelihoods;
        terms[i] = motes_term_lane(job.context, job.states, i, (int)job.first);
#else
        motes_weigh_lane(MOTES_SAMPLED, &job, i);
#endif
    }
    motes_expect_lanes(lanes);
}

typedef const motes_tile_job *motes_job;

/* Warnings show these names, and src/compile looks for them there. Clang's own words name no cause,
 * but it quotes a function's first line. */

void transition_did_not_vectorise(motes_job job) { /* A loop without MOTES_UNROLL? A libm call? */
    MOTES_SPLIT_BY_ANGLES(job->context, motes_check_move(false, *job));
}

void likelihood_did_not_vectorise(motes_job job) { /* A loop without MOTES_UNROLL? A libm call? */
    MOTES_SPLIT_BY_ANGLES(job->context, motes_check_weigh(*job));
}

#ifdef MOTES_HAS_PROPOSAL
void proposal_did_not_vectorise(motes_job job) { /* A loop without MOTES_UNROLL? A libm call? */
    motes_check_move(true, *job);
}
#endif

#endif
