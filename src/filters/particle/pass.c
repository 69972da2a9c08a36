/* What every operation on the particles shares: binding the model, and running a pass. */
#include "base/status.h"
#include "engine/mpi/ranks.h"
#include "filters/particle/particles.h"

motes_status motes_particles_check(const motes_particles *particles) {
    if (!particles->spoiled) return MOTES_OK;
    return motes_fail(
        MOTES_ERR_CALLBACK,
        "an earlier failure left the particles half changed: reset or load the filter");
}

motes_status motes_particles_agree(const motes_particles *particles, motes_status status) {
    return motes_ranks_agree(particles->options->ranks, status, 0);
}

static motes_status refresh_tables(motes_particles *particles) {
    const motes_model *model = particles->model;
    for (size_t k = 0; k < model->table_count; ++k) {
        if (particles->table_revisions[k] == model->table_revisions[k]) continue;
        particles->tables[k] = model->tables[k];
        const size_t bytes = model->tables[k].count * model->definition.tables[k].element_size;
        MOTES_TRY(
            particles->engine->ops->host_table(particles->engine, k, bytes, &particles->tables[k]));
        particles->table_revisions[k] = model->table_revisions[k];
    }
    return MOTES_OK;
}

motes_status motes_particles_bind(motes_particles *particles, void *context, uint64_t number,
                                  const double *control, const double *observation) {
    const motes_model *model = particles->model;
    if (!particles->plan.code->bind) return MOTES_OK;
    motes_inputs inputs = motes_model_inputs(model, number, control, observation);
    inputs.tables = particles->tables;
    inputs.origin = model->origin;
    motes_status status = refresh_tables(particles);
    if (status == MOTES_OK)
        status = motes_model_bind(model, particles->plan.code->bind, context, &inputs);
    return motes_particles_agree(particles, status);
}

motes_status motes_particles_kernel_status(motes_particles *particles, const void *context) {
    if (!particles->plan.code->status) return MOTES_OK;
    const motes_status status =
        motes_particles_agree(particles, particles->plan.code->status(context));
    if (status != MOTES_OK) particles->spoiled = true;
    return status;
}

motes_noise motes_particles_next_noise(motes_particles *particles) {
    return (motes_noise){particles->options->seed, particles->run.epoch++};
}

motes_status motes_particles_mark(motes_particles *particles, motes_stage stage) {
    motes_profile *profile = particles->profile;
    if (!profile) return MOTES_OK;
    const double earlier = profile->latest;
    MOTES_TRY(particles->engine->ops->clock(particles->engine, &profile->latest));
    if (stage < MOTES_STAGES) profile->seconds[stage] += profile->latest - earlier;
    return MOTES_OK;
}

motes_status motes_particles_pass(motes_particles *particles, motes_pass pass) {
    motes_engine *engine = particles->engine;
    particles->has_ancestors = false;
    MOTES_TRY(engine->ops->advance(engine, &pass));
    if (pass.move || pass.weigh) MOTES_TRY(motes_particles_kernel_status(particles, pass.context));
    MOTES_TRY(motes_particles_mark(particles, MOTES_STAGE_ADVANCE));
    if (pass.prior == MOTES_PRIOR_UNTOUCHED) return MOTES_OK;
    return engine->ops->summarize(engine, NULL, &particles->summary);
}

double motes_particles_log_total(const motes_particles *particles) {
    const int bits = MOTES_WEIGHT_BITS + particles->plan.mass_bits;
    return motes_log((double)particles->summary.mass * motes_power_of_two(-bits));
}
