/* Making a particle filter: what it needs, and which back end gets it. */
#include "base/memory.h"
#include "base/status.h"
#include "engine/device.h"
#include "engine/mpi/shared_engine.h"
#include "filters/particle/particles.h"

#include <stdlib.h>

/* Batches are small beside the particles, yet few for each row. */
enum { VALUES_IN_A_BATCH = 1 << 14, MOST_BATCHES = 256 };

/* With fewer particles, a lack of memory is not for want of the room that double takes. */
enum { LARGE_COUNT = 1000000 };

static uint32_t smaller(uint32_t a, uint32_t b) { return a < b ? a : b; }
static uint32_t larger(uint32_t a, uint32_t b) { return a > b ? a : b; }

static void plan_tallies(motes_particles *particles) {
    const motes_options *options = particles->options;
    motes_engine_plan *plan = &particles->plan;
    particles->axes = motes_particles_axes(particles->model, options);
    if (particles->axes.count == 0) return;
    const uint32_t for_modes =
        motes_most_bins(&particles->axes, plan->capacity, MOTES_MOST_SUMMED_DRAWS);
    const uint32_t for_probabilities = smaller(particles->model->discrete_states, plan->capacity);
    const uint32_t for_kld =
        motes_most_bins(&particles->axes, plan->capacity, motes_kld_most_draws(options));
    plan->most_summed_bins = larger(for_modes, for_probabilities);
    plan->most_bins = larger(plan->most_summed_bins, options->min_particle_count > 0 ? for_kld : 0);
}

static void make_plan(motes_particles *particles) {
    const motes_model *model = particles->model;
    const motes_options *options = particles->options;
    const motes_form form =
        options->filter == MOTES_RAO_BLACKWELLISED ? MOTES_MARGINAL : MOTES_SAMPLED;
    const uint32_t rows = model->definition.particles->rows[form];
    const uint32_t capacity = (uint32_t)options->particle_count;
    const uint32_t batch = larger(VALUES_IN_A_BATCH / rows, capacity / MOST_BATCHES / rows + 1);
    particles->plan =
        (motes_engine_plan){.options = options,
                            .code = model->definition.particles,
                            .form = form,
                            .rows = rows,
                            .capacity = capacity,
                            .batch = MOTES_TILE * motes_tiles_for(smaller(capacity, batch)),
                            .mass_bits = motes_mass_bits(capacity),
                            .feature_count = motes_particles_features(model, form, NULL),
                            .table_count = model->table_count};
    plan_tallies(particles);
}

static motes_status allocate(motes_particles *particles) {
    const motes_model *model = particles->model;
    motes_engine_plan *plan = &particles->plan;
    const size_t features = plan->feature_count;
    const motes_particle_code *widest = particles->wide_code ? particles->wide_code : plan->code;
    const char *purpose = "a filter";
    motes_feature *list = motes_allocate(features, sizeof *list, purpose);
    plan->features = list;
    particles->control = motes_allocate(model->controls, sizeof(double), purpose);
    particles->observation = motes_allocate(model->observations, sizeof(double), purpose);
    particles->context = motes_allocate(1, widest->context_size, purpose);
    particles->injection_context = motes_allocate(1, widest->context_size, purpose);
    particles->tables = motes_allocate(model->table_count, sizeof *particles->tables, purpose);
    particles->table_revisions = motes_allocate(model->table_count, sizeof(uint64_t), purpose);
    particles->moments = motes_allocate(motes_moments_size(features, motes_highest_order(features)),
                                        sizeof(motes_moments), purpose);
    particles->staging =
        motes_allocate((size_t)plan->batch * plan->rows, widest->value_size, purpose);
    particles->cluster_bins = motes_cluster_bins_allocate(plan->most_summed_bins);
    if (!list || !particles->control || !particles->observation || !particles->context ||
        !particles->injection_context || !particles->tables || !particles->table_revisions ||
        !particles->moments || !particles->staging || !particles->cluster_bins) {
        return MOTES_ERR_MEMORY;
    }
    motes_particles_features(model, plan->form, list);
    return motes_watch_create(&particles->watch, model);
}

static motes_status choose_backend(const motes_particles *particles, motes_engine_maker **maker) {
    const motes_options *options = particles->options;
    const motes_particle_code *code = particles->plan.code;
    *maker = motes_cpu_engine_create;
    if (options->backend == MOTES_BACKEND_CPU) return MOTES_OK;
    /* A caller that moves the particles itself must not be handed device pointers unasked. */
    if (options->backend == MOTES_BACKEND_AUTO && !code->cuda) return MOTES_OK;

    const motes_status found = motes_cuda_check(options->device, code->cuda);
    if (options->backend == MOTES_BACKEND_AUTO && found != MOTES_OK) return MOTES_OK;
    if (found != MOTES_OK)
        return motes_fail(found, "backend is cuda, but %s", motes_error_message());
    if (!code->cuda && code->bind) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "backend is cuda, but the model %s has no CUDA kernels",
                          particles->model->definition.name);
    }
    *maker = motes_cuda_engine_create;
    return MOTES_OK;
}

/* Makes the engine with room for the values of `code`, and sets it to the model's own. */
static motes_status make_engine(motes_particles *particles, motes_engine_maker *maker,
                                const motes_particle_code *code) {
    motes_engine_plan plan = particles->plan;
    plan.code = code;
    MOTES_TRY(particles->options->ranks
                  ? motes_shared_engine_create(&plan, maker, &particles->engine)
                  : maker(&plan, &particles->engine));
    particles->engine->ops->use_code(particles->engine, particles->plan.code);
    return MOTES_OK;
}

motes_status motes_particles_create(const motes_model *model, const motes_options *options,
                                    void **self) {
    MOTES_TRY(motes_particles_check_settings(model, options));
    motes_particles *particles = motes_allocate(1, sizeof *particles, "a filter");
    *self = particles;
    if (!particles) return MOTES_ERR_MEMORY;
    particles->model = model;
    particles->options = options;
    particles->wide_code = model->in_double;
    make_plan(particles);
    MOTES_TRY(allocate(particles));
    motes_engine_maker *maker = NULL;
    MOTES_TRY(choose_backend(particles, &maker));
    if (particles->wide_code) {
        const motes_status status = make_engine(particles, maker, particles->wide_code);
        /* A large filter that fits only in float stays in float, and warns. Ranks could disagree.
         */
        const bool may_do_without = options->particle_count >= LARGE_COUNT && !options->ranks;
        if (status != MOTES_ERR_MEMORY || !may_do_without) return status;
        if (particles->engine) particles->engine->ops->destroy(particles->engine);
        particles->engine = NULL;
        particles->wide_code = NULL;
    }
    return make_engine(particles, maker, particles->plan.code);
}

void motes_particles_destroy(void *self) {
    motes_particles *particles = self;
    if (particles->engine) particles->engine->ops->destroy(particles->engine);
    motes_watch_destroy(&particles->watch);
    free((void *)particles->plan.features);
    free(particles->control);
    free(particles->observation);
    free(particles->context);
    free(particles->injection_context);
    free(particles->tables);
    free(particles->table_revisions);
    free(particles->moments);
    free(particles->staging);
    free(particles->cluster_bins);
    free(particles);
}

static void diagnose(const void *self, motes_diagnostics *diagnostics) {
    const motes_particles *particles = self;
    const motes_particle_run *run = &particles->run;
    particles->engine->ops->diagnose(particles->engine, diagnostics);
    diagnostics->particle_count = run->count;
    diagnostics->effective_sample_size = motes_particles_effective_size(particles);
    diagnostics->resample_count = run->due_count;
    diagnostics->injected = run->due_injected;
    diagnostics->occupied_bins = run->occupied_bins;
    diagnostics->invalid_count = run->invalid_count;
    diagnostics->log_w_slow = run->log_w_slow;
    diagnostics->log_w_fast = run->log_w_fast;
}

static const char *warning(void *self) {
    motes_particles *particles = self;
    return motes_watch_warning(&particles->watch, particles->model);
}

const motes_family motes_particle_family = {
    .create = motes_particles_create,
    .destroy = motes_particles_destroy,
    .reset = motes_particles_reset,
    .step = motes_particles_step,
    .estimate = motes_particles_estimate,
    .transfer = motes_particles_transfer,
    .diagnose = diagnose,
    .warning = warning,
    .probabilities = motes_particles_probabilities,
};
