/* A discrete model's sparse rows of probabilities; models/discrete_tables.h has their layout. */
#ifndef MOTES_MODELS_DISTRIBUTION_H
#define MOTES_MODELS_DISTRIBUTION_H

#include "models/model.h"

#include <math.h>

/* In the order of the model's tables. */
typedef enum motes_distribution_kind {
    MOTES_TRANSITIONS,
    MOTES_EMISSIONS,
    MOTES_INITIAL_BELIEF,
    MOTES_DISTRIBUTIONS
} motes_distribution_kind;

typedef struct motes_distribution {
    const double *probabilities;
    const uint32_t *outcomes, *starts;
} motes_distribution;

typedef struct motes_entry {
    uint32_t row, outcome;
    size_t rank; /* Of two entries for one place, the higher counts. */
    double probability;
} motes_entry;

motes_distribution motes_distribution_of(const motes_model *model, motes_distribution_kind kind);

/* Replaces a distribution of `rows` rows, or refuses it by `name` and changes nothing.
 * Reorders `entries`. */
motes_status motes_distribution_store(motes_model *model, motes_distribution_kind kind,
                                      const char *name, uint32_t rows, motes_entry *entries,
                                      size_t count);

/* Whether `count` probabilities that add up to `sum` may be a rounded distribution. */
static inline bool motes_sums_to_one(double sum, size_t count) {
    const double rounding = 0.0005; /* Of one value at three decimals. Errors of many cancel. */
    return fabs(sum - 1) < rounding * fmin((double)count, 10);
}

#endif
