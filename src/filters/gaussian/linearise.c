#include "filters/gaussian/linearise.h"

#include "base/status.h"
#include "filters/gaussian/matrix.h"

static size_t output_of(const motes_function *function, size_t k) {
    return function->chosen ? function->chosen[k] : k;
}

static bool is_angle(const motes_function *function, size_t k) {
    return function->angles && function->angles[output_of(function, k)];
}

/* The scratch holds a point, then one set of chosen outputs, then all outputs. */
static double *spare_outputs(const motes_function *function) {
    return function->scratch + function->inputs;
}

void motes_function_at(const motes_function *function, const double *input, double *values) {
    double *all = spare_outputs(function) + function->count;
    function->evaluate(function->context, input, all);
    for (size_t k = 0; k < function->count; ++k) values[k] = all[output_of(function, k)];
}

/* Rounding in the function is about 2^-52 of the state, and its curvature shows on the scale of the
 * deviation or beyond. The step is well clear of both, whatever the units and the origin. */
static double difference_step(double value, double deviation) {
    const double size = fabs(value), scale = motes_min(deviation, motes_max(size, 1.0));
    const double step = motes_max(0x1p-12 * scale, 0x1p-26 * size);
    return step > 0 ? step : 0x1p-26;
}

void motes_numerical_jacobian(const motes_function *function, const motes_gaussian *belief,
                              double *jacobian) {
    const size_t inputs = function->inputs;
    double *point = function->scratch, *values = spare_outputs(function);
    motes_copy(inputs, belief->mean, point);
    for (size_t j = 0; j < inputs; ++j) {
        const double value = belief->mean[j], variance = belief->covariance[j * inputs + j];
        /* A state without variance needs no slope, and the function may end there. */
        const double step = variance > 0 ? difference_step(value, sqrt(variance)) : 0;
        const double above = value + step, below = value - step;
        point[j] = above;
        motes_function_at(function, point, values);
        for (size_t i = 0; i < function->count; ++i) jacobian[i * inputs + j] = values[i];
        point[j] = below;
        motes_function_at(function, point, values);
        point[j] = value;
        for (size_t i = 0; i < function->count; ++i) {
            double rise = jacobian[i * inputs + j] - values[i];
            if (is_angle(function, i)) rise = motes_wrap_angle(rise);
            jacobian[i * inputs + j] = step > 0 ? rise / (above - below) : 0;
        }
    }
}

/* Let a_j and b_j be the half difference and the half sum of the outputs at the j-th pair of
 * points, measured from the centre's and divided by the reach. The textbook's weighted sum is then
 *     A A' + B (I + (beta - alpha^2) / reach^2 11') B',
 * and the middle factor has the root I - shrink 11' / n. So no negative weight is ever used. */
motes_status motes_sigma_points_place(const motes_options *options, size_t inputs,
                                      motes_sigma_points *points) {
    const double alpha = options->ukf_alpha, beta = options->ukf_beta, kappa = options->ukf_kappa;
    const double size = (double)inputs, square = alpha * alpha * (size + kappa);
    MOTES_REQUIRE(square > 0 && isfinite(square), "ukf_kappa is %g, and must be above -%zu", kappa,
                  inputs);
    const double eigenvalue = (alpha * alpha * kappa + size * beta) / square;
    *points = (motes_sigma_points){sqrt(square), 1 - sqrt(fmax(eigenvalue, 0))};
    return MOTES_OK;
}

/* The outputs, less `centre`, at `distance` along one column of the belief's root. */
static const double *probe(const motes_function *function, const motes_gaussian *belief,
                           size_t column, double distance, const double *centre) {
    const size_t inputs = function->inputs;
    double *point = function->scratch, *values = spare_outputs(function);
    for (size_t i = 0; i < inputs; ++i) {
        point[i] = belief->mean[i] + distance * belief->root[i * inputs + column];
    }
    motes_function_at(function, point, values);
    for (size_t i = 0; i < function->count; ++i) {
        values[i] -= centre[i];
        if (!is_angle(function, i)) continue;
        /* A heading that starts more than half a turn away has not thereby come closer. */
        const double start = function->moves_state ? point[i] - belief->mean[i] : 0;
        values[i] = start + motes_wrap_angle(values[i] - start);
    }
    return values;
}

void motes_unscented_columns(const motes_sigma_points *points, const motes_function *function,
                             const motes_gaussian *belief, double *mean, double *columns,
                             size_t stride) {
    const size_t inputs = function->inputs;
    const double half = 0.5 / points->reach;
    for (size_t j = 0; j < inputs; ++j) {
        const double *ahead = probe(function, belief, j, points->reach, mean);
        for (size_t i = 0; i < function->count; ++i) columns[i * stride + j] = ahead[i];
        const double *behind = probe(function, belief, j, -points->reach, mean);
        for (size_t i = 0; i < function->count; ++i) {
            double *slope = columns + i * stride + j;
            slope[inputs] = (*slope + behind[i]) * half;
            *slope = (*slope - behind[i]) * half;
        }
    }
    for (size_t i = 0; i < function->count; ++i) {
        double *bends = columns + i * stride + inputs, sum = 0;
        for (size_t j = 0; j < inputs; ++j) sum += bends[j];
        mean[i] += sum / points->reach;
        for (size_t j = 0; j < inputs; ++j) bends[j] -= points->shrink * sum / (double)inputs;
    }
}
