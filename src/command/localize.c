/* motes localize: a robot's poses from a map and a log. */
#include "base/status.h"
#include "command/console.h"
#include "command/recording.h"
#include "command/reference.h"
#include "command/summary.h"
#include "command/tracking.h"
#include "formats/robot/map_file.h"
#include "localize/planar/map.h"
#include "localize/planar/option_list.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct settings {
    const char *map, *params, *reference, *out, *status, *report, *save, *resume;
    cli_numbers start;
    cli_count skip, updates;
    cli_texts scan_topic, tf_topic, mount;
    const char *odom_topic, *odom_frame, *base_frame;
} settings;

#define CLI_SETTINGS settings
static const cli_flag flags[] = {
    CLI_SECTION("Input"),
    CLI_FLAG(map, "MAP.yaml", "Read this map, as map_server would. Required."),
    CLI_FLAG(start, "X,Y,YAW", "Start at this pose. By default, search the whole map."),
    CLI_FLAG(params, "NAV2.yaml", "Use nav2_amcl's formulas, with these settings."),
    CLI_FLAG(skip, "SCANS", "Pass over the first scans of the log."),
    CLI_FLAG(updates, "K", "Stop after this many updates of the filter."),
    CLI_FLAG(reference, "REF.tum", "Measure the error against these poses."),
    CLI_FLAG(resume, "FILE", "Go on from a checkpoint. See also --skip."),
    CLI_SECTION("Output"),
    CLI_OUTPUT_FLAG(out, "POSES.tum", "Write the pose at each scan here, not to standard output."),
    CLI_OUTPUT_FLAG(
        status, "FILE.csv",
        "Write the pose, its spread, the fit and whether the robot is lost, at each update."),
    CLI_OUTPUT_FLAG(report, "FILE.html", "Write a page that replays the run."),
    CLI_FLAG(save, "FILE", "Write a checkpoint at the end."),
    CLI_SECTION("ROS bags"),
    CLI_FLAG(scan_topic, "TOPIC", "Use this laser. Repeat it for several."),
    CLI_FLAG(mount, "X,Y,YAW[,ROLL]",
             "Give a laser's pose on the robot. Repeat it for each laser in turn."),
    CLI_FLAG(odom_topic, "TOPIC", "Take the odometry from this topic, not from /tf."),
    CLI_FLAG(odom_frame, "FRAME", "Take the odometry in this frame."),
    CLI_FLAG(base_frame, "FRAME", "Localize this frame of the robot."),
    CLI_FLAG(tf_topic, "TOPIC", "Use these transforms. Repeat it for several."),
};

typedef struct score {
    cli_errors all, once_found;
} score;

typedef struct job {
    const settings *given;
    const char *log_path;
    char image_path[PATH_MAX];
    const char *inputs[6]; /* The checkpoint to resume from is last: --save may replace it. */
    motes_map *map;
    motes_scan_log *log;
    cli_reference reference;
    cli_tracking tracking;
    score at_same_stamps, with_interpolation;
} job;

static motes_status check_usage(const settings *given) {
    if (!given->map) return cli_usage_error("--map is required");
    if (given->start.count && given->start.count != 3)
        return cli_usage_error("--start takes three numbers: X,Y,YAW");
    if (given->start.count && given->resume)
        return cli_usage_error("--start and --resume both say where to begin");
    const char *const outputs[] = {given->out, given->status, given->report, given->save};
    return cli_check_distinct(outputs, MOTES_COUNT_OF(outputs));
}

static motes_status start_at(job *run, const double *pose, const double *covariance) {
    MOTES_TRY(motes_localizer_reset(run->tracking.localizer, pose, covariance));
    const motes_pose place =
        motes_pose_between(motes_pose_read(run->map->grid.origin), motes_pose_read(pose));
    if (isinf(motes_map_clearance(run->map, place.x, place.y)))
        cli_warn("the start (%g, %g) is off the map", pose[0], pose[1]);
    return MOTES_OK;
}

static motes_status start_localizer(job *run, const cli_common *common) {
    const settings *given = run->given;
    motes_localizer_options options;
    motes_options filter_options;
    MOTES_TRY(
        motes_localizer_defaults(&options, sizeof options, &filter_options, sizeof filter_options));
    double nav2_start[3] = {NAN, NAN, NAN};
    if (given->params)
        MOTES_TRY(
            motes_nav2_load(given->params, &cli_warnings, &options, &filter_options, nav2_start));
    MOTES_TRY(cli_tracking_start(&run->tracking, common, run->map, options, filter_options));

    const double certain[9] = {0};
    motes_localizer *localizer = run->tracking.localizer;
    if (given->resume)
        MOTES_TRY(motes_localizer_load(localizer, given->resume));
    else if (given->start.count)
        MOTES_TRY(start_at(run, given->start.values, NULL));
    else if (!isnan(nav2_start[0]))
        MOTES_TRY(start_at(run, nav2_start, certain));
    return motes_localizer_estimate(localizer, &run->tracking.estimate);
}

static motes_status open_inputs(job *run, const cli_common *common) {
    const settings *given = run->given;
    MOTES_TRY(motes_map_load_naming_image(given->map, &cli_warnings, &run->map, run->image_path));
    const cli_bag_choices bag = {&given->scan_topic, &given->tf_topic,  &given->mount,
                                 given->odom_topic,  given->odom_frame, given->base_frame};
    MOTES_TRY(cli_open_recording(run->log_path, &bag, &run->log));
    if (given->reference) MOTES_TRY(cli_reference_load(given->reference, &run->reference));
    return start_localizer(run, common);
}

static motes_status open_outputs(job *run, const cli_common *common) {
    const settings *given = run->given;
    const size_t count = MOTES_COUNT_OF(run->inputs);
    cli_tracking *tracking = &run->tracking;
    if (given->save) MOTES_TRY(motes_protect_inputs(given->save, run->inputs, count - 1));
    if (cli_wants_rows(common, given->out, given->report || given->status || given->reference))
        MOTES_TRY(cli_open_results(common, given->out, run->inputs, count, &tracking->poses));
    if (given->status)
        MOTES_TRY(cli_open_results(common, given->status, run->inputs, count, &tracking->status));
    const motes_report_file page = {given->report, run->log->name, run->inputs, count};
    return motes_report_open_localization(&page, run->map, &tracking->report);
}

static void add_error(score *sums, const cli_tracking *tracking, const double *reference) {
    cli_errors_add(&sums->all, tracking->estimate.pose, reference);
    if (tracking->found_at) cli_errors_add(&sums->once_found, tracking->estimate.pose, reference);
}

/* A reference that was made for these scans is compared only at its own stamps, as evo does. One on
 * a clock of its own meets few of them, by chance. */
static const score *score_of(const job *run) {
    const bool is_of_scans = 4 * run->at_same_stamps.all.count >= run->with_interpolation.all.count;
    return is_of_scans ? &run->at_same_stamps : &run->with_interpolation;
}

static motes_status feed(job *run, const motes_scan_record *record) {
    cli_tracking *tracking = &run->tracking;
    double pose[3];
    const cli_match match = cli_reference_find(&run->reference, record->stamp, pose);
    const uint64_t skipped = tracking->skipped;
    MOTES_TRY(cli_tracking_feed(tracking, run->log->name, record, match ? pose : NULL));
    if (match == CLI_NO_MATCH || tracking->skipped > skipped) return MOTES_OK;
    add_error(&run->with_interpolation, tracking, pose);
    if (match == CLI_SAME_STAMP) add_error(&run->at_same_stamps, tracking, pose);
    return MOTES_OK;
}

static motes_status follow_log(job *run) {
    const settings *given = run->given;
    cli_tracking *tracking = &run->tracking;
    const motes_localization *now = &tracking->estimate;
    uint64_t passed = 0;
    while (!given->updates.is_given || tracking->updates < given->updates.value) {
        const motes_scan_record *record = NULL;
        MOTES_TRY(run->log->read(run->log, &record));
        if (!record) break;
        if (passed < given->skip.value) {
            ++passed;
            MOTES_TRY(cli_check_interrupt());
            continue;
        }
        MOTES_TRY(feed(run, record));
        cli_progress(run->log->progress, "update %" PRIu64 ", %" PRIu64 " particles%s",
                     now->updates, now->particle_count, now->lost ? ", lost" : "");
    }
    MOTES_REQUIRE(tracking->scans > 0 || (given->updates.is_given && given->updates.value == 0),
                  "%s has %" PRIu64 " scans, and --skip leaves none", run->log->name, passed);
    MOTES_REQUIRE(tracking->scans == 0 || tracking->scans > tracking->skipped,
                  "%s has no scan that can be used", run->log->name);
    tracking->skipped += run->log->skipped;
    if (given->reference && score_of(run)->all.count == 0)
        cli_warn("no stamp in %s is that of a scan", given->reference);
    return given->save ? motes_localizer_save(tracking->localizer, given->save) : MOTES_OK;
}

static void add_facts(const cli_tracking *tracking, const score *errors) {
    if (!tracking->found_at) {
        motes_report_fact(tracking->report, "Found", "never");
        return;
    }
    motes_report_fact(tracking->report, "Found", "at update %" PRIu64, tracking->found_at);
    if (errors->once_found.count > 0) {
        motes_report_fact(tracking->report, "RMSE once found", "%.3f m",
                          cli_errors_rmse(&errors->once_found));
    }
    motes_report_fact(tracking->report, "Lost since", "%" PRIu64 " updates",
                      tracking->lost_updates);
}

static double yaw_rmse(const cli_errors *errors) {
    return sqrt(errors->squared_yaw / (double)errors->count);
}

static motes_status print_json(const settings *given, const cli_tracking *tracking,
                               const score *errors) {
    motes_json json;
    MOTES_TRY(cli_summary_begin(&json));
    const motes_status status = cli_tracking_summarize(tracking, &json);
    if (given->reference) {
        motes_json_count(&json, "matched", errors->all.count);
        motes_json_number(&json, "rmse", cli_errors_rmse(&errors->once_found));
        motes_json_number(&json, "rmse_yaw", yaw_rmse(&errors->once_found));
        motes_json_number(&json, "rmse_all", cli_errors_rmse(&errors->all));
    }
    return cli_summary_end(&json, status);
}

static void print_text(const settings *given, const cli_tracking *tracking, const score *errors) {
    const bool is_taken = cli_is_standard_output(given->out) ||
                          (given->status && cli_is_standard_output(given->status));
    FILE *stream = is_taken ? stderr : stdout;
    fprintf(stream, "%" PRIu64 " scans, %" PRIu64 " updates, %" PRIu64 " bad records skipped\n",
            tracking->scans, tracking->updates, tracking->skipped);
    if (tracking->found_at) {
        fprintf(stream, "found at update %" PRIu64 ", and lost on %" PRIu64 " updates since%s\n",
                tracking->found_at, tracking->lost_updates,
                tracking->estimate.lost ? ", including the last" : "");
    } else {
        fprintf(stream, "the robot was not found: its poses cannot be trusted\n");
    }
    if (errors->once_found.count > 0) {
        fprintf(stream, "RMSE once found: %.4f m and %.4f rad over %" PRIu64 " poses\n",
                cli_errors_rmse(&errors->once_found), yaw_rmse(&errors->once_found),
                errors->once_found.count);
    }
    if (errors->all.count > errors->once_found.count) {
        fprintf(stream, "RMSE with the search: %.4f m over %" PRIu64 " poses\n",
                cli_errors_rmse(&errors->all), errors->all.count);
    }
    fprintf(stream, "%s\n", cli_tracking_speed(tracking));
}

static motes_status localize(const cli_common *common, const void *flagged) {
    const settings *given = flagged;
    MOTES_TRY(check_usage(given));
    job run = {.given = given,
               .log_path = common->operands.values[0],
               .inputs = {common->operands.values[0], given->map, run.image_path, given->params,
                          given->reference, given->resume}};
    cli_begin_loading();
    motes_status status = open_inputs(&run, common);
    if (status == MOTES_OK) status = cli_end_loading();
    if (status == MOTES_OK) status = open_outputs(&run, common);
    if (status == MOTES_OK) status = follow_log(&run);
    add_facts(&run.tracking, score_of(&run));
    status = cli_tracking_close(&run.tracking, status);
    if (status == MOTES_OK && common->json)
        status = print_json(given, &run.tracking, score_of(&run));
    else if (status == MOTES_OK)
        print_text(given, &run.tracking, score_of(&run));

    motes_localizer_destroy(run.tracking.localizer);
    free(run.reference.poses);
    if (run.log) run.log->close(run.log);
    motes_map_destroy(run.map);
    return status;
}

const cli_command cli_localize_command = {
    .name = "localize",
    .usage = "--map MAP.yaml LOG",
    .summary = "Find and track a robot on a map, from a ROS bag or CARMEN log.",
    .details = "The count adapts, from a million particles while the robot is lost to thousands\n"
               "once it is found. --particles MIN:MAX sets those bounds, and --particles N\n"
               "fixes the count.",
    .examples = "  motes localize --map map.yaml run.bag --out poses.tum --report run.html\n"
                "  motes localize --map map.yaml log.clf --start 0,0,1.57 --params amcl.yaml",
    .least_operands = 1,
    .most_operands = 1,
    .flags = flags,
    .flag_count = MOTES_COUNT_OF(flags),
    .settings_size = sizeof(settings),
    .options = &motes_planar_options,
    .run = localize};
