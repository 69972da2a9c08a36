/* motes localize: a robot's poses from a map and a log. */
#include "base/status.h"
#include "command/recording.h"
#include "command/reference.h"
#include "command/tracking.h"
#include "formats/robot/map_file.h"
#include "localize/planar/map.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static struct {
    const char *map, *params, *reference, *out, *status, *report, *save, *resume;
    cli_numbers start;
    uint64_t skip, updates;
    cli_bag_choices bag;
} given = {.updates = UINT64_MAX};

static const cli_flag flags[] = {
    {"map", "MAP.yaml", CLI_TEXT, &given.map, "the map, as for map_server (required)"},
    {"start", "X,Y,YAW", CLI_NUMBERS, &given.start, "the first pose; without it, search the map"},
    {"params", "NAV2.yaml", CLI_TEXT, &given.params, "use nav2_amcl's formulas and these settings"},
    {"skip", "SCANS", CLI_COUNT, &given.skip, "pass over the log's first scans"},
    {"updates", "K", CLI_COUNT, &given.updates, "stop after K filter updates"},
    {"reference", "REF.tum", CLI_TEXT, &given.reference, "poses to measure the error against"},
    {"out", "POSES.tum", CLI_OUTPUT, &given.out, "a pose for each scan (default: standard output)"},
    {"status", "FILE.csv", CLI_OUTPUT, &given.status, "lost, fit, spread and count at each update"},
    {"report", "FILE.html", CLI_OUTPUT, &given.report, "a page that replays the run"},
    {"save", "FILE", CLI_TEXT, &given.save, "write a checkpoint at the end"},
    {"resume", "FILE", CLI_TEXT, &given.resume, "go on from a checkpoint; see also --skip"},
    {"scan-topic", "TOPIC", CLI_TEXTS, &given.bag.scan_topics, "bags: a laser to use; repeatable"},
    {"mount", "X,Y,YAW[,ROLL]", CLI_TEXTS, &given.bag.mounts, "bags: each laser's pose, in turn"},
    {"odom-topic", "TOPIC", CLI_TEXT, &given.bag.odom_topic, "bags: odometry from here, not /tf"},
    {"odom-frame", "FRAME", CLI_TEXT, &given.bag.odom_frame, "bags: the frame of the odometry"},
    {"base-frame", "FRAME", CLI_TEXT, &given.bag.base_frame, "bags: the frame to localize"},
    {"tf-topic", "TOPIC", CLI_TEXTS, &given.bag.tf_topics, "bags: transforms to use; repeatable"},
};

typedef struct score {
    cli_errors all, once_found;
} score;

typedef struct job {
    const char *log_path;
    char image_path[PATH_MAX];
    const char *inputs[6]; /* The checkpoint to resume from is last: --save may replace it. */
    motes_map *map;
    motes_scan_log *log;
    cli_reference reference;
    cli_tracking tracking;
    score at_same_stamps, with_interpolation;
} job;

static motes_status check_usage(void) {
    if (!given.map) return cli_usage_error("--map is required");
    if (cli_given("start") && given.start.count != 3)
        return cli_usage_error("--start takes three numbers: X,Y,YAW");
    if (cli_given("start") && given.resume)
        return cli_usage_error("--start and --resume both say where to begin");
    const char *const outputs[] = {given.out, given.status, given.report, given.save};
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
    motes_localizer_options options;
    motes_options filter_options;
    MOTES_TRY(
        motes_localizer_defaults(&options, sizeof options, &filter_options, sizeof filter_options));
    double nav2_start[3] = {NAN, NAN, NAN};
    if (given.params)
        MOTES_TRY(
            motes_nav2_load(given.params, &cli_warnings, &options, &filter_options, nav2_start));
    MOTES_TRY(cli_tracking_start(&run->tracking, common, run->map, &options, filter_options));

    const double certain[9] = {0};
    motes_localizer *localizer = run->tracking.localizer;
    if (given.resume)
        MOTES_TRY(motes_localizer_load(localizer, given.resume));
    else if (cli_given("start"))
        MOTES_TRY(start_at(run, given.start.values, NULL));
    else if (!isnan(nav2_start[0]))
        MOTES_TRY(start_at(run, nav2_start, certain));
    return motes_localizer_estimate(localizer, &run->tracking.estimate);
}

static motes_status open_inputs(job *run, const cli_common *common) {
    MOTES_TRY(motes_map_load_naming_image(given.map, &cli_warnings, &run->map, run->image_path));
    MOTES_TRY(cli_open_recording(run->log_path, &given.bag, &run->log));
    if (given.reference) MOTES_TRY(cli_reference_load(given.reference, &run->reference));
    return start_localizer(run, common);
}

static motes_status open_outputs(job *run, const cli_common *common) {
    const size_t count = MOTES_COUNT_OF(run->inputs);
    cli_tracking *tracking = &run->tracking;
    if (given.save) MOTES_TRY(motes_protect_inputs(given.save, run->inputs, count - 1));
    MOTES_TRY(cli_open_results(common, given.out, run->inputs, count, &tracking->poses));
    if (given.status)
        MOTES_TRY(cli_open_results(common, given.status, run->inputs, count, &tracking->status));
    const motes_report_file page = {given.report, run->log->name, run->inputs, count};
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
    cli_tracking *tracking = &run->tracking;
    const motes_localization *now = &tracking->estimate;
    uint64_t passed = 0;
    while (tracking->updates < given.updates) {
        const motes_scan_record *record = NULL;
        MOTES_TRY(run->log->read(run->log, &record));
        if (!record) break;
        if (passed < given.skip) {
            ++passed;
            MOTES_TRY(cli_check_interrupt());
            continue;
        }
        MOTES_TRY(feed(run, record));
        cli_progress(run->log->progress, "update %" PRIu64 ", %" PRIu64 " particles%s",
                     now->updates, now->particle_count, now->lost ? ", lost" : "");
    }
    MOTES_REQUIRE(tracking->scans > 0 || given.updates == 0,
                  "%s has %" PRIu64 " scans, and --skip leaves none", run->log->name, passed);
    MOTES_REQUIRE(tracking->scans == 0 || tracking->scans > tracking->skipped,
                  "%s has no scan that can be used", run->log->name);
    tracking->skipped += run->log->skipped;
    if (given.reference && score_of(run)->all.count == 0)
        cli_warn("no stamp in %s is that of a scan", given.reference);
    return given.save ? motes_localizer_save(tracking->localizer, given.save) : MOTES_OK;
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

static motes_status print_json(const cli_tracking *tracking, const score *errors) {
    motes_json json;
    MOTES_TRY(cli_summary_begin(&json));
    const motes_status status = cli_tracking_summarize(tracking, &json);
    if (given.reference) {
        motes_json_count(&json, "matched", errors->all.count);
        motes_json_number(&json, "rmse", cli_errors_rmse(&errors->once_found));
        motes_json_number(&json, "rmse_yaw", yaw_rmse(&errors->once_found));
        motes_json_number(&json, "rmse_all", cli_errors_rmse(&errors->all));
    }
    return cli_summary_end(&json, status);
}

static bool is_standard_output(const char *path) {
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

static void print_text(const cli_tracking *tracking, const score *errors) {
    const bool is_taken = !given.out || is_standard_output(given.out) ||
                          (given.status && is_standard_output(given.status));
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

static motes_status localize(const cli_common *common) {
    MOTES_TRY(check_usage());
    job run = {.log_path = common->operands.values[0],
               .inputs = {common->operands.values[0], given.map, run.image_path, given.params,
                          given.reference, given.resume}};
    motes_status status = open_inputs(&run, common);
    if (status == MOTES_OK) status = open_outputs(&run, common);
    if (status == MOTES_OK) status = follow_log(&run);
    add_facts(&run.tracking, score_of(&run));
    status = cli_tracking_close(&run.tracking, status);
    if (status == MOTES_OK && common->json)
        status = print_json(&run.tracking, score_of(&run));
    else if (status == MOTES_OK)
        print_text(&run.tracking, score_of(&run));

    motes_localizer_destroy(run.tracking.localizer);
    free(run.reference.poses);
    if (run.log) run.log->close(run.log);
    motes_map_destroy(run.map);
    return status;
}

const cli_command cli_localize_command = {
    .name = "localize",
    .usage = "--map MAP.yaml LOG",
    .summary = "find and track a robot on a map, from a ROS bag or a CARMEN log",
    .details =
        "The count adapts, from a million particles while the robot is lost to thousands once\n"
        "it is found. --particles MIN:MAX sets those bounds, and --particles N fixes the count.",
    .least_operands = 1,
    .most_operands = 1,
    .flags = flags,
    .flag_count = MOTES_COUNT_OF(flags),
    .run = localize};
