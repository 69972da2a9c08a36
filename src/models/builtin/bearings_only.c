/* A target (x, y, vx, vy) at nearly constant velocity, seen only as its bearing from a sensor whose
 * position is the control. The bearing counts from the x axis towards the y axis. Given the track,
 * the velocity is linear and Gaussian, so the model serves the Rao-Blackwellised filter. */
#define MOTES_STATES 4
#define MOTES_CONTROLS 2
#define MOTES_OBSERVATIONS 1
#define MOTES_OBSERVATION_ANGLES 0
#define MOTES_GAUSSIAN
#define MOTES_LINEAR_STATES 2
#define MOTES_PARAMETERS(X) X(time_step, 1) X(velocity_variance, 1e-3) X(bearing_variance, 1e-4)
#define MOTES_TABLES(X) X(double, initial_mean) X(double, initial_covariance)
#define MOTES_DERIVED motes_real start[MOTES_STATES], sensor[2];
#define MOTES_HAS_PREPARE
#define MOTES_HAS_DYNAMICS_JACOBIAN
#include <motes/model.h>

#include "given_start.h"

static const char *prepare(motes_context *c) {
    for (int k = 0; k < 2; ++k) {
        c->sensor[k] = (motes_real)(c->exact->control[k] - c->exact->origin[k]);
    }
    return prepare_given_start(c);
}

MOTES_FUNCTION void dynamics(const motes_context *c, const motes_real *x, motes_real *next) {
    next[0] = motes_fma(c->time_step, x[2], x[0]);
    next[1] = motes_fma(c->time_step, x[3], x[1]);
    next[2] = x[2];
    next[3] = x[3];
}

MOTES_FUNCTION void dynamics_jacobian(const motes_context *c, const motes_real *x,
                                      motes_real jacobian[][4]) {
    (void)x;
    jacobian[0][0] = jacobian[1][1] = jacobian[2][2] = jacobian[3][3] = 1;
    jacobian[0][2] = jacobian[1][3] = c->time_step;
}

/* White acceleration, integrated over the step. */
MOTES_FUNCTION void process_noise(const motes_context *c, motes_real covariance[][4]) {
    const motes_real dt = c->time_step, gained = c->velocity_variance * dt;
    covariance[0][0] = covariance[1][1] = gained * dt * dt / 3;
    covariance[0][2] = covariance[2][0] = covariance[1][3] = covariance[3][1] = gained * dt / 2;
    covariance[2][2] = covariance[3][3] = gained;
}

MOTES_FUNCTION void measurement(const motes_context *c, const motes_real *x, motes_real *y) {
    y[0] = motes_atan2(x[1] - c->sensor[1], x[0] - c->sensor[0]);
}

MOTES_FUNCTION void observation_noise(const motes_context *c, motes_real covariance[][1]) {
    covariance[0][0] = c->bearing_variance;
}
