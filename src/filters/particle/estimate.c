/* From the moments of features to the mean and covariance of the states. */
#include "base/status.h"
#include "filters/particle/particles.h"

/* Enough draws that their shares stand for probabilities to nine digits. */
enum { PROBABILITY_DRAWS = 1 << 30 };

static uint32_t add_feature(motes_feature *features, uint32_t count, uint32_t row,
                            motes_feature_kind kind) {
    if (features) features[count] = (motes_feature){row, kind};
    return count + 1;
}

uint32_t motes_particles_features(const motes_model *model, motes_form form,
                                  motes_feature *features) {
    const uint32_t *rows = model->definition.particles->rows;
    uint32_t count = 0;
    for (uint32_t row = 0; row < model->states; ++row) {
        const bool angle = model->state_angles[row];
        count = add_feature(features, count, row, angle ? MOTES_COSINE : MOTES_VALUE);
        if (angle) count = add_feature(features, count, row, MOTES_SINE);
    }
    for (uint32_t row = rows[MOTES_SAMPLED]; row < rows[form]; ++row) {
        count = add_feature(features, count, row, MOTES_VALUE);
    }
    return count;
}

static double feature_covariance(const motes_particles *particles, size_t a, size_t b) {
    const double *products =
        particles->moments + MOTES_MOMENT_MEANS + particles->plan.feature_count;
    const double product = products[a > b ? motes_triangle(a, b) : motes_triangle(b, a)];
    return (a == b && product < 0 ? 0 : product) / particles->moments[MOTES_MOMENT_WEIGHT];
}

/* A state's deviation from its mean, as a weighted sum of one or two features. */
typedef struct deviation {
    size_t first, count;
    double factor[2];
} deviation;

static double covariance_of(const motes_particles *particles, const deviation *a,
                            const deviation *b) {
    double sum = 0;
    for (size_t i = 0; i < a->count; ++i) {
        for (size_t j = 0; j < b->count; ++j) {
            sum += a->factor[i] * b->factor[j] *
                   feature_covariance(particles, a->first + i, b->first + j);
        }
    }
    return sum;
}

/* -2 ln R. As cos^2 + sin^2 = 1, R^2 is 1 less the two variances, with no digits lost. */
static double circular_variance(const motes_particles *particles, size_t cosine) {
    const double scatter = feature_covariance(particles, cosine, cosine) +
                           feature_covariance(particles, cosine + 1, cosine + 1);
    return -log1p(-fmin(scatter, 1 - 0x1p-24));
}

/* For an angle it is sin(angle - mean), stretched to the circular variance: that keeps the
 * correlations, and the matrix positive semi-definite. */
static deviation deviation_from(const motes_particles *particles, size_t feature) {
    if (particles->plan.features[feature].kind == MOTES_VALUE)
        return (deviation){feature, 1, {1, 0}};
    const double *means = particles->moments + MOTES_MOMENT_MEANS + feature;
    const double direction = atan2(means[1], means[0]);
    deviation across = {feature, 2, {-sin(direction), cos(direction)}};
    const double variance = covariance_of(particles, &across, &across);
    const double stretch =
        variance > 0 ? sqrt(circular_variance(particles, feature) / variance) : 0;
    across.factor[0] *= stretch;
    across.factor[1] *= stretch;
    return across;
}

static void write_covariance(const motes_particles *particles, double *covariance) {
    const size_t states = particles->model->states;
    deviation deviations[MOTES_MOST_COVARIED_FEATURES];
    size_t feature = 0;
    for (size_t i = 0; i < states; feature += deviations[i++].count) {
        deviations[i] = deviation_from(particles, feature);
        for (size_t j = 0; j <= i; ++j) {
            covariance[i * states + j] = covariance_of(particles, &deviations[i], &deviations[j]);
        }
        if (deviations[i].count == 2)
            covariance[i * states + i] = circular_variance(particles, feature);
    }
    /* Marginal particles add the mean of their own covariances to the spread of their means. */
    const size_t linear =
        particles->plan.form == MOTES_MARGINAL ? particles->plan.code->linear_states : 0;
    for (size_t i = states - linear; i < states; ++i) {
        for (size_t j = states - linear; j <= i; ++j) {
            covariance[i * states + j] += particles->moments[MOTES_MOMENT_MEANS + feature++];
        }
    }
    for (size_t i = 0; i < states; ++i) {
        for (size_t j = 0; j < i; ++j) covariance[j * states + i] = covariance[i * states + j];
    }
}

static void write_mean(const motes_particles *particles, double *mean) {
    const motes_model *model = particles->model;
    const double *means = particles->moments + MOTES_MOMENT_MEANS;
    for (size_t i = 0; i < model->states; ++i) {
        const bool angle = model->state_angles[i];
        mean[i] = angle ? motes_wrap_angle(atan2(means[1], means[0]) + model->origin[i])
                        : means[0] + model->origin[i];
        means += 1 + angle;
    }
}

motes_status motes_particles_estimate(void *self, double *mean, double *covariance) {
    motes_particles *particles = self;
    const motes_order order = covariance ? MOTES_COVARIANCES : MOTES_MEANS;
    MOTES_TRY(motes_particles_check(particles));
    if (order > motes_highest_order(particles->plan.feature_count)) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "particles have a covariance for at most %d states (an angle counts "
                          "twice): ask for the mean alone",
                          MOTES_MOST_COVARIED_FEATURES);
    }
    if (order > particles->order_asked) particles->order_asked = order;
    MOTES_TRY(motes_particles_mark(particles, MOTES_STAGES));
    MOTES_TRY(particles->engine->ops->moments(particles->engine, order, particles->moments));
    if (mean) write_mean(particles, mean);
    if (covariance) write_covariance(particles, covariance);
    MOTES_TRY(motes_particles_mark(particles, MOTES_STAGE_ESTIMATE));
    for (uint32_t f = 0; f < particles->plan.feature_count; ++f) {
        if (isfinite(particles->moments[MOTES_MOMENT_MEANS + f])) continue;
        return motes_fail(
            MOTES_ERR_NUMERIC, "%s of some particles is NaN or infinite",
            motes_label_state(particles->model, particles->plan.features[f].row).text);
    }
    return MOTES_OK;
}

motes_status motes_particles_probabilities(void *self, double *probabilities, size_t count) {
    motes_particles *particles = self;
    const motes_model *model = particles->model;
    MOTES_TRY(motes_particles_check(particles));
    if (model->discrete_states == 0) {
        return motes_fail(MOTES_ERR_UNSUPPORTED, "the model %s has no discrete states",
                          model->definition.name);
    }
    MOTES_REQUIRE(count == model->discrete_states, "count is %zu, and the model has %u states",
                  count, model->discrete_states);
    /* Of each bin's sums only the draws are used, so it does no harm that the others overflow. */
    const motes_comb comb = motes_particles_comb(particles, PROBABILITY_DRAWS, 0.5);
    motes_tally tally;
    MOTES_TRY(particles->engine->ops->tally(particles->engine, &comb, &particles->axes,
                                            MOTES_TALLY_SUMS, &tally));
    memset(probabilities, 0, count * sizeof *probabilities);
    for (uint32_t k = 0; k < tally.count; ++k) {
        probabilities[tally.keys[k] & ~MOTES_BIN_KEY_MARK] +=
            (double)tally.sums[k].sum[MOTES_BIN_DRAWS] / PROBABILITY_DRAWS;
    }
    return MOTES_OK;
}
