/* The state of a filter of the Kalman family. */
#ifndef MOTES_FILTERS_GAUSSIAN_KALMAN_H
#define MOTES_FILTERS_GAUSSIAN_KALMAN_H

#include "filters/family.h"
#include "filters/gaussian/linearise.h"
#include "filters/gaussian/root_form.h"
#include "models/host.h"

/* The dynamics or the measurement, as the current step sees them. */
typedef struct motes_stage {
    size_t rows; /* States, or components that are present. */
    const double *jacobian, *noise;
    double *own_jacobian, *own_noise; /* For those two, where they are not the model's tables. */
    /* The latest noise that was factored, since it seldom changes. */
    size_t factored_rows;
    double *factored, *noise_root;
} motes_stage;

/* An update's innovation, and which components it had. */
typedef struct motes_surprise {
    motes_innovation innovation;
    size_t *components;
} motes_surprise;

struct motes_kalman;
typedef motes_status motes_kalman_stepper(struct motes_kalman *filter, motes_step *step);

typedef struct motes_kalman {
    const motes_options *options;
    motes_host host;
    size_t states, observations;
    motes_kalman_stepper *whole_step; /* For a predict and an update together. */
    motes_sigma_points points;

    /* A step writes only to the spares, and exchanges them for the real ones when it has worked. */
    motes_gaussian belief, spare_beliefs[2];
    motes_surprise surprise, spare_surprise;
    double normalised_innovation;
    uint64_t gated;
    double volume, log_volume; /* Of the latest innovation; they repeat once the gain settles. */

    motes_stage dynamics, measurement;
    motes_array array;
    double *scratch;
    double *block; /* Owns the memory of all the arrays of doubles above, except in `array`. */
    size_t *component_block;
} motes_kalman;

/* Takes any step: the predict and the update apart, each on the covariance or on its root. */
motes_kalman_stepper motes_kalman_step_in_stages;
/* A faster `whole_step`, for a Kalman filter with neither angles nor a floor. */
motes_kalman_stepper *motes_kalman_usual_step(const motes_kalman *filter);

/* Applies `variance_floor`, wraps the angles, and checks that all is finite. */
motes_status motes_kalman_tidy(motes_kalman *filter, const motes_gaussian *belief);

#endif
