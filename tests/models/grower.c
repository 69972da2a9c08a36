/* A level with Gaussian parts, so that it serves every filter, and parameters that can spoil each.
 */
#define MOTES_STATES 1
#define MOTES_OBSERVATIONS 1
#define MOTES_GAUSSIAN
#define MOTES_PROCESS_NOISE_OF_STATE
#define MOTES_PARAMETERS(X)                                                                        \
    X(start_variance, 1) X(growth, 1) X(step_variance, 1) X(gain, 1) X(reading_variance, 1)
#include <motes/model.h>

MOTES_FUNCTION void initial_moments(const motes_context *c, motes_real *mean,
                                    motes_real covariance[][1]) {
    mean[0] = 0;
    covariance[0][0] = c->start_variance;
}

MOTES_FUNCTION void dynamics(const motes_context *c, const motes_real *x, motes_real *next) {
    next[0] = x[0] + motes_log(c->growth);
}

MOTES_FUNCTION void process_noise(const motes_context *c, const motes_real *x,
                                  motes_real covariance[][1]) {
    covariance[0][0] = c->step_variance * (1 + motes_abs(x[0]));
}

MOTES_FUNCTION void measurement(const motes_context *c, const motes_real *x, motes_real *y) {
    y[0] = motes_sqrt(c->gain) * x[0];
}

MOTES_FUNCTION void observation_noise(const motes_context *c, motes_real covariance[][1]) {
    covariance[0][0] = c->reading_variance;
}
