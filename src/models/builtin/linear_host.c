#include "models/builtin/linear_host.h"

#include "models/builtin/linear_tables.h"

/* A context belongs to one thread, so its functions may write to the room that follows it. */
typedef struct linear_context {
    motes_inputs inputs;
    double *push;     /* The control's effect on each state. */
    double *reading;  /* The observation. */
    double *scratch;  /* A state or an observation. */
    double *whitener; /* Made when first needed, since most callers never ask for a likelihood. */
    double *log_peak; /* NaN until then. */
    double room[];
} linear_context;

static const double *matrix(const linear_context *c, motes_linear_table table) {
    return motes_linear_matrix(c->inputs.tables, table);
}

static void copy_matrix(const linear_context *c, motes_linear_table table, double *to) {
    memcpy(to, matrix(c, table), c->inputs.tables[table].count * sizeof *to);
}

/* result = table vector */
static void apply(const double *table, size_t rows, size_t columns, const double *vector,
                  double *result) {
    for (size_t i = 0; i < rows; ++i) {
        double sum = 0;
        for (size_t k = 0; k < columns; ++k) sum += table[i * columns + k] * vector[k];
        result[i] = sum;
    }
}

static const char *bind(void *context, const motes_inputs *inputs) {
    linear_context *c = context;
    c->inputs = *inputs;
    c->log_peak = c->room;
    c->push = c->log_peak + 1;
    c->reading = c->push + inputs->states;
    c->scratch = c->reading + inputs->observations;
    c->whitener = c->scratch + inputs->states + inputs->observations;
    *c->log_peak = NAN;
    memcpy(c->reading, inputs->observation, inputs->observations * sizeof(double));
    apply(matrix(c, MOTES_LINEAR_CONTROL), inputs->states, inputs->controls, inputs->control,
          c->push);
    return NULL;
}

static void initial_moments(const void *context, double *mean, double *covariance) {
    copy_matrix(context, MOTES_LINEAR_INITIAL_MEAN, mean);
    copy_matrix(context, MOTES_LINEAR_INITIAL_COVARIANCE, covariance);
}

static void dynamics(const void *context, const double *state, double *next) {
    const linear_context *c = context;
    const size_t states = c->inputs.states;
    apply(matrix(c, MOTES_LINEAR_TRANSITION), states, states, state, next);
    for (size_t i = 0; i < states; ++i) next[i] += c->push[i];
}

static void measurement(const void *context, const double *state, double *observation) {
    const linear_context *c = context;
    apply(matrix(c, MOTES_LINEAR_OBSERVATION), c->inputs.observations, c->inputs.states, state,
          observation);
}

#define CONSTANT_MATRIX(function, table)                                                           \
    static void function(const void *context, const double *state, double *values) {               \
        (void)state;                                                                               \
        copy_matrix(context, table, values);                                                       \
    }
CONSTANT_MATRIX(dynamics_jacobian, MOTES_LINEAR_TRANSITION)
CONSTANT_MATRIX(process_noise, MOTES_LINEAR_PROCESS_NOISE)
CONSTANT_MATRIX(measurement_jacobian, MOTES_LINEAR_OBSERVATION)
CONSTANT_MATRIX(observation_noise, MOTES_LINEAR_OBSERVATION_NOISE)

static void add_noise(const double *root, size_t size, const bool *angles, motes_rng *rng,
                      double *values) {
    for (size_t k = 0; k < size; ++k) {
        const double normal = motes_rng_normal_f64(rng);
        for (size_t i = k; i < size; ++i) values[i] += root[i * size + k] * normal;
        if (angles[k]) values[k] = motes_wrap_angle(values[k]);
    }
}

static void initial(const void *context, motes_rng *rng, double *state) {
    const linear_context *c = context;
    copy_matrix(c, MOTES_LINEAR_INITIAL_MEAN, state);
    add_noise(matrix(c, MOTES_LINEAR_INITIAL_ROOT), c->inputs.states, c->inputs.state_angles, rng,
              state);
}

static void transition(const void *context, motes_rng *rng, double *state) {
    const linear_context *c = context;
    memcpy(c->scratch, state, c->inputs.states * sizeof *state);
    dynamics(c, c->scratch, state);
    add_noise(matrix(c, MOTES_LINEAR_PROCESS_ROOT), c->inputs.states, c->inputs.state_angles, rng,
              state);
}

static void observe(const void *context, motes_rng *rng, const double *state, double *observation) {
    const linear_context *c = context;
    measurement(c, state, observation);
    add_noise(matrix(c, MOTES_LINEAR_OBSERVATION_ROOT), c->inputs.observations,
              c->inputs.observation_angles, rng, observation);
}

static double log_likelihood(const void *context, const double *state) {
    const linear_context *c = context;
    const int size = (int)c->inputs.observations;
    if (isnan(*c->log_peak)) {
        *c->log_peak = motes_linear_whitener(size, matrix(c, MOTES_LINEAR_OBSERVATION_NOISE),
                                             c->reading, c->whitener);
    }
    double *white = c->scratch, squares = 0;
    measurement(c, state, white);
    for (int i = 0; i < size; ++i) {
        const double *row = c->whitener + MOTES_TRIANGLE(i);
        double residual = isnan(c->reading[i]) ? 0 : c->reading[i] - white[i];
        if (c->inputs.observation_angles[i]) residual = motes_wrap_angle(residual);
        for (int k = 0; k < i; ++k) residual -= row[k] * white[k];
        white[i] = residual * row[i];
        squares += white[i] * white[i];
    }
    return *c->log_peak - squares / 2;
}

motes_host_code motes_linear_host_code(size_t states, size_t observations) {
    const size_t room = 1 + 2 * (states + observations) + MOTES_TRIANGLE(observations);
    return (motes_host_code){.context_size = sizeof(linear_context) + room * sizeof(double),
                             .bind = bind,
                             .initial = initial,
                             .transition = transition,
                             .observe = observe,
                             .log_likelihood = log_likelihood,
                             .initial_moments = initial_moments,
                             .dynamics = dynamics,
                             .dynamics_jacobian = dynamics_jacobian,
                             .process_noise = process_noise,
                             .measurement = measurement,
                             .measurement_jacobian = measurement_jacobian,
                             .observation_noise = observation_noise};
}
