/* The one pose that stands for the belief. */
#ifndef MOTES_LOCALIZE_PLANAR_BEST_POSE_H
#define MOTES_LOCALIZE_PLANAR_BEST_POSE_H

#include "localize/planar/method.h"

enum { MOTES_MOST_SAMPLES = 512 };

/* Draws that stand for the belief in work on the host. */
typedef struct motes_samples {
    size_t count; /* Never more than the filter's `particle_count`. */
    double poses[3 * MOTES_MOST_SAMPLES];
} motes_samples;

/* It may draw `samples` anew. */
motes_status motes_find_best_pose(motes_filter *filter, const motes_tactics *tactics,
                                  motes_samples *samples, motes_mode *best);

#endif
