/* Included after a model's file, with MOTES_HOST_PASS defined: the model in double for one state at
 * a time, and motes_NAME_definition, which ties all its passes together. */
#ifndef MOTES_DETAIL_HOST_PASS_H
#define MOTES_DETAIL_HOST_PASS_H

#include <motes/detail/bind.h>
#include <motes/detail/exact_arithmetic.h>
#include <motes/detail/particle.h>

static void motes_copy_values(const double *from, double *to, int count) {
    memcpy(to, from, (size_t)count * sizeof *to);
}

#if defined(MOTES_GAUSSIAN_MEASUREMENT) && !defined(MOTES_HAS_OBSERVE)
#define MOTES_HAS_OBSERVE
static void observe(const motes_context *c, motes_rng *rng, const double *x, double *y) {
    double covariance[MOTES_OBSERVATIONS][MOTES_OBSERVATIONS] = {{0}};
    double root[MOTES_TRIANGLE(MOTES_OBSERVATIONS)] = {0}, inverses[MOTES_OBSERVATIONS];
    motes_observation_noise_at(c, x, covariance);
    const bool valid = motes_checked_root(c->observations, (const double *)covariance,
                                          MOTES_OBSERVATIONS, root, inverses);
    measurement(c, x, y);
    for (int j = 0; j < c->observations; ++j) {
        motes_add_column(MOTES_OBSERVATIONS, root, j, valid ? motes_normal(rng) : NAN, y);
    }
    motes_wrap_marked(c, MOTES_OBSERVATIONS, c->gaussian.observation_turns, y);
}
#endif

/* The caller's arrays have the sizes in use; a model's functions may touch all that it declares. */

static void motes_host_initial(const void *context, motes_rng *rng, double *state) {
    const motes_context *c = context;
    double x[MOTES_STATES] = {0};
    initial(c, rng, x);
    motes_copy_values(x, state, c->states);
}

static void motes_host_transition(const void *context, motes_rng *rng, double *state) {
    const motes_context *c = context;
    double x[MOTES_STATES] = {0};
    motes_copy_values(state, x, c->states);
    motes_draws draws = motes_draws_start(*rng);
    motes_draws_refill(&draws);
    transition(c, &draws, x);
    *rng = draws.rng;
    motes_copy_values(x, state, c->states);
}

static double motes_host_log_likelihood(const void *context, const double *state) {
    const motes_context *c = context;
    double x[MOTES_STATES] = {0};
    motes_copy_values(state, x, c->states);
    return log_likelihood(c, x);
}

#ifdef MOTES_HAS_OBSERVE
static void motes_host_observe(const void *context, motes_rng *rng, const double *state,
                               double *observation) {
    const motes_context *c = context;
    double x[MOTES_STATES] = {0}, y[MOTES_OBSERVATIONS] = {0};
    motes_copy_values(state, x, c->states);
    observe(c, rng, x, y);
    motes_copy_values(y, observation, c->observations);
}
#endif

#ifdef MOTES_HAS_REWARD
static double motes_host_reward(const void *context, const double *state, const double *next,
                                const double *observation) {
    return reward(context, state, next, observation);
}
#endif

static void motes_copy_matrix(const double *from, int stride, double *to, int rows, int columns) {
    for (int i = 0; i < rows; ++i) motes_copy_values(from + i * stride, to + i * columns, columns);
}

/* These two wrap a function of the state that gives a vector or a matrix, of `most_rows` by
 * `most_columns`, of which the members `rows` and `columns` of the context are in use. */
#define MOTES_DEFINE_HOST_VECTOR(name, function, rows, most_rows)                                  \
    static void name(const void *context, const double *state, double *vector) {                   \
        const motes_context *c = context;                                                          \
        double x[MOTES_STATES] = {0}, whole[most_rows] = {0};                                      \
        motes_copy_values(state, x, c->states);                                                    \
        function(c, x, whole);                                                                     \
        motes_copy_values(whole, vector, c->rows);                                                 \
    }
#define MOTES_DEFINE_HOST_MATRIX(name, function, rows, most_rows, columns, most_columns)           \
    static void name(const void *context, const double *state, double *matrix) {                   \
        const motes_context *c = context;                                                          \
        double x[MOTES_STATES] = {0}, whole[most_rows][most_columns] = {{0}};                      \
        motes_copy_values(state, x, c->states);                                                    \
        function(c, x, whole);                                                                     \
        motes_copy_matrix((const double *)whole, most_columns, matrix, c->rows, c->columns);       \
    }

#ifdef MOTES_GAUSSIAN_INITIAL
static void motes_host_initial_moments(const void *context, double *mean, double *covariance) {
    const motes_context *c = context;
    double x[MOTES_STATES] = {0}, whole[MOTES_STATES][MOTES_STATES] = {{0}};
    initial_moments(c, x, whole);
    motes_copy_values(x, mean, c->states);
    motes_copy_matrix((const double *)whole, MOTES_STATES, covariance, c->states, c->states);
}
#endif
#ifdef MOTES_GAUSSIAN_DYNAMICS
MOTES_DEFINE_HOST_VECTOR(motes_host_dynamics, dynamics, states, MOTES_STATES)
MOTES_DEFINE_HOST_MATRIX(motes_host_process_noise, motes_process_noise_at, states, MOTES_STATES,
                         states, MOTES_STATES)
#endif
#ifdef MOTES_HAS_DYNAMICS_JACOBIAN
MOTES_DEFINE_HOST_MATRIX(motes_host_dynamics_jacobian, dynamics_jacobian, states, MOTES_STATES,
                         states, MOTES_STATES)
#endif
#ifdef MOTES_GAUSSIAN_MEASUREMENT
MOTES_DEFINE_HOST_VECTOR(motes_host_measurement, measurement, observations, MOTES_OBSERVATIONS)
MOTES_DEFINE_HOST_MATRIX(motes_host_observation_noise, motes_observation_noise_at, observations,
                         MOTES_OBSERVATIONS, observations, MOTES_OBSERVATIONS)
#endif
#ifdef MOTES_HAS_MEASUREMENT_JACOBIAN
MOTES_DEFINE_HOST_MATRIX(motes_host_measurement_jacobian, measurement_jacobian, observations,
                         MOTES_OBSERVATIONS, states, MOTES_STATES)
#endif

static const motes_host_code motes_host = {
    .context_size = sizeof(motes_context),
    .bind = motes_bind,
    .initial = motes_host_initial,
    .transition = motes_host_transition,
    .log_likelihood = motes_host_log_likelihood,
#ifdef MOTES_HAS_OBSERVE
    .observe = motes_host_observe,
#endif
#ifdef MOTES_HAS_REWARD
    .reward = motes_host_reward,
#endif
#ifdef MOTES_GAUSSIAN_INITIAL
    .initial_moments = motes_host_initial_moments,
#endif
#ifdef MOTES_GAUSSIAN_DYNAMICS
    .dynamics = motes_host_dynamics,
    .process_noise = motes_host_process_noise,
#endif
#ifdef MOTES_HAS_DYNAMICS_JACOBIAN
    .dynamics_jacobian = motes_host_dynamics_jacobian,
#endif
#ifdef MOTES_GAUSSIAN_MEASUREMENT
    .measurement = motes_host_measurement,
    .observation_noise = motes_host_observation_noise,
#endif
#ifdef MOTES_HAS_MEASUREMENT_JACOBIAN
    .measurement_jacobian = motes_host_measurement_jacobian,
#endif
};

#define MOTES_DEFINE_PARAMETER(name, value) {#name, value},
#define MOTES_DEFINE_TABLE(type, name) {#name, sizeof(type), (type)0.5 > 0, (type)-1 < 1},

static const motes_parameter_definition motes_parameters[] = {
    MOTES_PARAMETERS(MOTES_DEFINE_PARAMETER){NULL, 0}};

/* One copy of a table serves every pass, and in a float model they differ in motes_real. */
#ifndef MOTES_DOUBLE
#define motes_real a_table_must_be_of_float_or_double_not_of_motes_real
#endif
static const motes_table_definition motes_tables[] = {
    MOTES_TABLES(MOTES_DEFINE_TABLE){NULL, 0, false, false}};
#undef motes_real

extern const motes_particle_code MOTES_JOIN(motes_, MOTES_MODEL_NAME, _particles);

const motes_model_definition MOTES_JOIN(motes_, MOTES_MODEL_NAME, _definition) = {
    .abi = MOTES_MODEL_ABI,
    .name = MOTES_MODEL_TITLE,
    .states = MOTES_STATES,
    .controls = MOTES_CONTROLS,
    .observations = MOTES_OBSERVATIONS,
#ifdef MOTES_RESIZABLE
    .resizable = true,
#endif
#ifdef MOTES_STATE_ANGLES
    .state_angles = (const int[]){MOTES_STATE_ANGLES, -1},
#endif
#ifdef MOTES_OBSERVATION_ANGLES
    .observation_angles = (const int[]){MOTES_OBSERVATION_ANGLES, -1},
#endif
    .parameters = motes_parameters,
    .tables = motes_tables,
    .host = &motes_host,
    .particles = &MOTES_JOIN(motes_, MOTES_MODEL_NAME, _particles),
};

#ifdef MOTES_EXPORT_MODEL /* For dlsym(). */
MOTES_API const motes_model_definition *const motes_exported_model =
    &MOTES_JOIN(motes_, MOTES_MODEL_NAME, _definition);
#endif

#endif
