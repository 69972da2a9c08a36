/* The linear Gaussian model under particles, for up to LINEAR_SIZE states and observations.
 *
 * It is in double because its states may be anywhere: a diffuse prior, or a drift, leaves any
 * origin far behind. Small sizes pad their matrices with zeros, so that every loop has a fixed
 * length and the particles vectorise. */
#include "linear_tables.h"

#define MOTES_STATES LINEAR_SIZE
#define MOTES_OBSERVATIONS LINEAR_SIZE
#define MOTES_NORMALS LINEAR_SIZE
#define MOTES_RESIZABLE
#define MOTES_DOUBLE
#define MOTES_TABLES MOTES_LINEAR_TABLES
#define MOTES_DERIVED                                                                              \
    double moves[LINEAR_SIZE][LINEAR_SIZE], sees[LINEAR_SIZE][LINEAR_SIZE];                        \
    double scatter[MOTES_TRIANGLE(LINEAR_SIZE)], whitener[MOTES_TRIANGLE(LINEAR_SIZE)];            \
    double origin[LINEAR_SIZE], push[LINEAR_SIZE], reading[LINEAR_SIZE], log_peak;                 \
    double state_turn[LINEAR_SIZE], reading_turn[LINEAR_SIZE]; /* 2 pi for an angle, else 0. */
#define MOTES_HAS_PREPARE
#include <motes/model.h>

#if LINEAR_SIZE <= 8
#define LINEAR_UNROLL MOTES_UNROLL
#define LINEAR_LENGTH(used) LINEAR_SIZE
#else
#define LINEAR_UNROLL
#define LINEAR_LENGTH(used) (used)
#endif

static void prepare_transition(motes_context *c) {
    const motes_inputs *exact = c->exact;
    for (int i = 0; i < c->states; ++i) {
        memcpy(c->moves[i], c->transition + i * c->states, c->states * sizeof(double));
        memcpy(c->scatter + MOTES_TRIANGLE(i), c->process_root + i * c->states,
               (i + 1) * sizeof(double));
        c->origin[i] = exact->origin[i];
        c->state_turn[i] = exact->state_angles[i] ? 2 * MOTES_PI : 0;
        c->push[i] = 0;
        for (size_t k = 0; k < exact->controls; ++k) {
            c->push[i] += c->input[i * (size_t)exact->controls + k] * exact->control[k];
        }
    }
}

static const char *prepare(motes_context *c) {
    prepare_transition(c);
    bool has_density = true;
    for (int i = 0; i < c->observations; ++i) {
        memcpy(c->sees[i], c->sensor + i * c->states, c->states * sizeof(double));
        c->reading[i] = motes_is_missing(c->observation[i]) ? 0 : c->observation[i];
        c->reading_turn[i] = c->exact->observation_angles[i] ? 2 * MOTES_PI : 0;
        has_density = has_density && c->observation_root[i * c->observations + i] > 0;
    }
    c->log_peak =
        motes_linear_whitener(c->observations, c->observation_noise, c->observation, c->whitener);
    return has_density ? NULL : "particles cannot be weighed by a singular observation_noise";
}

/* The same angle within half a `turn` of zero. A turn of 0 leaves the value alone. */
MOTES_FUNCTION double unwind(double value, double turn) {
    const double rounder = 0x1.8p52;
    return motes_fma(-turn, motes_fma(value, 0.5 / MOTES_PI, rounder) - rounder, value);
}

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, double *x) {
    for (int i = 0; i < c->states; ++i) x[i] = c->initial_mean[i] - c->origin[i];
    for (int k = 0; k < c->states; ++k) {
        const double normal = motes_normal(rng);
        for (int i = k; i < c->states; ++i) x[i] += c->initial_root[i * c->states + k] * normal;
    }
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, double *x) {
    const int states = LINEAR_LENGTH(c->states);
    double before[LINEAR_SIZE];
    LINEAR_UNROLL for (int i = 0; i < states; ++i) before[i] = x[i] + c->origin[i];
    LINEAR_UNROLL for (int i = 0; i < states; ++i) {
        double next = c->push[i];
        LINEAR_UNROLL for (int k = 0; k <= i; ++k) {
            next = motes_fma(c->scatter[MOTES_TRIANGLE(i) + k], draws->normal[k], next);
        }
        LINEAR_UNROLL for (int k = 0; k < states; ++k) {
            next = motes_fma(c->moves[i][k], before[k], next);
        }
        x[i] = unwind(next, c->state_turn[i]) - c->origin[i];
    }
}

MOTES_FUNCTION double log_likelihood(const motes_context *c, const double *x) {
    const int states = LINEAR_LENGTH(c->states), observations = LINEAR_LENGTH(c->observations);
    double white[LINEAR_SIZE], squares = 0;
    LINEAR_UNROLL for (int i = 0; i < observations; ++i) {
        const double *row = c->whitener + MOTES_TRIANGLE(i);
        double residual = c->reading[i];
        LINEAR_UNROLL for (int k = 0; k < states; ++k) {
            residual = motes_fma(-c->sees[i][k], x[k] + c->origin[k], residual);
        }
        residual = unwind(residual, c->reading_turn[i]);
        LINEAR_UNROLL for (int k = 0; k < i; ++k) residual = motes_fma(-row[k], white[k], residual);
        white[i] = residual * row[i];
        squares = motes_fma(white[i], white[i], squares);
    }
    return motes_fma(-0.5, squares, c->log_peak);
}
