#include "localize/planar/scan.h"

#include "base/status.h"
#include "localize/planar/map.h"
#include "localize/planar/method.h"
#include "localize/planar/pose.h"

static const double max_mount_offset = 1000; /* Metres. */

/* Metres. A reading stands for a stretch of surface that grows with its range, up to this one. */
static const double widest_range = 5;

motes_status motes_scan_check(const motes_scan *scan) {
    MOTES_REQUIRE(scan->struct_size >= sizeof *scan, "scan.struct_size has not been set");
    MOTES_REQUIRE(scan->laser < MOTES_MAX_LASERS, "the scan's laser is number %u; the last is %d",
                  scan->laser, MOTES_MAX_LASERS - 1);
    MOTES_REQUIRE(scan->ranges || scan->count == 0, "the scan's ranges are NULL");
    MOTES_REQUIRE(fabs(scan->angle_min) <= 100 * MOTES_PI, "the scan's angle_min is %g",
                  scan->angle_min);
    MOTES_REQUIRE(fabs(scan->angle_increment) <= 2 * MOTES_PI &&
                      (scan->angle_increment != 0 || scan->count <= 1),
                  "the scan's angle_increment is %g", scan->angle_increment);
    MOTES_REQUIRE(isfinite(scan->range_min), "the scan's range_min is %g", scan->range_min);
    MOTES_REQUIRE(scan->range_max > 0 && scan->range_max > scan->range_min,
                  "the scan's range_max is %g; it must be above 0 and above range_min",
                  scan->range_max);
    MOTES_REQUIRE(motes_pose_is_valid(scan->mount) &&
                      motes_pose_length(motes_pose_read(scan->mount)) <= max_mount_offset,
                  "the laser's mount (%g, %g, %g) is not on the robot", scan->mount[0],
                  scan->mount[1], scan->mount[2]);
    return MOTES_OK;
}

static bool is_hit(const motes_scan *scan, double range) {
    return range > 0 && range > scan->range_min && range < scan->range_max;
}

static motes_beam make_beam(const motes_scan *scan, size_t index, double range) {
    const double angle = scan->angle_min + (double)index * scan->angle_increment;
    const double bearing = motes_wrap_angle(scan->mount[2] + (scan->upside_down ? -angle : angle));
    double sine, cosine;
    motes_sincos(bearing, &sine, &cosine);
    return (motes_beam){bearing, range, scan->mount[0] + range * cosine,
                        scan->mount[1] + range * sine};
}

bool motes_scan_end_point(const motes_scan *scan, size_t index, double point[2]) {
    if (!is_hit(scan, scan->ranges[index])) return false;
    const motes_beam beam = make_beam(scan, index, scan->ranges[index]);
    point[0] = beam.x;
    point[1] = beam.y;
    return true;
}

/* Empties `beams`, and returns the scan with the limits that are in force. */
static motes_scan begin_beams(const motes_scan *scan, const motes_localizer_options *options,
                              const motes_map *map, motes_beams *beams) {
    motes_scan narrowed = *scan;
    narrowed.range_min = fmax(scan->range_min, options->laser_min_range);
    narrowed.range_max = fmin(scan->range_max, MOTES_MAX_REACH * map->grid.resolution);
    if (options->laser_max_range > 0)
        narrowed.range_max = fmin(narrowed.range_max, options->laser_max_range);
    beams->laser_x = scan->mount[0];
    beams->laser_y = scan->mount[1];
    beams->range_max = narrowed.range_max;
    beams->count = 0;
    return narrowed;
}

static double surface_of(const motes_scan *scan, size_t index) {
    return is_hit(scan, scan->ranges[index]) ? fmin(scan->ranges[index], widest_range) : 0;
}

/* Even steps in angle would spend most beams on what is nearest, such as a passer-by's legs. */
void motes_spread_beams(const motes_scan *scan, const motes_localizer_options *options,
                        const motes_map *map, size_t limit, motes_beams *beams) {
    const motes_scan narrowed = begin_beams(scan, options, map, beams);
    double surface_left = 0;
    size_t hits_left = 0;
    for (size_t index = 0; index < scan->count; ++index) {
        surface_left += surface_of(&narrowed, index);
        hits_left += is_hit(&narrowed, scan->ranges[index]);
    }
    const double spacing = surface_left / (double)limit;
    double passed = spacing / 2;
    for (size_t index = 0; index < scan->count && beams->count < limit; ++index) {
        if (!is_hit(&narrowed, scan->ranges[index])) continue;
        passed += surface_of(&narrowed, index);
        const bool has_room_for_all = hits_left-- <= limit - beams->count;
        if (passed < spacing && !has_room_for_all) continue;
        passed -= spacing;
        beams->items[beams->count++] = make_beam(scan, index, scan->ranges[index]);
    }
}

static size_t nav2_stride(size_t count, const motes_localizer_options *options) {
    const size_t wanted = options->max_beams;
    const size_t stride = motes_method_of(options)->thinning == MOTES_THIN_TO_AT_MOST
                              ? (count + wanted - 1) / wanted
                              : (count - 1) / (wanted - 1);
    const size_t least = (count + MOTES_MAX_BEAMS - 1) / MOTES_MAX_BEAMS;
    return stride > least ? stride : least;
}

static void stride_beams(const motes_scan *scan, const motes_localizer_options *options,
                         motes_beams *beams) {
    const size_t stride = nav2_stride(scan->count, options);
    const bool casts_rays = motes_method_of(options)->sensor == MOTES_SENSOR_RAYS;
    for (size_t index = 0; index < scan->count; index += stride) {
        double range = scan->ranges[index];
        if (range <= fmax(scan->range_min, 0)) range = scan->range_max;
        if (casts_rays ? isnan(range) : !is_hit(scan, range)) continue;
        /* Keeps infinity out of the arithmetic; so far beyond the limit, every term is 0 anyway. */
        beams->items[beams->count++] = make_beam(scan, index, fmin(range, scan->range_max + 1e6));
    }
}

void motes_select_beams(const motes_scan *scan, const motes_localizer_options *options,
                        const motes_map *map, motes_beams *beams) {
    const motes_scan narrowed = begin_beams(scan, options, map, beams);
    if (options->max_beams < 2 || scan->count == 0) return;
    if (motes_method_of(options)->thinning == MOTES_THIN_ALONG_SURFACES) {
        const size_t limit =
            options->max_beams < MOTES_MAX_BEAMS ? options->max_beams : MOTES_MAX_BEAMS;
        motes_spread_beams(scan, options, map, limit, beams);
    } else {
        stride_beams(&narrowed, options, beams);
    }
}
