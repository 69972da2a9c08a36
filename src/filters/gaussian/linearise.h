/* Two ways to see a function as linear near a Gaussian: by its Jacobian, or by sigma points. */
#ifndef MOTES_FILTERS_GAUSSIAN_LINEARISE_H
#define MOTES_FILTERS_GAUSSIAN_LINEARISE_H

#include "filters/gaussian/belief.h"

#include <motes/motes.h>
#include <stdbool.h>

/* Some of the outputs of a function of the state. */
typedef struct motes_function {
    void (*evaluate)(const void *context, const double *input, double *output);
    const void *context;
    size_t inputs, count;
    const size_t *chosen; /* The `count` outputs that matter; NULL if they are the first. */
    const bool *angles;   /* A flag for each output; may be NULL. */
    bool moves_state;     /* Each output is the next value of that input. */
    double *scratch;      /* Room for the inputs, and twice for all outputs. */
} motes_function;

/* The chosen outputs at `input`. */
void motes_function_at(const motes_function *function, const double *input, double *values);

/* Count by inputs, from central differences around the mean. */
void motes_numerical_jacobian(const motes_function *function, const motes_gaussian *belief,
                              double *jacobian);

typedef struct motes_sigma_points {
    double reach;  /* In deviations: the root of n + lambda. */
    double shrink; /* Stands for the centre point's weight in the covariance. */
} motes_sigma_points;

motes_status motes_sigma_points_place(const motes_options *options, size_t inputs,
                                      motes_sigma_points *points);

/* On entry `mean` holds the function at the belief's mean. Makes it the mean of the function, and
 * writes 2 * inputs columns, in rows `stride` apart, whose product with their transpose is its
 * covariance. The first half of them go with the columns of the belief's root. */
void motes_unscented_columns(const motes_sigma_points *points, const motes_function *function,
                             const motes_gaussian *belief, double *mean, double *columns,
                             size_t stride);

#endif
