/* The cells of a histogram filter. Arrays over them have the last axis running fastest. */
#ifndef MOTES_FILTERS_DISCRETE_GRID_H
#define MOTES_FILTERS_DISCRETE_GRID_H

#include "filters/discrete/masses.h"
#include "models/model.h"

typedef struct motes_histogram_axis {
    double lower, width; /* The first cell's lower edge, and a cell's width. */
    int64_t cells;
    size_t stride;
    bool is_angle;
    bool wraps; /* It spans the whole circle. */
} motes_histogram_axis;

typedef struct motes_histogram_grid {
    size_t axes, cells;
    motes_histogram_axis axis[MOTES_GRID_AXES];
} motes_histogram_grid;

/* One axis for each of the model's states, of which there are at most MOTES_GRID_AXES. */
motes_status motes_histogram_lay_out(motes_histogram_grid *grid, const motes_model *model,
                                     const motes_options *options);

void motes_histogram_centre(const motes_histogram_grid *grid, size_t cell, double *state);

/* The next two add a distribution to `masses`. What falls outside the grid is lost. */

/* A Gaussian, or with a NULL `covariance` a point. */
typedef struct motes_blob {
    const double *mean, *covariance;
    bool has_tails; /* It covers every cell, where otherwise it ends at 8 deviations. */
    /* May be NULL. Where the blob ends within the grid, its last cell here gets the mass that the
     * next one would have had. */
    motes_mass_array *cut;
} motes_blob;

/* `mass`, which is settled, in all. */
void motes_histogram_add_blob(const motes_histogram_grid *grid, motes_blob blob,
                              motes_deep_mass mass, motes_mass_array *masses);
/* `masses` must be at level 0. */
void motes_histogram_add_box(const motes_histogram_grid *grid, const double *lower,
                             const double *upper, double *masses);

/* Of the cells' centres, under `masses` that sum to 1. Either result may be NULL. */
void motes_histogram_moments(const motes_histogram_grid *grid, const double *masses, double *mean,
                             double *covariance);

#endif
