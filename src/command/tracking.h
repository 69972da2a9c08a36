/* A localizer with its outputs and its score: what `motes localize` and `motes demo` share. */
#ifndef MOTES_COMMAND_TRACKING_H
#define MOTES_COMMAND_TRACKING_H

#include "command/command.h"
#include "formats/robot/scan_log.h"
#include "formats/text/json.h"
#include "report/report.h"

/* Sums over poses that have a reference. */
typedef struct cli_errors {
    uint64_t count;
    double squared_distance, squared_yaw;
} cli_errors;

void cli_errors_add(cli_errors *errors, const double *pose, const double *reference);
/* In metres; NaN without poses. */
double cli_errors_rmse(const cli_errors *errors);

/* Start with zeros. The caller opens whichever outputs it wants. */
typedef struct cli_tracking {
    motes_localizer *localizer;
    motes_output *poses;  /* A TUM line for each scan. */
    motes_output *status; /* A CSV row for each update. */
    motes_report *report;

    motes_localization estimate; /* After the latest scan. */
    uint64_t scans, skipped, updates;
    uint64_t found_at;       /* The first update after which the robot was not lost; 0 if none. */
    uint64_t lost_updates;   /* From then on. */
    double particle_updates; /* Each update's particle count, added up. */
    double seconds;          /* Spent in the localizer. */
} cli_tracking;

/* Makes the localizer, from both options with the flags laid over them. */
motes_status cli_tracking_start(cli_tracking *tracking, const cli_common *common,
                                const motes_map *map, motes_localizer_options options,
                                motes_options filter_options);

/* Feeds one record of the log called `name`, or skips it with a warning if the localizer refuses
 * it. `reference` is the true pose, or NULL. */
motes_status cli_tracking_feed(cli_tracking *tracking, const char *name,
                               const motes_scan_record *record, const double *reference);

/* Closes the outputs of a run that gave `status`, as motes_output_close() does. */
motes_status cli_tracking_close(cli_tracking *tracking, motes_status status);

/* Adds the filter's figures, the counts, the speed and the last pose to the --json summary. */
motes_status cli_tracking_summarize(const cli_tracking *tracking, motes_json *json);

/* The text summary's line on speed. It lasts until the next call. */
const char *cli_tracking_speed(const cli_tracking *tracking);

#endif
