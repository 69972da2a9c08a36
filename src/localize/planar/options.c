#include "localize/planar/options.h"

#include "base/sized.h"

#include <motes/math.h>

static motes_localizer_options default_options(void) {
    return (motes_localizer_options){.struct_size = sizeof(motes_localizer_options),
                                     .max_beams = 90,
                                     .alpha = {0.015, 0.006, 0.006, 0.005, 0.005},
                                     .update_min_d = 0.1,
                                     .update_min_a = 0.1,
                                     .z_hit = 0.9,
                                     .z_rand = 0.1,
                                     .z_short = 0.05,
                                     .z_max = 0.05,
                                     .sigma_hit = 0.05,
                                     .lambda_short = 0.1,
                                     .laser_likelihood_max_dist = 2,
                                     .beam_skip_distance = 0.5,
                                     .beam_skip_threshold = 0.3,
                                     .beam_skip_error_threshold = 0.9,
                                     .recovery_alpha_slow = 0.001,
                                     .recovery_alpha_fast = 0.1,
                                     .lost_below = 0.7};
}

static motes_options default_filter_options(void) {
    motes_options options;
    motes_options_defaults(&options, sizeof options);
    options.particle_count = 1000000;
    options.min_particle_count = 8000;
    options.bin_size[0] = options.bin_size[1] = 0.5;
    options.bin_size[2] = MOTES_PI / 18;
    return options;
}

motes_status motes_localizer_defaults(motes_localizer_options *options, size_t size,
                                      motes_options *filter_options, size_t filter_size) {
    const motes_localizer_options ours = default_options();
    const motes_options for_filter = default_filter_options();
    MOTES_TRY(motes_write_defaults(options, size, &ours, sizeof ours, "options"));
    return motes_write_defaults(filter_options, filter_size, &for_filter, sizeof for_filter,
                                "filter_options");
}

static motes_status check_numbers(const motes_localizer_options *options) {
    const double tiny = 1e-6, huge = 1e6; /* Squares and cubes of these still fit a float. */
#define RULE(field, least, most)                                                                   \
    { #field, options->field, least, most }
    const struct {
        const char *name;
        double value, least, most;
    } rules[] = {{"alpha1", options->alpha[0], 0, huge},
                 {"alpha2", options->alpha[1], 0, huge},
                 {"alpha3", options->alpha[2], 0, huge},
                 {"alpha4", options->alpha[3], 0, huge},
                 {"alpha5", options->alpha[4], 0, huge},
                 RULE(update_min_d, 0, INFINITY),
                 RULE(update_min_a, 0, INFINITY),
                 RULE(z_hit, 0, huge),
                 RULE(z_rand, 0, huge),
                 RULE(z_short, 0, huge),
                 RULE(z_max, 0, huge),
                 RULE(sigma_hit, tiny, huge),
                 RULE(lambda_short, 0, huge),
                 RULE(laser_likelihood_max_dist, tiny, huge),
                 RULE(laser_min_range, -INFINITY, huge),
                 RULE(laser_max_range, -INFINITY, INFINITY),
                 RULE(beam_skip_distance, 0, huge),
                 RULE(beam_skip_threshold, 0, 1),
                 RULE(beam_skip_error_threshold, 0, huge),
                 RULE(recovery_alpha_slow, 0, 1),
                 RULE(recovery_alpha_fast, 0, 1),
                 RULE(lost_below, 0, 1)};
#undef RULE
    for (size_t k = 0; k < MOTES_COUNT_OF(rules); ++k) {
        MOTES_REQUIRE(rules[k].value >= rules[k].least && rules[k].value <= rules[k].most,
                      "%s is %g; it must be from %g to %g", rules[k].name, rules[k].value,
                      rules[k].least, rules[k].most);
    }
    return MOTES_OK;
}

static motes_status check_options(const motes_localizer_options *options) {
    MOTES_REQUIRE((unsigned)options->motion_model <= MOTES_MOTION_OMNI,
                  "motion_model %d is unknown", (int)options->motion_model);
    MOTES_REQUIRE((unsigned)options->laser_model <= MOTES_LASER_NAV2_BEAM,
                  "laser_model %d is unknown", (int)options->laser_model);
    MOTES_REQUIRE((unsigned)options->recovery <= MOTES_RECOVERY_NONE, "recovery %d is unknown",
                  (int)options->recovery);
    MOTES_TRY(check_numbers(options));
    MOTES_REQUIRE(options->z_hit + options->z_rand > 0, "z_hit and z_rand are both 0");
    MOTES_REQUIRE(options->laser_max_range <= 0 ||
                      options->laser_max_range > options->laser_min_range,
                  "laser_max_range is %g; it must be above laser_min_range, which is %g",
                  options->laser_max_range, options->laser_min_range);
    return MOTES_OK;
}

motes_status motes_localizer_options_read(const motes_localizer_options *given,
                                          const motes_options *given_for_filter,
                                          motes_localizer_options *options,
                                          motes_options *filter_options) {
    *options = default_options();
    *filter_options = default_filter_options();
    if (given) MOTES_TRY(motes_read_sized(options, sizeof *options, given, "options"));
    if (given_for_filter) {
        MOTES_TRY(motes_read_sized(filter_options, sizeof *filter_options, given_for_filter,
                                   "filter_options"));
    }
    MOTES_REQUIRE(filter_options->filter == MOTES_PARTICLE, "a localizer needs a particle filter");
    const double *bins = filter_options->bin_size;
    MOTES_REQUIRE(bins[0] > 0 && bins[1] > 0 && bins[2] > 0,
                  "a localizer needs all three of bin_size: see motes_localizer_defaults()");
    /* So that lowering the largest count alone works. */
    if (filter_options->min_particle_count > filter_options->particle_count)
        filter_options->min_particle_count = filter_options->particle_count;
    return check_options(options);
}
