/* The textbook Kalman step, on the covariance. It is the fast way, and it knows when it is not
 * accurate: then root_form.h takes the step. */
#ifndef MOTES_FILTERS_GAUSSIAN_COVARIANCE_FORM_H
#define MOTES_FILTERS_GAUSSIAN_COVARIANCE_FORM_H

#include "filters/gaussian/covariance_step.h"

/* On entry `to->mean` is the predicted mean. Returns false if rounding would harm the result, and
 * then leaves that as it was, and the other outputs undefined. */
bool motes_covariance_form(const motes_covariance_step *step, const motes_gaussian *from,
                           const motes_gaussian *to);

#endif
