/* From a laser's readings to the beams that a model weighs. */
#ifndef MOTES_LOCALIZE_PLANAR_SCAN_H
#define MOTES_LOCALIZE_PLANAR_SCAN_H

#include "localize/planar/models/laser_inputs.h"

#include <motes/localize.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* In the robot's frame. */
typedef struct motes_beam {
    double bearing, range;
    double x, y; /* Its end. */
} motes_beam;

typedef struct motes_beams {
    double laser_x, laser_y;
    double range_max;
    size_t count;
    motes_beam items[MOTES_MAX_BEAMS];
} motes_beams;

motes_status motes_scan_check(const motes_scan *scan);

/* Writes where a reading ends in the robot's frame, unless it found no obstacle. */
bool motes_scan_end_point(const motes_scan *scan, size_t index, double point[2]);

/* The beams that `options->laser_model` uses, of a scan that has been checked. */
void motes_select_beams(const motes_scan *scan, const motes_localizer_options *options,
                        const motes_map *map, motes_beams *beams);

/* Up to `limit` beams that found an obstacle, evenly spread over what they hit. */
void motes_spread_beams(const motes_scan *scan, const motes_localizer_options *options,
                        const motes_map *map, size_t limit, motes_beams *beams);

#ifdef __cplusplus
}
#endif
#endif
