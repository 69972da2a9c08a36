/* The histogram filter (Thrun, Burgard and Fox, ch. 4.1): each cell's mass moves and is weighed as
 * its centre would be. Where the model has no Gaussian to spread it by, seeded draws stand in. */
#include "base/covariance.h"
#include "base/memory.h"
#include "base/status.h"
#include "filters/discrete/families.h"
#include "filters/discrete/grid.h"
#include "filters/discrete/masses.h"
#include "models/host.h"

#include <stdlib.h>

enum { MOST_ENTRIES = MOTES_GRID_AXES * MOTES_GRID_AXES };
/* Every cell takes a few draws, and the whole belief shares many more by mass. */
enum { DRAWS_PER_CELL = 16, SHARED_DRAWS = 1 << 16 };
static const double NEGLIGIBLE_MASS = 1e-30;

typedef struct histogram_filter {
    motes_host host;
    motes_histogram_grid grid;
    motes_masses masses;
    const uint64_t *seed; /* In the options, where a reset may change it. */
    /* Log of the share of the belief that has stayed on the grid since the latest update. The next
     * one's evidence includes it. */
    double log_kept;
} histogram_filter;

static motes_status check_model(const motes_model *model) {
    const motes_host_code *code = model->definition.host;
    const char *lack = NULL;
    if (model->structure == MOTES_DISCRETE_MODEL || model->structure == MOTES_BINARY_MODEL) {
        lack = "continuous states";
    } else if (model->states > MOTES_GRID_AXES) {
        lack = "at most " MOTES_QUOTE(MOTES_GRID_AXES) " states";
    } else if (!code || !code->log_likelihood || !(code->transition || code->dynamics) ||
               !(code->initial || code->initial_moments)) {
        lack = "an initial belief, a transition and a likelihood";
    }
    if (!lack) return MOTES_OK;
    return motes_fail(MOTES_ERR_UNSUPPORTED,
                      "the histogram filter needs a model with %s, and %s is not one", lack,
                      model->definition.name);
}

static motes_status create(const motes_model *model, const motes_options *options, void **self) {
    MOTES_TRY(check_model(model));
    histogram_filter *filter = *self = motes_allocate(1, sizeof *filter, "a histogram filter");
    if (!filter) return MOTES_ERR_MEMORY;
    filter->seed = &options->seed;
    MOTES_TRY(motes_histogram_lay_out(&filter->grid, model, options));
    MOTES_TRY(motes_host_create(&filter->host, model));
    return motes_masses_create(&filter->masses, filter->grid.cells);
}

static void destroy(void *self) {
    histogram_filter *filter = self;
    motes_host_destroy(&filter->host);
    motes_masses_destroy(&filter->masses);
    free(filter);
}

static motes_status add_gaussian(histogram_filter *filter, const double *mean,
                                 const double *covariance, const char *name, double mass) {
    const size_t states = filter->grid.axes;
    double root[MOST_ENTRIES];
    if (covariance) MOTES_TRY(motes_covariance_root(states, covariance, name, root));
    motes_histogram_add_gaussian(&filter->grid, mean, covariance, mass, filter->masses.next);
    return MOTES_OK;
}

static motes_status add_model_gaussian(histogram_filter *filter, const double *mean,
                                       const double *covariance, const char *name, double mass) {
    const size_t states = filter->grid.axes;
    MOTES_TRY(motes_host_check(&filter->host, mean, states, "states"));
    MOTES_TRY(motes_host_check(&filter->host, covariance, states * states, name));
    return add_gaussian(filter, mean, covariance, name, mass);
}

/* Adds `mass` as draws of `sampler`, each of which starts from `start`. */
static motes_status add_draws(histogram_filter *filter,
                              void (*sampler)(const void *, motes_rng *, double *),
                              const double *start, motes_rng rng, double mass) {
    const double shared = SHARED_DRAWS + DRAWS_PER_CELL * (double)filter->grid.cells;
    const uint64_t draws = DRAWS_PER_CELL + (uint64_t)(fmin(mass, 1) * shared);
    for (uint64_t draw = 0; draw < draws; ++draw) {
        double state[MOTES_GRID_AXES];
        memcpy(state, start, sizeof state);
        sampler(filter->host.context, &rng, state);
        MOTES_TRY(motes_host_check(&filter->host, state, filter->grid.axes, "states"));
        motes_histogram_add_gaussian(&filter->grid, state, NULL, mass / (double)draws,
                                     filter->masses.next);
    }
    return MOTES_OK;
}

static motes_status add_initial_belief(histogram_filter *filter) {
    const motes_host_code *code = filter->host.code;
    double mean[MOTES_GRID_AXES] = {0}, covariance[MOST_ENTRIES];
    MOTES_TRY(motes_host_bind(&filter->host, 0, NULL, NULL));
    if (!code->initial_moments) {
        const motes_rng rng = motes_rng_start((motes_noise){*filter->seed, 0}, MOTES_FOR_FRESH, 0);
        return add_draws(filter, code->initial, mean, rng, 1);
    }
    code->initial_moments(filter->host.context, mean, covariance);
    return add_model_gaussian(filter, mean, covariance, "initial covariance", 1);
}

static motes_status propose(histogram_filter *filter, const motes_belief *belief) {
    motes_masses_clear_next(&filter->masses);
    switch (belief->kind) {
    case MOTES_BELIEF_MODEL: return add_initial_belief(filter);
    case MOTES_BELIEF_GAUSSIAN:
        return add_gaussian(filter, belief->mean, belief->covariance, "covariance", 1);
    case MOTES_BELIEF_BOX:
        motes_histogram_add_box(&filter->grid, belief->lower, belief->upper, filter->masses.next);
        return MOTES_OK;
    case MOTES_BELIEF_PROBABILITIES: return motes_masses_propose(&filter->masses, belief);
    default: return motes_fail(MOTES_ERR_UNSUPPORTED, "only particle filters start from a ring");
    }
}

static motes_status reset(void *self, const motes_belief *belief) {
    histogram_filter *filter = self;
    MOTES_TRY(propose(filter, belief));
    const double kept = motes_masses_sum_next(&filter->masses);
    MOTES_REQUIRE(kept > 0, "the initial belief lies outside grid_lower and grid_upper");
    motes_masses_keep(&filter->masses, kept);
    filter->log_kept = belief->kind == MOTES_BELIEF_PROBABILITIES ? 0 : motes_log(kept);
    return MOTES_OK;
}

static motes_status move_cell(histogram_filter *filter, size_t cell, uint64_t step) {
    const motes_host_code *code = filter->host.code;
    const double mass = filter->masses.now[cell];
    double centre[MOTES_GRID_AXES] = {0}, mean[MOTES_GRID_AXES], covariance[MOST_ENTRIES];
    motes_histogram_centre(&filter->grid, cell, centre);
    if (!code->dynamics || !code->process_noise) {
        const motes_noise noise = {*filter->seed, step};
        return add_draws(filter, code->transition, centre,
                         motes_rng_start(noise, MOTES_FOR_TRANSITION, (uint32_t)cell), mass);
    }
    code->dynamics(filter->host.context, centre, mean);
    code->process_noise(filter->host.context, centre, covariance);
    return add_model_gaussian(filter, mean, covariance, "process noise", mass);
}

static motes_status predict(histogram_filter *filter, uint64_t step) {
    motes_masses_clear_next(&filter->masses);
    for (size_t cell = 0; cell < filter->grid.cells; ++cell) {
        if (filter->masses.now[cell] > NEGLIGIBLE_MASS) MOTES_TRY(move_cell(filter, cell, step));
    }
    return MOTES_OK;
}

/* Leaves the next masses as `prior` times the likelihood, divided by exp(`log_scale`). */
static motes_status weigh(histogram_filter *filter, const double *prior, double *log_scale) {
    const motes_host *host = &filter->host;
    double *next = filter->masses.next, peak = -INFINITY;
    for (size_t cell = 0; cell < filter->grid.cells; ++cell) {
        double centre[MOTES_GRID_AXES], log_mass = -INFINITY;
        if (prior[cell] > 0) {
            motes_histogram_centre(&filter->grid, cell, centre);
            log_mass = motes_log(prior[cell]) + host->code->log_likelihood(host->context, centre);
            MOTES_TRY(motes_host_check(host, &log_mass, log_mass != -INFINITY, "log-likelihood"));
        }
        next[cell] = log_mass;
        peak = fmax(peak, log_mass);
    }
    *log_scale = isinf(peak) ? 0 : peak;
    for (size_t cell = 0; cell < filter->grid.cells; ++cell) {
        next[cell] = motes_exp(next[cell] - *log_scale);
    }
    return MOTES_OK;
}

static motes_status take_step(void *self, motes_step *step) {
    histogram_filter *filter = self;
    motes_masses *masses = &filter->masses;
    MOTES_TRY(motes_host_bind(&filter->host, step->number, step->control, step->observation));
    if (step->predict) MOTES_TRY(predict(filter, step->number));
    const bool lost = step->predict && motes_masses_sum_next(masses) == 0;
    double log_scale = 0;
    if (step->observation) {
        MOTES_TRY(weigh(filter, step->predict ? masses->next : masses->now, &log_scale));
    }
    const double sum = motes_masses_sum_next(masses);
    const double log_share = filter->log_kept + log_scale + motes_log(sum);
    filter->log_kept = step->observation || sum == 0 ? 0 : log_share;
    if (sum == 0) {
        return motes_masses_give_up(
            masses, step, lost ? "every state left the grid" : "the observation was impossible");
    }
    motes_masses_keep(masses, sum);
    step->taken = true;
    step->log_likelihood = log_share;
    return MOTES_OK;
}

static motes_status estimate(void *self, double *mean, double *covariance) {
    const histogram_filter *filter = self;
    motes_histogram_moments(&filter->grid, filter->masses.now, mean, covariance);
    return MOTES_OK;
}

static motes_status transfer(void *self, motes_archive *archive) {
    histogram_filter *filter = self;
    MOTES_TRY(MOTES_TRANSFER(archive, filter->log_kept));
    return motes_masses_transfer(&filter->masses, archive);
}

static motes_status read_probabilities(void *self, double *probabilities, size_t count) {
    return motes_masses_read(&((histogram_filter *)self)->masses, probabilities, count);
}

const motes_family motes_histogram_family = {.create = create,
                                             .destroy = destroy,
                                             .reset = reset,
                                             .step = take_step,
                                             .estimate = estimate,
                                             .transfer = transfer,
                                             .probabilities = read_probabilities};
