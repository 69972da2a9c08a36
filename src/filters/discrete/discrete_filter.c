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
    double least_move;      /* The smallest probability of a transition, */
    uint64_t move_revision; /* in this revision of the model. */
} discrete_filter;

/* A plain sum that reaches this has lost nothing to underflow, nor by leaving out deeper levels. */
static const double SURE_MASS = 0x1p-420;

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
    double *restrict next = masses->next.values;
    if (outcomes[length - 1] - outcomes[0] == length - 1) { /* A dense row or a band vectorises. */
        next += outcomes[0];
        for (size_t k = 0; k < length; ++k) next[k] += weight * probabilities[k];
    } else {
        for (size_t k = 0; k < length; ++k) next[outcomes[k]] += weight * probabilities[k];
    }
}

static motes_status propose_range(motes_masses *masses, double lower, double upper) {
    motes_masses_clear_next(masses);
    for (size_t k = 0; k < masses->count; ++k) {
        masses->next.values[k] = lower <= (double)k && (double)k <= upper;
    }
    MOTES_REQUIRE(motes_masses_sum_next(masses).value > 0, "no state has an index from %g to %g",
                  lower, upper);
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

static double least_move(discrete_filter *filter) {
    const motes_model *model = filter->host.model;
    const size_t table = MOTES_TRANSITIONS; /* Its probabilities come first. */
    if (filter->least_move > 0 && filter->move_revision == model->table_revisions[table])
        return filter->least_move;
    const double *probabilities = motes_distribution_of(model, MOTES_TRANSITIONS).probabilities;
    double least = 1;
    for (size_t k = 0; k < model->tables[table].count; ++k) {
        if (probabilities[k] < least) least = probabilities[k];
    }
    filter->move_revision = model->table_revisions[table];
    return filter->least_move = least;
}

/* Works out again, with levels, the next masses that are too faint to be sure of. Only states with
 * less than `ample` can have moved there. */
static void redo_faint(motes_masses *masses, motes_distribution moves, size_t first_row,
                       double ample) {
    motes_mass_array *next = &masses->next;
    for (size_t state = 0; state < masses->count; ++state) {
        if (next->values[state] < SURE_MASS) motes_mass_set(next, state, (motes_deep_mass){0, 1});
    }
    for (size_t state = 0; state < masses->count && next->is_deep; ++state) {
        const motes_deep_mass mass = motes_mass_get(&masses->now, state);
        if (mass.value == 0 || (mass.level == 0 && mass.value >= ample)) continue;
        const size_t row = first_row + state;
        for (size_t k = moves.starts[row]; k < moves.starts[row + 1]; ++k) {
            const size_t target = moves.outcomes[k];
            if (next->levels[target] == 0) continue;
            /* Staying below level 0 is what marks a mass as one to redo. */
            motes_deep_mass part = motes_deep_times(mass, moves.probabilities[k]);
            if (part.level == 0) part = (motes_deep_mass){part.value / MOTES_LEVEL, 1};
            motes_mass_add(next, target, part);
        }
    }
}

static void predict(discrete_filter *filter, size_t first_row) {
    motes_masses *masses = &filter->masses;
    const motes_distribution moves = motes_distribution_of(filter->host.model, MOTES_TRANSITIONS);
    const double ample = 2 * SURE_MASS / least_move(filter);
    const double *values = masses->now.values, *levels = masses->now.levels;
    const bool is_deep = masses->now.is_deep;
    bool has_faint = is_deep;
    motes_masses_clear_next(masses);
    for (size_t state = 0; state < masses->count; ++state) {
        if (!(values[state] > 0) || (is_deep && levels[state] != 0)) continue;
        if (values[state] < ample) has_faint = true;
        add_row(masses, moves, first_row + state, values[state]);
    }
    if (has_faint) redo_faint(masses, moves, first_row, ample);
    motes_masses_keep(masses, motes_masses_sum_next(masses));
}

static motes_status update(discrete_filter *filter, size_t first_row, motes_step *step) {
    motes_masses *masses = &filter->masses;
    const motes_distribution sees = motes_distribution_of(filter->host.model, MOTES_EMISSIONS);
    const uint32_t observation = (uint32_t)step->observation[0];
    const bool is_deep = masses->now.is_deep;
    motes_masses_clear_next(masses);
    for (size_t state = 0; state < masses->count; ++state) {
        const double value = masses->now.values[state];
        if (value == 0) continue;
        const double likelihood = motes_row_probability(
            sees.starts, sees.outcomes, sees.probabilities, first_row + state, observation);
        masses->next.values[state] = value * likelihood;
        if (is_deep || (value * likelihood < MOTES_LEVEL && likelihood > 0)) {
            motes_mass_set(&masses->next, state,
                           motes_deep_times(motes_mass_get(&masses->now, state), likelihood));
        }
    }
    const motes_deep_mass evidence = motes_masses_sum_next(masses);
    if (evidence.value == 0)
        return motes_masses_give_up(masses, step, "the observation was impossible");
    motes_masses_keep(masses, evidence);
    step->log_likelihood = motes_deep_log(evidence);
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
    motes_masses *masses = &((discrete_filter *)self)->masses;
    const double *probabilities = motes_masses_plain(masses);
    double centre = 0, variance = 0;
    for (size_t k = 0; k < masses->count; ++k) centre += probabilities[k] * (double)k;
    for (size_t k = 0; k < masses->count; ++k) {
        variance += probabilities[k] * ((double)k - centre) * ((double)k - centre);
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
