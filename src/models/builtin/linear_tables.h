/* What the linear Gaussian model's host code and particle code share. */
#ifndef MOTES_MODELS_BUILTIN_LINEAR_TABLES_H
#define MOTES_MODELS_BUILTIN_LINEAR_TABLES_H

#include <motes/detail/definition.h>

/* `input` and `sensor` are the control and observation matrices, whose names a context has given to
 * the values of a step. Each root is the lower-triangular square root of a covariance. */
#define MOTES_LINEAR_TABLES(X)                                                                     \
    X(double, transition)                                                                          \
    X(double, input)                                                                               \
    X(double, sensor)                                                                              \
    X(double, initial_mean)                                                                        \
    X(double, process_noise)                                                                       \
    X(double, observation_noise)                                                                   \
    X(double, initial_covariance)                                                                  \
    X(double, process_root)                                                                        \
    X(double, observation_root)                                                                    \
    X(double, initial_root)

/* Places in that list. */
typedef enum motes_linear_table {
    MOTES_LINEAR_TRANSITION,
    MOTES_LINEAR_CONTROL,
    MOTES_LINEAR_OBSERVATION,
    MOTES_LINEAR_INITIAL_MEAN,
    MOTES_LINEAR_PROCESS_NOISE,
    MOTES_LINEAR_OBSERVATION_NOISE,
    MOTES_LINEAR_INITIAL_COVARIANCE,
    MOTES_LINEAR_PROCESS_ROOT,
    MOTES_LINEAR_OBSERVATION_ROOT,
    MOTES_LINEAR_INITIAL_ROOT,
    MOTES_LINEAR_TABLE_COUNT
} motes_linear_table;

MOTES_FUNCTION const double *motes_linear_matrix(const motes_table_view *tables,
                                                 motes_linear_table table) {
    return (const double *)tables[table].host;
}

/* Packs the root of the noise of those components of `observation` that are present, with the
 * reciprocals of its diagonal. Forward substitution then turns residuals into independent standard
 * normals, and missing ones into 0. Returns the log of the density's peak: NaN if it has none. */
static inline double motes_linear_whitener(int size, const double *noise, const double *observation,
                                           double *whitener) {
    double log_peak = 0;
    for (int i = 0; i < size; ++i) {
        double *row = whitener + MOTES_TRIANGLE(i);
        memset(row, 0, (size_t)(i + 1) * sizeof *row);
        if (motes_is_missing(observation[i])) continue;
        for (int j = 0; j <= i; ++j) {
            const double *above = whitener + MOTES_TRIANGLE(j);
            double rest = noise[i * size + j];
            for (int k = 0; k < j; ++k) rest -= row[k] * above[k];
            row[j] = j < i ? rest * above[j] : 1 / motes_sqrt(rest);
        }
        log_peak += motes_log(row[i]) - MOTES_LOG_TWO_PI / 2;
    }
    return log_peak < (double)INFINITY ? log_peak : (double)NAN;
}

#endif
