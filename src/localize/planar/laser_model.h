/* The laser models in models/, made ready for a map, and their inputs for one step. */
#ifndef MOTES_LOCALIZE_PLANAR_LASER_MODEL_H
#define MOTES_LOCALIZE_PLANAR_LASER_MODEL_H

#include "localize/planar/scan.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The model that `options` name, with its own copy of what it needs from `map`. Its states are
 * poses in the map's own frame. The caller owns `*out`, which is NULL on failure. */
motes_status motes_laser_model_create(const motes_map *map, const motes_localizer_options *options,
                                      motes_model **out);

/* The control for `step`: the new pose by odometry, in the frame of the old one. `in_doubt` lets
 * many more particles distrust the odometry. Injection is from anywhere. */
void motes_laser_control(const motes_localizer_options *options, const double step[3],
                         bool in_doubt, double control[MOTES_LASER_CONTROLS]);

/* The observation of `beams`. A scan counts for less `in_doubt`, so that rival poses live on. */
void motes_laser_observation(const motes_localizer_options *options, const motes_beams *beams,
                             bool in_doubt, double observation[MOTES_LASER_OBSERVATIONS]);

#ifdef __cplusplus
}
#endif
#endif
