/* Asking the model about a step. The Kalman filter reads its tables, and the others call its code.
 *
 * The Kalman filter and the EKF get the stage's Jacobian and noise. The UKF gets the rows of the
 * filter's array instead, which the next call replaces. */
#ifndef MOTES_FILTERS_GAUSSIAN_STAGE_H
#define MOTES_FILTERS_GAUSSIAN_STAGE_H

#include "filters/gaussian/kalman.h"

/* Writes the predicted `mean`. */
motes_status motes_stage_dynamics(motes_kalman *filter, const motes_gaussian *from,
                                  const double *control, double *mean);

/* Writes the components and residuals of the spare surprise. */
motes_status motes_stage_measurement(motes_kalman *filter, const motes_gaussian *prior,
                                     const double *observation);

/* Makes the filter's array the stage applied to a belief, as the UKF has already. */
motes_status motes_stage_array(motes_kalman *filter, motes_stage *stage, const double *root);

#endif
