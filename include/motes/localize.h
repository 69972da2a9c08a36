/** Localization of a robot on an occupancy map, from odometry and planar laser scans.
 *
 *  A pose is x and y in metres, then the yaw; a covariance is 3 by 3. Poses are in the map frame,
 *  the one in which the map's origin is given, unless the declaration says otherwise. */
#ifndef MOTES_LOCALIZE_H
#define MOTES_LOCALIZE_H

#include <motes/motes.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Maps ----------------------------------------------------------------------------------- */

/** The content of a ROS OccupancyGrid. */
typedef struct motes_grid {
    uint32_t struct_size; /**< Set it to `sizeof`. */
    uint32_t width;       /**< Columns. */
    uint32_t height;      /**< Rows. */
    double resolution;    /**< Side of a cell, in metres. */
    double origin[3];     /**< Pose of the outer corner of cell 0. Columns count along its yaw. */
    /** Row by row, from the bottom: 0 is free, 100 is occupied, anything else is unknown. */
    const int8_t *cells;
} motes_grid;

/** Limits on a grid: cells along a side, and in all. */
#define MOTES_MAP_MAX_SIDE 65000
#define MOTES_MAP_MAX_CELLS 1000000000

/** Never changes, so localizers on any threads may share one. */
typedef struct motes_map motes_map;

/** Copies the grid and finds each cell's distance to an obstacle: linear time, 3 bytes a cell.
 *  The caller owns `*out`, which is NULL on failure. On a map with no occupied cell, or with hardly
 *  any other, a localizer is always `lost`. */
MOTES_API motes_status motes_map_create(const motes_grid *grid, motes_map **out);
/** Accepts NULL. Destroy the map's localizers first. */
MOTES_API void motes_map_destroy(motes_map *map);
/** Fills `grid`, whose `struct_size` the caller sets. Its cells belong to the map. */
MOTES_API motes_status motes_map_grid(const motes_map *map, motes_grid *grid);

/* ---- Scans ---------------------------------------------------------------------------------- */

#define MOTES_MAX_LASERS 8

/** The content of a ROS LaserScan, and where its laser is. */
typedef struct motes_scan {
    uint32_t struct_size; /**< Set it to `sizeof`. */
    uint32_t laser;       /**< Tells a robot's lasers apart: 0 to MOTES_MAX_LASERS - 1. */
    uint32_t upside_down; /**< Not 0 if the laser is rolled by pi: bearings turn clockwise. */
    uint32_t count;       /**< Readings. */
    const double *ranges; /**< Metres. NaN, or one at or beyond a limit, found no obstacle. */
    double angle_min;     /**< Bearing of the first reading, in the laser's frame. */
    double angle_increment;
    double range_min;
    double range_max;
    double mount[3]; /**< Pose of the laser in the robot's frame. */
} motes_scan;

/* ---- Options -------------------------------------------------------------------------------- */

typedef enum motes_motion_model {
    /** Any drive. Variances grow in proportion to the motion, so they hold at any update rate, and
     *  a few particles allow for slip and for reversing that is reported as forward. */
    MOTES_MOTION_ROBUST = 0,
    MOTES_MOTION_DIFFERENTIAL = 1, /**< nav2's: turn, travel, turn. */
    MOTES_MOTION_OMNI = 2          /**< nav2's: travel, slide and turn at once. */
} motes_motion_model;

typedef enum motes_laser_model {
    /** A likelihood field whose beams multiply, softened because they err together. */
    MOTES_LASER_FIELD = 0,
    MOTES_LASER_NAV2_FIELD = 1,      /**< nav2's likelihood_field: 1 + sum(p^3). */
    MOTES_LASER_NAV2_FIELD_PROB = 2, /**< nav2's likelihood_field_prob: product(p). */
    MOTES_LASER_NAV2_BEAM = 3        /**< nav2's beam, which casts rays: 1 + sum(p^3). */
} motes_laser_model;

typedef enum motes_recovery {
    /** The worse the fit, the more are injected: anywhere, and near the last good pose. */
    MOTES_RECOVERY_FIT = 0,
    MOTES_RECOVERY_NAV2 = 1, /**< nav2's: the share 1 - w_fast / w_slow, anywhere. */
    MOTES_RECOVERY_NONE = 2
} motes_recovery;

/** Settings that nav2_amcl also has carry its names. docs/localization.md has the formulas.
 *  A default is 0 unless it is given here. */
typedef struct motes_localizer_options {
    uint32_t struct_size; /**< Set by motes_localizer_defaults(). */
    /* Written by scripts/mirrors.py from src/localize/planar/option_list.c. */

    /* The models. */
    /** How odometry errs. */
    motes_motion_model motion_model;
    /** How a scan is weighed. */
    motes_laser_model laser_model;
    /** How many readings of a scan to use. Below 2, scans are not weighed. Default 90. */
    uint32_t max_beams;

    /* Motion. */
    /** Variance factors: turn from turn, turn from travel, travel from travel, travel from turn,
     *  and sideways from travel. Default 0.015, 0.006, 0.006, 0.005, 0.005. */
    double alpha[5];
    /** A laser's scan is used once odometry has moved this many metres since its last.
     *  Default 0.1. */
    double update_min_d;
    /** It is also used once odometry has turned this far. Default 0.1. */
    double update_min_a;

    /* The laser. */
    /** The weight of a hit. The weights need not sum to 1. Default 0.9. */
    double z_hit;
    /** The weight of a random reading. Default 0.1. */
    double z_rand;
    /** The beam model's weight of a short reading. Default 0.05. */
    double z_short;
    /** The beam model's weight of a missing reading. Default 0.05. */
    double z_max;
    /** The standard deviation of a hit, in metres. Default 0.05. */
    double sigma_hit;
    /** The decay of short readings, per metre. Default 0.1. */
    double lambda_short;
    /** The cap on the distance to an obstacle, in metres. Default 2. */
    double laser_likelihood_max_dist;
    /** If positive, this raises a scan's own least range. */
    double laser_min_range;
    /** If positive, this lowers a scan's own greatest range. */
    double laser_max_range;

    /* Skipping beams. */
    /** A beam agrees with a particle if it ends within this many metres of an obstacle.
     *  Default 0.5. */
    double beam_skip_distance;
    /** A beam stays if it agrees with more than this share of the particles. From 0 to 1.
     *  Default 0.3. */
    double beam_skip_threshold;
    /** All beams stay if this share of `max_beams` would go. Default 0.9. */
    double beam_skip_error_threshold;
    /** Anything but 0 turns skipping on, for models whose beams multiply. */
    uint32_t do_beamskip;

    /* Recovery. */
    /** How a lost robot is found again. */
    motes_recovery recovery;
    /** The rate of the slow average of nav2's recovery. From 0 to 1. Default 0.001. */
    double recovery_alpha_slow;
    /** The rate of its fast average. From 0 to 1. Default 0.1. */
    double recovery_alpha_fast;
    /** The robot is lost when its fit keeps falling short of what is usual, or of this. From 0 to
     *  1. Default 0.7. */
    double lost_below;
    /* End of what scripts/mirrors.py writes. */
} motes_localizer_options;

/** Writes the defaults of a localizer and of its filter: pass the `sizeof` of each. The filter's
 *  count adapts up to a million; `min_particle_count` 0 fixes it at `particle_count`. */
MOTES_API motes_status motes_localizer_defaults(motes_localizer_options *options, size_t size,
                                                motes_options *filter_options, size_t filter_size);

/* ---- Localizers ----------------------------------------------------------------------------- */

typedef struct motes_localizer motes_localizer;

/** Allocates all the memory that updates will use, and starts anywhere in the map's free space.
 *  Copies both options (NULL: the defaults) and borrows `map`. The caller owns `*out`, which is
 *  NULL on failure. */
MOTES_API motes_status motes_localizer_create(const motes_map *map,
                                              const motes_localizer_options *options,
                                              const motes_options *filter_options,
                                              motes_localizer **out);
/** Accepts NULL. */
MOTES_API void motes_localizer_destroy(motes_localizer *localizer);

/** Starts a new run, with the robot around `pose` at the next odometry. A NULL `covariance` allows
 *  0.25 m and 0.2 rad; a NULL `pose` means anywhere in free space. The run has fresh draws. To
 *  repeat one, first call motes_filter_reset_seed() on motes_localizer_filter(): the two calls give
 *  the bits of a new localizer with that seed after the same reset. */
MOTES_API motes_status motes_localizer_reset(motes_localizer *localizer, const double *pose,
                                             const double *covariance);
/** Goes on, with the same belief, on another map of the same frame. Borrows `map` instead. */
MOTES_API motes_status motes_localizer_set_map(motes_localizer *localizer, const motes_map *map);

/** Takes the robot's pose by `odometry`, in any fixed frame, at the moment of `scan`. Pass every
 *  scan of every laser: the filter is updated after enough motion, or when scans keep
 *  contradicting the pose. Otherwise (or with a NULL `scan`) odometry carries the pose. After
 *  MOTES_ERR_ARGUMENT, go on with the next scan. */
MOTES_API motes_status motes_localizer_feed(motes_localizer *localizer, const double *odometry,
                                            const motes_scan *scan);

typedef struct motes_localization {
    uint32_t struct_size; /**< Set it to `sizeof` before the call. */
    uint32_t updated;     /**< 1 if the latest feed updated the filter. */
    uint32_t lost;        /**< 1 while the pose cannot be trusted, as after a start from nowhere. */
    uint64_t updates;     /**< Since the latest reset. */
    /** The heaviest mode's mean, carried to the latest odometry. Where the default laser model has
     *  a mode over a metre wide, the belief's densest spot stands in for it. */
    double pose[3];
    /* The rest is as of the latest update. */
    double covariance[9]; /**< Of that mode. */
    double mass;          /**< Its share of the belief. */
    double fit;           /**< How well the map explains the scan from there, 0 to 1; or NaN. */
    uint64_t particle_count;
    uint64_t injected; /**< How many of those were fresh draws. */
    double effective_sample_size;
} motes_localization;

/** Cheap: it copies what the latest feed found. */
MOTES_API motes_status motes_localizer_estimate(const motes_localizer *localizer,
                                                motes_localization *estimate);
/** As motes_filter_modes(), in the map frame, as of the latest update. */
MOTES_API motes_status motes_localizer_modes(motes_localizer *localizer, motes_mode *modes,
                                             size_t capacity, size_t *count);
/** As motes_filter_sample(), in the map frame, as of the latest update. */
MOTES_API motes_status motes_localizer_sample(motes_localizer *localizer, size_t count,
                                              double *poses);
/** The localizer's own filter, for its diagnostics, hash, particles and seed. Its states are poses
 *  relative to the grid's origin. NULL for NULL. */
MOTES_API motes_filter *motes_localizer_filter(motes_localizer *localizer);

/** As motes_filter_save() and motes_filter_load(). The map and the options must match. */
MOTES_API motes_status motes_localizer_save(motes_localizer *localizer, const char *path);
MOTES_API motes_status motes_localizer_load(motes_localizer *localizer, const char *path);

#ifdef __cplusplus
}
#endif
#endif
