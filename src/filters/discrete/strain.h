/* Watches what a histogram filter loses by cutting off its process noise. A move to the very edge
 * of the noise is strained by as much mass as lies just beyond, and all that comes of it stays so.
 * If readings ever make strained mass likely, they would have done the same for what was cut. */
#ifndef MOTES_FILTERS_DISCRETE_STRAIN_H
#define MOTES_FILTERS_DISCRETE_STRAIN_H

#include "filters/discrete/masses.h"

/* A smaller share of a cell, or of the belief, does not count. */
#define MOTES_LEAST_STRAIN 1e-6

typedef struct motes_strain {
    size_t count;
    double *shares;            /* Of each cell's mass. An update leaves them as they are. */
    motes_mass_array arriving; /* During a predict: strained masses, and then their shares. */
    uint32_t has_counted;      /* In the belief, at some step since the latest reset. */
} motes_strain;

motes_status motes_strain_create(motes_strain *strain, size_t count);
void motes_strain_destroy(motes_strain *strain);
void motes_strain_reset(motes_strain *strain);

/* Turns what has arrived into shares of the `predicted` masses. */
void motes_strain_divide(motes_strain *strain, const motes_mass_array *predicted);
/* Ends a step that has left `belief`. If it `predicted`, the new shares take effect. */
void motes_strain_keep(motes_strain *strain, bool predicted, const motes_mass_array *belief);

void motes_strain_transfer(motes_strain *strain, motes_archive *archive);

#endif
