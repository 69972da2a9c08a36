/* ROS bags, read by the Python package's reader in a process of its own. */
#ifndef MOTES_FORMATS_ROBOT_BAG_H
#define MOTES_FORMATS_ROBOT_BAG_H

#include "formats/robot/scan_log.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Overrides one of the reader's choices; python/motes/bag/stream.py has the names. */
typedef struct motes_bag_choice {
    const char *name;
    const char *value;
} motes_bag_choice;

/* Whether `path` is a folder, or has the name or the first bytes of a bag. */
bool motes_is_bag(const char *path);

/* Starts the reader with the Python that MOTES_PYTHON names, or else with python3, and waits until
 * it has found the scans and the odometry. Borrows `path` and `warnings`. */
motes_status motes_bag_open(const char *path, const motes_bag_choice *choices, size_t choice_count,
                            const motes_warnings *warnings, motes_scan_log **out);

/* What the reader of a log from motes_bag_open() chose, in words. Valid until the first read. */
const char *motes_bag_description(const motes_scan_log *log);

#ifdef __cplusplus
}
#endif
#endif
