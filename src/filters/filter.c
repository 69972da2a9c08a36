/* The calls that every filter answers. */
#include "filters/filter.h"

#include "base/memory.h"
#include "base/sized.h"
#include "base/tiny_numbers.h"
#include "engine/mpi/ranks.h"
#include "filters/checkpoint_facts.h"
#include "filters/discrete/families.h"
#include "filters/gaussian/family.h"
#include "filters/options.h"
#include "filters/particle/particles.h"

#include <stdlib.h>

static const motes_family *family_of(motes_filter_kind kind) {
    switch (kind) {
    case MOTES_DISCRETE: return &motes_discrete_family;
    case MOTES_HISTOGRAM: return &motes_histogram_family;
    case MOTES_BINARY: return &motes_binary_family;
    case MOTES_KALMAN:
    case MOTES_EKF:
    case MOTES_UKF: return &motes_gaussian_family;
    case MOTES_PARTICLE:
    case MOTES_REJECTION:
    case MOTES_RAO_BLACKWELLISED: break;
    }
    return &motes_particle_family;
}

static motes_status start(const motes_model *model, const motes_options *options,
                          motes_filter **out) {
    MOTES_TRY(motes_options_check(options));
    MOTES_REQUIRE(model, "the model is NULL");
    motes_filter *filter = *out = motes_allocate(1, sizeof *filter, "a filter");
    if (!filter) return MOTES_ERR_MEMORY;
    *filter =
        (motes_filter){.family = family_of(options->filter),
                       .model = model,
                       .shape_revision = model->shape_revision,
                       .options = *options,
                       .control = motes_allocate(model->controls, sizeof(double), "a filter")};
    if (!filter->control) return MOTES_ERR_MEMORY;
    MOTES_TRY(motes_blame_create(&filter->blame, model));
    return filter->family->create(model, &filter->options, &filter->self);
}

motes_status motes_filter_create(const motes_model *model, const motes_options *options,
                                 motes_filter **out) {
    MOTES_KEEP_TINY_NUMBERS();
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    motes_options whole;
    motes_filter *filter = NULL;
    motes_status status = motes_options_read(options, &whole);
    if (status == MOTES_OK) status = start(model, &whole, &filter);
    if (whole.ranks) {
        status = motes_ranks_agree(whole.ranks, status,
                                   status == MOTES_OK ? motes_facts_digest(model, &whole) : 0);
    }
    if (status == MOTES_OK) status = motes_filter_reset(filter);
    if (status == MOTES_OK) {
        *out = filter;
    } else {
        motes_filter_destroy(filter);
    }
    return status;
}

void motes_filter_destroy(motes_filter *filter) {
    if (!filter) return;
    if (filter->self) filter->family->destroy(filter->self);
    motes_blame_destroy(&filter->blame);
    free(filter->control);
    free(filter);
}

motes_status motes_filter_check(const motes_filter *filter) {
    MOTES_REQUIRE(filter, "the filter is NULL");
    if (filter->broken) {
        return motes_fail(MOTES_ERR_DEVICE, "the filter cannot go on after its device failed");
    }
    MOTES_REQUIRE(filter->shape_revision == filter->model->shape_revision,
                  "the model's sizes, angles or origin changed after this filter was created");
    return MOTES_OK;
}

motes_status motes_filter_outcome(motes_filter *filter, motes_status status) {
    if (status == MOTES_ERR_DEVICE) filter->broken = true;
    return status;
}

void motes_filter_record(motes_filter *filter, const motes_step *step, bool updated) {
    if (!step->taken) return;
    motes_progress *progress = &filter->progress;
    progress->steps = step->number;
    if (step->predict && filter->model->controls > 0) {
        memmove(filter->control, step->control, filter->model->controls * sizeof(double));
    }
    if (updated) {
        ++progress->updates;
        progress->log_likelihood = step->log_likelihood;
        progress->log_evidence += step->log_likelihood;
    }
}

static motes_status check_step(const motes_filter *filter, const double *control,
                               const double *observation, bool *observed) {
    MOTES_TRY(motes_filter_check(filter));
    const motes_model *model = filter->model;
    if (control) MOTES_TRY(motes_check_finite(control, model->controls, "control"));
    for (uint32_t k = 0; observation && k < model->observations; ++k) {
        MOTES_REQUIRE(!isinf(observation[k]), "observation[%u] is %g", k, observation[k]);
        *observed = *observed || !isnan(observation[k]);
    }
    return MOTES_OK;
}

/* Ranks that were given different inputs would go on, and be wrong without a sign. */
static uint64_t digest_step(const motes_model *model, bool predict, const double *control,
                            const double *observation) {
    const uint64_t topic =
        motes_topic_of(predict, control ? control : model->zeros, model->controls * sizeof(double));
    return motes_topic_of(topic, observation ? observation : model->missing,
                          model->observations * sizeof(double));
}

static motes_status advance(motes_filter *filter, bool predict, const double *control,
                            const double *observation) {
    MOTES_KEEP_TINY_NUMBERS();
    MOTES_REQUIRE(filter, "the filter is NULL");
    const motes_model *model = filter->model;
    bool observed = false;
    motes_status checked = check_step(filter, control, observation, &observed);
    if (filter->options.ranks) {
        const uint64_t topic =
            checked == MOTES_OK ? digest_step(model, predict, control, observation) : 0;
        checked = motes_ranks_agree(filter->options.ranks, checked, topic);
    }
    MOTES_TRY(checked);
    if (!predict && !observed) return MOTES_OK;

    if (!control) control = predict ? model->zeros : filter->control;
    motes_step step = {.predict = predict,
                       .number = filter->progress.steps + predict,
                       .control = control,
                       .observation = observed ? observation : NULL};
    const motes_status status = filter->family->step(filter->self, &step);
    motes_filter_record(filter, &step, observed);
    if (status == MOTES_OK) return status;
    motes_blame_model(&filter->blame, status, step.number, step.control, step.observation);
    return motes_filter_outcome(filter, status);
}

motes_status motes_filter_predict(motes_filter *filter, const double *control) {
    return advance(filter, true, control, NULL);
}

motes_status motes_filter_update(motes_filter *filter, const double *observation) {
    return advance(filter, false, NULL, observation);
}

motes_status motes_filter_step(motes_filter *filter, const double *control,
                               const double *observation) {
    return advance(filter, true, control, observation);
}

motes_status motes_filter_estimate(motes_filter *filter, double *mean, double *covariance) {
    MOTES_KEEP_TINY_NUMBERS();
    MOTES_TRY(motes_filter_check(filter));
    const motes_status status = filter->family->estimate(filter->self, mean, covariance);
    motes_blame_model(&filter->blame, status, filter->progress.steps, filter->control, NULL);
    return motes_filter_outcome(filter, status);
}

const char *motes_filter_warning(motes_filter *filter) {
    return filter && filter->family->warning ? filter->family->warning(filter->self) : NULL;
}

static motes_status refuse_query(const motes_filter *filter, const char *subject) {
    return motes_fail(MOTES_ERR_UNSUPPORTED, "the %s filter has no %s",
                      motes_filter_kind_name(filter->options.filter), subject);
}

motes_status motes_filter_probabilities(motes_filter *filter, double *probabilities, size_t count) {
    MOTES_KEEP_TINY_NUMBERS();
    MOTES_TRY(motes_filter_check(filter));
    MOTES_REQUIRE_POINTER(probabilities);
    if (!filter->family->probabilities) return refuse_query(filter, "list of probabilities");
    return motes_filter_outcome(filter,
                                filter->family->probabilities(filter->self, probabilities, count));
}

motes_status motes_filter_innovation(motes_filter *filter, double *innovation, double *covariance) {
    MOTES_TRY(motes_filter_check(filter));
    if (!filter->family->innovation) return refuse_query(filter, "innovation");
    return filter->family->innovation(filter->self, innovation, covariance);
}

motes_status motes_filter_diagnostics(const motes_filter *filter, motes_diagnostics *diagnostics) {
    MOTES_REQUIRE_POINTER(filter);
    motes_diagnostics whole = {.filter = filter->options.filter,
                               .backend = MOTES_BACKEND_CPU,
                               .threads = 1,
                               .ranks = 1,
                               .seed = filter->options.seed,
                               .steps = filter->progress.steps,
                               .updates = filter->progress.updates,
                               .log_evidence = filter->progress.log_evidence,
                               .log_likelihood = filter->progress.log_likelihood};
    if (filter->family->diagnose) filter->family->diagnose(filter->self, &whole);
    return motes_write_sized(diagnostics, &whole, sizeof whole, "diagnostics");
}
