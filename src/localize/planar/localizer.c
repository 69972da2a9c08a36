/* Making a localizer, starting it, and reading its belief in the map frame. */
#include "localize/planar/localizer.h"

#include "base/memory.h"
#include "base/sized.h"
#include "localize/planar/laser_model.h"
#include "localize/planar/options.h"
#include "models/model.h"

#include <stdlib.h>

static motes_pose origin_of(const motes_map *map) { return motes_pose_read(map->grid.origin); }

static void move_pose(motes_pose frame, double *pose) {
    motes_pose_write(motes_pose_compose(frame, motes_pose_read(pose)), pose);
}

static void move_mode(motes_pose frame, motes_mode *mode) {
    move_pose(frame, mode->mean);
    motes_turn_covariance(frame.yaw, mode->covariance);
}

/* For a filter that has just been made or reset. */
static motes_status begin_run(motes_localizer *localizer, const motes_pose *start) {
    localizer->state = (motes_run_state){.fit = NAN,
                                         .monitor = motes_monitor_start(!start),
                                         .trusted = start ? *start : (motes_pose){NAN, NAN, NAN}};
    MOTES_TRY(motes_find_best_pose(localizer->filter, localizer->method->tactics,
                                   &localizer->samples, &localizer->state.best));
    if (start) motes_pose_write(*start, localizer->state.best.mean);
    return MOTES_OK;
}

static motes_status set_up(motes_localizer *localizer, const motes_localizer_options *options,
                           const motes_options *given) {
    motes_options filter_options;
    MOTES_TRY(motes_localizer_options_read(options, given, &localizer->options, &filter_options));
    localizer->method = motes_method_of(&localizer->options);
    const uint64_t most = localizer->most_particles = filter_options.particle_count;
    localizer->samples.count = most < MOTES_MOST_SAMPLES ? most : MOTES_MOST_SAMPLES;
    MOTES_TRY(motes_laser_model_create(localizer->map, &localizer->options, &localizer->model));
    MOTES_TRY(motes_filter_create(localizer->model, &filter_options, &localizer->filter));
    return begin_run(localizer, NULL);
}

motes_status motes_localizer_create(const motes_map *map, const motes_localizer_options *options,
                                    const motes_options *filter_options, motes_localizer **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE_POINTER(map);
    motes_localizer *localizer = motes_allocate(1, sizeof *localizer, "the localizer");
    if (!localizer) return MOTES_ERR_MEMORY;
    localizer->map = map;
    const motes_status status = set_up(localizer, options, filter_options);
    if (status != MOTES_OK) {
        motes_localizer_destroy(localizer);
        return status;
    }
    *out = localizer;
    return MOTES_OK;
}

void motes_localizer_destroy(motes_localizer *localizer) {
    if (!localizer) return;
    motes_filter_destroy(localizer->filter);
    motes_model_destroy(localizer->model);
    free(localizer);
}

motes_status motes_localizer_reset(motes_localizer *localizer, const double *pose,
                                   const double *covariance) {
    MOTES_REQUIRE_POINTER(localizer);
    if (!pose) {
        MOTES_TRY(motes_filter_reset(localizer->filter));
        return begin_run(localizer, NULL);
    }
    MOTES_REQUIRE(motes_pose_is_valid(pose), "the start pose (%g, %g, %g) is out of range", pose[0],
                  pose[1], pose[2]);
    const motes_pose origin = origin_of(localizer->map);
    const motes_pose start = motes_pose_between(origin, motes_pose_read(pose));
    double mean[3], spread[9] = {0.25 * 0.25, 0, 0, 0, 0.25 * 0.25, 0, 0, 0, 0.2 * 0.2};
    motes_pose_write(start, mean);
    if (covariance) {
        memcpy(spread, covariance, sizeof spread);
        motes_turn_covariance(-origin.yaw, spread);
    }
    MOTES_TRY(motes_filter_reset_gaussian(localizer->filter, mean, spread));
    return begin_run(localizer, &start);
}

/* Re-expresses the belief in another frame, in which the present one is `frame`. */
static motes_status change_frame(motes_localizer *localizer, motes_pose frame) {
    if (frame.x == 0 && frame.y == 0 && frame.yaw == 0) return MOTES_OK;
    motes_diagnostics diagnostics = {.struct_size = sizeof diagnostics};
    MOTES_TRY(motes_filter_diagnostics(localizer->filter, &diagnostics));
    const size_t count = diagnostics.particle_count;
    double *poses = motes_allocate_array(count, 4 * sizeof *poses, "moving the particles");
    if (!poses) return MOTES_ERR_MEMORY;
    double *log_weights = poses + 3 * count;
    motes_status status =
        motes_filter_get_particles(localizer->filter, 0, count, poses, log_weights);
    if (status == MOTES_OK) {
        for (size_t k = 0; k < count; ++k) move_pose(frame, poses + 3 * k);
        status = motes_filter_set_particles(localizer->filter, count, poses, log_weights);
    }
    free(poses);
    MOTES_TRY(status);
    move_mode(frame, &localizer->state.best);
    localizer->state.trusted = motes_pose_compose(frame, localizer->state.trusted);
    return MOTES_OK;
}

motes_status motes_localizer_set_map(motes_localizer *localizer, const motes_map *map) {
    MOTES_REQUIRE_POINTER(localizer);
    MOTES_REQUIRE_POINTER(map);
    motes_model *next = NULL;
    MOTES_TRY(motes_laser_model_create(map, &localizer->options, &next));
    const motes_status status =
        change_frame(localizer, motes_pose_between(origin_of(map), origin_of(localizer->map)));
    if (status == MOTES_OK) {
        motes_model_swap_settings(localizer->model, next);
        localizer->map = map;
    }
    motes_model_destroy(next);
    return status;
}

motes_status motes_localizer_estimate(const motes_localizer *localizer,
                                      motes_localization *estimate) {
    MOTES_REQUIRE_POINTER(localizer);
    const motes_run_state *state = &localizer->state;
    motes_diagnostics diagnostics = {.struct_size = sizeof diagnostics};
    MOTES_TRY(motes_filter_diagnostics(localizer->filter, &diagnostics));
    motes_localization whole = {.updated = state->updated,
                                .lost = state->monitor.lost ||
                                        localizer->map->flaw != MOTES_MAP_IS_SOUND,
                                .updates = state->updates,
                                .mass = state->best.mass,
                                .fit = state->fit,
                                .particle_count = diagnostics.particle_count,
                                .injected = state->injected,
                                .effective_sample_size = diagnostics.effective_sample_size};
    motes_mode best = state->best;
    move_mode(origin_of(localizer->map), &best);
    const motes_pose since = motes_pose_between(state->filter_odometry, state->odometry);
    motes_pose_write(motes_pose_compose(motes_pose_read(best.mean), since), whole.pose);
    memcpy(whole.covariance, best.covariance, sizeof whole.covariance);
    return motes_write_sized(estimate, &whole, sizeof whole, "estimate");
}

motes_status motes_localizer_modes(motes_localizer *localizer, motes_mode *modes, size_t capacity,
                                   size_t *count) {
    MOTES_REQUIRE_POINTER(localizer);
    MOTES_TRY(motes_filter_modes(localizer->filter, modes, capacity, count));
    for (size_t k = 0; k < *count; ++k) move_mode(origin_of(localizer->map), &modes[k]);
    return MOTES_OK;
}

motes_status motes_localizer_sample(motes_localizer *localizer, size_t count, double *poses) {
    MOTES_REQUIRE_POINTER(localizer);
    MOTES_TRY(motes_filter_sample(localizer->filter, count, poses));
    for (size_t k = 0; k < count; ++k) move_pose(origin_of(localizer->map), poses + 3 * k);
    return MOTES_OK;
}

motes_filter *motes_localizer_filter(motes_localizer *localizer) {
    return localizer ? localizer->filter : NULL;
}
