/* The calls that only particle filters answer. */
#include "filters/particle/particles.h"

#include "base/sized.h"
#include "engine/mpi/ranks.h"
#include "filters/filter.h"
#include "filters/options.h"

static motes_status check(const motes_filter *filter) {
    MOTES_TRY(motes_filter_check(filter));
    if (filter->family != &motes_particle_family) {
        return motes_fail(MOTES_ERR_UNSUPPORTED, "the %s filter has no particles",
                          motes_filter_kind_name(filter->options.filter));
    }
    return motes_particles_check(filter->self);
}

motes_status motes_filter_get_particles(motes_filter *filter, size_t first, size_t count,
                                        double *states, double *log_weights) {
    MOTES_TRY(check(filter));
    return motes_filter_outcome(
        filter, motes_particles_get(filter->self, first, count, states, log_weights));
}

motes_status motes_filter_set_particles(motes_filter *filter, size_t count, const double *states,
                                        const double *log_weights) {
    MOTES_TRY(check(filter));
    MOTES_REQUIRE_POINTER(states);
    return motes_filter_outcome(filter,
                                motes_particles_set(filter->self, count, states, log_weights));
}

motes_status motes_filter_sample(motes_filter *filter, size_t count, double *states) {
    MOTES_TRY(check(filter));
    MOTES_REQUIRE_POINTER(states);
    return motes_filter_outcome(filter, motes_particles_sample(filter->self, count, states));
}

motes_status motes_filter_heaviest(motes_filter *filter, double *state) {
    MOTES_TRY(check(filter));
    MOTES_REQUIRE_POINTER(state);
    const motes_particles *particles = filter->self;
    return motes_filter_get_particles(filter, particles->summary.heaviest, 1, state, NULL);
}

motes_status motes_filter_hash(motes_filter *filter, uint64_t *hash) {
    MOTES_TRY(check(filter));
    MOTES_REQUIRE_POINTER(hash);
    return motes_filter_outcome(
        filter, motes_particles_hash(filter->self, filter->progress.log_evidence, hash));
}

motes_status motes_filter_modes(motes_filter *filter, motes_mode *modes, size_t capacity,
                                size_t *count) {
    MOTES_TRY(check(filter));
    MOTES_REQUIRE_POINTER(modes);
    MOTES_REQUIRE_POINTER(count);
    return motes_filter_outcome(filter,
                                motes_particles_modes(filter->self, modes, capacity, count));
}

motes_status motes_filter_resample(motes_filter *filter, size_t count, size_t injected) {
    MOTES_TRY(check(filter));
    return motes_filter_outcome(filter, motes_particles_resample(filter->self, count, injected));
}

motes_status motes_filter_view(motes_filter *filter, motes_particle_view *view) {
    MOTES_TRY(check(filter));
    size_t size = 0;
    MOTES_TRY(motes_common_size(view, sizeof *view, "view", &size));
    motes_particle_view whole;
    MOTES_TRY(motes_filter_outcome(filter, motes_particles_view(filter->self, &whole)));
    motes_copy_fields(view, &whole, size);
    return MOTES_OK;
}

motes_status motes_filter_weigh(motes_filter *filter, const void *log_likelihoods) {
    MOTES_TRY(check(filter));
    motes_particle_view own; /* A rank may have no particles, and then needs no array. */
    motes_engine *engine = ((motes_particles *)filter->self)->engine;
    engine->ops->view(engine, &own);
    MOTES_TRY(motes_ranks_agree(filter->options.ranks,
                                log_likelihoods || own.count == 0
                                    ? MOTES_OK
                                    : motes_fail(MOTES_ERR_ARGUMENT, "log_likelihoods is NULL"),
                                0));
    motes_step step = {.number = filter->progress.steps, .control = filter->control};
    const motes_status status = motes_particles_weigh(filter->self, log_likelihoods, &step);
    motes_filter_record(filter, &step, true);
    return motes_filter_outcome(filter, status);
}

motes_status motes_resample(const motes_options *options, const double *weights, size_t count,
                            uint32_t *ancestors, size_t draws) {
    MOTES_REQUIRE_POINTER(weights);
    MOTES_REQUIRE_POINTER(ancestors);
    motes_options whole;
    MOTES_TRY(motes_options_read(options, &whole));
    return motes_resample_weights(&whole, weights, count, ancestors, draws);
}
