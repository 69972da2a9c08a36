/* Planar poses, with the same bits on every machine. */
#ifndef MOTES_LOCALIZE_PLANAR_POSE_H
#define MOTES_LOCALIZE_PLANAR_POSE_H

#include <motes/math.h>

typedef struct motes_pose {
    double x, y, yaw;
} motes_pose;

static inline motes_pose motes_pose_read(const double *values) {
    const motes_pose pose = {values[0], values[1], values[2]};
    return pose;
}

static inline void motes_pose_write(motes_pose pose, double *values) {
    values[0] = pose.x;
    values[1] = pose.y;
    values[2] = pose.yaw;
}

/* Whether it is finite and sane: near enough to add up, with a yaw that can be wrapped. */
static inline bool motes_pose_is_valid(const double *values) {
    return fabs(values[0]) <= 1e12 && fabs(values[1]) <= 1e12 && fabs(values[2]) <= 1e9;
}

static inline double motes_pose_length(motes_pose pose) {
    return sqrt(pose.x * pose.x + pose.y * pose.y);
}

/* `local`, given in the frame of `base`, in the frame that `base` is given in. */
static inline motes_pose motes_pose_compose(motes_pose base, motes_pose local) {
    double sine, cosine;
    motes_sincos(base.yaw, &sine, &cosine);
    const motes_pose pose = {base.x + (cosine * local.x - sine * local.y),
                             base.y + (sine * local.x + cosine * local.y),
                             motes_wrap_angle(base.yaw + local.yaw)};
    return pose;
}

/* `other` in the frame of `base`. */
static inline motes_pose motes_pose_between(motes_pose base, motes_pose other) {
    const motes_pose back = {0, 0, -base.yaw};
    const motes_pose offset = {other.x - base.x, other.y - base.y, other.yaw};
    return motes_pose_compose(back, offset);
}

/* The covariance of a pose that has been turned by `yaw` about any point, in place. */
static inline void motes_turn_covariance(double yaw, double *covariance) {
    const motes_pose turn = {0, 0, yaw};
    for (int pass = 0; pass < 2; ++pass) { /* Columns, then rows. */
        for (int line = 0; line < 3; ++line) {
            double *x = covariance + (pass ? 3 * line : line), *y = x + (pass ? 1 : 3);
            const motes_pose vector = {*x, *y, 0};
            const motes_pose turned = motes_pose_compose(turn, vector);
            *x = turned.x;
            *y = turned.y;
        }
    }
}

#endif
