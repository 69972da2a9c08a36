#include "filters/gaussian/stage.h"

#include "base/covariance.h"
#include "base/status.h"
#include "filters/gaussian/matrix.h"
#include "models/builtin/linear_tables.h"

typedef void state_function(const void *context, const double *state, double *values);

/* The model's code for one stage, and what to call its results in a message. */
typedef struct stage_code {
    state_function *jacobian, *noise;
    size_t outputs;
    const char *name, *jacobian_name;
} stage_code;

static const double *table(const motes_kalman *filter, motes_linear_table which) {
    return motes_linear_matrix(filter->host.model->tables, which);
}

/* Both may work in place. */
static void keep_rows(const size_t *chosen, size_t count, size_t columns, const double *matrix,
                      double *result) {
    for (size_t i = 0; i < count; ++i) {
        memmove(result + i * columns, matrix + chosen[i] * columns, columns * sizeof *result);
    }
}

static void keep_block(const size_t *chosen, size_t count, size_t size, const double *matrix,
                       double *result) {
    for (size_t i = 0; i < count; ++i) {
        for (size_t j = 0; j < count; ++j) {
            result[i * count + j] = matrix[chosen[i] * size + chosen[j]];
        }
    }
}

static motes_status factor_noise(const motes_kalman *filter, motes_stage *stage) {
    const size_t square = stage->rows * stage->rows;
    if (stage->factored_rows == stage->rows &&
        memcmp(stage->factored, stage->noise, square * sizeof(double)) == 0) {
        return MOTES_OK;
    }
    const char *name = stage == &filter->dynamics ? "process noise" : "observation noise";
    stage->factored_rows = 0;
    MOTES_TRY(motes_host_check(&filter->host, stage->noise, square, name));
    MOTES_TRY(motes_covariance_root(stage->rows, stage->noise, name, stage->noise_root));
    motes_copy(square, stage->noise, stage->factored);
    stage->factored_rows = stage->rows;
    return MOTES_OK;
}

motes_status motes_stage_array(motes_kalman *filter, motes_stage *stage, const double *root) {
    if (filter->options->filter == MOTES_UKF) return MOTES_OK;
    MOTES_TRY(factor_noise(filter, stage));
    motes_array_linear(&filter->array, stage->rows, filter->states, stage->jacobian, root,
                       stage->noise_root);
    return MOTES_OK;
}

/* Sets up a stage of the EKF or the UKF, and writes the `values` that it expects. */
static motes_status call_model(motes_kalman *filter, motes_stage *stage, const stage_code *code,
                               const motes_function *function, const motes_gaussian *belief,
                               double *values) {
    const motes_host *host = &filter->host;
    const size_t rows = stage->rows, states = filter->states;
    const bool some_missing = function->chosen && rows < code->outputs;
    stage->noise = stage->own_noise;
    stage->jacobian = stage->own_jacobian;
    code->noise(host->context, belief->mean, stage->own_noise);
    if (some_missing) {
        keep_block(function->chosen, rows, code->outputs, stage->own_noise, stage->own_noise);
    }
    MOTES_TRY(factor_noise(filter, stage));
    motes_function_at(function, belief->mean, values);

    if (filter->options->filter == MOTES_UKF) {
        motes_array *array = &filter->array;
        motes_array_begin(array, rows, 2 * states, stage->noise_root);
        motes_unscented_columns(&filter->points, function, belief, values, array->values,
                                array->columns);
        return motes_host_check(host, values, rows, code->name);
    }
    MOTES_TRY(motes_host_check(host, values, rows, code->name));
    if (code->jacobian) {
        code->jacobian(host->context, belief->mean, stage->own_jacobian);
        if (some_missing) {
            keep_rows(function->chosen, rows, states, stage->own_jacobian, stage->own_jacobian);
        }
    } else {
        motes_numerical_jacobian(function, belief, stage->own_jacobian);
    }
    return motes_host_check(host, stage->jacobian, rows * states, code->jacobian_name);
}

static void read_dynamics(motes_kalman *filter, const double *from, const double *control,
                          double *mean) {
    const size_t states = filter->states, controls = filter->host.model->controls;
    const double *transition = table(filter, MOTES_LINEAR_TRANSITION);
    const double *input = table(filter, MOTES_LINEAR_CONTROL);
    filter->dynamics.jacobian = transition;
    filter->dynamics.noise = table(filter, MOTES_LINEAR_PROCESS_NOISE);
    for (size_t i = 0; i < states; ++i) {
        mean[i] = motes_dot(states, transition + i * states, from) +
                  motes_dot(controls, input + i * controls, control);
    }
}

motes_status motes_stage_dynamics(motes_kalman *filter, const motes_gaussian *from,
                                  const double *control, double *mean) {
    if (filter->options->filter == MOTES_KALMAN) {
        read_dynamics(filter, from->mean, control, mean);
        return MOTES_OK;
    }
    const motes_host *host = &filter->host;
    const stage_code code = {host->code->dynamics_jacobian, host->code->process_noise,
                             filter->states, "dynamics", "dynamics' Jacobian"};
    const motes_function function = {.evaluate = host->code->dynamics,
                                     .context = host->context,
                                     .inputs = filter->states,
                                     .count = filter->states,
                                     .angles = host->model->state_angles,
                                     .moves_state = true,
                                     .scratch = filter->scratch};
    return call_model(filter, &filter->dynamics, &code, &function, from, mean);
}

static void read_measurement(motes_kalman *filter, const double *mean, double *expected) {
    motes_stage *stage = &filter->measurement;
    const size_t states = filter->states, *chosen = filter->spare_surprise.components;
    stage->jacobian = table(filter, MOTES_LINEAR_OBSERVATION);
    stage->noise = table(filter, MOTES_LINEAR_OBSERVATION_NOISE);
    if (stage->rows < filter->observations) {
        keep_rows(chosen, stage->rows, states, stage->jacobian, stage->own_jacobian);
        keep_block(chosen, stage->rows, filter->observations, stage->noise, stage->own_noise);
        stage->jacobian = stage->own_jacobian;
        stage->noise = stage->own_noise;
    }
    for (size_t i = 0; i < stage->rows; ++i) {
        expected[i] = motes_dot(states, stage->jacobian + i * states, mean);
    }
}

static motes_status call_measurement(motes_kalman *filter, const motes_gaussian *prior,
                                     double *expected) {
    const motes_host *host = &filter->host;
    const stage_code code = {host->code->measurement_jacobian, host->code->observation_noise,
                             filter->observations, "measurement", "measurement's Jacobian"};
    const motes_function function = {.evaluate = host->code->measurement,
                                     .context = host->context,
                                     .inputs = filter->states,
                                     .count = filter->measurement.rows,
                                     .chosen = filter->spare_surprise.components,
                                     .angles = host->model->observation_angles,
                                     .scratch = filter->scratch};
    return call_model(filter, &filter->measurement, &code, &function, prior, expected);
}

motes_status motes_stage_measurement(motes_kalman *filter, const motes_gaussian *prior,
                                     const double *observation) {
    size_t *chosen = filter->spare_surprise.components, count = 0;
    for (size_t k = 0; k < filter->observations; ++k) {
        if (!isnan(observation[k])) chosen[count++] = k;
    }
    motes_innovation *innovation = &filter->spare_surprise.innovation;
    filter->measurement.rows = innovation->count = count;
    double *residual = innovation->residual;
    if (filter->options->filter == MOTES_KALMAN) {
        read_measurement(filter, prior->mean, residual);
    } else {
        MOTES_TRY(call_measurement(filter, prior, residual));
    }
    const bool *angles = filter->host.model->observation_angles;
    for (size_t i = 0; i < count; ++i) {
        residual[i] = observation[chosen[i]] - residual[i];
        if (angles[chosen[i]]) residual[i] = motes_wrap_angle(residual[i]);
    }
    return MOTES_OK;
}
