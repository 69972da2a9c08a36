/* Weighted moments of the particles, in a form that parts of them can be merged in. */
#ifndef MOTES_ENGINE_MOMENTS_H
#define MOTES_ENGINE_MOMENTS_H

#include <motes/math.h>

typedef enum motes_order { MOTES_NO_MOMENTS, MOTES_MEANS, MOTES_COVARIANCES } motes_order;

/* Beyond this many features there is no room for covariances. */
enum { MOTES_MOST_COVARIED_FEATURES = 512 };

/* A quantity whose moments are taken. An angle enters as its cosine and then its sine. */
typedef enum motes_feature_kind { MOTES_VALUE, MOTES_COSINE, MOTES_SINE } motes_feature_kind;
typedef struct motes_feature {
    uint32_t row;
    motes_feature_kind kind;
} motes_feature;

/* An array of doubles: the peak, the weight (2^MOTES_WEIGHT_BITS for a particle at the peak), each
 * feature's mean, and for MOTES_COVARIANCES the weighted sums of products about the means (lower
 * triangle by rows). */
typedef double motes_moments;
enum { MOTES_MOMENT_PEAK, MOTES_MOMENT_WEIGHT, MOTES_MOMENT_MEANS };

MOTES_FUNCTION size_t motes_triangle(size_t row, size_t column) {
    return row * (row + 1) / 2 + column;
}

MOTES_FUNCTION size_t motes_moments_size(size_t features, motes_order order) {
    return MOTES_MOMENT_MEANS + features +
           (order == MOTES_COVARIANCES ? motes_triangle(features, 0) : 0);
}

MOTES_FUNCTION motes_order motes_highest_order(size_t features) {
    return features <= MOTES_MOST_COVARIED_FEATURES ? MOTES_COVARIANCES : MOTES_MEANS;
}

/* Turns weighted sums of deviations from `pivots`, and of their products, into moments. Sums about
 * a heavy particle lose no digits to a large mean. */
MOTES_FUNCTION void motes_moments_centre(motes_moments *moments, const double *pivots,
                                         size_t features, motes_order order) {
    double *means = moments + MOTES_MOMENT_MEANS, *products = means + features;
    const double share = 1 / moments[MOTES_MOMENT_WEIGHT];
    for (size_t i = 0; order == MOTES_COVARIANCES && i < features; ++i) {
        for (size_t j = 0; j <= i; ++j) *products++ -= means[i] * means[j] * share;
    }
    for (size_t i = 0; i < features; ++i) means[i] = pivots[i] + means[i] * share;
}

/* Adds `part` to `whole`, by the update of Chan, Golub and LeVeque. Either may have no weight. */
MOTES_FUNCTION void motes_moments_merge(motes_moments *whole, const motes_moments *part,
                                        size_t features, motes_order order) {
    if (part[MOTES_MOMENT_WEIGHT] == 0) return;
    if (whole[MOTES_MOMENT_WEIGHT] == 0) {
        memcpy(whole, part, motes_moments_size(features, order) * sizeof *whole);
        return;
    }
    const double rise = part[MOTES_MOMENT_PEAK] - whole[MOTES_MOMENT_PEAK];
    const double lower = motes_exp_f32((float)-motes_abs_f64(rise));
    const double whole_scale = rise > 0 ? lower : 1, part_scale = rise > 0 ? 1 : lower;
    const double old_weight = whole[MOTES_MOMENT_WEIGHT] * whole_scale;
    const double added = part[MOTES_MOMENT_WEIGHT] * part_scale;
    const double share = added / (old_weight + added);
    whole[MOTES_MOMENT_PEAK] = motes_max_f64(whole[MOTES_MOMENT_PEAK], part[MOTES_MOMENT_PEAK]);
    whole[MOTES_MOMENT_WEIGHT] = old_weight + added;

    double *means = whole + MOTES_MOMENT_MEANS, *products = means + features;
    const double *part_means = part + MOTES_MOMENT_MEANS, *part_products = part_means + features;
    for (size_t i = 0, k = 0; order == MOTES_COVARIANCES && i < features; ++i) {
        const double gap = (part_means[i] - means[i]) * old_weight * share;
        for (size_t j = 0; j <= i; ++j, ++k) {
            products[k] = products[k] * whole_scale + part_products[k] * part_scale +
                          gap * (part_means[j] - means[j]);
        }
    }
    for (size_t i = 0; i < features; ++i) means[i] += (part_means[i] - means[i]) * share;
}

#endif
