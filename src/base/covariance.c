#include "base/covariance.h"

#include "base/status.h"

#include <float.h>
#include <math.h>
#include <motes/detail/exact_arithmetic.h> /* For all the library, which shares its flags. */
#include <stdbool.h>

/* How far a correlation may be off: enough for a matrix that was computed in float. */
static const double TOLERANCE = 1e-6;

/* Cholesky's method on the matrix with its diagonal times `boost`. A direction without variance
 * gets a zero column. Returns false if one of them had a positive diagonal. */
static bool factor(size_t size, const double *covariance, double boost, double *root) {
    bool definite = true;
    for (size_t i = 0; i < size; ++i) {
        double *row = root + i * size;
        for (size_t j = 0; j <= i; ++j) {
            const double *above = root + j * size;
            double rest = covariance[i * size + j] * (i == j ? boost : 1);
            for (size_t k = 0; k < j; ++k) rest -= row[k] * above[k];
            if (j < i) {
                row[j] = above[j] > 0 ? rest / above[j] : 0;
            } else {
                const double variance = covariance[i * size + i];
                row[i] = rest > 4 * (double)size * DBL_EPSILON * variance ? sqrt(rest) : 0;
                definite = definite && (row[i] > 0 || variance == 0);
            }
        }
        for (size_t j = i + 1; j < size; ++j) row[j] = 0;
    }
    return definite;
}

static motes_status check_entries(size_t size, const double *covariance, const char *name) {
    MOTES_TRY(motes_check_finite(covariance, size * size, name));
    for (size_t i = 0; i < size; ++i) {
        const double variance = covariance[i * size + i];
        MOTES_REQUIRE(variance >= 0, "%s is not a covariance: variance %zu is negative (%g)", name,
                      i, variance);
        for (size_t j = 0; j < i; ++j) {
            const double lower = covariance[i * size + j], upper = covariance[j * size + i];
            const double scale = sqrt(variance) * sqrt(covariance[j * size + j]);
            MOTES_REQUIRE(fabs(lower - upper) <= TOLERANCE * fmax(scale, fabs(lower)),
                          "%s is not symmetric: [%zu][%zu] is %g and [%zu][%zu] is %g", name, j, i,
                          upper, i, j, lower);
            MOTES_REQUIRE(fabs(lower) <= (1 + TOLERANCE) * scale,
                          "%s is not positive semi-definite: components %zu and %zu have a "
                          "correlation beyond 1",
                          name, j, i);
        }
    }
    return MOTES_OK;
}

motes_status motes_covariance_root(size_t size, const double *covariance, const char *name,
                                   double *root) {
    MOTES_TRY(check_entries(size, covariance, name));
    if (factor(size, covariance, 1, root)) return MOTES_OK;
    /* Singular or indefinite: only the former becomes definite with a slightly larger diagonal. */
    MOTES_REQUIRE(factor(size, covariance, 1 + TOLERANCE, root),
                  "%s is not positive semi-definite: it has a negative eigenvalue", name);
    factor(size, covariance, 1, root);
    return MOTES_OK;
}
