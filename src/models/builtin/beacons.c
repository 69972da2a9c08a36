/* A position (x, y) that moves by the control (dx, dy) plus noise, and is seen as its range to each
 * of some beacons. Particles sum the ranges term by term, so they pay only for those present. */
#define MOTES_STATES 2
#define MOTES_CONTROLS 2
#define MOTES_OBSERVATIONS 32
#define MOTES_RESIZABLE
#define MOTES_GAUSSIAN
#define MOTES_TERM_INPUTS 2
#define MOTES_PARAMETERS(X) X(process_variance, 0.01) X(range_variance, 0.01)
#define MOTES_TABLES(X) X(double, beacons) X(double, initial_mean) X(double, initial_covariance)
#define MOTES_DERIVED                                                                              \
    motes_real start[MOTES_STATES], places[MOTES_OBSERVATIONS][2];                                 \
    int heard[MOTES_OBSERVATIONS], heard_count; /* The beacons whose range is present. */
#define MOTES_HAS_PREPARE
#include <motes/model.h>

#include "given_start.h"

static const char *prepare(motes_context *c) {
    if (c->states != 2 || c->beacons_count != 2 * (size_t)c->observations) {
        return "beacons must have a row of x and y for each range";
    }
    c->heard_count = 0;
    for (int k = 0; k < c->observations; ++k) {
        c->places[k][0] = (motes_real)(c->beacons[2 * k] - c->exact->origin[0]);
        c->places[k][1] = (motes_real)(c->beacons[2 * k + 1] - c->exact->origin[1]);
        if (!motes_is_missing(c->observation[k])) c->heard[c->heard_count++] = k;
    }
    return prepare_given_start(c);
}

MOTES_FUNCTION void dynamics(const motes_context *c, const motes_real *x, motes_real *next) {
    next[0] = x[0] + c->control[0];
    next[1] = x[1] + c->control[1];
}

MOTES_FUNCTION void process_noise(const motes_context *c, motes_real covariance[][2]) {
    covariance[0][0] = covariance[1][1] = c->process_variance;
}

MOTES_FUNCTION motes_real range_to(const motes_context *c, const motes_real *x, int beacon) {
    const motes_real dx = x[0] - c->places[beacon][0], dy = x[1] - c->places[beacon][1];
    return motes_sqrt(motes_fma(dx, dx, dy * dy));
}

MOTES_FUNCTION void measurement(const motes_context *c, const motes_real *x, motes_real *y) {
    for (int k = 0; k < c->observations; ++k) y[k] = range_to(c, x, k);
}

MOTES_FUNCTION void observation_noise(const motes_context *c,
                                      motes_real covariance[][MOTES_OBSERVATIONS]) {
    for (int k = 0; k < c->observations; ++k) covariance[k][k] = c->range_variance;
}

MOTES_FUNCTION int term_count(const motes_context *c) { return c->heard_count; }

MOTES_FUNCTION void begin_terms(const motes_context *c, const motes_real *x, motes_real *inputs) {
    (void)c;
    inputs[0] = x[0];
    inputs[1] = x[1];
}

MOTES_FUNCTION motes_real term(const motes_context *c, const motes_real *inputs, int k) {
    const motes_real error = c->observation[c->heard[k]] - range_to(c, inputs, c->heard[k]);
    return error * error;
}

MOTES_FUNCTION motes_real end_terms(const motes_context *c, motes_real sum) {
    const motes_real log_area = motes_log(MOTES_REAL(2 * MOTES_PI) * c->range_variance);
    return motes_fma(sum, 1 / c->range_variance, (motes_real)c->heard_count * log_area) / -2;
}
