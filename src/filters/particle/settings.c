/* Which models and combinations of options a particle filter can take. */
#include "base/status.h"
#include "filters/particle/particles.h"

#include <inttypes.h>

static motes_status check_model(const motes_model *model, const motes_options *options) {
    const motes_particle_code *code = model->definition.particles;
    const char *lack = NULL;
    if (!code) {
        lack = model->structure == MOTES_LINEAR_MODEL
                   ? "runs as particles with at most 32 states and 32 observations"
                   : "has no code for particles";
    } else if (options->filter == MOTES_REJECTION && !code->can_reject) {
        lack = "has no discrete observations to match, which the rejection filter needs";
    } else if (options->filter == MOTES_RAO_BLACKWELLISED && code->rows[MOTES_MARGINAL] == 0) {
        lack = "declares no linear states, which the Rao-Blackwellised filter needs";
    } else if (options->injection != MOTES_INJECT_NONE && !code->bind) {
        lack = "has no code to draw particles with, which injection needs";
    }
    return lack ? motes_fail(MOTES_ERR_UNSUPPORTED, "the model %s %s", model->definition.name, lack)
                : MOTES_OK;
}

static motes_status check_counts(const motes_model *model, const motes_options *options) {
    MOTES_REQUIRE(options->min_particle_count <= options->particle_count,
                  "min_particle_count is %" PRIu64 ", and must be at most particle_count",
                  options->min_particle_count);
    for (uint32_t k = 0; k < MOTES_GRID_AXES && options->bin_size[k] != 0; ++k) {
        MOTES_REQUIRE(isnormal(options->bin_size[k]) && options->bin_size[k] > 0,
                      "bin_size[%u] is %g, and must be positive", k, options->bin_size[k]);
        MOTES_REQUIRE(k < model->states, "bin_size[%u] is set, but the model has %u states", k,
                      model->states);
    }
    if (options->min_particle_count == 0) return MOTES_OK;
    MOTES_REQUIRE(options->bin_size[0] > 0 || model->discrete_states > 0,
                  "an adaptive count (min_particle_count) needs bin_size");
    return MOTES_OK;
}

static motes_status check_injection(const motes_options *options) {
    if (options->injection == MOTES_INJECT_NONE) return MOTES_OK;
    MOTES_REQUIRE(options->resample_policy != MOTES_RESAMPLE_NEVER,
                  "injection is part of resampling, and resample_policy is never");
    MOTES_REQUIRE(options->injection != MOTES_INJECT_ADAPTIVE ||
                      options->alpha_slow < options->alpha_fast,
                  "alpha_slow is %.12g, and must be below alpha_fast", options->alpha_slow);
    return MOTES_OK;
}

static motes_status check_rejection(const motes_options *options) {
    MOTES_REQUIRE(options->injection == MOTES_INJECT_NONE && options->min_particle_count == 0,
                  "the rejection filter does not resample, so it takes neither injection nor "
                  "min_particle_count");
    MOTES_REQUIRE(!options->ranks,
                  "the rejection filter picks among all particles at every try, so "
                  "it cannot be spread over ranks");
    return MOTES_OK;
}

motes_status motes_particles_check_settings(const motes_model *model,
                                            const motes_options *options) {
    MOTES_TRY(check_model(model, options));
    MOTES_TRY(check_counts(model, options));
    MOTES_TRY(check_injection(options));
    return options->filter == MOTES_REJECTION ? check_rejection(options) : MOTES_OK;
}
