/* A localizer's checkpoint is its filter's, which vouches for the map, and the run's state. */
#include "filters/checkpoint.h"

#include "base/checksum.h"
#include "base/status.h"
#include "localize/planar/localizer.h"

typedef struct saved_run {
    uint64_t options_checksum;
    uint64_t origin_checksum;
    motes_run_state state;
} saved_run;

static saved_run describe_run(const motes_localizer *localizer) {
    const motes_grid *grid = &localizer->map->grid;
    return (saved_run){motes_checksum_of(&localizer->options, sizeof localizer->options),
                       motes_checksum_of(grid->origin, sizeof grid->origin), localizer->state};
}

static motes_status check_run(const void *saved, void *user) {
    const saved_run *theirs = saved, *ours = user;
    if (theirs->options_checksum != ours->options_checksum)
        return motes_fail(MOTES_ERR_FORMAT, "its localizer had other options");
    if (theirs->origin_checksum != ours->origin_checksum)
        return motes_fail(MOTES_ERR_FORMAT, "its map had another origin");
    const motes_monitor *monitor = &theirs->state.monitor;
    const bool is_sound = monitor->injection_share >= 0 && monitor->injection_share <= 1 &&
                          monitor->most_share >= 0 && monitor->most_share <= 1;
    return is_sound ? MOTES_OK : motes_fail(MOTES_ERR_FORMAT, "its share to inject is damaged");
}

motes_status motes_localizer_save(motes_localizer *localizer, const char *path) {
    MOTES_REQUIRE_POINTER(localizer);
    saved_run run = describe_run(localizer);
    const motes_attachment attachment = {.data = &run, .size = sizeof run};
    return motes_filter_save_with(localizer->filter, path, &attachment);
}

motes_status motes_localizer_load(motes_localizer *localizer, const char *path) {
    MOTES_REQUIRE_POINTER(localizer);
    saved_run run = describe_run(localizer);
    const motes_attachment attachment = {&run, sizeof run, check_run, &run};
    MOTES_TRY(motes_filter_load_with(localizer->filter, path, &attachment));
    localizer->state = run.state;
    return MOTES_OK;
}
