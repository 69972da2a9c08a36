#include "command/tracking.h"

#include "base/status.h"
#include "command/arguments.h"
#include "command/console.h"
#include "command/summary.h"
#include "formats/robot/tum.h"
#include "localize/planar/option_list.h"

#include <inttypes.h>
#include <motes/math.h>
#include <stdio.h>
#include <time.h>

static double distance_between(const double *pose, const double *other) {
    return hypot(pose[0] - other[0], pose[1] - other[1]);
}

void cli_errors_add(cli_errors *errors, const double *pose, const double *reference) {
    const double distance = distance_between(pose, reference);
    const double yaw = motes_wrap_angle(pose[2] - reference[2]);
    ++errors->count;
    errors->squared_distance += distance * distance;
    errors->squared_yaw += yaw * yaw;
}

double cli_errors_rmse(const cli_errors *errors) {
    return sqrt(errors->squared_distance / (double)errors->count);
}

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

motes_status cli_tracking_start(cli_tracking *tracking, const cli_common *common,
                                const motes_map *map, motes_localizer_options options,
                                motes_options filter_options) {
    cli_apply(common, &motes_planar_options, &options);
    cli_apply_to_filter(common, &filter_options);
    MOTES_TRY(motes_localizer_create(map, &options, &filter_options, &tracking->localizer));
    cli_warn_of_idle_flags(common, &motes_planar_options, &options);
    cli_announce_backend(common, motes_localizer_filter(tracking->localizer));
    tracking->estimate.struct_size = sizeof tracking->estimate;
    return MOTES_OK;
}

static motes_status write_status(const cli_tracking *tracking, double stamp,
                                 const double *reference) {
    const motes_localization *now = &tracking->estimate;
    motes_output *output = tracking->status;
    if (tracking->updates == 1) {
        motes_output_text(output, "update,stamp,x,y,yaw,sd_x,sd_y,sd_yaw,lost,fit,mass,particles,"
                                  "injected,ess,error\n");
    }
    const double cells[] = {stamp,
                            now->pose[0],
                            now->pose[1],
                            now->pose[2],
                            sqrt(now->covariance[0]),
                            sqrt(now->covariance[4]),
                            sqrt(now->covariance[8]),
                            now->lost,
                            now->fit,
                            now->mass,
                            (double)now->particle_count,
                            (double)now->injected,
                            now->effective_sample_size,
                            reference ? distance_between(now->pose, reference) : NAN};
    motes_output_printf(output, "%" PRIu64, now->updates);
    for (size_t k = 0; output && k < MOTES_COUNT_OF(cells); ++k) {
        motes_output_text(output, ",");
        if (!isnan(cells[k])) motes_output_number(output, cells[k]);
    }
    return motes_output_end_line(output);
}

static void keep_score(cli_tracking *tracking) {
    const motes_localization *now = &tracking->estimate;
    if (!now->updated) return;
    ++tracking->updates;
    tracking->particle_updates += (double)now->particle_count;
    if (!tracking->found_at && !now->lost) tracking->found_at = now->updates;
    tracking->lost_updates += tracking->found_at && now->lost;
}

motes_status cli_tracking_feed(cli_tracking *tracking, const char *name,
                               const motes_scan_record *record, const double *reference) {
    MOTES_TRY(cli_check_interrupt());
    const double began = seconds_now();
    const motes_status status =
        motes_localizer_feed(tracking->localizer, record->odometry, &record->scan);
    tracking->seconds += seconds_now() - began;
    ++tracking->scans;
    if (status == MOTES_ERR_ARGUMENT) {
        cli_warn("%s:%" PRIu64 ": %s; skipped", name, record->line, motes_error_message());
        ++tracking->skipped;
        return MOTES_OK;
    }
    MOTES_TRY(status);
    MOTES_TRY(motes_localizer_estimate(tracking->localizer, &tracking->estimate));
    keep_score(tracking);
    MOTES_TRY(motes_tum_write(tracking->poses, record->stamp, tracking->estimate.pose));
    if (tracking->estimate.updated) MOTES_TRY(write_status(tracking, record->stamp, reference));
    return motes_report_add_scan(tracking->report, tracking->localizer, record->stamp,
                                 &record->scan, reference);
}

motes_status cli_tracking_close(cli_tracking *tracking, motes_status status) {
    cli_progress_clear();
    motes_report_fact(tracking->report, "Updates", "%" PRIu64, tracking->updates);
    motes_report_fact(tracking->report, "Time filtering", "%.2f s", tracking->seconds);
    status = motes_output_close(tracking->poses, status);
    status = motes_output_close(tracking->status, status);
    return motes_report_close(tracking->report, status);
}

motes_status cli_tracking_summarize(const cli_tracking *tracking, motes_json *json) {
    MOTES_TRY(cli_summarize_filter(json, motes_localizer_filter(tracking->localizer)));
    motes_json_count(json, "scans", tracking->scans);
    motes_json_count(json, "skipped", tracking->skipped);
    motes_json_number(json, "found_at_update",
                      tracking->found_at ? (double)tracking->found_at : NAN);
    motes_json_count(json, "lost_updates", tracking->lost_updates);
    motes_json_boolean(json, "lost", tracking->estimate.lost);
    motes_json_numbers(json, "pose", tracking->estimate.pose, 3);
    motes_json_matrix(json, "covariance", tracking->estimate.covariance, 3, 3);
    motes_json_number(json, "seconds", tracking->seconds);
    motes_json_number(json, "particle_updates_per_second",
                      tracking->particle_updates / tracking->seconds);
    return MOTES_OK;
}

const char *cli_tracking_speed(const cli_tracking *tracking) {
    static char line[128];
    const double seconds = fmax(tracking->seconds, 1e-9);
    snprintf(line, sizeof line,
             "%.2f s filtering: %.0f updates and %.1f million particles a second",
             tracking->seconds, (double)tracking->updates / seconds,
             tracking->particle_updates / seconds / 1e6);
    return line;
}
