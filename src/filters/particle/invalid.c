/* Saying why particles lost all their weight. */
#include "base/status.h"
#include "filters/particle/particles.h"

#include <inttypes.h>

/* Enough particles are read to expect this many of the lost among them. */
enum { EXPECTED_LOST = 64 };

/* The first state that is not finite in one of the first `count` particles; `states` if none is. */
static motes_status find_broken_state(motes_particles *particles, size_t count, uint32_t *state) {
    motes_engine *engine = particles->engine;
    const uint32_t size = particles->plan.code->value_size;
    for (*state = 0; *state < particles->model->states; ++*state) {
        for (size_t done = 0; done < count; done += particles->plan.batch) {
            const motes_span span = motes_particles_batch(particles, 0, count, done);
            MOTES_TRY(engine->ops->read(engine, *state, span, particles->staging));
            for (size_t i = 0; i < span.count; ++i) {
                if (!isfinite(motes_get_value(particles->staging, i, size))) return MOTES_OK;
            }
        }
    }
    return MOTES_OK;
}

motes_status motes_particles_report_lost(motes_particles *particles, bool all) {
    const uint64_t invalid = particles->run.invalid_count, count = particles->run.count;
    const uint64_t enough = EXPECTED_LOST * count / (invalid > 0 ? invalid : count);
    uint32_t state = 0;
    MOTES_TRY(find_broken_state(particles, enough < count ? enough : count, &state));
    const bool is_broken = state < particles->model->states;
    const char *fate = all ? "no other had any weight" : "were given zero weight";

    if (is_broken) {
        return motes_fail(invalid > 0 ? MOTES_ERR_NUMERIC : MOTES_ERR_DEGENERATE,
                          "%s became NaN or infinite when the particles were drawn or moved: "
                          "%" PRIu64 " of %" PRIu64 " could not be weighed, and %s",
                          motes_label_state(particles->model, state).text,
                          invalid > 0 ? invalid : count, count, fate);
    }
    if (invalid == 0) {
        return motes_fail(MOTES_ERR_DEGENERATE, "the observation gave every particle zero weight");
    }
    return motes_fail(MOTES_ERR_NUMERIC,
                      "%" PRIu64 " of %" PRIu64 " particles had a log-likelihood of NaN or "
                      "+infinity, and %s",
                      invalid, count, fate);
}
