/* Motes as a contender. Its steps go through the public interface alone. */
#include "bench/harness/bench.h"

#include "base/memory.h"
#include "base/status.h"
#include "bench/harness/machine.h"
#include "filters/filter.h"

#include <stdlib.h>

typedef struct own {
    const motes_script *script;
    motes_filter *filter;
    motes_particles *particles; /* The filter's insides; NULL if it is of another family. */
    bool has_covariance;
    /* For resampling alone: standard normal values where the particles live, as log-likelihoods. */
    motes_filter *source;
    const void *log_likelihoods;
} own;

static motes_status draw_log_likelihoods(own *run, const motes_options *options) {
    const double mean = 0, variance = 1;
    motes_particle_view view = {.struct_size = sizeof view};
    MOTES_TRY(motes_filter_create(run->script->model, options, &run->source));
    MOTES_TRY(motes_filter_reset_gaussian(run->source, &mean, &variance));
    MOTES_TRY(motes_filter_view(run->source, &view));
    run->log_likelihoods = view.states;
    double ignored = 0; /* The other filter has its own stream, so wait for this one. */
    MOTES_TRY(motes_filter_estimate(run->source, &ignored, NULL));
    return motes_filter_reset_gaussian(run->filter, &mean, &variance);
}

static motes_status start_at_robot(motes_filter *filter, const motes_bench_drive *drive) {
    const double variance = drive->start_deviation * drive->start_deviation;
    const double covariance[] = {variance, 0, 0, 0, variance, 0, 0, 0, variance};
    return motes_filter_reset_gaussian(filter, drive->poses[0], covariance);
}

static motes_status create(const motes_script *script, const motes_options *given, void **self) {
    own *run = *self = motes_allocate(1, sizeof *run, "a filter");
    if (!run) return MOTES_ERR_MEMORY;
    *run = (own){.script = script, .has_covariance = true};
    motes_options options = *given;
    options.filter = script->workload->filter;
    options.resample_policy = MOTES_RESAMPLE_ALWAYS;
    MOTES_TRY(motes_filter_create(script->model, &options, &run->filter));
    if (options.filter != MOTES_PARTICLE) return MOTES_OK;

    run->particles = run->filter->self;
    run->has_covariance =
        motes_highest_order(run->particles->plan.feature_count) == MOTES_COVARIANCES;
    if (script->workload->resamples_only) return draw_log_likelihoods(run, &options);
    if (script->drive && !script->drive->spread) return start_at_robot(run->filter, script->drive);
    return MOTES_OK;
}

static void destroy(void *self) {
    own *run = self;
    motes_filter_destroy(run->filter);
    motes_filter_destroy(run->source);
    free(run);
}

static motes_status step(void *self, uint64_t number, double *estimate) {
    const own *run = self;
    const motes_script *script = run->script;
    if (run->source) {
        MOTES_TRY(motes_filter_weigh(run->filter, run->log_likelihoods));
        return motes_filter_resample(run->filter, 0, 0);
    }
    const motes_status status = motes_filter_step(run->filter, motes_script_control(script, number),
                                                  motes_script_observation(script, number));
    /* A few particles of a user's model may all miss an observation. The step was still taken. */
    if (status != MOTES_OK && status != MOTES_ERR_DEGENERATE) return status;
    return motes_filter_estimate(run->filter, estimate,
                                 run->has_covariance ? estimate + script->sizes.states : NULL);
}

static motes_status read_clock(void *self, double *seconds) {
    const own *run = self;
    if (run->particles) return run->particles->engine->ops->clock(run->particles->engine, seconds);
    *seconds = motes_wall_seconds();
    return MOTES_OK;
}

const motes_contender motes_own_contender = {
    .create = create, .destroy = destroy, .step = step, .clock = read_clock};

motes_status motes_own_describe(void *self, motes_bench_row *row) {
    const own *run = self;
    motes_diagnostics facts = {.struct_size = sizeof facts};
    MOTES_TRY(motes_filter_diagnostics(run->filter, &facts));
    row->log_evidence = facts.log_evidence;
    if (!run->particles) return MOTES_OK;
    const motes_engine_plan *plan = &run->particles->plan;
    row->moved_bytes = 2.0 * (plan->rows + 1) * plan->code->value_size;
    if (run->source) row->held_bytes = NAN; /* It would count two filters. */
    row->has_hash = true;
    return motes_filter_hash(run->filter, &row->hash);
}

motes_status motes_own_profile(void *self, double *estimate, motes_bench_row *row) {
    const own *run = self;
    const motes_script *script = run->script;
    if (!run->particles || run->source) return MOTES_OK;
    motes_profile profile = {0};
    motes_status status = MOTES_OK;
    run->particles->profile = &profile;
    for (uint64_t k = script->measured_steps; k < script->steps && status == MOTES_OK; ++k)
        status = step(self, k, estimate);
    run->particles->profile = NULL;
    for (int stage = 0; stage < MOTES_STAGES; ++stage)
        row->stages[stage] =
            profile.seconds[stage] / (double)(script->steps - script->measured_steps);
    return status;
}
