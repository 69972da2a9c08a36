/* Carrying out a resampling. */
#include "base/status.h"
#include "filters/particle/particles.h"

#include <inttypes.h>

motes_comb motes_particles_comb(const motes_particles *particles, uint32_t draws, double offset) {
    const uint64_t mass = particles->summary.mass;
    return (motes_comb){
        .draws = draws, .offset = offset, .mass = mass, .scale = draws / (double)mass};
}

/* Replaces the weights by random numbers of offspring that add up to `draws`. */
static motes_status count_offspring(motes_particles *particles, uint32_t draws, motes_noise noise) {
    motes_engine *engine = particles->engine;
    const bool residual = particles->options->resampler == MOTES_RESIDUAL;
    motes_comb comb = motes_particles_comb(particles, draws, 0);
    uint64_t copies = 0;
    MOTES_TRY(engine->ops->split(engine, &comb, residual, &copies));
    if (residual) MOTES_TRY(engine->ops->summarize(engine, NULL, &particles->summary));

    comb = (motes_comb){
        .draws = draws - (uint32_t)copies, .noise = noise, .mass = particles->summary.mass};
    MOTES_TRY(engine->ops->scatter(engine, &comb));
    return engine->ops->summarize(engine, NULL, &particles->summary);
}

motes_status motes_particles_draw_comb(motes_particles *particles, uint32_t draws,
                                       motes_comb *comb) {
    const motes_resampler resampler = particles->options->resampler;
    const motes_noise noise = motes_particles_next_noise(particles);
    if (draws > 0 && (resampler == MOTES_MULTINOMIAL || resampler == MOTES_RESIDUAL)) {
        MOTES_TRY(count_offspring(particles, draws, noise));
        *comb = motes_particles_comb(particles, draws, 0.5);
        return MOTES_OK;
    }
    *comb = motes_particles_comb(particles, draws, motes_comb_stratum(noise, 0));
    comb->stratified = resampler == MOTES_STRATIFIED;
    comb->noise = noise;
    return MOTES_OK;
}

motes_status motes_particles_select(motes_particles *particles, uint32_t count, uint32_t injected,
                                    bool keep_ancestors) {
    motes_engine *engine = particles->engine;
    motes_particle_run *run = &particles->run;
    if (injected > 0) { /* First, as it may still refuse. */
        MOTES_TRY(motes_particles_bind(particles, particles->injection_context, run->observed_step,
                                       particles->control, particles->observation));
    }
    const uint32_t kept = count - injected;
    motes_selection selection = {
        .next = {0, count}, .gathered = {0, kept}, .keep_ancestors = keep_ancestors};
    MOTES_TRY(motes_particles_draw_comb(particles, kept, &selection.comb));
    MOTES_TRY(engine->ops->select(engine, &selection));
    run->count = count;
    run->due_count = run->due_injected = run->updates_unresampled = 0;
    if (injected == 0) return MOTES_OK;

    const motes_fresh fresh = {.span = {kept, injected},
                               .noise = motes_particles_next_noise(particles),
                               .injected = true,
                               .context = particles->injection_context};
    MOTES_TRY(engine->ops->draw(engine, &fresh));
    return motes_particles_kernel_status(particles, fresh.context);
}

motes_status motes_particles_resample(motes_particles *particles, size_t count, size_t injected) {
    const uint64_t capacity = particles->options->particle_count;
    if (count == 0) count = particles->run.count;
    MOTES_REQUIRE(count <= capacity, "cannot resample to %zu particles: particle_count is %" PRIu64,
                  count, capacity);
    MOTES_REQUIRE(injected <= count, "cannot inject %zu of %zu particles", injected, count);
    MOTES_REQUIRE(injected == 0 || particles->plan.code->bind,
                  "the model has no code to draw particles with, which injection needs");
    MOTES_TRY(motes_particles_select(particles, (uint32_t)count, (uint32_t)injected, true));
    MOTES_TRY(
        motes_particles_pass(particles, (motes_pass){.gather = true, .prior = MOTES_PRIOR_EQUAL}));
    particles->has_ancestors = true;
    return MOTES_OK;
}

motes_status motes_particles_view(motes_particles *particles, motes_particle_view *view) {
    const motes_particle_run *run = &particles->run;
    if (run->due_count > 0)
        MOTES_TRY(motes_particles_resample(particles, run->due_count, run->due_injected));
    particles->lent = true;
    particles->engine->ops->view(particles->engine, view);
    if (!particles->has_ancestors) view->ancestors = NULL;
    return MOTES_OK;
}
