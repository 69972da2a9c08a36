/* The histogram filter (Thrun, Burgard and Fox, ch. 4.1): each cell's mass moves and is weighed as
 * its centre would be. Where the model has no Gaussian to spread it by, seeded draws stand in. */
#include "base/covariance.h"
#include "base/memory.h"
#include "base/status.h"
#include "filters/discrete/families.h"
#include "filters/discrete/grid.h"
#include "filters/discrete/strain.h"
#include "models/host.h"

#include <stdlib.h>

enum { MOST_ENTRIES = MOTES_GRID_AXES * MOTES_GRID_AXES };
/* Every cell takes a few draws, and the whole belief shares many more by mass. */
enum { DRAWS_PER_CELL = 16, SHARED_DRAWS = 1 << 16 };
/* Tails can reach where the model is undefined. A cell with less mass than this is then empty. */
static const double TAIL_MASS = 1e-14;
/* A cell with more than this moves, whatever the noise. */
static const double FAINT_MASS = 1e-30;
static const motes_deep_mass ALL = {1, 0};

typedef struct histogram_filter {
    motes_host host;
    motes_histogram_grid grid;
    motes_masses masses;
    motes_strain strain;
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
    MOTES_TRY(motes_strain_create(&filter->strain, filter->grid.cells));
    return motes_masses_create(&filter->masses, filter->grid.cells);
}

static void destroy(void *self) {
    histogram_filter *filter = self;
    motes_host_destroy(&filter->host);
    motes_masses_destroy(&filter->masses);
    motes_strain_destroy(&filter->strain);
    free(filter);
}

/* Checks what the model gave as a Gaussian, and leaves the root of its covariance in `root`. */
static motes_status check_gaussian(const histogram_filter *filter, motes_blob gaussian,
                                   const char *name, double *root) {
    const size_t states = filter->grid.axes;
    MOTES_TRY(motes_host_check(&filter->host, gaussian.mean, states, "states"));
    MOTES_TRY(motes_host_check(&filter->host, gaussian.covariance, states * states, name));
    return motes_covariance_root(states, gaussian.covariance, name, root);
}

/* Adds `mass` as draws of `sampler`, each of which starts from `start`. */
static motes_status add_draws(histogram_filter *filter,
                              void (*sampler)(const void *, motes_rng *, double *),
                              const double *start, motes_rng rng, motes_deep_mass mass) {
    const double shared = SHARED_DRAWS + DRAWS_PER_CELL * (double)filter->grid.cells;
    const uint64_t draws = DRAWS_PER_CELL + (uint64_t)(fmin(motes_deep_at(mass, 0), 1) * shared);
    const motes_deep_mass each =
        motes_deep_settle((motes_deep_mass){mass.value / (double)draws, mass.level});
    for (uint64_t draw = 0; draw < draws; ++draw) {
        double state[MOTES_GRID_AXES];
        memcpy(state, start, sizeof state);
        sampler(filter->host.context, &rng, state);
        MOTES_TRY(motes_host_check(&filter->host, state, filter->grid.axes, "states"));
        motes_histogram_add_blob(&filter->grid, (motes_blob){.mean = state}, each,
                                 &filter->masses.next);
    }
    return MOTES_OK;
}

static motes_status add_initial_belief(histogram_filter *filter) {
    const motes_host_code *code = filter->host.code;
    double mean[MOTES_GRID_AXES] = {0}, covariance[MOST_ENTRIES], root[MOST_ENTRIES];
    MOTES_TRY(motes_host_bind(&filter->host, 0, NULL, NULL));
    if (!code->initial_moments) {
        const motes_rng rng = motes_rng_start((motes_noise){*filter->seed, 0}, MOTES_FOR_FRESH, 0);
        return add_draws(filter, code->initial, mean, rng, ALL);
    }
    code->initial_moments(filter->host.context, mean, covariance);
    const motes_blob gaussian = {mean, covariance, .has_tails = true};
    MOTES_TRY(check_gaussian(filter, gaussian, "initial covariance", root));
    motes_histogram_add_blob(&filter->grid, gaussian, ALL, &filter->masses.next);
    return MOTES_OK;
}

static motes_status add_given_gaussian(histogram_filter *filter, const motes_belief *belief) {
    double root[MOST_ENTRIES];
    if (belief->covariance)
        MOTES_TRY(motes_covariance_root(filter->grid.axes, belief->covariance, "covariance", root));
    const motes_blob gaussian = {belief->mean, belief->covariance, .has_tails = true};
    motes_histogram_add_blob(&filter->grid, gaussian, ALL, &filter->masses.next);
    return MOTES_OK;
}

static motes_status propose(histogram_filter *filter, const motes_belief *belief) {
    motes_masses_clear_next(&filter->masses);
    switch (belief->kind) {
    case MOTES_BELIEF_MODEL: return add_initial_belief(filter);
    case MOTES_BELIEF_GAUSSIAN: return add_given_gaussian(filter, belief);
    case MOTES_BELIEF_BOX:
        motes_histogram_add_box(&filter->grid, belief->lower, belief->upper,
                                filter->masses.next.values);
        return MOTES_OK;
    case MOTES_BELIEF_PROBABILITIES: return motes_masses_propose(&filter->masses, belief);
    default: return motes_fail(MOTES_ERR_UNSUPPORTED, "only particle filters start from a ring");
    }
}

static motes_status reset(void *self, const motes_belief *belief) {
    histogram_filter *filter = self;
    MOTES_TRY(propose(filter, belief));
    const motes_deep_mass kept = motes_masses_sum_next(&filter->masses);
    MOTES_REQUIRE(kept.value > 0 && kept.level == 0,
                  "the initial belief lies outside grid_lower and grid_upper");
    motes_masses_keep(&filter->masses, kept);
    motes_strain_reset(&filter->strain);
    filter->log_kept = belief->kind == MOTES_BELIEF_PROBABILITIES ? 0 : motes_deep_log(kept);
    return MOTES_OK;
}

static bool is_forgiven(motes_status status, motes_deep_mass mass) {
    return status != MOTES_ERR_CALLBACK && motes_deep_at(mass, 0) < TAIL_MASS;
}

/* Where Gaussian dynamics take a cell's centre. */
typedef struct landing {
    double mean[MOTES_GRID_AXES], covariance[MOST_ENTRIES], root[MOST_ENTRIES];
    motes_deep_mass mass;
} landing;

static motes_status find_landing(const histogram_filter *filter, size_t cell, landing *result) {
    double centre[MOTES_GRID_AXES] = {0};
    motes_histogram_centre(&filter->grid, cell, centre);
    filter->host.code->dynamics(filter->host.context, centre, result->mean);
    filter->host.code->process_noise(filter->host.context, centre, result->covariance);
    result->mass = motes_mass_get(&filter->masses.now, cell);
    return check_gaussian(filter,
                          (motes_blob){.mean = result->mean, .covariance = result->covariance},
                          "process noise", result->root);
}

/* Whether a faint cell brings less to its landing place than the far tail of the heaviest cell's
 * noise would. That tail is cut off, so moving the cell would take time and make nothing exact. */
static bool is_drowned(const landing *faint, const landing *heaviest, size_t axes) {
    if (motes_deep_at(faint->mass, 0) > FAINT_MASS) return false;
    double white[MOTES_GRID_AXES], log_tail = motes_deep_log(heaviest->mass);
    for (size_t i = 0; i < axes; ++i) {
        double rest = faint->mean[i] - heaviest->mean[i];
        for (size_t j = 0; j < i; ++j) rest -= heaviest->root[i * axes + j] * white[j];
        white[i] = rest == 0 ? 0 : rest / heaviest->root[i * axes + i];
        log_tail -= white[i] * white[i] / 2;
    }
    return motes_deep_log(faint->mass) < log_tail;
}

static size_t heaviest_cell(const motes_masses *masses) {
    size_t heaviest = 0;
    double most = 0;
    for (size_t cell = 0; cell < masses->count; ++cell) {
        if (masses->now.values[cell] > most && masses->now.levels[cell] == 0)
            most = masses->now.values[heaviest = cell];
    }
    return heaviest;
}

static motes_status spread_cell(histogram_filter *filter, size_t cell, const landing *heaviest) {
    landing place;
    MOTES_TRY(find_landing(filter, cell, &place));
    if (is_drowned(&place, heaviest, filter->grid.axes)) return MOTES_OK;
    motes_mass_array *strained = &filter->strain.arriving;
    motes_blob noise = {place.mean, place.covariance, .cut = strained};
    motes_histogram_add_blob(&filter->grid, noise, place.mass, &filter->masses.next);
    const double share = filter->strain.shares[cell];
    noise.cut = NULL;
    if (share > MOTES_LEAST_STRAIN)
        motes_histogram_add_blob(&filter->grid, noise, motes_deep_times(place.mass, share),
                                 strained);
    return MOTES_OK;
}

static motes_status draw_cell(histogram_filter *filter, size_t cell, uint64_t step) {
    double centre[MOTES_GRID_AXES] = {0};
    motes_histogram_centre(&filter->grid, cell, centre);
    const motes_noise noise = {*filter->seed, step};
    return add_draws(filter, filter->host.code->transition, centre,
                     motes_rng_start(noise, MOTES_FOR_TRANSITION, (uint32_t)cell),
                     motes_mass_get(&filter->masses.now, cell));
}

static motes_status predict(histogram_filter *filter, uint64_t step) {
    const motes_mass_array *now = &filter->masses.now;
    const bool is_gaussian = filter->host.code->dynamics && filter->host.code->process_noise;
    landing heaviest;
    if (is_gaussian) MOTES_TRY(find_landing(filter, heaviest_cell(&filter->masses), &heaviest));
    motes_masses_clear_next(&filter->masses);
    motes_mass_clear(&filter->strain.arriving, filter->grid.cells);
    for (size_t cell = 0; cell < filter->grid.cells; ++cell) {
        if (!(now->values[cell] > 0)) continue;
        const motes_status status =
            is_gaussian ? spread_cell(filter, cell, &heaviest) : draw_cell(filter, cell, step);
        if (status != MOTES_OK && !is_forgiven(status, motes_mass_get(now, cell))) return status;
    }
    motes_strain_divide(&filter->strain, &filter->masses.next);
    return MOTES_OK;
}

/* The log of a cell's `mass` times its likelihood, at the level of that mass. */
static motes_status weigh_cell(const histogram_filter *filter, size_t cell, motes_deep_mass mass,
                               double *logarithm) {
    const motes_host *host = &filter->host;
    double centre[MOTES_GRID_AXES];
    motes_histogram_centre(&filter->grid, cell, centre);
    *logarithm = motes_log(mass.value) + host->code->log_likelihood(host->context, centre);
    const motes_status status =
        motes_host_check(host, logarithm, *logarithm != -INFINITY, "log-likelihood");
    if (status == MOTES_OK || !is_forgiven(status, mass)) return status;
    *logarithm = -INFINITY;
    return MOTES_OK;
}

/* Leaves the next masses as `prior` times the likelihood, divided by exp(`log_scale`). */
static motes_status weigh(histogram_filter *filter, const motes_mass_array *prior,
                          double *log_scale) {
    motes_mass_array *next = &filter->masses.next;
    double peak = -INFINITY;
    for (size_t cell = 0; cell < filter->grid.cells; ++cell) {
        if (!(prior->values[cell] > 0)) {
            next->values[cell] = -INFINITY;
            continue;
        }
        const motes_deep_mass mass = motes_mass_get(prior, cell);
        double logarithm = 0;
        MOTES_TRY(weigh_cell(filter, cell, mass, &logarithm));
        motes_mass_set(next, cell, (motes_deep_mass){logarithm, mass.level});
        peak = fmax(peak, logarithm + mass.level * MOTES_LOG_LEVEL);
    }
    *log_scale = isinf(peak) ? 0 : peak;
    for (size_t cell = 0; cell < filter->grid.cells; ++cell) {
        motes_mass_set(next, cell,
                       motes_deep_exp(next->values[cell] - *log_scale, next->levels[cell]));
    }
    return MOTES_OK;
}

static motes_status take_step(void *self, motes_step *step) {
    histogram_filter *filter = self;
    motes_masses *masses = &filter->masses;
    MOTES_TRY(motes_host_bind(&filter->host, step->number, step->control, step->observation));
    if (step->predict) MOTES_TRY(predict(filter, step->number));
    const bool lost = step->predict && motes_masses_sum_next(masses).value == 0;
    double log_scale = 0;
    if (step->observation) {
        MOTES_TRY(weigh(filter, step->predict ? &masses->next : &masses->now, &log_scale));
    }
    const motes_deep_mass sum = motes_masses_sum_next(masses);
    const double log_share = filter->log_kept + log_scale + motes_deep_log(sum);
    filter->log_kept = step->observation || sum.value == 0 ? 0 : log_share;
    if (sum.value == 0) {
        motes_strain_reset(&filter->strain);
        return motes_masses_give_up(
            masses, step, lost ? "every state left the grid" : "the observation was impossible");
    }
    motes_masses_keep(masses, sum);
    motes_strain_keep(&filter->strain, step->predict, &masses->now);
    step->taken = true;
    step->log_likelihood = log_share;
    return MOTES_OK;
}

static motes_status estimate(void *self, double *mean, double *covariance) {
    histogram_filter *filter = self;
    motes_histogram_moments(&filter->grid, motes_masses_plain(&filter->masses), mean, covariance);
    return MOTES_OK;
}

static motes_status transfer(void *self, motes_archive *archive) {
    histogram_filter *filter = self;
    archive->scope = "histogram.";
    MOTES_KEEP(archive, "log_kept", &filter->log_kept, 1);
    motes_strain_transfer(&filter->strain, archive);
    return motes_masses_transfer(&filter->masses, archive);
}

static const char *warning(void *self) {
    if (!((histogram_filter *)self)->strain.has_counted) return NULL;
    return "the readings call for moves of over 8 deviations of the process noise, which the "
           "histogram filter leaves out, so its belief and evidence are not exact";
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
                                             .warning = warning,
                                             .probabilities = read_probabilities};
