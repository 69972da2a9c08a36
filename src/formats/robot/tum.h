/* Trajectories in the TUM format: lines of `t x y z qx qy qz qw`. */
#ifndef MOTES_FORMATS_ROBOT_TUM_H
#define MOTES_FORMATS_ROBOT_TUM_H

#include "base/message.h"
#include "formats/text/output.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_stamped_pose {
    double stamp;
    double pose[3]; /* x, y, yaw. */
} motes_stamped_pose;

/* At least one pose, in the file's order. The caller frees `*poses`, which is NULL on failure. */
motes_status motes_tum_load(const char *path, const motes_warnings *warnings,
                            motes_stamped_pose **poses, size_t *count);

motes_status motes_tum_write(motes_output *output, double stamp, const double *pose);

#ifdef __cplusplus
}
#endif
#endif
