/* The discrete state filter (Kochenderfer, Wheeler and Wray, ch. 19.2):
 * b'(s') is proportional to O(o | a, s') times the sum over s of T(s' | s, a) b(s). */
#include "base/memory.h"
#include "base/status.h"
#include "filters/discrete/families.h"
#include "filters/discrete/masses.h"
#include "models/builtin/discrete_tables.h"
#include "models/distribution.h"
#include "models/host.h"

#include <stdlib.h>

typedef struct discrete_filter {
    motes_host host; /* Binding it checks the action and the observation. */
    motes_masses masses;
} discrete_filter;

static motes_status create(const motes_model *model, const motes_options *options, void **self) {
    (void)options;
    if (model->structure != MOTES_DISCRETE_MODEL) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "the discrete filter needs a discrete model, and %s is not one; the "
                          "histogram filter puts a continuous model on a grid",
                          model->definition.name);
    }
    discrete_filter *filter = *self = motes_allocate(1, sizeof *filter, "a discrete filter");
    if (!filter) return MOTES_ERR_MEMORY;
    MOTES_TRY(motes_host_create(&filter->host, model));
    return motes_masses_create(&filter->masses, model->discrete_states);
}

static void destroy(void *self) {
    discrete_filter *filter = self;
    motes_host_destroy(&filter->host);
    motes_masses_destroy(&filter->masses);
    free(filter);
}

/* Adds `weight` times a row to the next belief. */
static void add_row(motes_masses *masses, motes_distribution from, size_t row, double weight) {
    const size_t start = from.starts[row], length = from.starts[row + 1] - start;
    const double *restrict probabilities = from.probabilities + start;
    const uint32_t *outcomes = from.outcomes + start;
    double *restrict next = masses->next;
    if (outcomes[length - 1] - outcomes[0] == length - 1) { /* A dense row or a band vectorises. */
        next += outcomes[0];
        for (size_t k = 0; k < length; ++k) next[k] += weight * probabilities[k];
    } else {
        for (size_t k = 0; k < length; ++k) next[outcomes[k]] += weight * probabilities[k];
    }
}

static motes_status propose_range(motes_masses *masses, double lower, double upper) {
    for (size_t k = 0; k < masses->count; ++k) {
        masses->next[k] = lower <= (double)k && (double)k <= upper;
    }
    MOTES_REQUIRE(motes_masses_sum_next(masses) > 0, "no state has an index from %g to %g", lower,
                  upper);
    return MOTES_OK;
}

static motes_status reset(void *self, const motes_belief *belief) {
    discrete_filter *filter = self;
    motes_masses *masses = &filter->masses;
    if (belief->kind == MOTES_BELIEF_MODEL) {
        motes_masses_clear_next(masses);
        add_row(masses, motes_distribution_of(filter->host.model, MOTES_INITIAL_BELIEF), 0, 1);
    } else if (belief->kind == MOTES_BELIEF_PROBABILITIES) {
        MOTES_TRY(motes_masses_propose(masses, belief));
    } else if (belief->kind == MOTES_BELIEF_BOX) {
        MOTES_TRY(propose_range(masses, belief->lower[0], belief->upper[0]));
    } else if (belief->kind == MOTES_BELIEF_GAUSSIAN && !belief->covariance) {
        MOTES_TRY(propose_range(masses, belief->mean[0], belief->mean[0]));
    } else {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "the discrete filter starts from probabilities, a point or a box");
    }
    motes_masses_keep(masses, motes_masses_sum_next(masses));
    return MOTES_OK;
}

static void predict(discrete_filter *filter, size_t first_row) {
    motes_masses *masses = &filter->masses;
    const motes_distribution moves = motes_distribution_of(filter->host.model, MOTES_TRANSITIONS);
    motes_masses_clear_next(masses);
    for (size_t state = 0; state < masses->count; ++state) {
        if (masses->now[state] > 0) add_row(masses, moves, first_row + state, masses->now[state]);
    }
    motes_masses_keep(masses, motes_masses_sum_next(masses));
}

static motes_status update(discrete_filter *filter, size_t first_row, motes_step *step) {
    motes_masses *masses = &filter->masses;
    const motes_distribution sees = motes_distribution_of(filter->host.model, MOTES_EMISSIONS);
    const uint32_t observation = (uint32_t)step->observation[0];
    motes_masses_clear_next(masses);
    for (size_t state = 0; state < masses->count; ++state) {
        if (masses->now[state] == 0) continue;
        masses->next[state] = masses->now[state] *
                              motes_row_probability(sees.starts, sees.outcomes, sees.probabilities,
                                                    first_row + state, observation);
    }
    const double evidence = motes_masses_sum_next(masses);
    if (evidence == 0) return motes_masses_give_up(masses, step, "the observation was impossible");
    motes_masses_keep(masses, evidence);
    step->log_likelihood = motes_log(evidence);
    return MOTES_OK;
}

static motes_status take_step(void *self, motes_step *step) {
    discrete_filter *filter = self;
    MOTES_TRY(motes_host_bind(&filter->host, step->number, step->control, step->observation));
    const size_t first_row = (size_t)step->control[0] * filter->masses.count;
    step->taken = true;
    if (step->predict) predict(filter, first_row);
    return step->observation ? update(filter, first_row, step) : MOTES_OK;
}

/* Of the state's index, as a particle filter gives them. */
static motes_status estimate(void *self, double *mean, double *covariance) {
    const motes_masses *masses = &((discrete_filter *)self)->masses;
    double centre = 0, variance = 0;
    for (size_t k = 0; k < masses->count; ++k) centre += masses->now[k] * (double)k;
    for (size_t k = 0; k < masses->count; ++k) {
        variance += masses->now[k] * ((double)k - centre) * ((double)k - centre);
    }
    if (mean) *mean = centre;
    if (covariance) *covariance = variance;
    return MOTES_OK;
}

static motes_status transfer(void *self, motes_archive *archive) {
    return motes_masses_transfer(&((discrete_filter *)self)->masses, archive);
}

static motes_status read_probabilities(void *self, double *probabilities, size_t count) {
    return motes_masses_read(&((discrete_filter *)self)->masses, probabilities, count);
}

const motes_family motes_discrete_family = {.create = create,
                                            .destroy = destroy,
                                            .reset = reset,
                                            .step = take_step,
                                            .estimate = estimate,
                                            .transfer = transfer,
                                            .probabilities = read_probabilities};
