/* Copying particles between the caller's rows of doubles and the engine, a batch at a time. */
#include "base/status.h"
#include "filters/particle/particles.h"

#include <float.h>
#include <inttypes.h>

/* Takes `count` values from place `from` of the staging area to every `stride`th double of `to`. */
static void unstage(const motes_particles *particles, size_t from, size_t count, double shift,
                    double *to, size_t stride) {
    const uint32_t size = particles->plan.code->value_size;
    for (size_t i = 0; i < count; ++i)
        to[i * stride] = motes_get_value(particles->staging, from + i, size) + shift;
}

/* A NULL `from` is zeros. */
static motes_status write_row(motes_particles *particles, uint32_t row, size_t count,
                              const double *from, size_t stride, double shift) {
    for (size_t done = 0; done < count; done += particles->plan.batch) {
        const motes_span span = motes_particles_batch(particles, 0, count, done);
        for (size_t i = 0; i < span.count; ++i) {
            motes_put_value(particles->staging, i, particles->plan.code->value_size,
                            from ? from[(done + i) * stride] - shift : 0);
        }
        MOTES_TRY(particles->engine->ops->write(particles->engine, row, span, particles->staging));
    }
    return MOTES_OK;
}

motes_status motes_particles_get(motes_particles *particles, size_t first, size_t count,
                                 double *states, double *log_weights) {
    motes_engine *engine = particles->engine;
    const motes_model *model = particles->model;
    MOTES_REQUIRE(first <= particles->run.count && count <= particles->run.count - first,
                  "asked for %zu particles from number %zu, and there are %" PRIu64, count, first,
                  particles->run.count);
    const double log_total = particles->summary.peak + motes_particles_log_total(particles);
    for (size_t done = 0; done < count; done += particles->plan.batch) {
        const motes_span span = motes_particles_batch(particles, first, count, done);
        for (uint32_t row = 0; states && row < model->states; ++row) {
            MOTES_TRY(engine->ops->read(engine, row, span, particles->staging));
            unstage(particles, 0, span.count, model->origin[row],
                    states + done * model->states + row, model->states);
        }
        if (!log_weights) continue;
        MOTES_TRY(engine->ops->read(engine, particles->plan.rows, span, particles->staging));
        unstage(particles, 0, span.count, -log_total, log_weights + done, 1);
    }
    return MOTES_OK;
}

static motes_status find_peak(const double *log_weights, size_t count, double *peak) {
    *peak = -INFINITY;
    for (size_t i = 0; i < count; ++i) {
        MOTES_REQUIRE(log_weights[i] < INFINITY, "log_weights[%zu] is %g", i, log_weights[i]);
        *peak = fmax(*peak, log_weights[i]);
    }
    MOTES_REQUIRE(isfinite(*peak), "log_weights gives every particle zero weight");
    return MOTES_OK;
}

static motes_status check_states(const motes_particles *particles, size_t count,
                                 const double *states) {
    const motes_model *model = particles->model;
    const double largest = particles->plan.code->value_size == sizeof(float) ? FLT_MAX : DBL_MAX;
    for (size_t k = 0; k < count * model->states; ++k) {
        const double value = states[k];
        const bool valid =
            model->discrete_states > 0
                ? value >= 0 && value < model->discrete_states && value == floor(value)
                : fabs(value) <= largest;
        MOTES_REQUIRE(valid, "particle %zu has the value %g, which is not a state of the model",
                      k / model->states, value);
    }
    return MOTES_OK;
}

static motes_status check_count(const motes_particles *particles, size_t count) {
    MOTES_REQUIRE(count >= 1 && count <= particles->options->particle_count,
                  "count is %zu, and must be 1 to particle_count (%" PRIu64 ")", count,
                  particles->options->particle_count);
    return MOTES_OK;
}

motes_status motes_particles_set(motes_particles *particles, size_t count, const double *states,
                                 const double *log_weights) {
    const motes_model *model = particles->model;
    MOTES_TRY(check_count(particles, count));
    MOTES_TRY(check_states(particles, count, states));
    MOTES_REQUIRE(!log_weights || particles->options->filter != MOTES_REJECTION,
                  "the rejection filter's particles have no weights");
    double peak = 0;
    if (log_weights) MOTES_TRY(find_peak(log_weights, count, &peak));

    if (motes_particles_can_widen(particles) &&
        motes_float_blurs_states(particles, count, states)) {
        motes_particles_use_double(particles, true);
    }
    motes_watch_look_again(&particles->watch);
    particles->engine->ops->hold(particles->engine, (motes_span){0, (uint32_t)count});
    particles->run.count = count;
    particles->run.due_count = particles->run.due_injected = 0;
    for (uint32_t row = 0; row < particles->plan.rows; ++row) {
        const bool given = row < model->states;
        MOTES_TRY(write_row(particles, row, count, given ? states + row : NULL, model->states,
                            given ? model->origin[row] : 0));
    }
    MOTES_TRY(write_row(particles, particles->plan.rows, count, log_weights, 1, peak));
    return motes_particles_pass(particles, (motes_pass){.prior = MOTES_PRIOR_WRITTEN});
}

motes_status motes_particles_sample(motes_particles *particles, size_t count, double *states) {
    const motes_model *model = particles->model;
    MOTES_TRY(check_count(particles, count));
    const motes_comb comb = motes_particles_comb(particles, (uint32_t)count, 0.5);
    for (size_t done = 0; done < count; done += particles->plan.batch) {
        const motes_span span = motes_particles_batch(particles, 0, count, done);
        MOTES_TRY(particles->engine->ops->fetch(particles->engine, &comb, span, NULL,
                                                particles->staging));
        for (size_t row = 0; row < model->states; ++row) {
            unstage(particles, row * span.count, span.count, model->origin[row],
                    states + done * model->states + row, model->states);
        }
    }
    return MOTES_OK;
}
