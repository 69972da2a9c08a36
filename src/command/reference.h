/* A trajectory to compare poses with, looked up by time. */
#ifndef MOTES_COMMAND_REFERENCE_H
#define MOTES_COMMAND_REFERENCE_H

#include "formats/robot/tum.h"

#include <stdbool.h>

/* All zeros is a reference without poses. */
typedef struct cli_reference {
    motes_stamped_pose *poses; /* Owned: free() it. In order of time. */
    size_t count;
    double tolerance; /* Seconds by which stamps may differ and still be the same. */
    bool is_dense;    /* Whether poses come so often that those between may be interpolated. */
} cli_reference;

motes_status cli_reference_load(const char *path, cli_reference *reference);

typedef enum cli_match { CLI_NO_MATCH, CLI_INTERPOLATED, CLI_SAME_STAMP } cli_match;

/* Writes the pose at `stamp`, if the reference has one. */
cli_match cli_reference_find(const cli_reference *reference, double stamp, double pose[3]);

#endif
