/* Moving the particles of a built-in model from float to double and back. The engine has room for
 * double from the start, so this allocates nothing. */
#include "base/status.h"
#include "filters/particle/particles.h"
#include "models/builtin/registry.h"

/* A start is blurred if float errs by more than this, and by more than a share of both its width
 * and the noise of a step. */
static const double HARMLESS_ERROR = 0x1p-12, HARMLESS_SHARE = 0x1p-5;

bool motes_particles_can_widen(const motes_particles *particles) {
    return particles->wide_code && particles->plan.code != particles->wide_code && !particles->lent;
}

static bool is_blurred(double centre, double width, double noise) {
    const double error = width > 0 ? motes_float_spacing(centre) / 4 : fabs((float)centre - centre);
    return error > fmax(HARMLESS_ERROR, HARMLESS_SHARE * fmax(width, noise));
}

bool motes_float_blurs_belief(motes_particles *particles, const motes_belief *belief) {
    const motes_model *model = particles->model;
    double noise[MOTES_MOST_BUILTIN_STATES];
    motes_rounding_find_noise(particles->watch.rounding, noise);
    for (size_t k = 0; k < model->states; ++k) {
        double centre = 0, width = 0;
        if (belief->kind == MOTES_BELIEF_BOX) {
            centre = fmax(fabs(belief->lower[k] - model->origin[k]),
                          fabs(belief->upper[k] - model->origin[k]));
            width = belief->upper[k] - belief->lower[k];
        } else if (belief->kind == MOTES_BELIEF_RING && k < 2) {
            centre = fabs(belief->landmark[k] - model->origin[k]) + fabs(belief->sighting[0]);
            width = sqrt(belief->variances[0]);
        } else if (belief->kind == MOTES_BELIEF_GAUSSIAN) {
            centre = belief->mean[k] - model->origin[k];
            width = belief->covariance ? sqrt(belief->covariance[k * model->states + k]) : 0;
        }
        if (is_blurred(centre, width, noise[k])) return true;
    }
    return false;
}

bool motes_float_blurs_states(motes_particles *particles, size_t count, const double *states) {
    const motes_model *model = particles->model;
    double noise[MOTES_MOST_BUILTIN_STATES];
    motes_rounding_find_noise(particles->watch.rounding, noise);
    for (size_t k = 0; k < count * model->states; ++k) {
        const size_t s = k % model->states;
        if (is_blurred(states[k] - model->origin[s], 0, noise[s])) return true;
    }
    return false;
}

static void run_code(motes_particles *particles, const motes_particle_code *code) {
    particles->plan.code = code;
    particles->engine->ops->use_code(particles->engine, code);
}

void motes_particles_use_double(motes_particles *particles, bool in_double) {
    const motes_particle_code *code =
        in_double ? particles->wide_code : particles->model->definition.particles;
    if (code == particles->plan.code) return;
    run_code(particles, code);
    memset(particles->context, 0, code->context_size);
    memset(particles->injection_context, 0, code->context_size);
}

static motes_status widen_batch(motes_particles *particles, uint32_t row, motes_span span) {
    motes_engine *engine = particles->engine;
    char *values = particles->staging;
    run_code(particles, particles->model->definition.particles);
    MOTES_TRY(engine->ops->read(engine, row, span, values));
    for (size_t i = span.count; i-- > 0;) {
        float narrow;
        memcpy(&narrow, values + i * sizeof narrow, sizeof narrow);
        memcpy(values + i * sizeof(double), &(double){narrow}, sizeof(double));
    }
    run_code(particles, particles->wide_code);
    return engine->ops->write(engine, row, span, values);
}

/* From the last value to the first, so that a double only covers floats that have been read. */
motes_status motes_particles_widen(motes_particles *particles) {
    const size_t count = particles->run.count, batch = particles->plan.batch;
    motes_particles_use_double(particles, true);
    for (uint32_t row = particles->plan.rows + 1; row-- > 0;) {
        for (size_t k = (count + batch - 1) / batch; k-- > 0;) {
            MOTES_TRY(
                widen_batch(particles, row, motes_particles_batch(particles, 0, count, k * batch)));
        }
    }
    return motes_particles_pass(particles, (motes_pass){.prior = MOTES_PRIOR_WRITTEN});
}
