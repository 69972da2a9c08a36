/* Decides whether the robot is lost, and how many particles to inject to find it again. It
 * sees no poses, so it serves a localizer in any number of dimensions. */
#ifndef MOTES_LOCALIZE_MONITOR_H
#define MOTES_LOCALIZE_MONITOR_H

#include <motes/localize.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_monitor {
    uint32_t lost;
    uint32_t steady_updates; /* In a row, with one narrow mode that fits and moves as expected. */
    double usual_misfit;     /* A running mean of 1 - fit, */
    double usual_misfit_weight;    /* over this many scans. */
    double shortfall;              /* By which recent fits, added up, fell short of a good one. */
    double most_share;             /* Limit on injection, which rises while the fit stays bad. */
    double log_w_slow, log_w_fast; /* nav2's averages; NaN until they start. */
    double injection_share;        /* For the next update. */
} motes_monitor;

/* What one update found of its best mode. Lengths are metres. */
typedef struct motes_finding {
    double mass;
    double deviation; /* Of its position. */
    double jump;      /* From the last best pose, carried by odometry. */
    double travel;    /* Of that step. */
    double fit;
    size_t fit_beams; /* How many went into the fit. */
    bool weighed;     /* Whether the filter took the scan. */
    const motes_diagnostics *diagnostics;
} motes_finding;

motes_monitor motes_monitor_start(bool is_lost);

/* Returns whether the best pose is one to come back to: not lost, and with a good fit. */
bool motes_monitor_review(motes_monitor *monitor, const motes_localizer_options *options,
                          const motes_finding *finding);

#ifdef __cplusplus
}
#endif
#endif
