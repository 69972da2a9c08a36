/* A belief over a finite set, for the discrete and histogram filters. A change is made in `next`,
 * and takes effect only when it is kept. */
#ifndef MOTES_FILTERS_DISCRETE_MASSES_H
#define MOTES_FILTERS_DISCRETE_MASSES_H

#include "filters/family.h"

typedef struct motes_masses {
    size_t count;
    double *now; /* Sums to 1. */
    double *next;
} motes_masses;

motes_status motes_masses_create(motes_masses *masses, size_t count);
void motes_masses_destroy(motes_masses *masses);

void motes_masses_clear_next(motes_masses *masses);
double motes_masses_sum_next(const motes_masses *masses);

/* Makes `next`, which adds up to `sum`, the belief. */
void motes_masses_keep(motes_masses *masses, double sum);

/* Completes a step that left no mass: the belief becomes uniform. Returns the status for it. */
motes_status motes_masses_give_up(motes_masses *masses, motes_step *step, const char *cause);

/* Checks the probabilities of `belief` and copies them to `next`. */
motes_status motes_masses_propose(motes_masses *masses, const motes_belief *belief);

motes_status motes_masses_read(const motes_masses *masses, double *probabilities, size_t count);
motes_status motes_masses_transfer(motes_masses *masses, motes_archive *archive);

#endif
