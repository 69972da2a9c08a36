/* motes demo: localization from nowhere, a kidnapping and the recovery, in a generated building. */
#include "base/status.h"
#include "command/console.h"
#include "command/demo_world.h"
#include "command/summary.h"
#include "command/tracking.h"

#include <inttypes.h>
#include <stdio.h>

enum { SCANS_PER_ACT = 220 };

typedef struct settings {
    const char *report;
} settings;

#define CLI_SETTINGS settings
static const cli_flag flags[] = {
    CLI_SECTION("Output"),
    CLI_OUTPUT_FLAG(report, "FILE.html", "Write a page that replays the run."),
};

/* Half of the drive, which the robot begins at an unknown place. Updates count from its start, and
 * are 0 for what never came about. */
typedef struct act {
    uint64_t updates;
    uint64_t lost_at, found_at;
    uint64_t most_particles, last_particles;
    cli_errors errors; /* Once found. */
} act;

static void keep_score(act *score, const motes_localization *now, const double *truth) {
    score->updates += now->updated;
    if (now->lost && !score->lost_at) score->lost_at = score->updates;
    if (!now->lost && score->lost_at && !score->found_at) score->found_at = score->updates;
    if (now->particle_count > score->most_particles) score->most_particles = now->particle_count;
    score->last_particles = now->particle_count;
    if (score->found_at) cli_errors_add(&score->errors, now->pose, truth);
}

static motes_status play(cli_world *world, cli_tracking *tracking, int number, act *score) {
    for (int scan = 0; scan < SCANS_PER_ACT; ++scan) {
        cli_world_drive(world);
        double truth[3];
        motes_pose_write(world->pose, truth);
        MOTES_TRY(cli_tracking_feed(tracking, "the demo", &world->record, truth));
        keep_score(score, &tracking->estimate, truth);
        cli_progress((number + (double)scan / SCANS_PER_ACT) / 2, "%" PRIu64 " particles%s",
                     tracking->estimate.particle_count, tracking->estimate.lost ? ", lost" : "");
    }
    return MOTES_OK;
}

static motes_status play_both(const cli_common *common, const char *report_path, cli_world *world,
                              cli_tracking *tracking, act *acts) {
    motes_localizer_options options;
    motes_options filter_options;
    MOTES_TRY(
        motes_localizer_defaults(&options, sizeof options, &filter_options, sizeof filter_options));
    MOTES_TRY(cli_tracking_start(tracking, common, world->map, options, filter_options));
    const motes_report_file page = {.path = report_path, .title = "Demo: found, kidnapped, found"};
    MOTES_TRY(motes_report_open_localization(&page, world->map, &tracking->report));
    MOTES_TRY(play(world, tracking, 0, &acts[0]));
    cli_world_kidnap(world);
    return play(world, tracking, 1, &acts[1]);
}

static void add_facts(motes_report *report, const act *score, const char *found, const char *rmse) {
    if (!score->found_at) return;
    motes_report_fact(report, found, "%" PRIu64 " updates", score->found_at);
    motes_report_fact(report, rmse, "%.3f m", cli_errors_rmse(&score->errors));
}

static void print_act(const act *score) {
    if (!score->found_at) {
        printf("  not found in %" PRIu64 " updates\n", score->updates);
        return;
    }
    printf("  found after %" PRIu64 " updates, with up to %" PRIu64 " particles\n", score->found_at,
           score->most_particles);
    printf("  then tracked for %" PRIu64 " updates with %" PRIu64 " particles: RMSE %.3f m\n",
           score->updates - score->found_at, score->last_particles,
           cli_errors_rmse(&score->errors));
}

static void print_text(const cli_tracking *tracking, const act *acts, const char *report_path) {
    printf("A robot starts somewhere in a generated office building, with drifting odometry.\n");
    print_act(&acts[0]);
    printf("It is carried to the other side of the building, and not told.\n");
    if (acts[1].lost_at) printf("  knew that it was lost on update %" PRIu64 "\n", acts[1].lost_at);
    print_act(&acts[1]);
    printf("%s\n", cli_tracking_speed(tracking));
    if (report_path) printf("Open %s in a browser to watch it.\n", report_path);
}

static void add_act(motes_json *json, const char *key, const act *score) {
    motes_json_begin_object(json, key);
    motes_json_number(json, "lost_at_update", score->lost_at ? (double)score->lost_at : NAN);
    motes_json_number(json, "found_at_update", score->found_at ? (double)score->found_at : NAN);
    motes_json_number(json, "rmse", cli_errors_rmse(&score->errors));
    motes_json_end_object(json);
}

static motes_status print_json(const cli_tracking *tracking, const act *acts) {
    motes_json json;
    MOTES_TRY(cli_summary_begin(&json));
    const motes_status status = cli_tracking_summarize(tracking, &json);
    add_act(&json, "start", &acts[0]);
    add_act(&json, "kidnapping", &acts[1]);
    return cli_summary_end(&json, status);
}

static motes_status demo(const cli_common *common, const void *flagged) {
    const settings *given = flagged;
    cli_world world;
    cli_tracking tracking = {0};
    act acts[2] = {{0}};
    motes_status status = cli_world_create(&world);
    if (status == MOTES_OK) status = play_both(common, given->report, &world, &tracking, acts);
    add_facts(tracking.report, &acts[0], "Found in", "RMSE then");
    add_facts(tracking.report, &acts[1], "Found again in", "RMSE after that");
    status = cli_tracking_close(&tracking, status);
    if (status == MOTES_OK && common->json)
        status = print_json(&tracking, acts);
    else if (status == MOTES_OK)
        print_text(&tracking, acts, given->report);
    motes_localizer_destroy(tracking.localizer);
    cli_world_destroy(&world);
    return status;
}

const cli_command cli_demo_command = {
    .name = "demo",
    .summary = "Find a robot in a generated building, kidnap it, and find it again.",
    .examples = "  motes demo --report demo.html",
    .flags = flags,
    .flag_count = MOTES_COUNT_OF(flags),
    .settings_size = sizeof(settings),
    .run = demo};
