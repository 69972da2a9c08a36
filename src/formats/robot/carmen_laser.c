#include "formats/robot/carmen_laser.h"

#include "base/status.h"

#include <math.h>
#include <string.h>

#define DEGREE (M_PI / 180)

/* A SICK laser reaches 80 m, and gives 81.83 to 81.91 for no return. */
static const double SICK_RANGE = 80, SICK_LARGEST_CODE = 82;
/* Metres and radians: no laser sits farther from its robot, or shifts more from scan to scan. */
static const double LARGEST_MOUNT = 3, LARGEST_SHIFT = 0.05;

static bool is_named(const char *name, const char *prefix, const char *side, const char *suffix) {
    const size_t before = strlen(prefix), between = strlen(side);
    return strncmp(name, prefix, before) == 0 && strncmp(name + before, side, between) == 0 &&
           strcmp(name + before + between, suffix) == 0;
}

void motes_carmen_set_parameter(motes_carmen_laser *laser, const char *name, double value) {
    const char *side = laser->is_rear ? "rear" : "front";
    if (is_named(name, "robot_", side, "laser_offset")) laser->offset[0] = value;
    if (is_named(name, "robot_", side, "laser_side_offset")) laser->offset[1] = value;
    if (is_named(name, "robot_", side, "laser_angular_offset")) {
        laser->offset[2] = value;
        laser->has_angular_offset = true;
    }
    if (value <= 0) return;
    if (is_named(name, "robot_", side, "_laser_max")) laser->range_max = value;
    if (is_named(name, "laser_", side, "_laser_fov")) { /* CARMEN has used both units. */
        laser->field_of_view = value > 7 ? value * DEGREE : value;
    }
}

/* ---- Beams ---------------------------------------------------------------------------------- */

static double usable_range(double stated) {
    return stated <= 0 || (stated > SICK_RANGE && stated <= SICK_LARGEST_CODE) ? SICK_RANGE
                                                                               : stated;
}

/* An odd count has a beam at each end of the field. An even one has lost the last of those. */
static double spacing(double field_of_view, uint32_t count) {
    return count < 2 ? field_of_view : field_of_view / (count - count % 2);
}

/* In degrees, for the lasers that give this many readings; 0 for an unusual count. */
static double usual_field_of_view(uint32_t count) {
    static const struct {
        uint32_t even_count;
        double degrees;
    } lasers[] = {{180, 180}, {360, 180}, {720, 180},  {400, 100},
                  {540, 270}, {768, 270}, {1080, 270}, {682, 682 * 360.0 / 1024}};
    for (size_t i = 0; i < MOTES_COUNT_OF(lasers); ++i) {
        if (count - count % 2 == lasers[i].even_count) return lasers[i].degrees;
    }
    return 0;
}

void motes_carmen_note_beams(motes_carmen_laser *laser, motes_scan *scan, double field_of_view) {
    if (scan->angle_increment == 0) scan->angle_increment = spacing(field_of_view, scan->count);
    scan->range_max = usable_range(scan->range_max > 0 ? scan->range_max : laser->range_max);
    laser->stated = *scan;
}

bool motes_carmen_infer_beams(const motes_carmen_laser *laser, motes_scan *scan) {
    if (laser->stated.count == scan->count) {
        scan->angle_min = laser->stated.angle_min;
        scan->angle_increment = laser->stated.angle_increment;
        scan->range_max = laser->stated.range_max;
        return true;
    }
    const double known =
        laser->field_of_view > 0 ? laser->field_of_view : usual_field_of_view(scan->count) * DEGREE;
    const double field_of_view = known > 0 ? known : M_PI;
    scan->angle_min = -field_of_view / 2;
    scan->angle_increment = spacing(field_of_view, scan->count);
    scan->range_max = usable_range(laser->range_max);
    return known > 0;
}

/* ---- Mounts --------------------------------------------------------------------------------- */

static bool is_near(const double *pose, const double *other, double tolerance) {
    return hypot(pose[0] - other[0], pose[1] - other[1]) <= tolerance &&
           fabs(remainder(pose[2] - other[2], 2 * M_PI)) <= tolerance;
}

static void mount_by_parameters(const motes_carmen_laser *laser, double *mount) {
    memcpy(mount, laser->offset, sizeof laser->offset);
    if (!laser->is_rear || laser->has_angular_offset) return;
    mount[0] = -fabs(mount[0]); /* Old logs give the distance behind the robot. */
    mount[2] = M_PI;
}

/* The two poses of a line differ by the mount. But some logs repeat one pose, and corrected logs
 * put a SLAM result in the laser's place: then only the PARAM lines tell. */
void motes_carmen_place_laser(motes_carmen_laser *laser, const double *laser_pose,
                              motes_scan_record *record) {
    static const double zero[3] = {0, 0, 0};
    double *robot = record->odometry;
    const double east = laser_pose[0] - robot[0], north = laser_pose[1] - robot[1];
    const double cosine = cos(robot[2]), sine = sin(robot[2]);
    const double mount[3] = {cosine * east + sine * north, cosine * north - sine * east,
                             remainder(laser_pose[2] - robot[2], 2 * M_PI)};
    if (!laser->has_mount) memcpy(laser->mount, mount, sizeof mount);
    laser->has_mount = true;
    laser->poses_diverge |=
        !(hypot(east, north) <= LARGEST_MOUNT) || !is_near(mount, laser->mount, LARGEST_SHIFT);

    if (!laser->poses_diverge && !is_near(laser->mount, zero, 1e-5)) {
        memcpy(record->scan.mount, laser->mount, sizeof mount);
    } else if (laser->poses_diverge && !laser->is_rear && is_near(robot, zero, 0)) {
        memcpy(robot, laser_pose, sizeof mount); /* Converters leave the odometry empty. */
        memcpy(record->scan.mount, zero, sizeof zero);
    } else {
        mount_by_parameters(laser, record->scan.mount);
    }
}

/* ---- Repeats -------------------------------------------------------------------------------- */

bool motes_carmen_is_repeat(motes_carmen_laser *laser, const motes_scan_record *record,
                            bool states_angles) {
    for (size_t i = 0; i < MOTES_CARMEN_RECENT; ++i) {
        struct motes_carmen_sighting *seen = &laser->recent[i];
        if (!seen->is_pending || seen->states_angles == states_angles) continue;
        if (fabs(seen->stamp - record->stamp) > 1e-3 &&
            !is_near(seen->odometry, record->odometry, 1e-5)) {
            continue;
        }
        seen->is_pending = false;
        return true;
    }
    const double *pose = record->odometry;
    laser->recent[laser->sightings++ % MOTES_CARMEN_RECENT] = (struct motes_carmen_sighting){
        true, states_angles, record->stamp, {pose[0], pose[1], pose[2]}};
    return false;
}
