/* Resampling a bare array of weights, through a filter that exists for the call. */
#include "base/status.h"
#include "filters/options.h"
#include "filters/particle/particles.h"

#include <float.h>

static const motes_particle_code WEIGHTS_CODE = {.value_size = sizeof(float), .rows = {1}};
static const motes_model_definition WEIGHTS = {
    .abi = MOTES_MODEL_ABI, .name = "weights", .states = 1, .particles = &WEIGHTS_CODE};

static motes_status find_largest(const double *weights, size_t count, double *largest) {
    *largest = 0;
    for (size_t i = 0; i < count; ++i) {
        MOTES_REQUIRE(weights[i] >= 0 && weights[i] <= DBL_MAX, "weights[%zu] is %g", i,
                      weights[i]);
        *largest = motes_max(weights[i], *largest);
    }
    return *largest > 0 ? MOTES_OK : motes_fail(MOTES_ERR_DEGENERATE, "all weights are zero");
}

static motes_status draw_ancestors(motes_particles *particles, const double *weights, size_t count,
                                   uint32_t *ancestors, size_t draws) {
    motes_engine *engine = particles->engine;
    double largest = 0;
    MOTES_TRY(find_largest(weights, count, &largest));
    engine->ops->hold(engine, (motes_span){0, (uint32_t)count});
    float *log_weights = particles->staging;
    for (size_t done = 0; done < count; done += particles->plan.batch) {
        const motes_span span = motes_particles_batch(particles, 0, count, done);
        for (size_t i = 0; i < span.count; ++i)
            log_weights[i] = motes_log((float)(weights[done + i] / largest));
        MOTES_TRY(engine->ops->write(engine, particles->plan.rows, span, log_weights));
    }
    MOTES_TRY(motes_particles_pass(particles, (motes_pass){.prior = MOTES_PRIOR_WRITTEN}));

    motes_comb comb;
    MOTES_TRY(motes_particles_draw_comb(particles, (uint32_t)draws, &comb));
    for (size_t done = 0; done < draws; done += particles->plan.batch) {
        MOTES_TRY(engine->ops->fetch(engine, &comb,
                                     motes_particles_batch(particles, 0, draws, done),
                                     ancestors + done, NULL));
    }
    return MOTES_OK;
}

motes_status motes_resample_weights(const motes_options *options, const double *weights,
                                    size_t count, uint32_t *ancestors, size_t draws) {
    MOTES_REQUIRE(
        count >= 1 && count <= MOTES_MOST_PARTICLES && draws <= MOTES_MOST_PARTICLES,
        "there are %zu weights and %zu draws; both must be at most 2e9, with at least one weight",
        count, draws);
    const motes_options own = {.seed = options->seed,
                               .backend = options->backend,
                               .cpu_level = options->cpu_level,
                               .threads = options->threads,
                               .device = options->device,
                               .stream = options->stream,
                               .particle_count = count,
                               .resampler = options->resampler,
                               .resample_interval = 1};
    motes_model *model = NULL;
    void *particles = NULL;
    MOTES_TRY(motes_options_check(&own));
    motes_status status = motes_model_create(&WEIGHTS, &model);
    if (status == MOTES_OK) status = motes_particles_create(model, &own, &particles);
    if (status == MOTES_OK) status = draw_ancestors(particles, weights, count, ancestors, draws);
    if (particles) motes_particles_destroy(particles);
    motes_model_destroy(model);
    return status;
}
