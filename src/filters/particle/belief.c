/* Drawing the particles of an initial belief. */
#include "base/covariance.h"
#include "base/memory.h"
#include "base/status.h"
#include "filters/particle/particles.h"
#include "models/builtin/registry.h"

#include <stdlib.h>

static void set_centre(const motes_particles *particles, const double *point, size_t count,
                       double *centre) {
    for (size_t k = 0; k < count; ++k) centre[k] = point[k] - particles->model->origin[k];
}

/* A marginal particle samples only the nonlinear states. What is left of the root's last block,
 * times its transpose, is the covariance of the linear ones given those. */
static void leave_linear_states(const motes_particles *particles, double *centre, double *root) {
    const size_t states = particles->model->states;
    const size_t first = states - particles->plan.code->linear_states;
    double *covariance = centre + particles->plan.code->rows[MOTES_SAMPLED];
    for (size_t i = first; i < states; ++i) {
        for (size_t j = first; j <= i; ++j, ++covariance) {
            for (size_t k = first; k <= j; ++k)
                *covariance += root[i * states + k] * root[j * states + k];
        }
    }
    for (size_t i = first; i < states; ++i) {
        for (size_t j = first; j <= i; ++j) root[i * states + j] = 0;
    }
}

static motes_status accumulate_probabilities(const motes_model *model, const motes_belief *belief,
                                             double *running) {
    MOTES_REQUIRE(model->discrete_states > 0,
                  "the model %s has no discrete states to give probabilities to",
                  model->definition.name);
    MOTES_REQUIRE(belief->probability_count == model->discrete_states,
                  "there are %zu probabilities for %u states", belief->probability_count,
                  model->discrete_states);
    double sum = 0;
    for (size_t k = 0; k < model->discrete_states; ++k)
        running[k] = sum += belief->probabilities[k];
    MOTES_REQUIRE(fabs(sum - 1) < 1e-3, "the probabilities sum to %g, not 1", sum);
    for (size_t k = 0; k < model->discrete_states; ++k) running[k] /= sum;
    return MOTES_OK;
}

/* Values that a spread has after its centre. */
static size_t shape_size(const motes_belief *belief, size_t states) {
    switch (belief->kind) {
    case MOTES_BELIEF_GAUSSIAN: return belief->covariance ? states * states : 0;
    case MOTES_BELIEF_BOX: return states;
    case MOTES_BELIEF_RING: return 4;
    default: return belief->probability_count;
    }
}

static motes_status describe(const motes_particles *particles, const motes_belief *belief,
                             double *centre, motes_spread_kind *kind) {
    const motes_model *model = particles->model;
    double *shape = centre + particles->plan.rows;
    if (belief->kind == MOTES_BELIEF_PROBABILITIES) {
        *kind = MOTES_SPREAD_CATEGORICAL;
        return accumulate_probabilities(model, belief, shape);
    }
    MOTES_REQUIRE(model->discrete_states == 0 || (belief->mean && !belief->covariance),
                  "a discrete model starts from probabilities or from one state");
    if (belief->kind == MOTES_BELIEF_BOX) {
        *kind = MOTES_SPREAD_BOX;
        set_centre(particles, belief->lower, model->states, centre);
        for (size_t k = 0; k < model->states; ++k) {
            shape[k] = belief->upper[k] - belief->lower[k];
            centre[k] += shape[k] / 2;
        }
    } else if (belief->kind == MOTES_BELIEF_RING) {
        *kind = MOTES_SPREAD_RING;
        set_centre(particles, (double[]){belief->landmark[0], belief->landmark[1], 0}, 3, centre);
        for (size_t k = 0; k < 2; ++k) {
            shape[k] = belief->sighting[k];
            shape[2 + k] = sqrt(belief->variances[k]);
        }
    } else {
        *kind = belief->covariance ? MOTES_SPREAD_GAUSSIAN : MOTES_SPREAD_POINT;
        set_centre(particles, belief->mean, model->states, centre);
        if (!belief->covariance) return MOTES_OK;
        MOTES_TRY(motes_covariance_root(model->states, belief->covariance, "covariance", shape));
        if (particles->plan.form == MOTES_MARGINAL) leave_linear_states(particles, centre, shape);
    }
    return MOTES_OK;
}

/* Each run starts in float if it can, so that it does not depend on the runs before it. */
static void choose_precision(motes_particles *particles, const motes_belief *belief) {
    if (!particles->wide_code || particles->lent) return;
    motes_particles_use_double(particles, motes_float_blurs_belief(particles, belief));
}

/* Binds the context for the model's own initial belief. */
static motes_status prepare_own_start(motes_particles *particles) {
    const motes_particle_code *earlier = particles->plan.code;
    MOTES_TRY(motes_particles_bind(particles, particles->context, 0, NULL, NULL));
    if (!particles->wide_code) return MOTES_OK;
    double mean[MOTES_MOST_BUILTIN_STATES];
    double covariance[MOTES_MOST_BUILTIN_STATES * MOTES_MOST_BUILTIN_STATES];
    motes_rounding_find_start(particles->watch.rounding, mean, covariance);
    choose_precision(
        particles, &(motes_belief){MOTES_BELIEF_GAUSSIAN, .mean = mean, .covariance = covariance});
    if (particles->plan.code == earlier) return MOTES_OK;
    if (motes_particles_bind(particles, particles->context, 0, NULL, NULL) == MOTES_OK) {
        return MOTES_OK;
    }
    motes_particles_use_double(particles, true); /* Some setting is beyond the range of float. */
    return motes_particles_bind(particles, particles->context, 0, NULL, NULL);
}

/* With a NULL `spread` the model draws the particles. */
static motes_status draw(motes_particles *particles, const motes_spread *spread) {
    motes_engine *engine = particles->engine;
    const motes_model *model = particles->model;
    const motes_fresh fresh = {.span = {0, (uint32_t)particles->options->particle_count},
                               .noise = {particles->options->seed, particles->run.epoch},
                               .context = particles->context,
                               .spread = spread};
    MOTES_TRY(engine->ops->draw(engine, &fresh));
    ++particles->run.epoch;
    motes_particles_restart_policy(particles);
    motes_watch_reset(&particles->watch, model);
    memset(particles->control, 0, model->controls * sizeof(double));
    memcpy(particles->observation, model->missing, model->observations * sizeof(double));
    particles->spoiled = false;
    particles->order_asked = MOTES_NO_MOMENTS;
    if (!spread) MOTES_TRY(motes_particles_kernel_status(particles, particles->context));
    return motes_particles_pass(particles, (motes_pass){.prior = MOTES_PRIOR_EQUAL});
}

static motes_status start_from(motes_particles *particles, const motes_belief *belief) {
    const motes_model *model = particles->model;
    const motes_belief at_origin = {.kind = MOTES_BELIEF_GAUSSIAN, .mean = model->origin};
    if (belief->kind == MOTES_BELIEF_MODEL && particles->plan.code->bind) {
        MOTES_TRY(prepare_own_start(particles));
        return draw(particles, NULL);
    }
    if (belief->kind == MOTES_BELIEF_MODEL) belief = &at_origin;

    motes_spread spread = {.rows = particles->plan.rows,
                           .states = model->states,
                           .value_count = particles->plan.rows + shape_size(belief, model->states)};
    double *values = motes_allocate(spread.value_count, sizeof *values, "a belief");
    spread.values = values;
    motes_status status =
        values ? describe(particles, belief, values, &spread.kind) : MOTES_ERR_MEMORY;
    status = motes_particles_agree(particles, status);
    if (status == MOTES_OK) {
        choose_precision(particles, belief);
        status = draw(particles, &spread);
    }
    free(values);
    return status;
}

motes_status motes_particles_reset(void *self, const motes_belief *belief) {
    motes_particles *particles = self;
    if (!belief->rewinds_noise) return start_from(particles, belief);
    const uint64_t earlier_epoch = particles->run.epoch;
    particles->run.epoch = 0;
    const motes_status status = start_from(particles, belief);
    if (status != MOTES_OK) particles->run.epoch = earlier_epoch;
    return status;
}
