/* Moving the particles of a built-in model from float to double and back. The engine has room for
 * double from the start, so this allocates nothing. */
#include "base/status.h"
#include "filters/particle/particles.h"

/* A start is blurred if float errs by more than this, and by more than a share of its width. */
static const double HARMLESS_ERROR = 0x1p-12, HARMLESS_SHARE = 0x1p-8;

bool motes_particles_can_widen(const motes_particles *particles) {
    return particles->wide_code && particles->plan.code != particles->wide_code && !particles->lent;
}

bool motes_float_blurs(double centre, double width) {
    const double error = width > 0 ? motes_float_spacing(centre) / 4 : fabs((float)centre - centre);
    return error > fmax(HARMLESS_ERROR, HARMLESS_SHARE * width);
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
