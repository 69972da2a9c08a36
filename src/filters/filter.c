/* The calls that every filter answers. */
#include "filters/filter.h"

#include "base/sized.h"
#include "base/tiny_numbers.h"
#include "engine/mpi/ranks.h"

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
