/* A localizer's checkpoint is its filter's, with its options, its map and the state of its run.
 * It has no facts of the model, which follows from the first two. */
#include "filters/checkpoint.h"

#include "base/archive_facts.h"
#include "base/status.h"
#include "localize/planar/checkpoint_v1.h"
#include "localize/planar/localizer.h"
#include "localize/planar/option_list.h"

typedef struct saved_run {
    const motes_localizer *localizer;
    motes_run_state state; /* A copy. */
} saved_run;

static void match_setting(motes_archive *archive, const motes_localizer *localizer) {
    const motes_grid *grid = &localizer->map->grid;
    if (!motes_localizer_match_v1(archive, &localizer->options, grid)) {
        archive->scope = "localizer.options.";
        motes_match_options(archive, &motes_planar_options, &localizer->options);
        archive->scope = "localizer.";
        motes_match_whole(archive, "map_width", grid->width);
        motes_match_whole(archive, "map_height", grid->height);
        motes_match_real(archive, "map_resolution", grid->resolution, NULL);
        motes_match_array(archive, "map_cells", grid->cells, (size_t)grid->width * grid->height);
    }
    archive->scope = "localizer.";
    motes_match_array(archive, "map_origin", grid->origin, sizeof grid->origin);
}

static void keep_poses(motes_archive *archive, const char *name, motes_pose *poses, size_t count) {
    _Static_assert(sizeof *poses == 3 * sizeof(double), "a pose is x, y and yaw");
    motes_archive_keep_copy(archive,
                            (motes_field){name, MOTES_STORED_DOUBLE, poses, 3 * count, NULL});
}

static void keep_monitor(motes_archive *archive, motes_monitor *monitor) {
    archive->scope = "localizer.monitor.";
    MOTES_KEEP_COPY(archive, "lost", &monitor->lost, 1);
    MOTES_KEEP_COPY(archive, "steady_updates", &monitor->steady_updates, 1);
    MOTES_KEEP_COPY(archive, "usual_misfit", &monitor->usual_misfit, 1);
    MOTES_KEEP_COPY(archive, "usual_misfit_weight", &monitor->usual_misfit_weight, 1);
    MOTES_KEEP_COPY(archive, "shortfall", &monitor->shortfall, 1);
    MOTES_KEEP_COPY(archive, "most_share", &monitor->most_share, 1);
    MOTES_KEEP_COPY(archive, "log_w_slow", &monitor->log_w_slow, 1);
    MOTES_KEEP_COPY(archive, "log_w_fast", &monitor->log_w_fast, 1);
    MOTES_KEEP_COPY(archive, "injection_share", &monitor->injection_share, 1);
    const bool is_sound = monitor->injection_share >= 0 && monitor->injection_share <= 1 &&
                          monitor->most_share >= 0 && monitor->most_share <= 1;
    if (!is_sound) MOTES_ARCHIVE_REFUSE(archive, "its share to inject is damaged");
}

static void keep_state(motes_archive *archive, motes_run_state *state) {
    archive->scope = "localizer.";
    MOTES_KEEP_COPY(archive, "contradictions", &state->contradictions, 1);
    MOTES_KEEP_COPY(archive, "updates", &state->updates, 1);
    MOTES_KEEP_COPY(archive, "updated", &state->updated, 1);
    MOTES_KEEP_COPY(archive, "has_odometry", &state->has_odometry, 1);
    keep_poses(archive, "odometry", &state->odometry, 1);
    keep_poses(archive, "filter_odometry", &state->filter_odometry, 1);
    MOTES_KEEP_COPY(archive, "lasers_seen", &state->lasers_seen, 1);
    keep_poses(archive, "laser_odometry", state->laser_odometry, MOTES_MAX_LASERS);
    MOTES_KEEP_COPY(archive, "best.mass", &state->best.mass, 1);
    MOTES_KEEP_COPY(archive, "best.mean", state->best.mean, 3);
    MOTES_KEEP_COPY(archive, "best.covariance", state->best.covariance, 9);
    MOTES_KEEP_COPY(archive, "fit", &state->fit, 1);
    MOTES_KEEP_COPY(archive, "injected", &state->injected, 1);
    keep_poses(archive, "trusted", &state->trusted, 1);
    MOTES_KEEP_COPY(archive, "travel_since", &state->travel_since, 1);
    keep_monitor(archive, &state->monitor);
}

static void transfer(void *self, motes_archive *archive) {
    saved_run *run = self;
    match_setting(archive, run->localizer);
    keep_state(archive, &run->state);
}

motes_status motes_localizer_save(motes_localizer *localizer, const char *path) {
    MOTES_REQUIRE_POINTER(localizer);
    saved_run run = {localizer, localizer->state};
    const motes_owner owner = {MOTES_OWNER_LOCALIZER, transfer, &run};
    return motes_filter_save_with(localizer->filter, path, &owner);
}

motes_status motes_localizer_load(motes_localizer *localizer, const char *path) {
    MOTES_REQUIRE_POINTER(localizer);
    saved_run run = {.localizer = localizer};
    const motes_owner owner = {MOTES_OWNER_LOCALIZER, transfer, &run};
    MOTES_TRY(motes_filter_load_with(localizer->filter, path, &owner));
    localizer->state = run.state;
    return MOTES_OK;
}
