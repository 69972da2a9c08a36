/* A step of the Kalman family: on the covariance where that is accurate, otherwise on its root. */
#include "filters/gaussian/step.h"

#include "base/status.h"
#include "filters/gaussian/stage.h"

static void raise_to_floor(motes_kalman *filter, const motes_gaussian *belief) {
    const size_t states = filter->states;
    const double least = filter->options->variance_floor;
    double *added_root = filter->scratch;
    motes_clear(states * states, added_root);
    bool raised = false;
    for (size_t k = 0; k < states * states; k += states + 1) {
        if (!(belief->covariance[k] < least)) continue;
        added_root[k] = sqrt(least - belief->covariance[k]);
        belief->covariance[k] = least;
        raised = true;
    }
    if (!raised) return;
    motes_array *array = &filter->array;
    motes_array_begin(array, states, states, added_root);
    for (size_t i = 0; i < states; ++i) {
        motes_copy(states, belief->root + i * states, array->values + i * array->columns);
    }
    motes_array_root(array, belief->root);
}

motes_status motes_kalman_tidy(motes_kalman *filter, const motes_gaussian *belief) {
    const size_t states = filter->states;
    if (filter->options->variance_floor > 0) raise_to_floor(filter, belief);
    for (size_t k = 0; k < states; ++k) {
        if (!isfinite(belief->mean[k]) || !isfinite(belief->covariance[k * states + k])) {
            return motes_fail(MOTES_ERR_NUMERIC, "the mean or the variance of state %zu overflowed",
                              k);
        }
        if (filter->host.model->state_angles[k])
            belief->mean[k] = motes_wrap_angle(belief->mean[k]);
    }
    return MOTES_OK;
}

static bool try_covariance_form(motes_kalman *filter, const motes_stage *stage,
                                const motes_gaussian *from, const motes_gaussian *to) {
    if (filter->options->filter == MOTES_UKF) return false;
    motes_covariance_step step = motes_kalman_begin(filter);
    if (stage == &filter->dynamics) {
        step.transition = stage->jacobian;
        step.process_noise = stage->noise;
    } else {
        step.observation = stage->jacobian;
        step.observation_noise = stage->noise;
        step.innovation = &filter->spare_surprise.innovation;
    }
    return motes_covariance_form(&step, from, to);
}

static motes_status predict(motes_kalman *filter, const motes_step *step,
                            const motes_gaussian *to) {
    const motes_gaussian *from = &filter->belief;
    MOTES_TRY(motes_stage_dynamics(filter, from, step->control, to->mean));
    if (!try_covariance_form(filter, &filter->dynamics, from, to)) {
        MOTES_TRY(motes_stage_array(filter, &filter->dynamics, from->root));
        motes_array_settle(&filter->array, to);
    }
    return motes_kalman_tidy(filter, to);
}

static double largest_reading(const motes_kalman *filter, const double *observation) {
    double largest = 0;
    for (size_t k = 0; k < filter->observations; ++k) {
        largest = motes_max(fabs(observation[k]), largest);
    }
    return largest;
}

static motes_status update(motes_kalman *filter, motes_step *step, const motes_gaussian *prior,
                           const motes_gaussian *to, double *normalised_innovation) {
    const size_t states = filter->states;
    motes_innovation *innovation = &filter->spare_surprise.innovation;
    MOTES_TRY(motes_stage_measurement(filter, prior, step->observation));
    motes_copy(states, prior->mean, to->mean);
    bool possible = true;
    if (!try_covariance_form(filter, &filter->measurement, prior, to)) {
        MOTES_TRY(motes_stage_array(filter, &filter->measurement, prior->root));
        possible = motes_array_update(&filter->array, states, prior, to, innovation,
                                      largest_reading(filter, step->observation));
    }
    *normalised_innovation = motes_kalman_score(filter, innovation, innovation->count, step);
    if (!possible) *normalised_innovation = INFINITY;
    return MOTES_OK;
}

motes_status motes_kalman_step_in_stages(motes_kalman *filter, motes_step *step) {
    if (filter->options->filter != MOTES_KALMAN) {
        MOTES_TRY(motes_host_bind(&filter->host, step->number, step->control, step->observation));
    }
    motes_gaussian *prior = step->predict ? &filter->spare_beliefs[0] : &filter->belief;
    motes_gaussian *posterior = &filter->spare_beliefs[1];
    if (step->predict) MOTES_TRY(predict(filter, step, prior));
    if (!step->observation) {
        motes_kalman_keep_belief(filter, prior, step);
        return MOTES_OK;
    }
    double squares = 0;
    MOTES_TRY(update(filter, step, prior, posterior, &squares));
    const bool gated = motes_kalman_is_gated(filter, squares),
               impossible = !gated && isinf(squares);
    if (!gated && !impossible) MOTES_TRY(motes_kalman_tidy(filter, posterior));
    motes_kalman_keep_belief(filter, gated || impossible ? prior : posterior, step);
    motes_kalman_keep_surprise(filter, squares);
    filter->gated += gated;
    if (gated) step->log_likelihood = 0;
    if (!impossible) return MOTES_OK;
    step->log_likelihood = -INFINITY;
    return motes_fail(MOTES_ERR_DEGENERATE,
                      "the observation was impossible under the belief, and has been left out");
}
