/* One scan on its way through the localizer. */
#include "base/status.h"
#include "localize/planar/fit.h"
#include "localize/planar/laser_model.h"
#include "localize/planar/localizer.h"

enum { FIT_BEAMS = 120, SCANS_THAT_ODOMETRY_MAY_STALL = 10 };

/* Of injected particles, this share goes to where the robot may have got since it was trusted. */
static const double nearby_share = 0.2;
static const double least_reach = 1, most_reach = 8; /* Metres. */

static const double longest_step = 1e6; /* Metres. */

static bool has_moved_enough(const motes_localizer *localizer, uint32_t laser) {
    const motes_run_state *state = &localizer->state;
    if (!(state->lasers_seen >> laser & 1)) return true;
    const motes_pose now = state->odometry, then = state->laser_odometry[laser];
    const motes_pose change = {now.x - then.x, now.y - then.y,
                               motes_wrap_angle(now.yaw - then.yaw)};
    const double distance = localizer->options.motion_model == MOTES_MOTION_ROBUST
                                ? motes_pose_length(change)
                                : fmax(fabs(change.x), fabs(change.y));
    const double stride = state->monitor.lost ? localizer->method->tactics->search_stride : 1;
    return distance > stride * localizer->options.update_min_d ||
           fabs(change.yaw) > stride * localizer->options.update_min_a;
}

/* The best pose of the latest update, moved on by the odometry since. */
static motes_pose expected_pose(const motes_run_state *state) {
    const motes_pose step = motes_pose_between(state->filter_odometry, state->odometry);
    return motes_pose_compose(motes_pose_read(state->best.mean), step);
}

static double fit_from(motes_localizer *localizer, motes_pose pose, const motes_scan *scan) {
    motes_spread_beams(scan, &localizer->options, localizer->map, FIT_BEAMS, &localizer->beams);
    return motes_measure_fit(localizer->map, pose, &localizer->beams);
}

/* A robot that stands still can have been carried off, or have been given a wrong start. */
static bool is_contradicted(motes_localizer *localizer, const motes_scan *scan) {
    motes_run_state *state = &localizer->state;
    if (state->monitor.lost || !localizer->method->tactics->watches_at_rest) return false;
    const bool misfits =
        fit_from(localizer, expected_pose(state), scan) < localizer->options.lost_below;
    state->contradictions = misfits ? state->contradictions + 1 : 0;
    return state->contradictions > SCANS_THAT_ODOMETRY_MAY_STALL;
}

/* Injection goes back to the full count, since fresh particles have the whole map to cover. */
static motes_status inject(motes_localizer *localizer) {
    motes_run_state *state = &localizer->state;
    const uint64_t count = localizer->most_particles;
    state->injected = (uint64_t)rint(state->monitor.injection_share * (double)count);
    if (state->injected == 0) return MOTES_OK;
    return motes_filter_resample(localizer->filter, count, state->injected);
}

/* NULL if there is no beam to weigh. */
static const double *observe(motes_localizer *localizer) {
    if (localizer->beams.count == 0) return NULL;
    const bool softens =
        localizer->state.monitor.lost && localizer->method->tactics->softens_search;
    motes_laser_observation(&localizer->options, &localizer->beams, softens,
                            localizer->observation);
    return localizer->observation;
}

static motes_status step_skipping_beams(motes_localizer *localizer, const double *control) {
    motes_samples *samples = &localizer->samples;
    MOTES_TRY(motes_filter_sample(localizer->filter, samples->count, samples->poses));
    const bool converged = motes_has_converged(samples->poses, samples->count);
    MOTES_TRY(motes_filter_predict(localizer->filter, control));
    if (converged) {
        MOTES_TRY(motes_filter_sample(localizer->filter, samples->count, samples->poses));
        motes_skip_beams(localizer->map, &localizer->options, samples->poses, samples->count,
                         &localizer->beams);
    }
    return motes_filter_update(localizer->filter, observe(localizer));
}

static void aim_injection(const motes_run_state *state, double control[MOTES_LASER_CONTROLS]) {
    if (isnan(state->trusted.x)) return;
    const double travel = state->travel_since + control[MOTES_STEP_TRAVEL];
    control[MOTES_NEARBY_X] = state->trusted.x;
    control[MOTES_NEARBY_Y] = state->trusted.y;
    control[MOTES_NEARBY_REACH] = fmin(least_reach + travel, most_reach);
    control[MOTES_NEARBY_SHARE] = nearby_share;
}

static motes_status step_filter(motes_localizer *localizer, motes_pose step) {
    const motes_localizer_options *options = &localizer->options;
    double values[3], control[MOTES_LASER_CONTROLS];
    motes_pose_write(step, values);
    motes_laser_control(options, values, localizer->state.monitor.lost, control);
    if (options->recovery == MOTES_RECOVERY_FIT) aim_injection(&localizer->state, control);
    const motes_status status =
        options->do_beamskip && localizer->method->beams_multiply
            ? step_skipping_beams(localizer, control)
            : motes_filter_step(localizer->filter, control, observe(localizer));
    /* The particles have moved all the same, and the fit will tell that the robot is lost. */
    return status == MOTES_ERR_DEGENERATE ? MOTES_OK : status;
}

static motes_status update(motes_localizer *localizer, const motes_scan *scan) {
    motes_run_state *state = &localizer->state;
    const motes_pose step = motes_pose_between(state->filter_odometry, state->odometry);
    motes_diagnostics diagnostics = {.struct_size = sizeof diagnostics};
    const motes_pose expected = expected_pose(state);
    motes_finding finding = {.travel = motes_pose_length(step), .diagnostics = &diagnostics};

    motes_select_beams(scan, &localizer->options, localizer->map, &localizer->beams);
    MOTES_TRY(inject(localizer));
    MOTES_TRY(step_filter(localizer, step));
    finding.weighed = localizer->beams.count > 0;
    state->filter_odometry = state->laser_odometry[scan->laser] = state->odometry;
    state->lasers_seen |= 1U << scan->laser;
    state->updated = 1;
    ++state->updates;

    MOTES_TRY(motes_find_best_pose(localizer->filter, localizer->method->tactics,
                                   &localizer->samples, &state->best));
    MOTES_TRY(motes_filter_diagnostics(localizer->filter, &diagnostics));
    const motes_pose best = motes_pose_read(state->best.mean);
    state->fit = fit_from(localizer, best, scan);
    finding.mass = state->best.mass;
    finding.deviation = sqrt(state->best.covariance[0] + state->best.covariance[4]);
    finding.jump = motes_pose_length(motes_pose_between(expected, best));
    finding.fit = state->fit;
    finding.fit_beams = localizer->beams.count;
    state->travel_since += finding.travel;
    if (motes_monitor_review(&state->monitor, &localizer->options, &finding)) {
        state->trusted = best;
        state->travel_since = 0;
    }
    return MOTES_OK;
}

static motes_status check_odometry(const motes_run_state *state, const double *odometry) {
    MOTES_REQUIRE(motes_pose_is_valid(odometry), "the odometry (%g, %g, %g) is out of range",
                  odometry[0], odometry[1], odometry[2]);
    const double step =
        motes_pose_length(motes_pose_between(state->odometry, motes_pose_read(odometry)));
    MOTES_REQUIRE(!state->has_odometry || step <= longest_step, "the odometry jumps by %g m", step);
    return MOTES_OK;
}

motes_status motes_localizer_feed(motes_localizer *localizer, const double *odometry,
                                  const motes_scan *scan) {
    MOTES_REQUIRE_POINTER(localizer);
    MOTES_REQUIRE_POINTER(odometry);
    motes_run_state *state = &localizer->state;
    MOTES_TRY(check_odometry(state, odometry));
    if (scan) MOTES_TRY(motes_scan_check(scan));

    state->odometry = motes_pose_read(odometry);
    if (!state->has_odometry) state->filter_odometry = state->odometry;
    state->has_odometry = 1;
    state->updated = 0;
    if (!scan) return MOTES_OK;
    const bool has_moved = has_moved_enough(localizer, scan->laser);
    if (has_moved) state->contradictions = 0;
    return has_moved || is_contradicted(localizer, scan) ? update(localizer, scan) : MOTES_OK;
}
