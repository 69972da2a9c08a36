/* The demo's office floor, and a robot that drives around it. The same on every machine. */
#ifndef MOTES_COMMAND_DEMO_WORLD_H
#define MOTES_COMMAND_DEMO_WORLD_H

#include "formats/robot/scan_log.h"
#include "localize/planar/pose.h"

#include <motes/detail/noise.h>

enum { CLI_DEMO_READINGS = 271 };

typedef struct cli_world {
    motes_map *map;     /* What the robot is given. */
    motes_map *reality; /* With boxes in the corridors, which the map lacks. */
    motes_rng rng;
    motes_pose pose; /* The true one. */
    motes_pose odometry;
    size_t waypoint; /* That it is heading for. */
    double ranges[CLI_DEMO_READINGS];
    motes_scan_record record; /* Of the latest cli_world_drive(). */
} cli_world;

/* Call cli_world_destroy() even after a failure. */
motes_status cli_world_create(cli_world *world);
void cli_world_destroy(cli_world *world);

/* Drives on to the next scan. */
void cli_world_drive(cli_world *world);
/* Carries the robot to the far side of the building, which its odometry does not notice. */
void cli_world_kidnap(cli_world *world);

#endif
