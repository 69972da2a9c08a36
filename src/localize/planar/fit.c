#include "localize/planar/fit.h"

#include "localize/planar/map.h"

/* Metres. */
static const double hit_tolerance = 0.1; /* And one cell. */
static const double wall_margin = 0.5;   /* A beam may graze an obstacle this near either end. */
static const double converged_within = 0.5;

/* A beam that stops short may have met a person or a new cupboard, so it counts for little against
 * a pose. One that goes through a wall has no such excuse. */
static const double short_beam_weight = 0.25;

static motes_pose place(motes_pose robot, double x, double y) {
    return motes_pose_compose(robot, (motes_pose){x, y, 0});
}

double motes_measure_fit(const motes_map *map, motes_pose pose, const motes_beams *beams) {
    const motes_pose laser = place(pose, beams->laser_x, beams->laser_y);
    double explained = 0, unexplained = 0;
    for (const motes_beam *beam = beams->items; beam < beams->items + beams->count; ++beam) {
        const motes_pose end = place(pose, beam->x, beam->y);
        if (motes_map_clearance(map, end.x, end.y) <= hit_tolerance + map->grid.resolution) {
            ++explained;
            continue;
        }
        const motes_pose ray = {laser.x, laser.y, pose.yaw + beam->bearing};
        const bool is_short =
            isinf(motes_map_trace(map, ray, wall_margin, beam->range - wall_margin));
        unexplained += is_short ? short_beam_weight : 1;
    }
    return beams->count > 0 ? explained / (explained + unexplained) : NAN;
}

bool motes_has_converged(const double *poses, size_t count) {
    for (size_t axis = 0; axis < 2; ++axis) {
        double sum = 0;
        for (size_t k = 0; k < count; ++k) sum += poses[3 * k + axis];
        for (size_t k = 0; k < count; ++k)
            if (fabs(poses[3 * k + axis] - sum / (double)count) > converged_within) return false;
    }
    return true;
}

void motes_skip_beams(const motes_map *map, const motes_localizer_options *options,
                      const double *poses, size_t count, motes_beams *beams) {
    bool stays[MOTES_MAX_BEAMS];
    size_t dropped = 0;
    for (size_t index = 0; index < beams->count; ++index) {
        const motes_beam *beam = &beams->items[index];
        size_t agreeing = 0;
        for (size_t k = 0; k < count; ++k) {
            const motes_pose end = place(motes_pose_read(poses + 3 * k), beam->x, beam->y);
            agreeing += motes_map_clearance(map, end.x, end.y) < options->beam_skip_distance;
        }
        stays[index] = (double)agreeing > options->beam_skip_threshold * (double)count;
        dropped += !stays[index];
    }
    /* When nearly all disagree, it is the pose that is wrong. */
    const double most = fmin(options->max_beams, MOTES_MAX_BEAMS);
    if ((double)dropped >= options->beam_skip_error_threshold * most) return;
    size_t kept = 0;
    for (size_t index = 0; index < beams->count; ++index)
        if (stays[index]) beams->items[kept++] = beams->items[index];
    beams->count = kept;
}
