/* Which options and models a particle filter can take. Each comparison also refuses NaN. */
#include "base/status.h"
#include "filters/particle/particles.h"

enum { MOST_TRIES = 100000000 };

#define REQUIRE_SETTING(name, condition, range)                                                    \
    MOTES_REQUIRE(condition, #name " is %.12g, and must be " range, (double)options->name)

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
    REQUIRE_SETTING(particle_count,
                    options->particle_count >= 1 && options->particle_count <= MOTES_MOST_PARTICLES,
                    "1 to 2e9: more particles than that fit in no filter's memory");
    REQUIRE_SETTING(min_particle_count, options->min_particle_count <= options->particle_count,
                    "at most particle_count");
    for (uint32_t k = 0; k < MOTES_GRID_AXES && options->bin_size[k] != 0; ++k) {
        MOTES_REQUIRE(isnormal(options->bin_size[k]) && options->bin_size[k] > 0,
                      "bin_size[%u] is %g, and must be positive", k, options->bin_size[k]);
        MOTES_REQUIRE(k < model->states, "bin_size[%u] is set, but the model has %u states", k,
                      model->states);
    }
    if (options->min_particle_count == 0) return MOTES_OK;
    MOTES_REQUIRE(options->bin_size[0] > 0 || model->discrete_states > 0,
                  "an adaptive count (min_particle_count) needs bin_size");
    REQUIRE_SETTING(kld_error, options->kld_error > 0 && isfinite(options->kld_error), "positive");
    REQUIRE_SETTING(kld_quantile, isfinite(options->kld_quantile), "finite");
    return MOTES_OK;
}

static motes_status check_resampling(const motes_options *options) {
    MOTES_REQUIRE((unsigned)options->resampler <= MOTES_RESIDUAL, "unknown resampler %d",
                  options->resampler);
    MOTES_REQUIRE((unsigned)options->resample_policy <= MOTES_RESAMPLE_PERIODIC,
                  "unknown resample_policy %d", options->resample_policy);
    REQUIRE_SETTING(resample_below, options->resample_below >= 0 && options->resample_below <= 1,
                    "0 to 1");
    REQUIRE_SETTING(resample_interval, options->resample_interval >= 1, "at least 1");
    return MOTES_OK;
}

static motes_status check_injection(const motes_options *options) {
    MOTES_REQUIRE((unsigned)options->injection <= MOTES_INJECT_ADAPTIVE, "unknown injection %d",
                  options->injection);
    if (options->injection == MOTES_INJECT_NONE) return MOTES_OK;
    MOTES_REQUIRE(options->resample_policy != MOTES_RESAMPLE_NEVER,
                  "injection is part of resampling, and resample_policy is never");
    REQUIRE_SETTING(injection_share, options->injection_share >= 0 && options->injection_share <= 1,
                    "0 to 1");
    if (options->injection == MOTES_INJECT_FIXED) return MOTES_OK;
    REQUIRE_SETTING(alpha_fast, options->alpha_fast > 0 && options->alpha_fast <= 1,
                    "above 0 and at most 1");
    REQUIRE_SETTING(alpha_slow,
                    options->alpha_slow >= 0 && options->alpha_slow < options->alpha_fast,
                    "at least 0 and below alpha_fast");
    REQUIRE_SETTING(injection_nu, options->injection_nu >= 1 && isfinite(options->injection_nu),
                    "at least 1");
    REQUIRE_SETTING(initial_w_slow,
                    options->initial_w_slow >= 0 && isfinite(options->initial_w_slow),
                    "0 or positive");
    REQUIRE_SETTING(initial_w_fast,
                    options->initial_w_fast >= 0 && isfinite(options->initial_w_fast),
                    "0 or positive");
    return MOTES_OK;
}

static motes_status check_rejection(const motes_options *options) {
    REQUIRE_SETTING(rejection_tries,
                    options->rejection_tries >= 1 && options->rejection_tries <= MOST_TRIES,
                    "1 to 1e8");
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
    MOTES_TRY(check_resampling(options));
    MOTES_TRY(check_injection(options));
    return options->filter == MOTES_REJECTION ? check_rejection(options) : MOTES_OK;
}
