/* Where a Kalman filter settles, by Hewer's iteration: hold the gain for a long run of steps, which
 * squaring gives cheaply, then take the best gain for the covariance that results. Unlike the
 * doubling algorithm it needs no inverse of the observation noise. */
#include "base/memory.h"
#include "base/status.h"
#include "filters/gaussian/matrix.h"
#include "filters/gaussian/root_form.h"
#include "models/builtin/linear_tables.h"
#include "models/model.h"

#include <stdlib.h>

enum { ROUNDS = 100, MOST_DOUBLINGS = 50 };
static const double SETTLED = 1e-9; /* Convergence is quadratic, so the error is far smaller. */

typedef struct search {
    size_t states, observations;
    const motes_table_view *tables;
    motes_array array;
    motes_gaussian belief; /* After an update. */
    motes_innovation innovation;
    double *gain, *earlier;
    /* A run of steps at that gain scales the error by `decay`, and adds noise with this root. */
    double *decay, *noise_root, *spare;
} search;

static const double *matrix(const search *s, motes_linear_table table) {
    return motes_linear_matrix(s->tables, table);
}

static void take_kalman_step(search *s) {
    const size_t states = s->states;
    motes_array_linear(&s->array, states, states, matrix(s, MOTES_LINEAR_TRANSITION),
                       s->belief.root, matrix(s, MOTES_LINEAR_PROCESS_ROOT));
    motes_array_settle(&s->array, &s->belief);
    motes_array_linear(&s->array, s->observations, states, matrix(s, MOTES_LINEAR_OBSERVATION),
                       s->belief.root, matrix(s, MOTES_LINEAR_OBSERVATION_ROOT));
    motes_array_update(&s->array, states, &s->belief, &s->belief, &s->innovation, 0);
    motes_array_gain(&s->array, states, s->gain);
}

/* One step: with M = I - K H, the decay is M F and the noise M Q M' + K R K'. */
static void begin_run(search *s) {
    const size_t states = s->states;
    const motes_blas *blas = s->array.blas;
    double *kept = s->spare;
    motes_multiply(blas, states, s->observations, states, s->gain,
                   matrix(s, MOTES_LINEAR_OBSERVATION), kept, states);
    for (size_t k = 0; k < states * states; ++k) kept[k] = (k % (states + 1) == 0) - kept[k];
    motes_multiply(blas, states, states, states, kept, matrix(s, MOTES_LINEAR_TRANSITION), s->decay,
                   states);
    motes_multiply(blas, states, states, states, kept, matrix(s, MOTES_LINEAR_PROCESS_ROOT),
                   s->noise_root, states);
    motes_array_linear(&s->array, states, s->observations, s->gain,
                       matrix(s, MOTES_LINEAR_OBSERVATION_ROOT), s->noise_root);
    motes_array_root(&s->array, s->noise_root);
}

static void apply_run(search *s, double *root) {
    motes_array_linear(&s->array, s->states, s->states, s->decay, root, s->noise_root);
    motes_array_root(&s->array, root);
}

/* The run ends early once it has forgotten its start, or if this gain lets the error explode. */
static void hold_gain(search *s, int doublings) {
    const size_t states = s->states, square = states * states;
    begin_run(s);
    for (int k = 0; k < doublings && k < MOST_DOUBLINGS; ++k) {
        const double size = motes_dot(square, s->decay, s->decay);
        if (!(size > 1e-40 && size < 1e20)) break;
        apply_run(s, s->noise_root);
        motes_multiply(s->array.blas, states, states, states, s->decay, s->decay, s->spare, states);
        motes_copy(square, s->spare, s->decay);
    }
    apply_run(s, s->belief.root);
}

/* Whether no variance has risen, or with `falls_too` changed, since the round before. */
static bool has_settled(const search *s, bool falls_too) {
    for (size_t k = 0; k < s->states * s->states; k += s->states + 1) {
        const double rise = s->belief.covariance[k] - s->earlier[k];
        if (!((falls_too ? fabs(rise) : rise) <= SETTLED * s->earlier[k])) return false;
    }
    return true;
}

static motes_status settle(search *s) {
    const size_t square = s->states * s->states;
    motes_copy(square, matrix(s, MOTES_LINEAR_INITIAL_ROOT), s->belief.root);
    take_kalman_step(s);
    for (int round = 0; round < ROUNDS; ++round) {
        motes_copy(square, s->belief.covariance, s->earlier);
        hold_gain(s, 2 * round);
        take_kalman_step(s);
        /* In the first runs, which are short, a slow drift would pass for rest. */
        if (2 * round >= MOST_DOUBLINGS / 2 && has_settled(s, true)) return MOTES_OK;
    }
    /* The variance of a constant that is being measured never stops falling towards 0. */
    if (has_settled(s, false)) return MOTES_OK;
    return motes_fail(MOTES_ERR_NUMERIC, "the model has no steady state: some variance that the "
                                         "observations do not reach never settles");
}

static void lay_out(search *s, double *block) {
    const size_t states = s->states, observations = s->observations, square = states * states;
    s->belief.mean = motes_take(&block, states);
    double **squares[] = {&s->belief.covariance, &s->belief.root, &s->earlier, &s->decay,
                          &s->noise_root,        &s->spare};
    for (size_t k = 0; k < MOTES_COUNT_OF(squares); ++k) *squares[k] = motes_take(&block, square);
    s->gain = motes_take(&block, states * observations);
    s->innovation.count = observations;
    s->innovation.residual = motes_take(&block, observations);
    s->innovation.white = motes_take(&block, observations);
    s->innovation.root = block;
}

motes_status motes_steady_state(const motes_model *model, double *gain, double *covariance) {
    MOTES_REQUIRE_POINTER(model);
    if (model->structure != MOTES_LINEAR_MODEL || model->observations == 0) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "only a linear Gaussian model with observations has a steady state");
    }
    search s = {.states = model->states, .observations = model->observations, model->tables};
    const size_t both = s.states + s.observations;
    double *block = motes_allocate(6 * s.states * s.states + both * (s.observations + 2),
                                   sizeof(double), "a steady state");
    if (!block) return MOTES_ERR_MEMORY;
    lay_out(&s, block);
    motes_status status =
        motes_array_create(&s.array, motes_blas_for(s.states), s.states, s.observations);
    if (status == MOTES_OK) status = settle(&s);
    if (status == MOTES_OK && gain) motes_copy(s.states * s.observations, s.gain, gain);
    if (status == MOTES_OK && covariance) {
        motes_copy(s.states * s.states, s.belief.covariance, covariance);
    }
    motes_array_destroy(&s.array);
    free(block);
    return status;
}
