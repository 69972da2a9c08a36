/** Distributions for models: include this in place of motes/model.h, which has motes_uniform() and
 *  motes_normal(). Draws and densities have the same bits on every back end.
 *
 *  Draws are exact, and take the same time on average however large their parameters are. Counts
 *  are whole numbers of type motes_real, so past 2^24 a float model rounds them. Parameters that
 *  are out of range or not finite give NaN, which the filter reports. A value that a distribution
 *  cannot produce has the log-density -infinity.
 *
 *  Make one draw a statement: compilers differ in the order in which they evaluate `f() + g()`.
 *  Only the draws and densities that docs/models.md lists are an interface; the rest serves them.
 */
#ifndef MOTES_RANDOM_H
#define MOTES_RANDOM_H

#include <motes/detail/saddle_point.h>
#include <motes/model.h>

/* Samplers that loop cannot vectorise, so forcing them inline would only add code. */
#ifdef __CUDACC__
#define MOTES_SAMPLER [[maybe_unused]] static inline __host__ __device__
#else
#define MOTES_SAMPLER static inline __attribute__((unused))
#endif

/* A try is accepted at least 7 times in 10, so no valid draw gets this far. */
enum { MOTES_MOST_TRIES = 64 };

MOTES_FUNCTION bool motes_is_finite(motes_real x) { return motes_abs(x) < (motes_real)INFINITY; }
MOTES_FUNCTION bool motes_is_positive(motes_real x) { return x > 0 && motes_is_finite(x); }
MOTES_FUNCTION bool motes_is_amount(motes_real x) { return x >= 0 && motes_is_finite(x); }
MOTES_FUNCTION bool motes_is_count(motes_real x) {
    return x == motes_floor(x) && motes_is_amount(x);
}

/* `density` where the parameters are `valid` and x is `possible`. A NaN in x stays. */
MOTES_FUNCTION motes_real motes_within_support(motes_real x, bool valid, bool possible,
                                               motes_real density) {
    const motes_real outside = motes_is_missing(x) ? x : -(motes_real)INFINITY;
    const motes_real result = possible ? density : outside;
    return valid ? result : (motes_real)NAN;
}

/* ---- Log-densities, which vectorise --------------------------------------------------------- */

/** log Gamma(x) for x > 0. */
MOTES_FUNCTION motes_real motes_log_gamma(motes_real x) {
    return motes_stirling_rest(x) + motes_fma(x - 1, motes_log(x), -x);
}

MOTES_FUNCTION motes_real motes_uniform_log_density(motes_real x, motes_real lower,
                                                    motes_real upper) {
    return motes_within_support(x, motes_is_positive(upper - lower), x >= lower && x <= upper,
                                -motes_log(upper - lower));
}

MOTES_FUNCTION motes_real motes_normal_log_density(motes_real x, motes_real mean,
                                                   motes_real deviation) {
    const motes_real z = (x - mean) / deviation;
    const motes_real peak = MOTES_REAL(-MOTES_LOG_TWO_PI / 2) - motes_log(deviation);
    return motes_within_support(x, motes_is_positive(deviation) && motes_is_finite(mean), true,
                                motes_fma(MOTES_REAL(-0.5) * z, z, peak));
}

/** The mean is 1 / rate. */
MOTES_FUNCTION motes_real motes_exponential_log_density(motes_real x, motes_real rate) {
    return motes_within_support(x, motes_is_positive(rate), x >= 0,
                                motes_fma(-rate, x, motes_log(rate)));
}

/** The mean is shape / rate. */
MOTES_FUNCTION motes_real motes_gamma_log_density(motes_real x, motes_real shape, motes_real rate) {
    const motes_real log_ratio = motes_log(shape) - motes_log(x), gap = motes_fma(-x, rate, shape);
    const motes_real usual = motes_deviance(shape, x * rate, gap);
    /* Near zero, where a small shape has much of its mass, shape / (x rate) overflows. */
    const motes_real log_excess = log_ratio - motes_log(rate);
    const motes_real deviance = usual < (motes_real)INFINITY ? usual : shape * log_excess - gap;
    const motes_real density = log_ratio - deviance - motes_stirling_rest(shape);
    const motes_real at_zero = shape == 1 ? motes_log(rate) : (1 - shape) * (motes_real)INFINITY;
    return motes_within_support(x, motes_is_positive(shape) && motes_is_positive(rate),
                                motes_is_amount(x * rate), x == 0 ? at_zero : density);
}

MOTES_FUNCTION motes_real motes_poisson_log_density(motes_real count, motes_real mean) {
    return motes_within_support(count, motes_is_amount(mean), motes_is_count(count),
                                -motes_deviance(count, mean, count - mean) -
                                    motes_stirling_rest(count));
}

MOTES_FUNCTION bool motes_is_binomial(motes_real trials, motes_real chance) {
    return motes_is_count(trials) && chance >= 0 && chance <= 1;
}

MOTES_FUNCTION motes_real motes_binomial_log_density(motes_real count, motes_real trials,
                                                     motes_real chance) {
    const motes_real failures = trials - count, gap = motes_fma(-trials, chance, count);
    const motes_real deviance = motes_deviance(count, trials * chance, gap) +
                                motes_deviance(failures, trials * (1 - chance), -gap);
    const motes_real rest =
        motes_stirling_rest(trials) - motes_stirling_rest(count) - motes_stirling_rest(failures);
    return motes_within_support(count, motes_is_binomial(trials, chance),
                                motes_is_count(count) && failures >= 0, rest - deviance);
}

/* ---- Draws ---------------------------------------------------------------------------------- */

MOTES_FUNCTION motes_real motes_exponential(motes_rng *rng, motes_real rate) {
    const motes_real draw = -motes_log(motes_uniform(rng)) / rate;
    return motes_is_positive(rate) ? draw : (motes_real)NAN;
}

/* Marsaglia and Tsang (2000), for a shape of at least 1. */
MOTES_SAMPLER motes_real motes_gamma_by_cubing(motes_rng *rng, motes_real shape) {
    const motes_real centre = shape - MOTES_REAL(1.0 / 3), slope = 1 / (3 * motes_sqrt(centre));
    for (int tries = 0; tries < MOTES_MOST_TRIES; ++tries) {
        const motes_real normal = motes_normal(rng);
        const motes_real uniform = motes_uniform(rng);
        const motes_real step = slope * normal, square = normal * normal;
        if (step <= -1) continue;
        const motes_real draw = centre * (1 + step) * (1 + step) * (1 + step);
        if (uniform < 1 - MOTES_REAL(0.0331) * square * square) return draw;
        const motes_real gap = -centre * step * (3 + step * (3 + step));
        if (motes_log(uniform) < square / 2 - motes_deviance(centre, draw, gap)) return draw;
    }
    return centre;
}

MOTES_SAMPLER motes_real motes_gamma(motes_rng *rng, motes_real shape, motes_real rate) {
    if (!motes_is_positive(shape) || !motes_is_positive(rate)) return (motes_real)NAN;
    const motes_real draw = motes_gamma_by_cubing(rng, shape < 1 ? shape + 1 : shape) / rate;
    return shape < 1 ? draw * motes_exp(-motes_exponential(rng, shape)) : draw;
}

/* A small `chance` less a uniform draw, which gets as many bits as it takes to settle the sign. It
 * is the draw 1 - motes_uniform(rng), so that both lead to the same count wherever both can tell.
 */
MOTES_SAMPLER motes_real motes_rare_margin(motes_rng *rng, motes_real chance) {
    const uint32_t top = sizeof(motes_real) == sizeof(float) ? UINT32_MAX : INT32_MAX;
    const motes_real cells = chance * MOTES_REAL(0x1p32) - (motes_real)(top - motes_rng_word(rng));
    const motes_real within = cells > 0 && cells < 1 ? motes_uniform(rng) : MOTES_REAL(0.5);
    return (cells - within) * MOTES_REAL(0x1p-32);
}

/* Inversion, for a mean below 10. The mass of count 0 is exp(log_none), and that of k + 1 is that
 * of k times (first - k decline) / (k + 1), which falls so fast that the loop ends within 50
 * rounds. */
MOTES_SAMPLER motes_real motes_count_by_search(motes_rng *rng, motes_real log_none,
                                               motes_real first, motes_real decline,
                                               motes_real most) {
    motes_real count = 0, mass = motes_exp(log_none);
    /* Next to 1, neither the mass nor a uniform draw has the digits for a rare event. */
    const bool rare = log_none > MOTES_REAL(-0x1p-14);
    motes_real left =
        rare ? motes_rare_margin(rng, -motes_expm1(log_none)) : motes_uniform(rng) - mass;
    while (left > 0 && count < most && mass > MOTES_REAL(0x1p-36)) {
        mass *= motes_fma(-count, decline, first) / (count + 1);
        left -= mass;
        count += 1;
    }
    return count;
}

/* The hat of Hormann's (1993) transformed rejection, with his a, b and v_r. */
typedef struct motes_hat {
    motes_real mean, shift, a, b, sure_below;
} motes_hat;

/* Proposes a count. `height` gets a uniform draw under the hat there, or 0 if sure to pass. */
MOTES_FUNCTION motes_real motes_hat_draw(motes_rng *rng, const motes_hat *hat, motes_real *height) {
    const motes_real across = motes_uniform(rng) - MOTES_REAL(0.5);
    const motes_real up = motes_uniform(rng), edge = MOTES_REAL(0.5) - motes_abs(across);
    const bool sure = edge >= MOTES_REAL(0.07) && up <= hat->sure_below;
    *height = sure ? 0 : up / (hat->a / (edge * edge) + hat->b);
    const motes_real whole = motes_floor(hat->mean); /* Added last, as it would swamp a fraction. */
    return whole +
           motes_floor((2 * hat->a / edge + hat->b) * across + (hat->mean - whole + hat->shift));
}

MOTES_SAMPLER motes_real motes_poisson(motes_rng *rng, motes_real mean) {
    if (!motes_is_amount(mean)) return (motes_real)NAN;
    if (mean < 10) return motes_count_by_search(rng, -mean, mean, 0, INFINITY);
    const motes_real b = MOTES_REAL(0.931) + MOTES_REAL(2.53) * motes_sqrt(mean);
    const motes_hat hat = {mean, MOTES_REAL(0.43), MOTES_REAL(0.02483) * b - MOTES_REAL(0.059), b,
                           MOTES_REAL(0.9277) - MOTES_REAL(3.6224) / (b - 2)};
    const motes_real scale = MOTES_REAL(1.1239) + MOTES_REAL(1.1328) / (b - MOTES_REAL(3.4));
    for (int tries = 0; tries < MOTES_MOST_TRIES; ++tries) {
        motes_real height;
        const motes_real count = motes_hat_draw(rng, &hat, &height);
        if (count < 0) continue;
        if (height == 0 || motes_log(height * scale) <= motes_poisson_log_density(count, mean)) {
            return count;
        }
    }
    return motes_floor(mean);
}

MOTES_SAMPLER motes_real motes_binomial_at(motes_real count, motes_real trials, motes_real chance) {
    return motes_binomial_log_density(count, trials, chance);
}

/* For a chance of at most a half, and a mean of at least 10. */
MOTES_SAMPLER motes_real motes_binomial_by_rejection(motes_rng *rng, motes_real trials,
                                                     motes_real chance) {
    const motes_real mean = trials * chance, deviation = motes_sqrt(mean * (1 - chance));
    const motes_real b = MOTES_REAL(1.15) + MOTES_REAL(2.53) * deviation;
    const motes_real a = MOTES_REAL(0.0248) * b + MOTES_REAL(0.01) * chance - MOTES_REAL(0.0873);
    const motes_hat hat = {mean, MOTES_REAL(0.5), a, b, MOTES_REAL(0.92) - MOTES_REAL(4.2) / b};
    const motes_real scale = (MOTES_REAL(2.83) + MOTES_REAL(5.1) / b) * deviation;
    const motes_real mode = motes_floor(mean + chance);
    for (int tries = 0; tries < MOTES_MOST_TRIES; ++tries) {
        motes_real height;
        const motes_real count = motes_hat_draw(rng, &hat, &height);
        if (count < 0 || count > trials) continue;
        if (height == 0 || motes_log(height * scale) + motes_binomial_at(mode, trials, chance) <=
                               motes_binomial_at(count, trials, chance)) {
            return count;
        }
    }
    return mode;
}

/** Successes in `trials`, each with the probability `chance`. */
MOTES_SAMPLER motes_real motes_binomial(motes_rng *rng, motes_real trials, motes_real chance) {
    if (!motes_is_binomial(trials, chance)) return (motes_real)NAN;
    const motes_real rarer = motes_min(chance, 1 - chance), mean = trials * rarer;
    motes_real count;
    if (mean < 10) {
        /* Of (1 - rarer)^trials, also where 1 - rarer rounds to 1. */
        const motes_real log_none = -mean - motes_deviance(trials, trials - mean, mean);
        count =
            motes_count_by_search(rng, log_none, mean / (1 - rarer), rarer / (1 - rarer), trials);
    } else {
        count = motes_binomial_by_rejection(rng, trials, rarer);
    }
    return rarer == chance ? count : trials - count;
}

/* ---- Categories ----------------------------------------------------------------------------- */

#define MOTES_DEFINE_CATEGORICAL(type, suffix)                                                     \
    MOTES_FUNCTION motes_real motes_total_weight_##suffix(const type *weights, int count) {        \
        motes_real total = 0;                                                                      \
        for (int k = 0; k < count; ++k) total += motes_max((motes_real)weights[k], MOTES_REAL(0)); \
        return total;                                                                              \
    }                                                                                              \
    MOTES_FUNCTION int motes_categorical_##suffix(motes_rng *rng, const type *weights,             \
                                                  int count) {                                     \
        const motes_real point = motes_uniform(rng) * motes_total_weight_##suffix(weights, count); \
        motes_real below = 0;                                                                      \
        int chosen = 0;                                                                            \
        for (int k = 0; k < count && below <= point; ++k) {                                        \
            if (!(weights[k] > 0)) continue;                                                       \
            chosen = k;                                                                            \
            below += (motes_real)weights[k];                                                       \
        }                                                                                          \
        return chosen;                                                                             \
    }                                                                                              \
    MOTES_FUNCTION motes_real motes_categorical_log_density_##suffix(                              \
        motes_real index, const type *weights, int count) {                                        \
        const motes_real total = motes_total_weight_##suffix(weights, count);                      \
        motes_real weight = 0;                                                                     \
        for (int k = 0; k < count; ++k) {                                                          \
            weight = index == (motes_real)k ? (motes_real)weights[k] : weight;                     \
        }                                                                                          \
        return motes_within_support(index, motes_is_positive(total), weight > 0,                   \
                                    motes_log(weight / total));                                    \
    }
MOTES_DEFINE_CATEGORICAL(float, f32)
MOTES_DEFINE_CATEGORICAL(double, f64)

/** An int below `count`, in proportion to `weights`: floats or doubles that need not sum to 1, and
 *  count as 0 if negative or NaN. If none is positive it is 0, and so always safe as an index. Both
 *  functions take time in proportion to `count`. */
#define motes_categorical(rng, weights, count)                                                     \
    (MOTES_BY_TYPE(motes_categorical, +*(weights))(rng, weights, count))
#define motes_categorical_log_density(index, weights, count)                                       \
    (MOTES_BY_TYPE(motes_categorical_log_density, +*(weights))(index, weights, count))

#endif
