/* A map's insides. Its own frame has the grid's origin at 0, x along the columns and y along the
 * rows. Working there, neither the origin's yaw nor UTM coordinates cost any precision. */
#ifndef MOTES_LOCALIZE_PLANAR_MAP_H
#define MOTES_LOCALIZE_PLANAR_MAP_H

#include "localize/planar/distance.h"
#include "localize/planar/pose.h"

#include <motes/localize.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Why a map cannot tell a robot where it is. */
typedef enum motes_map_flaw {
    MOTES_MAP_IS_SOUND,
    MOTES_MAP_HAS_NO_OBSTACLE,
    MOTES_MAP_HAS_NO_FREE_CELL,
    MOTES_MAP_IS_SOLID /* Nearly every beam ends in an obstacle, from any pose. */
} motes_map_flaw;

struct motes_map {
    motes_grid grid; /* Its cells are `cells`. */
    int8_t *cells;
    uint16_t *squared_distances; /* As motes_distance_transform() gives them. */
    size_t free_count, occupied_count;
    motes_map_flaw flaw; /* With one, no pose is trusted. */
};

/* Whether nine in ten of the cells that are free or occupied are occupied, as in a negative. */
bool motes_map_is_mostly_occupied(const motes_map *map);

/* The next two work in the map's own frame. */

/* Metres from a point's cell to the nearest occupied one; infinite off the map. */
double motes_map_clearance(const motes_map *map, double x, double y);

/* The first distance along `ray`, from `nearest` up to `farthest`, that is in an occupied cell, to
 * within a cell. Infinite if there is none, or if the ray leaves the map first. */
double motes_map_trace(const motes_map *map, motes_pose ray, double nearest, double farthest);

#ifdef __cplusplus
}
#endif
#endif
