#include "command/reference.h"

#include "base/status.h"
#include "command/console.h"

#include <motes/math.h>
#include <stdlib.h>

static const double longest_dense_gap = 0.12; /* Seconds: 10 Hz, with some jitter. */

static int by_stamp(const void *first, const void *second) {
    const double a = ((const motes_stamped_pose *)first)->stamp;
    const double b = ((const motes_stamped_pose *)second)->stamp;
    return (a > b) - (a < b);
}

motes_status cli_reference_load(const char *path, cli_reference *reference) {
    MOTES_TRY(motes_tum_load(path, &cli_warnings, &reference->poses, &reference->count));
    motes_stamped_pose *poses = reference->poses;
    qsort(poses, reference->count, sizeof *poses, by_stamp);
    size_t short_gaps = 0;
    bool is_in_milliseconds = true;
    for (size_t k = 0; k < reference->count; ++k) {
        short_gaps += k > 0 && poses[k].stamp - poses[k - 1].stamp <= longest_dense_gap;
        is_in_milliseconds &= fabs(remainder(poses[k].stamp, 1e-3)) < 1e-6;
    }
    /* Logs stamp bursts of scans under a millisecond apart, so be no looser than rounding needs. */
    reference->tolerance = is_in_milliseconds ? 5.01e-4 : 5.1e-5;
    reference->is_dense = 2 * short_gaps > reference->count;
    return MOTES_OK;
}

/* The index of the first pose at or after `stamp`. */
static size_t first_from(const cli_reference *reference, double stamp) {
    size_t low = 0, high = reference->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (reference->poses[middle].stamp < stamp)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

cli_match cli_reference_find(const cli_reference *reference, double stamp, double pose[3]) {
    const size_t index = first_from(reference, stamp - reference->tolerance);
    if (index == reference->count) return CLI_NO_MATCH;
    const motes_stamped_pose *after = &reference->poses[index];
    if (after->stamp <= stamp + reference->tolerance) {
        memcpy(pose, after->pose, sizeof after->pose);
        return CLI_SAME_STAMP;
    }
    if (index == 0 || !reference->is_dense) return CLI_NO_MATCH;
    const motes_stamped_pose *before = after - 1;
    const double gap = after->stamp - before->stamp, share = (stamp - before->stamp) / gap;
    for (int axis = 0; axis < 3; ++axis) {
        const double change = after->pose[axis] - before->pose[axis];
        pose[axis] = before->pose[axis] + share * (axis == 2 ? motes_wrap_angle(change) : change);
    }
    return gap <= longest_dense_gap ? CLI_INTERPOLATED : CLI_NO_MATCH;
}
