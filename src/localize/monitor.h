/* Decides whether the robot is lost, and how many particles to inject to find it again. */
#ifndef MOTES_LOCALIZE_MONITOR_H
#define MOTES_LOCALIZE_MONITOR_H

#include "localize/planar/models/laser_inputs.h"
#include "localize/planar/pose.h"

#include <motes/localize.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Plain data without padding: it goes into checkpoints. */
typedef struct motes_monitor {
    uint32_t lost;
    uint32_t steady_updates; /* In a row, with one narrow mode that fits and moves as expected. */
    double usual_misfit;     /* A running mean of 1 - fit, */
    double usual_misfit_weight;    /* over this many scans. */
    double shortfall;              /* By which recent fits, added up, fell short of a good one. */
    motes_pose trusted;            /* The last pose that was steady; x is NaN if none has been. */
    double travel_since;           /* Metres by odometry. */
    double most_share;             /* Limit on injection, which rises while the fit stays bad. */
    double log_w_slow, log_w_fast; /* nav2's averages; NaN until they start. */
    double injection_share;        /* For the next update. */
} motes_monitor;

/* What one update found, in the map's own frame. */
typedef struct motes_finding {
    motes_mode best;
    motes_pose expected; /* The last best pose, carried by odometry. */
    double travel;       /* Metres, of that step. */
    double fit;
    size_t fit_beams; /* How many went into the fit. */
    bool weighed;     /* Whether the filter took the scan. */
    const motes_diagnostics *diagnostics;
} motes_finding;

/* `start` is NULL if the robot may be anywhere. */
motes_monitor motes_monitor_start(const motes_pose *start);

void motes_monitor_review(motes_monitor *monitor, const motes_localizer_options *options,
                          const motes_finding *finding);

/* Points part of any injection at where the robot may have got to since it was last trusted. */
void motes_monitor_aim(const motes_monitor *monitor, const motes_localizer_options *options,
                       double control[MOTES_LASER_CONTROLS]);

#ifdef __cplusplus
}
#endif
#endif
