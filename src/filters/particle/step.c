/* Predicting and updating. */
#include "base/status.h"
#include "filters/particle/particles.h"

#include <inttypes.h>

static motes_order expected_moments(motes_particles *particles) {
    const motes_order expected = particles->order_asked;
    particles->order_asked = MOTES_NO_MOMENTS;
    return expected;
}

static void remember_observation(motes_particles *particles, const motes_step *step) {
    const motes_model *model = particles->model;
    particles->run.observed_step = step->number;
    memcpy(particles->control, step->control, model->controls * sizeof(double));
    memcpy(particles->observation, step->observation ? step->observation : model->missing,
           model->observations * sizeof(double));
}

/* Runs a pass that weighs, and does all that follows from its weights. */
static motes_status update(motes_particles *particles, motes_pass pass, motes_step *step) {
    pass.prior = pass.gather ? MOTES_PRIOR_EQUAL : MOTES_PRIOR_CARRIED;
    pass.shift = particles->summary.peak;
    pass.moments = expected_moments(particles);
    const double log_before = pass.gather ? motes_log((double)particles->run.count)
                                          : motes_particles_log_total(particles);
    MOTES_TRY(motes_particles_pass(particles, pass));

    step->taken = true;
    step->log_likelihood =
        particles->summary.peak + (motes_particles_log_total(particles) - log_before);
    particles->run.invalid_count = particles->summary.invalid;
    const bool degenerate = particles->summary.mass == 0;
    if (degenerate) {
        const motes_pass undo = {.prior = pass.gather ? MOTES_PRIOR_EQUAL : MOTES_PRIOR_FORMER};
        MOTES_TRY(motes_particles_pass(particles, undo));
    }
    remember_observation(particles, step);
    MOTES_TRY(motes_particles_decide(particles, step->log_likelihood));
    MOTES_TRY(motes_particles_mark(particles, MOTES_STAGE_SUMMARIZE));
    const bool has_lost = degenerate || particles->run.invalid_count > 0;
    return has_lost ? motes_particles_report_lost(particles, degenerate) : MOTES_OK;
}

static motes_status reject(motes_particles *particles, motes_step *step) {
    const motes_options *options = particles->options;
    const motes_rejection rejection = {.noise = {options->seed, particles->run.epoch},
                                       .tries = options->rejection_tries,
                                       .move = step->predict};
    uint64_t tries = 0;
    MOTES_TRY(
        particles->engine->ops->reject(particles->engine, particles->context, rejection, &tries));
    if (tries == 0) {
        return motes_fail(MOTES_ERR_EXHAUSTED,
                          "a particle did not produce the observation in %" PRIu64
                          " tries (rejection_tries)",
                          options->rejection_tries);
    }
    ++particles->run.epoch;
    const motes_pass adopt = {
        .gather = true, .prior = MOTES_PRIOR_EQUAL, .moments = expected_moments(particles)};
    MOTES_TRY(motes_particles_pass(particles, adopt));

    /* Trying until N succeed is negative binomial: (N - 1) / (tries - 1) has no bias. */
    const double count = (double)particles->run.count, less = count > 1;
    step->taken = true;
    step->log_likelihood = motes_log((count - less) / ((double)tries - less));
    remember_observation(particles, step);
    return MOTES_OK;
}

/* Tries the step on a few particles, and acts on what float would lose. */
static motes_status look_ahead(motes_particles *particles, const motes_step *step,
                               motes_look look) {
    motes_watch *watch = &particles->watch;
    const uint32_t count = (uint32_t)fmin(MOTES_ROUNDING_SAMPLE, (double)particles->run.count);
    const motes_comb comb = motes_particles_comb(particles, count, 0.5);
    MOTES_TRY(particles->engine->ops->fetch(particles->engine, &comb, (motes_span){0, count}, NULL,
                                            particles->staging));
    motes_inputs inputs =
        motes_model_inputs(particles->model, step->number, step->control, step->observation);
    inputs.origin = particles->model->origin;
    if (!motes_rounding_begin(watch->rounding, &inputs, particles->staging, count)) return MOTES_OK;
    const motes_loss none = {0};
    const bool can_widen = motes_particles_can_widen(particles);
    const double ahead = can_widen ? MOTES_LONGEST_GAP : 0; /* Turn before any harm is done. */
    const motes_loss moving = step->predict ? motes_rounding_move(watch->rounding, ahead) : none;
    const motes_loss weighing = look.weigh ? motes_rounding_weigh(watch->rounding) : none;

    if (!can_widen) {
        if (look.move) motes_watch_note(watch, &watch->run.moves, moving);
        if (look.weigh) motes_watch_note(watch, &watch->run.weighings, weighing);
    } else if (fmax(look.move ? moving.excess : 0, weighing.excess) > 1) {
        MOTES_TRY(motes_particles_widen(particles));
        return motes_particles_bind(particles, particles->context, step->number, step->control,
                                    step->observation);
    }
    return MOTES_OK;
}

static motes_status keep_watch(motes_particles *particles, const motes_step *step) {
    if (particles->plan.code->value_size != sizeof(float)) return MOTES_OK;
    const motes_look look = motes_watch_count(&particles->watch, particles->model, step->predict,
                                              step->control, step->observation);
    return look.move || look.weigh ? look_ahead(particles, step, look) : MOTES_OK;
}

motes_status motes_particles_step(void *self, motes_step *step) {
    motes_particles *particles = self;
    const motes_particle_run *run = &particles->run;
    MOTES_TRY(motes_particles_check(particles));
    MOTES_TRY(motes_particles_bind(particles, particles->context, step->number, step->control,
                                   step->observation));
    MOTES_TRY(keep_watch(particles, step));
    if (step->observation && particles->options->filter == MOTES_REJECTION)
        return reject(particles, step);

    MOTES_TRY(motes_particles_mark(particles, MOTES_STAGES));
    const motes_particle_code *code = particles->plan.code;
    motes_pass pass = {.context = particles->context,
                       .gather = run->due_count > 0,
                       .move = step->predict && code->bind,
                       .weigh = step->observation && code->bind};
    if (pass.gather) {
        MOTES_TRY(motes_particles_select(particles, (uint32_t)run->due_count,
                                         (uint32_t)run->due_injected, particles->profile != NULL));
        MOTES_TRY(motes_particles_mark(particles, MOTES_STAGE_RESAMPLE));
    }
    if (pass.move) pass.noise = motes_particles_next_noise(particles);
    pass.guided =
        pass.move && pass.weigh && code->has_proposal && particles->plan.form == MOTES_SAMPLED;
    if (pass.weigh) return update(particles, pass, step);

    pass.prior = pass.gather ? MOTES_PRIOR_EQUAL : MOTES_PRIOR_UNTOUCHED;
    MOTES_TRY(motes_particles_pass(particles, pass));
    step->taken = true;
    return MOTES_OK;
}

motes_status motes_particles_weigh(motes_particles *particles, const void *log_likelihoods,
                                   motes_step *step) {
    MOTES_REQUIRE(particles->options->filter != MOTES_REJECTION,
                  "the rejection filter's particles have no weights");
    particles->lent = true;
    return update(particles, (motes_pass){.log_likelihoods = log_likelihoods}, step);
}
