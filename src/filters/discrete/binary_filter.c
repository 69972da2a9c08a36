/* The binary Bayes filter for static cells (Thrun, Burgard and Fox, ch. 4.2): each reading adds
 * logit p(x | z) - logit prior to its cell's log-odds. */
#include "base/memory.h"
#include "base/status.h"
#include "filters/discrete/families.h"
#include "models/builtin/binary.h"

#include <stdlib.h>

typedef struct binary_filter {
    const motes_model *model;
    double log_odds[];
} binary_filter;

static double logit(double probability) { return motes_log(probability / (1 - probability)); }
static double logistic(double log_odds) { return 1 / (1 + motes_exp(-log_odds)); }

static motes_status create(const motes_model *model, const motes_options *options, void **self) {
    (void)options;
    if (model->structure != MOTES_BINARY_MODEL) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "the binary filter needs a model of binary cells, and %s is not one",
                          model->definition.name);
    }
    binary_filter *filter = *self =
        motes_allocate(1, sizeof *filter + model->states * sizeof(double), "a binary filter");
    if (!filter) return MOTES_ERR_MEMORY;
    filter->model = model;
    return MOTES_OK;
}

static motes_status check_count(const binary_filter *filter, size_t count) {
    MOTES_REQUIRE(count == filter->model->states, "the filter has %u cells, not %zu",
                  filter->model->states, count);
    return MOTES_OK;
}

/* NaN passes. */
static motes_status check_probabilities(const double *values, size_t count, const char *name) {
    for (size_t k = 0; k < count; ++k) {
        MOTES_REQUIRE(!(values[k] < 0 || values[k] > 1), "%s[%zu] is %g, not between 0 and 1", name,
                      k, values[k]);
    }
    return MOTES_OK;
}

static motes_status reset(void *self, const motes_belief *belief) {
    binary_filter *filter = self;
    const motes_model *model = filter->model;
    const double *given = NULL;
    if (belief->kind == MOTES_BELIEF_PROBABILITIES) {
        MOTES_TRY(check_count(filter, belief->probability_count));
        given = belief->probabilities;
    } else if (belief->kind == MOTES_BELIEF_GAUSSIAN && !belief->covariance) {
        MOTES_TRY(check_probabilities(belief->mean, model->states, "mean"));
        given = belief->mean;
    } else if (belief->kind != MOTES_BELIEF_MODEL) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "the binary filter starts from probabilities or a point");
    }
    for (size_t k = 0; k < model->states; ++k) {
        filter->log_odds[k] = logit(given ? given[k] : motes_binary_prior(model->tables, k));
    }
    return MOTES_OK;
}

static double log_sum(double a, double b) {
    const double larger = fmax(a, b);
    return isinf(larger) ? larger : larger + motes_log(1 + motes_exp(-fabs(a - b)));
}

/* update_cell() for odds beyond the range of a double. */
static double update_cell_in_logs(double *log_odds, double reading, double prior) {
    const double if_true = motes_log(reading) - motes_log(prior);
    const double if_false = motes_log(1 - reading) - motes_log(1 - prior);
    const double log_true = -log_sum(0, -*log_odds), log_false = -log_sum(0, *log_odds);
    *log_odds += if_true - if_false;
    return log_sum(log_true + if_true, log_false + if_false);
}

/* Returns the log of p(z | earlier readings) / p(z): an inverse sensor model tells no more. */
static double update_cell(double *log_odds, double reading, double prior) {
    const double if_true = reading / prior, if_false = (1 - reading) / (1 - prior);
    const double against = motes_exp(-fabs(*log_odds)); /* The odds of the less likely value. */
    const double ratio =
        *log_odds > 0 ? if_true + against * if_false : against * if_true + if_false;
    const double change = if_true / if_false;
    const bool is_certain = reading == 0 || reading == 1;
    if (!(ratio > 1e-290 && ratio < INFINITY) || (!is_certain && !isnormal(change)))
        return update_cell_in_logs(log_odds, reading, prior);
    *log_odds += motes_log(change);
    return motes_log(ratio / (1 + against));
}

static motes_status take_step(void *self, motes_step *step) {
    binary_filter *filter = self;
    const size_t cells = step->observation ? filter->model->states : 0;
    MOTES_TRY(check_probabilities(step->observation, cells, "observation"));
    step->taken = true;
    motes_status status = MOTES_OK;
    for (size_t k = 0; k < cells; ++k) {
        if (isnan(step->observation[k])) continue;
        step->log_likelihood += update_cell(&filter->log_odds[k], step->observation[k],
                                            motes_binary_prior(filter->model->tables, k));
        if (!isnan(filter->log_odds[k])) continue;
        filter->log_odds[k] = 0;
        status = motes_fail(MOTES_ERR_DEGENERATE,
                            "cell %zu was certain, and was seen for certain to be the opposite, so "
                            "its probability is now 0.5",
                            k);
    }
    return status;
}

static motes_status read_probabilities(void *self, double *probabilities, size_t count) {
    const binary_filter *filter = self;
    MOTES_TRY(check_count(filter, count));
    for (size_t k = 0; k < count; ++k) probabilities[k] = logistic(filter->log_odds[k]);
    return MOTES_OK;
}

static motes_status estimate(void *self, double *mean, double *covariance) {
    const binary_filter *filter = self;
    const size_t cells = filter->model->states;
    if (covariance) memset(covariance, 0, cells * cells * sizeof *covariance);
    for (size_t k = 0; covariance && k < cells; ++k) {
        covariance[k * cells + k] = logistic(filter->log_odds[k]) * logistic(-filter->log_odds[k]);
    }
    return mean ? read_probabilities(self, mean, cells) : MOTES_OK;
}

static motes_status transfer(void *self, motes_archive *archive) {
    binary_filter *filter = self;
    archive->scope = "binary.";
    MOTES_KEEP(archive, "log_odds", filter->log_odds, filter->model->states);
    return archive->status;
}

const motes_family motes_binary_family = {.create = create,
                                          .destroy = free,
                                          .reset = reset,
                                          .step = take_step,
                                          .estimate = estimate,
                                          .transfer = transfer,
                                          .probabilities = read_probabilities};
