/* Checks of a scan against the map, on the host. Poses are in the map's own frame. */
#ifndef MOTES_LOCALIZE_PLANAR_FIT_H
#define MOTES_LOCALIZE_PLANAR_FIT_H

#include "localize/planar/pose.h"
#include "localize/planar/scan.h"

/* The share of `beams` that the map explains from `pose`; NaN if there are none. */
double motes_measure_fit(const motes_map *map, motes_pose pose, const motes_beams *beams);

/* Whether all `count` poses (x, y, yaw) are so near their mean that beams may be skipped. */
bool motes_has_converged(const double *poses, size_t count);

/* Removes the beams that few of the poses agree with. */
void motes_skip_beams(const motes_map *map, const motes_localizer_options *options,
                      const double *poses, size_t count, motes_beams *beams);

#endif
