/* The growth model of Gordon, Salmond and Smith (1993), a standard test of nonlinear filters:
 *   x' = x / 2 + 25 x / (1 + x^2) + 8 cos(1.2 k) + N(0, process_variance)
 *   y  = x^2 / 20 + N(0, observation_variance) */
#define MOTES_STATES 1
#define MOTES_OBSERVATIONS 1
#define MOTES_GAUSSIAN
#define MOTES_PARAMETERS(X)                                                                        \
    X(initial_variance, 5) X(process_variance, 10) X(observation_variance, 1)
#define MOTES_DERIVED motes_real forcing;
#define MOTES_HAS_PREPARE
#include <motes/model.h>

static const char *prepare(motes_context *c) {
    if (c->exact->origin[0] != 0) return "it takes no origin";
    c->forcing = MOTES_REAL(8 * motes_cos(1.2 * (double)c->step));
    return NULL;
}

MOTES_FUNCTION void initial_moments(const motes_context *c, motes_real *mean,
                                    motes_real covariance[][1]) {
    mean[0] = 0;
    covariance[0][0] = c->initial_variance;
}

MOTES_FUNCTION void dynamics(const motes_context *c, const motes_real *x, motes_real *next) {
    const motes_real gain = MOTES_REAL(0.5) + 25 / motes_fma(x[0], x[0], 1);
    next[0] = motes_fma(gain, x[0], c->forcing);
}

MOTES_FUNCTION void process_noise(const motes_context *c, motes_real covariance[][1]) {
    covariance[0][0] = c->process_variance;
}

MOTES_FUNCTION void measurement(const motes_context *c, const motes_real *x, motes_real *y) {
    (void)c;
    y[0] = MOTES_REAL(0.05) * x[0] * x[0];
}

MOTES_FUNCTION void observation_noise(const motes_context *c, motes_real covariance[][1]) {
    covariance[0][0] = c->observation_variance;
}
