/* What the two forms of the Kalman step work on. */
#ifndef MOTES_FILTERS_GAUSSIAN_BELIEF_H
#define MOTES_FILTERS_GAUSSIAN_BELIEF_H

#include <stddef.h>

/* The covariance is root root', and so never indefinite. Where it is badly conditioned only the
 * root holds all that is known. */
typedef struct motes_gaussian {
    double *mean, *covariance, *root;
} motes_gaussian;

/* The components of an observation that are present, set against a belief. */
typedef struct motes_innovation {
    size_t count;
    double *residual; /* Observed less expected. */
    /* An update fills in the rest. */
    double *root;  /* Of the residual's covariance, with a zero column for each repeated fact. */
    double *white; /* root white = residual */
} motes_innovation;

#endif
