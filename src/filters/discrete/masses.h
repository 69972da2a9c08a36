/* A belief over a finite set, for the discrete and histogram filters. A change is made in `next`,
 * and takes effect only when it is kept. */
#ifndef MOTES_FILTERS_DISCRETE_MASSES_H
#define MOTES_FILTERS_DISCRETE_MASSES_H

#include "filters/discrete/deep_mass.h"
#include "filters/family.h"

/* A deep mass for each member of the set. */
typedef struct motes_mass_array {
    double *values, *levels;
    bool is_deep; /* If not, all levels are 0, and the values are plain probabilities. */
} motes_mass_array;

typedef struct motes_masses {
    size_t count;
    motes_mass_array now; /* Settled, and sums to 1. */
    motes_mass_array next;
} motes_masses;

static inline motes_deep_mass motes_mass_get(const motes_mass_array *array, size_t index) {
    return (motes_deep_mass){array->values[index], array->levels[index]};
}

static inline void motes_mass_set(motes_mass_array *array, size_t index, motes_deep_mass mass) {
    array->values[index] = mass.value;
    array->levels[index] = mass.level;
    if (mass.level != 0) array->is_deep = true;
}

static inline void motes_mass_add(motes_mass_array *array, size_t index, motes_deep_mass mass) {
    if (array->levels[index] == mass.level) {
        array->values[index] += mass.value;
    } else {
        motes_mass_set(array, index, motes_deep_sum(motes_mass_get(array, index), mass));
    }
}

void motes_mass_clear(motes_mass_array *array, size_t count);

motes_status motes_masses_create(motes_masses *masses, size_t count);
void motes_masses_destroy(motes_masses *masses);

void motes_masses_clear_next(motes_masses *masses);
motes_deep_mass motes_masses_sum_next(const motes_masses *masses);

/* Makes `next`, which adds up to `sum`, the belief. */
void motes_masses_keep(motes_masses *masses, motes_deep_mass sum);

/* Completes a step that left no mass: the belief becomes uniform. Returns the status for it. */
motes_status motes_masses_give_up(motes_masses *masses, motes_step *step, const char *cause);

/* Checks the probabilities of `belief` and copies them to `next`. */
motes_status motes_masses_propose(motes_masses *masses, const motes_belief *belief);

/* The belief as plain doubles, valid until the next change. It may use `next` for them. */
const double *motes_masses_plain(motes_masses *masses);
motes_status motes_masses_read(motes_masses *masses, double *probabilities, size_t count);
motes_status motes_masses_transfer(motes_masses *masses, motes_archive *archive);

#endif
