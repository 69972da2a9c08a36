/* To add an option, append an entry to OPTIONS and run scripts/mirrors.py. The order is ABI. */
#include "localize/planar/option_list.h"

#include "base/status.h"

#include <math.h>
#include <motes/localize.h>

#define MOTES_OPTION_STRUCT motes_localizer_options

/* Squares and cubes of numbers within these still fit a float. */
#define FACTOR MOTES_FROM_TO(0, 1e6)
#define LENGTH MOTES_FROM_TO(1e-6, 1e6)

static const char MODELS[] = "The models";
static const char MOTION[] = "Motion";
static const char LASER[] = "The laser";
static const char SKIPPING[] = "Skipping beams";
static const char RECOVERY[] = "Recovery";

/* clang-format off */
static const motes_option OPTIONS[] = {
    {MOTES_CHOICE(motion_model, motes_motion_model, "robust", "differential", "omni"),
     .group = MODELS,
     .help = "How odometry errs."},
    {MOTES_CHOICE(laser_model, motes_laser_model, "field", "nav2_field", "nav2_field_prob",
                  "nav2_beam"),
     .group = MODELS,
     .help = "How a scan is weighed."},
    {MOTES_FIELD(max_beams, COUNT32), .initial = {90}, .group = MODELS,
     .help = "How many readings of a scan to use. Below 2, scans are not weighed."},

    {MOTES_ARRAY(alpha, NUMBER, 5), .initial = {0.015, 0.006, 0.006, 0.005, 0.005}, .range = FACTOR,
     .counts_from_one = true, .group = MOTION,
     .help = "Variance factors: turn from turn, turn from travel, travel from travel, travel from "
             "turn, and sideways from travel."},
    {MOTES_FIELD(update_min_d, NUMBER), .initial = {0.1}, .range = MOTES_FROM_TO(0, INFINITY),
     .group = MOTION,
     .help = "A laser's scan is used once odometry has moved this many metres since its last."},
    {MOTES_FIELD(update_min_a, NUMBER), .initial = {0.1}, .range = MOTES_FROM_TO(0, INFINITY),
     .group = MOTION,
     .help = "It is also used once odometry has turned this far."},

    {MOTES_FIELD(z_hit, NUMBER), .initial = {0.9}, .range = FACTOR, .group = LASER,
     .help = "The weight of a hit. The weights need not sum to 1."},
    {MOTES_FIELD(z_rand, NUMBER), .initial = {0.1}, .range = FACTOR, .group = LASER,
     .help = "The weight of a random reading."},
    {MOTES_FIELD(z_short, NUMBER), .initial = {0.05}, .range = FACTOR, .group = LASER,
     .help = "The beam model's weight of a short reading."},
    {MOTES_FIELD(z_max, NUMBER), .initial = {0.05}, .range = FACTOR, .group = LASER,
     .help = "The beam model's weight of a missing reading."},
    {MOTES_FIELD(sigma_hit, NUMBER), .initial = {0.05}, .range = LENGTH, .group = LASER,
     .help = "The standard deviation of a hit, in metres."},
    {MOTES_FIELD(lambda_short, NUMBER), .initial = {0.1}, .range = FACTOR, .group = LASER,
     .help = "The decay of short readings, per metre."},
    {MOTES_FIELD(laser_likelihood_max_dist, NUMBER), .initial = {2}, .range = LENGTH,
     .group = LASER,
     .help = "The cap on the distance to an obstacle, in metres."},
    {MOTES_FIELD(laser_min_range, NUMBER), .range = MOTES_FROM_TO(-INFINITY, 1e6), .group = LASER,
     .help = "If positive, this raises a scan's own least range."},
    {MOTES_FIELD(laser_max_range, NUMBER), .range = MOTES_FROM_TO(-INFINITY, INFINITY),
     .group = LASER,
     .help = "If positive, this lowers a scan's own greatest range."},

    {MOTES_FIELD(beam_skip_distance, NUMBER), .initial = {0.5}, .range = FACTOR, .group = SKIPPING,
     .help = "A beam agrees with a particle if it ends within this many metres of an obstacle."},
    {MOTES_FIELD(beam_skip_threshold, NUMBER), .initial = {0.3}, .range = MOTES_FROM_TO(0, 1),
     .group = SKIPPING,
     .help = "A beam stays if it agrees with more than this share of the particles."},
    {MOTES_FIELD(beam_skip_error_threshold, NUMBER), .initial = {0.9}, .range = FACTOR,
     .group = SKIPPING,
     .help = "All beams stay if this share of `max_beams` would go."},
    {MOTES_FIELD(do_beamskip, SWITCH), .group = SKIPPING,
     .help = "Anything but 0 turns skipping on, for models whose beams multiply."},

    {MOTES_CHOICE(recovery, motes_recovery, "fit", "nav2", "none"), .group = RECOVERY,
     .help = "How a lost robot is found again."},
    {MOTES_FIELD(recovery_alpha_slow, NUMBER), .initial = {0.001}, .range = MOTES_FROM_TO(0, 1),
     .group = RECOVERY,
     .help = "The rate of the slow average of nav2's recovery."},
    {MOTES_FIELD(recovery_alpha_fast, NUMBER), .initial = {0.1}, .range = MOTES_FROM_TO(0, 1),
     .group = RECOVERY,
     .help = "The rate of its fast average."},
    {MOTES_FIELD(lost_below, NUMBER), .initial = {0.7}, .range = MOTES_FROM_TO(0, 1),
     .group = RECOVERY,
     .help = "The robot is lost when its fit keeps falling short of what is usual, or of this."},
};
/* clang-format on */

const motes_option_list motes_planar_options = {OPTIONS, MOTES_COUNT_OF(OPTIONS),
                                                sizeof(motes_localizer_options)};
