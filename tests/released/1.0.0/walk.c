#define MOTES_STATES 1
#define MOTES_OBSERVATIONS 1
#define MOTES_NORMALS 1
#define MOTES_PARAMETERS(X) X(step_size, 0.5) X(spread, 2)
#include <motes/model.h>

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {
    x[0] = 10 * motes_normal(rng);
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, motes_real *x) {
    x[0] += c->step_size * draws->normal[0];
}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    return -motes_abs(c->observation[0] - x[0]) / c->spread - motes_log(2 * c->spread);
}
