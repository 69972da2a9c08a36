/* A position that drifts, in slices of a step, and a speed that friction wears down. Those of a
 * crowd who arrive at a rate add to the position, by the formula that cancels. */
#define MOTES_STATES 2
#define MOTES_CONTROLS 1
#define MOTES_OBSERVATIONS 1
#define MOTES_NORMALS 1
#define MOTES_PARAMETERS(X)                                                                        \
    X(start, 0)                                                                                    \
    X(start_variance, 1)                                                                           \
    X(speed, 0)                                                                                    \
    X(friction, 0)                                                                                 \
    X(pull, 0) X(step_variance, 1) X(slices, 1) X(reading_variance, 1) X(rate, 0) X(crowd, 0)
#define MOTES_DERIVED motes_real relative_start, reading;
#define MOTES_HAS_PREPARE
#include <motes/random.h>

static const char *prepare(motes_context *c) {
    c->relative_start = (motes_real)(c->exact->parameters[0] - c->exact->origin[0]);
    c->reading = (motes_real)(c->exact->observation[0] - c->exact->origin[0]);
    return NULL;
}

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {
    x[0] = c->relative_start + motes_sqrt(c->start_variance) * motes_normal(rng);
    x[1] = c->speed;
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, motes_real *x) {
    const motes_real step =
        x[1] + c->control[0] - c->pull * x[0] + motes_sqrt(c->step_variance) * draws->normal[0];
    for (int slice = 0; slice < (int)c->slices; ++slice) x[0] += step / c->slices;
    x[0] += c->crowd * (1 - motes_exp(-c->rate));
    x[1] *= 1 - c->friction;
}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    return motes_normal_log_density(c->reading, x[0], motes_sqrt(c->reading_variance));
}
