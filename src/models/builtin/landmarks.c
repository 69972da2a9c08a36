/* A wheeled robot (x, y, heading) that sights known landmarks, one a step, by range and bearing.
 * The control is its speed and turn rate, how long they last, and the landmark that the step
 * sights. Further sightings at the same instant are steps that last 0 s.
 *
 * The Kalman family takes the readings as Gaussian and needs a gate against outliers. Particles
 * take a share of them to have `outlier_spread` times the usual deviations. */
#define MOTES_STATES 3
#define MOTES_CONTROLS 4
#define MOTES_OBSERVATIONS 2
#define MOTES_STATE_ANGLES 2
#define MOTES_OBSERVATION_ANGLES 1
#define MOTES_GAUSSIAN
#define MOTES_PROCESS_NOISE_OF_STATE
#define MOTES_PARAMETERS(X)                                                                        \
    X(forward_variance, 1e-3)                                                                      \
    X(sideways_variance, 1e-4)                                                                     \
    X(turn_variance, 2e-3)                                                                         \
    X(range_variance, 0.04) X(bearing_variance, 1e-3) X(outlier_share, 0.05) X(outlier_spread, 10)
#define MOTES_TABLES(X) X(double, landmarks) X(double, initial_mean) X(double, initial_covariance)
#define MOTES_DERIVED                                                                              \
    motes_real start[MOTES_STATES], landmark[2], chord, half_turn;                                 \
    motes_real readings[2], half_precisions[2]; /* Both 0 for a missing reading. */                \
    motes_real log_inlier_peak, log_outlier_peak, outlier_shrink;
#define MOTES_HAS_PREPARE
#define MOTES_HAS_LOG_LIKELIHOOD
#include <motes/model.h>

#include "given_start.h"

enum { SPEED, TURN_RATE, DURATION, LANDMARK };

/* A step that names no landmark may not have readings, and simulates missing ones. */
static const char *find_landmark(motes_context *c) {
    const double row = c->exact->control[LANDMARK];
    const bool known = row >= 0 && 2 * row < (double)c->landmarks_count && row == motes_floor(row);
    for (size_t k = 0; k < 2; ++k) {
        if (!known && !motes_is_missing(c->observation[k])) {
            return "the sighted landmark is not a row of landmarks, counted from 0";
        }
        c->landmark[k] =
            (motes_real)(known ? c->landmarks[2 * (size_t)row + k] - c->exact->origin[k] : NAN);
    }
    return NULL;
}

static void prepare_mixture(motes_context *c) {
    const motes_real variances[] = {c->range_variance, c->bearing_variance};
    c->log_inlier_peak = motes_log(1 - c->outlier_share);
    c->log_outlier_peak = motes_log(c->outlier_share);
    c->outlier_shrink = 1 / (c->outlier_spread * c->outlier_spread);
    for (int k = 0; k < 2; ++k) {
        c->readings[k] = c->half_precisions[k] = 0;
        if (motes_is_missing(c->observation[k])) continue;
        c->readings[k] = c->observation[k];
        c->half_precisions[k] = 1 / (2 * variances[k]);
        const motes_real log_peak = motes_log(MOTES_REAL(2 * MOTES_PI) * variances[k]) / -2;
        c->log_inlier_peak += log_peak;
        c->log_outlier_peak += log_peak - motes_log(c->outlier_spread);
    }
}

static const char *prepare(motes_context *c) {
    if (c->landmarks_count == 0 || c->landmarks_count % 2) return "landmarks needs rows of x and y";
    if (c->control[DURATION] < 0) return "the duration must not be negative";
    const char *complaint = find_landmark(c);
    if (complaint) return complaint;
    prepare_mixture(c);
    /* The robot drives an arc, whose chord points half way through the turn. */
    c->half_turn = c->control[TURN_RATE] * c->control[DURATION] / 2;
    c->chord = c->control[SPEED] * c->control[DURATION];
    if (c->half_turn != 0) c->chord *= motes_sin(c->half_turn) / c->half_turn;
    return prepare_given_start(c);
}

MOTES_FUNCTION void dynamics(const motes_context *c, const motes_real *x, motes_real *next) {
    motes_real sine, cosine;
    motes_sincos(x[2] + c->half_turn, &sine, &cosine);
    next[0] = motes_fma(c->chord, cosine, x[0]);
    next[1] = motes_fma(c->chord, sine, x[1]);
    next[2] = motes_fma(c->half_turn, 2, x[2]);
}

MOTES_FUNCTION void process_noise(const motes_context *c, const motes_real *x,
                                  motes_real covariance[][3]) {
    motes_real sine, cosine;
    motes_sincos(x[2] + c->half_turn, &sine, &cosine);
    const motes_real forward = c->forward_variance * c->control[DURATION];
    const motes_real sideways = c->sideways_variance * c->control[DURATION];
    covariance[0][0] = forward * cosine * cosine + sideways * sine * sine;
    covariance[1][1] = forward * sine * sine + sideways * cosine * cosine;
    covariance[0][1] = covariance[1][0] = (forward - sideways) * sine * cosine;
    covariance[2][2] = c->turn_variance * c->control[DURATION];
}

MOTES_FUNCTION void measurement(const motes_context *c, const motes_real *x, motes_real *y) {
    const motes_real dx = c->landmark[0] - x[0], dy = c->landmark[1] - x[1];
    y[0] = motes_sqrt(motes_fma(dx, dx, dy * dy));
    y[1] = motes_atan2(dy, dx) - x[2];
}

MOTES_FUNCTION void observation_noise(const motes_context *c, motes_real covariance[][2]) {
    covariance[0][0] = c->range_variance;
    covariance[1][1] = c->bearing_variance;
}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    motes_real y[2];
    measurement(c, x, y);
    const motes_real range_error = c->readings[0] - y[0];
    const motes_real bearing_error = motes_wrap_angle(c->readings[1] - y[1]);
    const motes_real misfit = c->half_precisions[0] * range_error * range_error +
                              c->half_precisions[1] * bearing_error * bearing_error;
    const motes_real inlier = c->log_inlier_peak - misfit;
    const motes_real outlier = c->log_outlier_peak - misfit * c->outlier_shrink;
    return motes_max(inlier, outlier) + motes_log(1 + motes_exp(-motes_abs(inlier - outlier)));
}
