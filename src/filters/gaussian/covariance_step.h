/* What a Kalman step on the covariance is given. */
#ifndef MOTES_FILTERS_GAUSSIAN_COVARIANCE_STEP_H
#define MOTES_FILTERS_GAUSSIAN_COVARIANCE_STEP_H

#include "filters/gaussian/belief.h"
#include "filters/gaussian/blas.h"

#include <motes/motes.h>

typedef struct motes_covariance_step {
    const motes_blas *blas;
    size_t states;
    double *scratch; /* Of MOTES_COVARIANCE_SCRATCH() values. */

    const double *transition, *process_noise;      /* NULL for no predict. */
    const double *observation, *observation_noise; /* Of the components in `innovation`. */
    motes_innovation *innovation;                  /* NULL for no update. */
    /* If not NULL, the step is a predict and an update that are linear throughout. It then moves
     * the mean and finds the residuals itself, and on entry `to->mean` is the control's part. */
    const double *readings;
} motes_covariance_step;

#define MOTES_COVARIANCE_SCRATCH(states, observations)                                             \
    (3 * (states) * (states) + 2 * (observations) * ((states) + (observations) + 1))

#endif
