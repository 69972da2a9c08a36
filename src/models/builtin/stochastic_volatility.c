/* Stochastic volatility: the state is the log of the variance of a return.
 *   x' = mu + rho (x - mu) + N(0, sigma^2), from its stationary distribution
 *   y  = N(0, exp x)
 * The mean of y says nothing about x, so only the first two parts are given as Gaussians: a Kalman
 * filter would run, and learn nothing. */
#define MOTES_STATES 1
#define MOTES_OBSERVATIONS 1
#define MOTES_GAUSSIAN_INITIAL
#define MOTES_GAUSSIAN_DYNAMICS
#define MOTES_PARAMETERS(X) X(mu, -1) X(rho, 0.97) X(sigma, 0.2)
#define MOTES_DERIVED motes_real renewal; /* 1 - rho^2 */
#define MOTES_HAS_PREPARE
#define MOTES_HAS_OBSERVE
#include <motes/model.h>

enum { MU, RHO, SIGMA };

static const char *prepare(motes_context *c) {
    const double rho = c->exact->parameters[RHO]; /* A float has few digits left next to 1. */
    c->renewal = motes_abs(rho) < 0.9999 ? motes_fma(-c->rho, c->rho, 1)
                                         : (motes_real)motes_fma(-rho, rho, 1);
    return c->exact->origin[0] == 0 ? NULL : "it takes no origin";
}

MOTES_FUNCTION void initial_moments(const motes_context *c, motes_real *mean,
                                    motes_real covariance[][1]) {
    mean[0] = c->mu;
    covariance[0][0] = c->sigma * c->sigma / c->renewal;
}

MOTES_FUNCTION void dynamics(const motes_context *c, const motes_real *x, motes_real *next) {
    next[0] = motes_fma(c->rho, x[0] - c->mu, c->mu);
}

MOTES_FUNCTION void process_noise(const motes_context *c, motes_real covariance[][1]) {
    covariance[0][0] = c->sigma * c->sigma;
}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    const motes_real square = c->observation[0] * c->observation[0];
    return motes_fma(square, motes_exp(-x[0]), x[0] + MOTES_REAL(MOTES_LOG_TWO_PI)) / -2;
}

MOTES_FUNCTION void observe(const motes_context *c, motes_rng *rng, const motes_real *x,
                            motes_real *y) {
    (void)c;
    y[0] = motes_exp(x[0] / 2) * motes_normal(rng);
}
