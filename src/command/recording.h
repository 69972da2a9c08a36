/* The log that `motes localize` reads: a CARMEN file, or a ROS bag with its flags. */
#ifndef MOTES_COMMAND_RECORDING_H
#define MOTES_COMMAND_RECORDING_H

#include "command/command.h"
#include "formats/robot/scan_log.h"

typedef struct cli_bag_choices {
    const cli_texts *scan_topics, *tf_topics, *mounts;
    const char *odom_topic, *odom_frame, *base_frame;
} cli_bag_choices;

motes_status cli_open_recording(const char *path, const cli_bag_choices *choices,
                                motes_scan_log **out);

#endif
