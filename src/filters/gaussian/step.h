/* What the two ways of taking a step share. */
#ifndef MOTES_FILTERS_GAUSSIAN_STEP_H
#define MOTES_FILTERS_GAUSSIAN_STEP_H

#include "filters/gaussian/covariance_form.h"
#include "filters/gaussian/kalman.h"
#include "filters/gaussian/matrix.h"

MOTES_FUNCTION motes_covariance_step motes_kalman_begin(const motes_kalman *filter) {
    return (motes_covariance_step){
        .blas = filter->array.blas, .states = filter->states, .scratch = filter->scratch};
}

/* Fills in the log-likelihood, and returns the normalised innovation squared. */
MOTES_FUNCTION double motes_kalman_score(motes_kalman *filter, const motes_innovation *innovation,
                                         size_t count, motes_step *step) {
    double log_volume = 0, volume = 1; /* A logarithm costs as much as a small update. */
    for (size_t k = 0; k < count * count; k += count + 1) {
        if (innovation->root[k] == 0) continue;
        if (!(volume > 1e-100 && volume < 1e100)) {
            log_volume += log(volume);
            volume = 1;
        }
        volume *= innovation->root[k] * sqrt(2 * MOTES_PI);
    }
    const double squares = motes_dot(count, innovation->white, innovation->white);
    if (volume != filter->volume) filter->log_volume = log(volume);
    filter->volume = volume;
    step->log_likelihood = -squares / 2 - (log_volume + filter->log_volume);
    return squares;
}

MOTES_FUNCTION bool motes_kalman_is_gated(const motes_kalman *filter,
                                          double normalised_innovation) {
    const double gate = filter->options->innovation_gate;
    return gate > 0 && normalised_innovation > gate;
}

MOTES_FUNCTION void motes_kalman_keep_belief(motes_kalman *filter, motes_gaussian *spare,
                                             motes_step *step) {
    const motes_gaussian old = filter->belief;
    filter->belief = *spare;
    *spare = old;
    step->taken = true;
}

MOTES_FUNCTION void motes_kalman_keep_surprise(motes_kalman *filter, double normalised_innovation) {
    const motes_surprise old = filter->surprise;
    filter->surprise = filter->spare_surprise;
    filter->spare_surprise = old;
    filter->normalised_innovation = normalised_innovation;
}

#endif
