/* Initial beliefs: what can be checked without knowing the family. */
#include "base/status.h"
#include "base/tiny_numbers.h"
#include "engine/mpi/ranks.h"
#include "filters/filter.h"

static motes_status reset(motes_filter *filter, motes_belief belief) {
    MOTES_KEEP_TINY_NUMBERS();
    const motes_status status = filter->family->reset(filter->self, &belief);
    if (belief.kind == MOTES_BELIEF_MODEL) motes_blame_model(&filter->blame, status, 0, NULL, NULL);
    MOTES_TRY(motes_filter_outcome(filter, status));
    filter->progress = (motes_progress){0};
    memset(filter->control, 0, filter->model->controls * sizeof(double));
    return MOTES_OK;
}

motes_status motes_filter_reset(motes_filter *filter) {
    MOTES_TRY(motes_filter_check(filter));
    return reset(filter, (motes_belief){.kind = MOTES_BELIEF_MODEL});
}

motes_status motes_filter_reset_seed(motes_filter *filter, uint64_t seed) {
    MOTES_REQUIRE(filter, "the filter is NULL");
    MOTES_TRY(motes_ranks_agree(filter->options.ranks, motes_filter_check(filter),
                                motes_topic_of(0, &seed, sizeof seed)));
    const uint64_t earlier_seed = filter->options.seed;
    filter->options.seed = seed;
    const motes_status status =
        reset(filter, (motes_belief){MOTES_BELIEF_MODEL, .rewinds_noise = true});
    if (status != MOTES_OK) filter->options.seed = earlier_seed;
    return status;
}

motes_status motes_filter_reset_gaussian(motes_filter *filter, const double *mean,
                                         const double *covariance) {
    MOTES_TRY(motes_filter_check(filter));
    MOTES_TRY(motes_check_finite(mean, filter->model->states, "mean"));
    return reset(filter,
                 (motes_belief){MOTES_BELIEF_GAUSSIAN, .mean = mean, .covariance = covariance});
}

motes_status motes_filter_reset_box(motes_filter *filter, const double *lower,
                                    const double *upper) {
    MOTES_TRY(motes_filter_check(filter));
    const uint32_t states = filter->model->states;
    MOTES_TRY(motes_check_finite(lower, states, "lower"));
    MOTES_TRY(motes_check_finite(upper, states, "upper"));
    for (uint32_t k = 0; k < states; ++k) {
        MOTES_REQUIRE(lower[k] <= upper[k], "lower[%u] is %g, above upper[%u], which is %g", k,
                      lower[k], k, upper[k]);
    }
    return reset(filter, (motes_belief){MOTES_BELIEF_BOX, .lower = lower, .upper = upper});
}

motes_status motes_filter_reset_ring(motes_filter *filter, const double *landmark,
                                     const double *sighting, const double *variances) {
    MOTES_TRY(motes_filter_check(filter));
    MOTES_REQUIRE(filter->model->states == 3,
                  "a ring needs the three states x, y and heading, and the model has %u",
                  filter->model->states);
    MOTES_TRY(motes_check_finite(landmark, 2, "landmark"));
    MOTES_TRY(motes_check_finite(sighting, 2, "sighting"));
    MOTES_TRY(motes_check_finite(variances, 2, "variances"));
    MOTES_REQUIRE(variances[0] >= 0 && variances[1] >= 0, "variances must not be negative");
    return reset(filter, (motes_belief){MOTES_BELIEF_RING, .landmark = landmark,
                                        .sighting = sighting, .variances = variances});
}

motes_status motes_filter_reset_probabilities(motes_filter *filter, const double *probabilities,
                                              size_t count) {
    MOTES_TRY(motes_filter_check(filter));
    MOTES_REQUIRE_POINTER(probabilities);
    for (size_t k = 0; k < count; ++k) {
        MOTES_REQUIRE(probabilities[k] >= 0 && probabilities[k] <= 1,
                      "probabilities[%zu] is %g, not between 0 and 1", k, probabilities[k]);
    }
    return reset(filter, (motes_belief){MOTES_BELIEF_PROBABILITIES, .probabilities = probabilities,
                                        .probability_count = count});
}
