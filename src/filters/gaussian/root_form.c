#include "filters/gaussian/root_form.h"

#include "base/memory.h"
#include "filters/gaussian/matrix.h"

#include <float.h>
#include <stdlib.h>

/* Rounding leaves about this share of a deviation, or of a value, where the truth is exactly 0. */
static const double DEVIATION_DUST = 1e-12, VALUE_DUST = 1e-14;
/* An exact reading may differ by this share from what was known exactly, after many steps. */
static const double AGREEMENT = 1e-9;

motes_status motes_array_create(motes_array *array, const motes_blas *blas, size_t states,
                                size_t observations) {
    const size_t rows = states + observations, columns = 2 * states + rows;
    double *block = motes_allocate(rows * (columns + 2 * rows + 1), sizeof(double), "a filter");
    *array = (motes_array){.blas = blas, .values = block};
    if (!block) return MOTES_ERR_MEMORY;
    array->triangle = block + rows * columns;
    array->scratch = array->triangle + rows * rows;
    return MOTES_OK;
}

void motes_array_destroy(motes_array *array) { free(array->values); }

void motes_array_begin(motes_array *array, size_t rows, size_t leading, const double *noise_root) {
    array->rows = rows;
    array->columns = leading + rows;
    for (size_t i = 0; i < rows; ++i) {
        motes_copy(rows, noise_root + i * rows, array->values + i * array->columns + leading);
    }
}

void motes_array_linear(motes_array *array, size_t rows, size_t states, const double *matrix,
                        const double *root, const double *noise_root) {
    motes_array_begin(array, rows, states, noise_root);
    motes_multiply(array->blas, rows, states, states, matrix, root, array->values, array->columns);
}

/* Takes `slope` times `pivot` from `row`. What cancels to rounding is 0, so that an exact reading
 * leaves exactly no variance. */
static void eliminate(size_t count, double slope, const double *restrict pivot,
                      double *restrict row) {
#pragma omp simd
    for (size_t k = 0; k < count; ++k) {
        const double rest = row[k] - slope * pivot[k];
        row[k] = fabs(rest) < 4 * DBL_EPSILON * fabs(row[k]) ? 0 : rest;
    }
}

/* Modified Gram-Schmidt. If the earlier rows leave no more than its `dust` of one of the first
 * `dusty` rows, it adds nothing new and gets a zero column. */
static void orthogonalise(motes_array *array, const double *dust, size_t dusty, double *root) {
    const size_t rows = array->rows, columns = array->columns;
    motes_clear(rows * rows, root);
    for (size_t j = 0; j < rows; ++j) {
        const double *pivot = array->values + j * columns;
        const double variance = motes_dot(columns, pivot, pivot), deviation = sqrt(variance);
        if (variance < DBL_MIN || (j < dusty && deviation < dust[j])) continue;
        root[j * rows + j] = deviation;
        for (size_t i = j + 1; i < rows; ++i) {
            double *row = array->values + i * columns;
            const double slope = motes_dot(columns, row, pivot) / variance;
            root[i * rows + j] = slope * deviation;
            eliminate(columns, slope, pivot, row);
        }
    }
}

/* BLAS is so much faster that it pays to try the covariance first. */
static bool factor_with_blas(motes_array *array, double *root) {
    if (!array->blas) return false;
    double *covariance = array->scratch;
    motes_gram(array->blas, array->rows, array->columns, array->values, covariance);
    return motes_cholesky(array->blas, array->rows, covariance, covariance, root, NULL);
}

void motes_array_root(motes_array *array, double *root) {
    if (!factor_with_blas(array, root)) orthogonalise(array, NULL, 0, root);
}

void motes_array_settle(motes_array *array, const motes_gaussian *to) {
    motes_array_root(array, to->root);
    motes_gram(array->blas, array->rows, array->rows, to->root, to->covariance);
}

static void append_states(motes_array *array, size_t states, const double *root) {
    for (size_t i = 0; i < states; ++i) {
        double *row = array->values + (array->rows + i) * array->columns;
        motes_copy(states, root + i * states, row);
        motes_clear(array->columns - states, row + states);
    }
    array->rows += states;
}

/* Only a reading without noise of its own can be wholly implied by the belief and the others.
 * Returns whether there is one. */
static bool measure_dust(const motes_array *array, size_t states, const double *covariance,
                         double magnitude, double *dust) {
    const size_t observed = array->rows, columns = array->columns;
    double widest = 0;
    for (size_t k = 0; k < states; ++k) widest = motes_max(widest, covariance[k * states + k]);
    bool any = false;
    for (size_t i = 0; i < observed; ++i) {
        const double *row = array->values + i * columns;
        dust[i] = 0;
        if (row[columns - observed + i] != 0) continue;
        dust[i] =
            DEVIATION_DUST * sqrt(widest + motes_dot(columns, row, row)) + VALUE_DUST * magnitude;
        any = true;
    }
    return any;
}

static bool whiten(motes_innovation *innovation, const double *dust, double magnitude) {
    bool possible = true;
    for (size_t i = 0; i < innovation->count; ++i) {
        const double *row = innovation->root + i * innovation->count;
        const double rest = innovation->residual[i] - motes_dot(i, row, innovation->white);
        innovation->white[i] = row[i] == 0 ? 0 : rest / row[i];
        possible &= row[i] != 0 || fabs(rest) <= AGREEMENT * magnitude + 10 * dust[i];
    }
    return possible;
}

/* The triangle of the observation and the states together is [L 0; G root], where L is the
 * innovation's root and G / L the gain. */
bool motes_array_update(motes_array *array, size_t states, const motes_gaussian *from,
                        const motes_gaussian *to, motes_innovation *innovation, double magnitude) {
    const size_t observed = array->rows, rows = observed + states;
    double *dust = array->scratch + rows * rows;
    const bool exact = measure_dust(array, states, from->covariance, magnitude, dust);
    append_states(array, states, from->root);
    if (exact || !factor_with_blas(array, array->triangle)) {
        orthogonalise(array, dust, observed, array->triangle);
    }
    for (size_t i = 0; i < observed; ++i) {
        motes_copy(observed, array->triangle + i * rows, innovation->root + i * observed);
    }
    const bool possible = whiten(innovation, dust, magnitude);
    for (size_t i = 0; i < states; ++i) {
        const double *row = array->triangle + (observed + i) * rows;
        to->mean[i] = from->mean[i] + motes_dot(observed, row, innovation->white);
        motes_copy(states, row + observed, to->root + i * states);
    }
    motes_gram(array->blas, states, states, to->root, to->covariance);
    return possible;
}

void motes_array_gain(const motes_array *array, size_t states, double *gain) {
    const size_t rows = array->rows, observed = rows - states;
    const double *triangle = array->triangle;
    for (size_t i = 0; i < states; ++i) {
        double *row = gain + i * observed;
        motes_copy(observed, triangle + (observed + i) * rows, row);
        for (size_t j = observed; j-- > 0;) {
            const double deviation = triangle[j * rows + j];
            row[j] = deviation == 0 ? 0 : row[j] / deviation;
            for (size_t k = 0; k < j; ++k) row[k] -= row[j] * triangle[j * rows + k];
        }
    }
}
