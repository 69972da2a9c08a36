/* The laser workloads: a robot that circles in the middle one of 25 furnished rooms. */
#include "bench/harness/script.h"

#include "base/memory.h"
#include "base/status.h"
#include "localize/planar/laser_model.h"
#include "localize/planar/map.h"

#include <motes/detail/noise.h>
#include <stdlib.h>

enum { SIDE = 600, ROOM = 120, WALL = 2, DOOR = 20, BOX = 12 };           /* Cells. */
static const double resolution = 0.05, radius = 0.75, range_noise = 0.02; /* Metres. */

/* The same for equal arguments, and otherwise as good as random. */
static uint32_t scatter(uint32_t a, uint32_t b) {
    motes_rng rng = motes_rng_start((motes_noise){a, b}, MOTES_FOR_SIMULATION, 0);
    return motes_rng_word(&rng);
}

/* Whether a wall that runs along the first coordinate covers this cell. */
static bool is_wall(uint32_t along, uint32_t across) {
    if (across < WALL || across >= SIDE - WALL) return true;
    if (across % ROOM >= WALL) return false;
    const uint32_t door = DOOR + scatter(along / ROOM, across / ROOM) % (ROOM - 3 * DOOR);
    return along % ROOM < door || along % ROOM >= door + DOOR;
}

static bool is_box(uint32_t column, uint32_t row) {
    const double from_middle = hypot(column - SIDE / 2.0, row - SIDE / 2.0) * resolution;
    return from_middle > 2 * radius && scatter(column / BOX, row / BOX) % 32 == 0;
}

static motes_status make_map(motes_map **map) {
    int8_t *cells = motes_allocate(SIDE, SIDE, "the workload's map");
    if (!cells) return MOTES_ERR_MEMORY;
    for (uint32_t y = 0; y < SIDE; ++y) {
        for (uint32_t x = 0; x < SIDE; ++x) {
            if (is_wall(x, y) || is_wall(y, x) || is_box(x, y))
                cells[y * SIDE + x] = MOTES_CELL_OCCUPIED;
        }
    }
    const motes_grid grid = {sizeof grid, SIDE, SIDE, resolution, {0, 0, 0}, cells};
    const motes_status status = motes_map_create(&grid, map);
    free(cells);
    return status;
}

static motes_pose pose_before(uint64_t step) {
    const double middle = SIDE * resolution / 2;
    const motes_pose centre = {middle, middle, 2 * MOTES_PI * (double)step / MOTES_BENCH_LAP};
    return motes_pose_compose(centre, (motes_pose){0, -radius, 0});
}

static void take_scan(motes_bench_drive *drive, uint64_t step, motes_rng *rng, motes_beams *beams) {
    const motes_pose pose = pose_before(step + 1);
    *beams = (motes_beams){.range_max = drive->range_max, .count = MOTES_BENCH_BEAMS};
    for (size_t k = 0; k < MOTES_BENCH_BEAMS; ++k) {
        const double bearing = drive->first_bearing + (double)k * drive->bearing_increment;
        const motes_pose ray = {pose.x, pose.y, pose.yaw + bearing};
        const double range = motes_map_trace(drive->map, ray, 0, drive->range_max) +
                             range_noise * motes_rng_normal_f64(rng);
        const motes_pose end =
            motes_pose_compose((motes_pose){0, 0, bearing}, (motes_pose){range, 0, 0});
        drive->ranges[step][k] = range;
        beams->items[k] = (motes_beam){bearing, range, end.x, end.y};
    }
}

/* Stated in full, so that tuning the localizer's defaults does not change the work. */
static motes_status choose_options(motes_laser_model laser, motes_localizer_options *options) {
    motes_options unused;
    MOTES_TRY(motes_localizer_defaults(options, sizeof *options, &unused, sizeof unused));
    options->motion_model = MOTES_MOTION_DIFFERENTIAL;
    options->laser_model = laser;
    options->max_beams = MOTES_BENCH_BEAMS;
    for (size_t k = 0; k < MOTES_COUNT_OF(options->alpha); ++k) options->alpha[k] = 0.01;
    options->z_hit = 0.9;
    options->z_rand = 0.1;
    options->sigma_hit = 0.1;
    options->laser_likelihood_max_dist = 2;
    return MOTES_OK;
}

static motes_status write_drive(motes_script *script, motes_laser_model laser, bool spread) {
    motes_bench_drive *drive = script->drive = motes_allocate(1, sizeof *drive, "the workload");
    if (!drive) return MOTES_ERR_MEMORY;
    /* The arithmetic is the same at any power. At this one, all the scans together are too weak to
     * gather a spread cloud, which therefore needs no seeding afresh. */
    const double weak_power = 0.02 / (double)script->measured_steps;
    *drive = (motes_bench_drive){.spread = spread,
                                 .start_deviation = 0.05,
                                 .power = spread ? weak_power : 1.0 / 3,
                                 .first_bearing = -0.75 * MOTES_PI,
                                 .bearing_increment = 1.5 * MOTES_PI / (MOTES_BENCH_BEAMS - 1),
                                 .range_max = 1.5 * SIDE * resolution};
    MOTES_TRY(choose_options(laser, &drive->options));
    MOTES_TRY(make_map(&drive->map));
    MOTES_TRY(motes_laser_model_create(drive->map, &drive->options, &script->owned_model));
    MOTES_TRY(motes_script_allocate(script, MOTES_BENCH_LAP));

    motes_pose_write(motes_pose_between(pose_before(0), pose_before(1)), drive->odometry);
    motes_rng rng = motes_rng_start((motes_noise){script->seed, 0}, MOTES_FOR_SIMULATION, 0);
    for (uint64_t step = 0; step < MOTES_BENCH_LAP; ++step) {
        motes_laser_control(&drive->options, drive->odometry, false,
                            motes_script_control(script, step));
        double *observation = motes_script_observation(script, step);
        motes_beams beams;
        motes_pose_write(pose_before(step), drive->poses[step]);
        take_scan(drive, step, &rng, &beams);
        motes_laser_observation(&drive->options, &beams, false, observation);
        observation[MOTES_SCAN_POWER] = drive->power;
    }
    return MOTES_OK;
}

motes_status motes_script_spread_laser(motes_script *script) {
    return write_drive(script, MOTES_LASER_FIELD, true);
}

motes_status motes_script_converged_laser(motes_script *script) {
    return write_drive(script, MOTES_LASER_FIELD, false);
}

motes_status motes_script_beam(motes_script *script) {
    return write_drive(script, MOTES_LASER_NAV2_BEAM, false);
}

/* The variance of x, and of y, is at least 70% of an even spread's. */
static bool is_spread(const double *covariance) {
    const double side = SIDE * resolution, least = 0.7 * side * side / 12;
    return covariance[0] > least && covariance[4] > least;
}

static bool is_around(const double *truth, const double *mean, const double *covariance) {
    const motes_pose error = motes_pose_between(motes_pose_read(truth), motes_pose_read(mean));
    return motes_pose_length(error) < 0.1 && fabs(error.yaw) < 0.05 &&
           sqrt(covariance[0] + covariance[4]) < 0.2;
}

bool motes_drive_check(const motes_script *script, motes_answers answers, motes_answers ours) {
    (void)ours;
    for (uint64_t step = 0; step < answers.steps; ++step) {
        const double *mean = answers.estimates + step * motes_script_estimate_size(script);
        const double *truth = script->drive->poses[(step + 1) % MOTES_BENCH_LAP];
        if (!(script->drive->spread ? is_spread(mean + 3) : is_around(truth, mean, mean + 3)))
            return false;
    }
    return true;
}
