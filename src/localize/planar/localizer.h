/* The localizer's handle. Inside it, every pose but odometry is in the map's own frame. */
#ifndef MOTES_LOCALIZE_PLANAR_LOCALIZER_H
#define MOTES_LOCALIZE_PLANAR_LOCALIZER_H

#include "localize/monitor.h"
#include "localize/planar/best_pose.h"
#include "localize/planar/map.h"
#include "localize/planar/scan.h"

/* All that changes in a run, besides the filter. Plain data without padding, for checkpoints. */
typedef struct motes_run_state {
    uint64_t contradictions; /* Scans in a row, without motion, that did not fit. */
    uint64_t updates;
    uint32_t updated;                            /* By the latest feed. */
    uint32_t has_odometry;                       /* Whether the next two are set. */
    motes_pose odometry;                         /* The latest. */
    motes_pose filter_odometry;                  /* Where the particles stand. */
    uint64_t lasers_seen;                        /* A bit for each laser that has had an update, */
    motes_pose laser_odometry[MOTES_MAX_LASERS]; /* and the odometry at its latest. */

    motes_mode best;
    double fit;
    uint64_t injected;
    motes_monitor monitor;
    motes_pose trusted;  /* The last pose that the monitor trusted; x is NaN if it has none. */
    double travel_since; /* Metres by odometry. */
} motes_run_state;

struct motes_localizer {
    const motes_map *map; /* Borrowed. */
    motes_localizer_options options;
    const motes_method *method;
    uint64_t most_particles;
    motes_model *model;
    motes_filter *filter;
    motes_run_state state;

    /* Room for one update. */
    motes_beams beams;
    double observation[MOTES_LASER_OBSERVATIONS];
    motes_samples samples;
};

#endif
