/* Influenza in a closed school. A pupil is susceptible, then infectious, then in bed, then out of
 * the story. A step is a day, rates are per day, and the observation is a count of pupils in bed.
 */
#define MOTES_STATES 3
#define MOTES_OBSERVATIONS 1
#define MOTES_PARAMETERS(X)                                                                        \
    X(pupils, 763) X(contact_rate, 3) X(sickening_rate, 1) X(recovery_rate, 0.5) X(counted, 0.95)
#define MOTES_HAS_OBSERVE
#include <motes/random.h>

enum { SUSCEPTIBLE, INFECTIOUS, IN_BED };
enum { SLICES = 6 }; /* Of a day. */

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {
    x[INFECTIOUS] = 1 + motes_poisson(rng, 1);
    x[SUSCEPTIBLE] = c->pupils - x[INFECTIOUS];
    x[IN_BED] = 0;
}

/* How many of `pupils` move on within a slice. */
MOTES_FUNCTION motes_real leaving(motes_rng *rng, motes_real pupils, motes_real rate) {
    return motes_binomial(rng, pupils, -motes_expm1(-rate / SLICES));
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, motes_real *x) {
    for (int slice = 0; slice < SLICES; ++slice) {
        const motes_real infection_rate = c->contact_rate * x[INFECTIOUS] / c->pupils;
        const motes_real infected = leaving(&draws->rng, x[SUSCEPTIBLE], infection_rate);
        const motes_real sickened = leaving(&draws->rng, x[INFECTIOUS], c->sickening_rate);
        const motes_real recovered = leaving(&draws->rng, x[IN_BED], c->recovery_rate);
        x[SUSCEPTIBLE] -= infected;
        x[INFECTIOUS] += infected - sickened;
        x[IN_BED] += sickened - recovered;
    }
}

/* Now and then a pupil is in bed for another reason. */
MOTES_FUNCTION motes_real expected_count(const motes_context *c, const motes_real *x) {
    return c->counted * x[IN_BED] + MOTES_REAL(0.1);
}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    return motes_poisson_log_density(c->observation[0], expected_count(c, x));
}

MOTES_FUNCTION void observe(const motes_context *c, motes_rng *rng, const motes_real *x,
                            motes_real *y) {
    y[0] = motes_poisson(rng, expected_count(c, x));
}
