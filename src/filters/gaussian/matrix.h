/* Dense, row-major matrices. Each function goes through `blas`, or with NULL through plain loops
 * that unroll where sizes are constants. The loops vectorise only along rows, never across a sum,
 * so their bits are the same at every vector width. */
#ifndef MOTES_FILTERS_GAUSSIAN_MATRIX_H
#define MOTES_FILTERS_GAUSSIAN_MATRIX_H

#include "filters/gaussian/blas.h"

#include <motes/math.h>

/* A variance that subtraction has cut to this share of itself has lost 16 of its 53 bits. Below it
 * the filters work on square roots instead. */
#define MOTES_LEAST_SHARE 0x1p-16

/* A loop, since a short memcpy() would take its values out of their registers. */
MOTES_FUNCTION void motes_copy(size_t count, const double *restrict from, double *restrict to) {
    for (size_t k = 0; k < count; ++k) to[k] = from[k];
}

MOTES_FUNCTION void motes_clear(size_t count, double *values) {
    memset(values, 0, count * sizeof *values);
}

/* sum += scale * values */
MOTES_FUNCTION void motes_add_scaled(size_t count, double scale, const double *restrict values,
                                     double *restrict sum) {
#pragma omp simd
    // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): it loses track of the sizes.
    for (size_t k = 0; k < count; ++k) sum[k] += scale * values[k];
}

MOTES_FUNCTION double motes_dot(size_t count, const double *left, const double *right) {
    double sum = 0;
    for (size_t k = 0; k < count; ++k) sum += left[k] * right[k];
    return sum;
}

MOTES_FUNCTION void motes_transpose(size_t rows, size_t columns, const double *restrict matrix,
                                    double *restrict result) {
    for (size_t j = 0; j < columns; ++j) {
        for (size_t i = 0; i < rows; ++i) result[j * rows + i] = matrix[i * columns + j];
    }
}

/* Copies the lower triangle to the upper. */
MOTES_FUNCTION void motes_mirror(size_t size, double *matrix) {
    for (size_t i = 0; i < size; ++i) {
        for (size_t j = i + 1; j < size; ++j) matrix[i * size + j] = matrix[j * size + i];
    }
}

/* `row` times `width` columns, at most 4, of a matrix: few enough to be summed in registers. */
MOTES_FUNCTION void motes_multiply_strip(size_t inner, size_t width, const double *restrict row,
                                         const double *restrict matrix, size_t stride,
                                         double *restrict result) {
    double sums[4];
    for (size_t j = 0; j < width; ++j) sums[j] = row[0] * matrix[j];
    for (size_t k = 1; k < inner; ++k) motes_add_scaled(width, row[k], matrix + k * stride, sums);
    motes_copy(width, sums, result);
}

/* result = left right, where the rows of `result` are `stride` apart. */
MOTES_FUNCTION void motes_multiply(const motes_blas *blas, size_t rows, size_t inner,
                                   size_t columns, const double *restrict left,
                                   const double *restrict right, double *restrict result,
                                   size_t stride) {
    if (blas) {
        blas->dgemm(MOTES_BLAS_ROW_MAJOR, MOTES_BLAS_PLAIN, MOTES_BLAS_PLAIN, rows, columns, inner,
                    1, left, inner, right, columns, 0, result, stride);
        return;
    }
    for (size_t i = 0; i < rows; ++i) {
        const double *row = left + i * inner;
        double *to = result + i * stride;
        size_t j = 0;
        for (; j + 4 <= columns; j += 4)
            motes_multiply_strip(inner, 4, row, right + j, columns, to + j);
        if (columns & 2) motes_multiply_strip(inner, 2, row, right + j, columns, to + j);
        if (columns & 1)
            motes_multiply_strip(inner, 1, row, right + columns - 1, columns, to + columns - 1);
    }
}

/* result = matrix matrix' */
MOTES_FUNCTION void motes_gram(const motes_blas *blas, size_t rows, size_t columns,
                               const double *matrix, double *result) {
    if (blas) {
        blas->dsyrk(MOTES_BLAS_ROW_MAJOR, MOTES_BLAS_LOWER, MOTES_BLAS_PLAIN, rows, columns, 1,
                    matrix, columns, 0, result, rows);
    }
    for (size_t i = 0; i < rows && !blas; ++i) {
        for (size_t j = 0; j <= i; ++j) {
            result[i * rows + j] = motes_dot(columns, matrix + i * columns, matrix + j * columns);
        }
    }
    motes_mirror(rows, result);
}

/* rest -= matrix' matrix. A symmetric `rest` stays exactly so. */
MOTES_FUNCTION void motes_subtract_gram(const motes_blas *blas, size_t rows, size_t columns,
                                        const double *restrict matrix, double *restrict rest) {
    if (blas) {
        blas->dsyrk(MOTES_BLAS_ROW_MAJOR, MOTES_BLAS_LOWER, MOTES_BLAS_TRANSPOSED, columns, rows,
                    -1, matrix, columns, 1, rest, columns);
        motes_mirror(columns, rest);
        return;
    }
    for (size_t k = 0; k < rows; ++k) {
        const double *row = matrix + k * columns;
        for (size_t i = 0; i < columns; ++i) {
            motes_add_scaled(columns, -row[i], row, rest + i * columns);
        }
    }
}

/* Cholesky's method in place. The next pivot waits for a reciprocal, but not for a square root. */
MOTES_FUNCTION void motes_factor_in_place(size_t size, double *root, double *inverses) {
    for (size_t j = 0; j < size; ++j) {
        const double pivot = root[j * size + j], reciprocal = 1 / pivot, deviation = sqrt(pivot);
        for (size_t i = size - 1; i > j; --i) {
            const double slope = root[i * size + j] * reciprocal;
            for (size_t k = j + 1; k <= i; ++k) root[i * size + k] -= slope * root[k * size + j];
            root[i * size + j] = slope * deviation;
        }
        root[j * size + j] = deviation;
        if (inverses) inverses[j] = reciprocal * deviation;
    }
}

/* Whether each pivot of `root` is above MOTES_LEAST_SHARE of that variance in `covariance`. */
MOTES_FUNCTION bool motes_keeps_digits(size_t size, const double *root, const double *covariance) {
    for (size_t k = 0; k < size * size; k += size + 1) {
        if (!(root[k] * root[k] > MOTES_LEAST_SHARE * covariance[k])) return false;
    }
    return true;
}

/* The lower-triangular root of a symmetric matrix that was cut down from `before`. Returns false,
 * with `root` undefined, if it has not kept its digits. `inverses` are for motes_solve(), or NULL.
 */
MOTES_FUNCTION bool motes_cholesky(const motes_blas *blas, size_t size, const double *matrix,
                                   const double *before, double *restrict root, double *inverses) {
    motes_copy(size * size, matrix, root);
    if (blas) {
        const int order = (int)size;
        int failure = 0;
        blas->dpotrf("U", &order, root, &order, &failure, 1); /* Upper, by columns, is our lower. */
        if (failure) return false;
    } else {
        motes_factor_in_place(size, root, inverses);
    }
    for (size_t i = 0; i < size; ++i) {
        for (size_t j = i + 1; j < size; ++j) root[i * size + j] = 0;
    }
    return motes_keeps_digits(size, root, before);
}

/* Replaces `matrix` (size by columns) with X, where root X = matrix. */
MOTES_FUNCTION void motes_solve(const motes_blas *blas, size_t size, size_t columns,
                                const double *restrict root, const double *inverses,
                                double *restrict matrix) {
    if (blas) {
        blas->dtrsm(MOTES_BLAS_ROW_MAJOR, MOTES_BLAS_LEFT, MOTES_BLAS_LOWER, MOTES_BLAS_PLAIN,
                    MOTES_BLAS_NON_UNIT, size, columns, 1, root, size, matrix, columns);
        return;
    }
    for (size_t i = 0; i < size; ++i) {
        double *row = matrix + i * columns;
        for (size_t k = 0; k < i; ++k) {
            motes_add_scaled(columns, -root[i * size + k], matrix + k * columns, row);
        }
        const double reciprocal = inverses[i];
#pragma omp simd
        for (size_t j = 0; j < columns; ++j) row[j] *= reciprocal;
    }
}

/* Hands out the next `count` values of a block. */
MOTES_FUNCTION double *motes_take(double **block, size_t count) {
    double *values = *block;
    *block += count;
    return values;
}

#endif
