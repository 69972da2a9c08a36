/* A model in double that takes every kind of noise and calls every function of motes/math.h. */
#define MOTES_DOUBLE
#define MOTES_STATES 3
#define MOTES_OBSERVATIONS 1
#define MOTES_STATE_ANGLES 2
#define MOTES_NORMALS 2
#define MOTES_UNIFORMS 1
#include <motes/model.h>

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {
    x[0] = motes_normal(rng);
    x[1] = motes_uniform(rng);
    x[2] = motes_uniform_index(rng, 3);
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, motes_real *x) {
    motes_real sine, cosine;
    motes_sincos(x[2], &sine, &cosine);
    x[0] += cosine * motes_exp(draws->normal[0] / 4);
    x[1] += sine * -motes_log(draws->uniform[0]);
    x[2] = motes_wrap_angle(x[2] + draws->normal[1] + motes_uniform(&draws->rng));
}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    const motes_real error = motes_atan2(x[1], x[0]) - c->observation[0];
    return -4 * motes_sqrt(motes_abs(error));
}
