#include "localize/planar/options.h"

#include "base/sized.h"
#include "localize/planar/option_list.h"

#include <motes/math.h>

static motes_localizer_options default_options(void) {
    motes_localizer_options options;
    motes_option_list_defaults(&motes_planar_options, &options);
    return options;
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

static motes_status check_options(const motes_localizer_options *options) {
    MOTES_TRY(motes_option_list_check(&motes_planar_options, options));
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
