/* A probability that cannot underflow: a double times 2^-512 for each level. Scaling by a power of
 * two is exact, so at every level sums and products round as those of plain doubles do. */
#ifndef MOTES_FILTERS_DISCRETE_DEEP_MASS_H
#define MOTES_FILTERS_DISCRETE_DEEP_MASS_H

#include <motes/math.h>

#define MOTES_LEVEL 0x1p-512
#define MOTES_LOG_LEVEL (-354.891356446692)

typedef struct motes_deep_mass {
    double value;
    double level; /* A whole number, which may pass any integer's range. */
} motes_deep_mass;

/* The same mass with a value of at least MOTES_LEVEL, and below 1 unless the level is 0. */
static inline motes_deep_mass motes_deep_settle(motes_deep_mass mass) {
    if (mass.level == 0 && mass.value >= MOTES_LEVEL) return mass;
    if (mass.value == 0) return (motes_deep_mass){0, 0};
    for (int k = 0; k < 2 && (mass.value < MOTES_LEVEL || mass.level < 0); ++k)
        mass.value /= MOTES_LEVEL, ++mass.level;
    if (mass.level > 0 && mass.value >= 1) mass.value *= MOTES_LEVEL, --mass.level;
    return mass;
}

/* As a plain double, at a level that is not deeper than its own. */
static inline double motes_deep_at(motes_deep_mass mass, double level) {
    const double depth = mass.level - level;
    if (depth <= 0) return mass.value;
    return depth > 2 ? 0 : mass.value * MOTES_LEVEL * (depth > 1 ? MOTES_LEVEL : 1);
}

static inline motes_deep_mass motes_deep_sum(motes_deep_mass a, motes_deep_mass b) {
    if (a.value == 0 || b.value == 0) return a.value == 0 ? b : a;
    const double level = a.level < b.level ? a.level : b.level;
    return (motes_deep_mass){motes_deep_at(a, level) + motes_deep_at(b, level), level};
}

/* Of a settled mass and any probability. */
static inline motes_deep_mass motes_deep_times(motes_deep_mass mass, double probability) {
    for (int k = 0; k < 2 && probability < 0x1p-256; ++k) probability /= MOTES_LEVEL, ++mass.level;
    return motes_deep_settle((motes_deep_mass){mass.value * probability, mass.level});
}

static inline double motes_deep_log(motes_deep_mass mass) {
    return motes_log(mass.value) + mass.level * MOTES_LOG_LEVEL;
}

/* exp(`logarithm`) at `level`. The result must not be much above 1. */
static inline motes_deep_mass motes_deep_exp(double logarithm, double level) {
    if (level == 0 && logarithm > MOTES_LOG_LEVEL)
        return (motes_deep_mass){motes_exp(logarithm), 0};
    if (isinf(logarithm)) return (motes_deep_mass){0, 0};
    const double deeper = floor(logarithm / MOTES_LOG_LEVEL);
    /* Rounding leaves no rest to speak of in a huge logarithm. */
    const double rest = fmin(fmax(logarithm - deeper * MOTES_LOG_LEVEL, MOTES_LOG_LEVEL), 0);
    return motes_deep_settle((motes_deep_mass){motes_exp(rest), fmax(level + deeper, -1)});
}

#endif
