/* Particles that stand still, with likelihoods that a test dictates: particle (x, y, heading) has
 * the log-likelihood script[x] + observation. Injected ones have x = -1 and y = the observation. */
#define MOTES_STATES 3
#define MOTES_OBSERVATIONS 1
#define MOTES_STATE_ANGLES 2
#define MOTES_TABLES(X) X(float, script)
#define MOTES_HAS_INJECT
#include <motes/model.h>

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {}

MOTES_FUNCTION void inject(const motes_context *c, motes_rng *rng, motes_real *x) {
    x[0] = -1;
    x[1] = c->observation[0];
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, motes_real *x) {}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    const bool listed = x[0] >= 0 && x[0] < (motes_real)c->script_count;
    return c->observation[0] + (listed ? c->script[(int)x[0]] : 0);
}
