#include "localize/planar/best_pose.h"

#include "base/status.h"
#include "localize/planar/pose.h"

static const double widest_mode = 1;                     /* Metres of standard deviation. */
static const double spot_radius = 0.5, spot_angle = 0.3; /* Metres and radians. */

/* The mean of the samples around `centre`, and how many they are. */
static size_t gather_spot(const double *samples, size_t count, motes_pose centre,
                          motes_pose *mean) {
    motes_pose sum = {0, 0, 0};
    size_t members = 0;
    for (const double *sample = samples; sample < samples + 3 * count; sample += 3) {
        const double x = sample[0] - centre.x, y = sample[1] - centre.y;
        if (x * x + y * y > spot_radius * spot_radius) continue;
        const double yaw = motes_wrap_angle(sample[2] - centre.yaw);
        if (fabs(yaw) > spot_angle) continue;
        sum = (motes_pose){sum.x + x, sum.y + y, sum.yaw + yaw};
        ++members;
    }
    const double share = 1 / (double)members;
    *mean = (motes_pose){centre.x + share * sum.x, centre.y + share * sum.y,
                         motes_wrap_angle(centre.yaw + share * sum.yaw)};
    return members;
}

static void move_to_densest_spot(const double *samples, size_t count, motes_mode *mode) {
    size_t most = 0;
    for (size_t k = 0; k < count; ++k) {
        motes_pose mean;
        const size_t members = gather_spot(samples, count, motes_pose_read(samples + 3 * k), &mean);
        if (members <= most) continue;
        most = members;
        motes_pose_write(mean, mode->mean);
    }
    mode->mass = (double)most / (double)count;
}

/* In a search, stray particles join the bins of a whole building into one mode, whose mean may lie
 * where there are none. Its covariance stays, as a fair warning. */
motes_status motes_find_best_pose(motes_filter *filter, const motes_tactics *tactics,
                                  motes_samples *samples, motes_mode *best) {
    size_t count = 0;
    MOTES_TRY(motes_filter_modes(filter, best, 1, &count));
    if (sqrt(best->covariance[0] + best->covariance[4]) <= widest_mode) return MOTES_OK;
    if (!tactics->takes_densest_spot) return MOTES_OK;
    MOTES_TRY(motes_filter_sample(filter, samples->count, samples->poses));
    move_to_densest_spot(samples->poses, samples->count, best);
    return MOTES_OK;
}
