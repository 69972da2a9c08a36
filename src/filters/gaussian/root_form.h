/* The Kalman step on square roots (Kailath, Sayed and Hassibi, Linear Estimation, ch. 12). Nothing
 * is subtracted from a variance, so it stays accurate however badly the belief is conditioned.
 *
 * Random quantities are the rows of an array, and its columns are independent standard normals. The
 * first `states` columns are those behind the belief's root. Turning the array into a triangle with
 * the same covariance is then both the predict and the update. */
#ifndef MOTES_FILTERS_GAUSSIAN_ROOT_FORM_H
#define MOTES_FILTERS_GAUSSIAN_ROOT_FORM_H

#include "filters/gaussian/belief.h"
#include "filters/gaussian/blas.h"

#include <motes/motes.h>

typedef struct motes_array {
    const motes_blas *blas;
    size_t rows, columns; /* In use. */
    double *values;       /* rows by columns */
    double *triangle;     /* rows by rows */
    double *scratch;
} motes_array;

/* Room for any step, with up to 2 * `states` columns before the noise. Destroy it after a failure
 * too. */
motes_status motes_array_create(motes_array *array, const motes_blas *blas, size_t states,
                                size_t observations);
void motes_array_destroy(motes_array *array);

/* Starts `rows` rows that end in the columns of `noise_root` (rows by rows). The caller fills the
 * `leading` columns before those. */
void motes_array_begin(motes_array *array, size_t rows, size_t leading, const double *noise_root);

/* The same, for `matrix` (rows by states) times a belief that has `root`. */
void motes_array_linear(motes_array *array, size_t rows, size_t states, const double *matrix,
                        const double *root, const double *noise_root);

/* Writes the root of the rows' covariance. */
void motes_array_root(motes_array *array, double *root);

/* The same, and the covariance, for rows that are the states. */
void motes_array_settle(motes_array *array, const motes_gaussian *to);

/* Updates a belief, which may be done in place, by the observation that the rows describe. Returns
 * false if that is impossible: it contradicts what was known exactly. `magnitude` is that of the
 * observed values. */
bool motes_array_update(motes_array *array, size_t states, const motes_gaussian *from,
                        const motes_gaussian *to, motes_innovation *innovation, double magnitude);

/* After an update, its gain (states by observations). */
void motes_array_gain(const motes_array *array, size_t states, double *gain);

#endif
