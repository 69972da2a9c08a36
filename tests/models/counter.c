/* A rate that wanders, seen as a Poisson count: by Motes' density, or by the textbook's formula. */
#define MOTES_STATES 1
#define MOTES_OBSERVATIONS 1
#define MOTES_NORMALS 1
#define MOTES_PARAMETERS(X) X(rate, 10) X(textbook, 0)
#include <motes/random.h>

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {
    x[0] = motes_gamma(rng, c->rate, 1);
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, motes_real *x) {
    x[0] *= motes_exp(draws->normal[0] / motes_sqrt(c->rate));
}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    const motes_real count = c->observation[0];
    const motes_real plain = count * motes_log(x[0]) - x[0] - motes_log_gamma(count + 1);
    return c->textbook != 0 ? plain : motes_poisson_log_density(count, x[0]);
}
