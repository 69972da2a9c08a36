/* CBLAS and LAPACK, loaded only for a filter that is large enough to gain from them. Linked in the
 * usual way, OpenBLAS would add milliseconds to every program's start, and a pool of threads that
 * spin beside OpenMP's. */
#ifndef MOTES_FILTERS_GAUSSIAN_BLAS_H
#define MOTES_FILTERS_GAUSSIAN_BLAS_H

#include <motes/motes.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* From this many states or observations, BLAS beats the plain loops. */
enum { MOTES_BLAS_CROSSOVER = 12 };

/* The values that the CBLAS standard gives its enums. */
enum {
    MOTES_BLAS_ROW_MAJOR = 101,
    MOTES_BLAS_PLAIN = 111,
    MOTES_BLAS_TRANSPOSED = 112,
    MOTES_BLAS_LOWER = 122,
    MOTES_BLAS_NON_UNIT = 131,
    MOTES_BLAS_LEFT = 141
};

typedef struct motes_blas {
    void (*dgemm)(int layout, int left_form, int right_form, int rows, int columns, int inner,
                  double scale, const double *left, int left_stride, const double *right,
                  int right_stride, double keep, double *result, int stride);
    void (*dsyrk)(int layout, int triangle, int form, int size, int inner, double scale,
                  const double *matrix, int matrix_stride, double keep, double *result, int stride);
    void (*dtrsm)(int layout, int side, int triangle, int form, int diagonal, int rows, int columns,
                  double scale, const double *root, int root_stride, double *matrix, int stride);
    /* Fortran's, since not every LAPACK has a C interface: column-major, with a string's length. */
    void (*dpotrf)(const char *triangle, const int *size, double *matrix, const int *stride,
                   int *failure, size_t triangle_length);
} motes_blas;

/* Returns NULL, which stands for plain loops, if `size` is below the crossover or the libraries are
 * absent. They stay loaded. */
const motes_blas *motes_blas_for(size_t size);

/* The libraries that a large filter would use, or MOTES_ERR_UNSUPPORTED with the reason. */
motes_status motes_blas_name(const char **name);

#ifdef __cplusplus
}
#endif
#endif
