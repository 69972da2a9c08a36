#include "localize/planar/map.h"

#include "base/memory.h"
#include "base/status.h"
#include "localize/planar/distance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Metres: far outside real use, and well inside the range of single precision. */
static const double min_resolution = 1e-6;
static const double max_resolution = 1e6;

static const double robot_radius = 0.2; /* Metres. */

static motes_status check_grid(const motes_grid *grid) {
    MOTES_REQUIRE(grid->struct_size >= sizeof *grid, "the grid's struct_size is not set");
    MOTES_REQUIRE(grid->width > 0 && grid->height > 0, "the map has no cells: it is %u by %u",
                  grid->width, grid->height);
    MOTES_REQUIRE(grid->width <= MOTES_MAP_MAX_SIDE && grid->height <= MOTES_MAP_MAX_SIDE &&
                      (uint64_t)grid->width * grid->height <= MOTES_MAP_MAX_CELLS,
                  "the map is %u by %u cells; the limits are %d a side and %d in all", grid->width,
                  grid->height, MOTES_MAP_MAX_SIDE, MOTES_MAP_MAX_CELLS);
    MOTES_REQUIRE(grid->resolution >= min_resolution && grid->resolution <= max_resolution,
                  "the map's resolution is %g; it must be from %g to %g metres", grid->resolution,
                  min_resolution, max_resolution);
    MOTES_REQUIRE(motes_pose_is_valid(grid->origin),
                  "the map's origin (%g, %g, %g) is out of range", grid->origin[0], grid->origin[1],
                  grid->origin[2]);
    MOTES_REQUIRE(grid->cells != NULL, "the grid's cells are NULL");
    return MOTES_OK;
}

static size_t count_cells(const int8_t *cells, size_t cell_count, int8_t value) {
    size_t count = 0;
    for (size_t cell = 0; cell < cell_count; ++cell) count += cells[cell] == value;
    return count;
}

bool motes_map_is_mostly_occupied(const motes_map *map) {
    return map->occupied_count >= 9 * map->free_count;
}

/* Corridors through solid ground have room for a robot, and the walls of a negative have none. */
static bool has_room(const motes_map *map, size_t cell_count) {
    const double least = robot_radius / map->grid.resolution; /* Cells. */
    const double least_squared = fmin(least * least, MOTES_FAR_SQUARED);
    size_t roomy = 0;
    for (size_t cell = 0; cell < cell_count; ++cell)
        roomy +=
            map->cells[cell] == MOTES_CELL_FREE && map->squared_distances[cell] >= least_squared;
    return 10 * roomy >= map->free_count;
}

static motes_map_flaw find_flaw(const motes_map *map, size_t cell_count) {
    if (map->occupied_count == 0) return MOTES_MAP_HAS_NO_OBSTACLE;
    if (map->free_count == 0) return MOTES_MAP_HAS_NO_FREE_CELL;
    if (!motes_map_is_mostly_occupied(map)) return MOTES_MAP_IS_SOUND;
    const bool is_solid = map->occupied_count >= 99 * map->free_count || !has_room(map, cell_count);
    return is_solid ? MOTES_MAP_IS_SOLID : MOTES_MAP_IS_SOUND;
}

static motes_status fill_map(motes_map *map, const motes_grid *grid) {
    const size_t cell_count = (size_t)grid->width * grid->height;
    MOTES_TRY(motes_check_memory(3.0 * (double)cell_count, "the map"));
    map->cells = motes_allocate_array(cell_count, sizeof *map->cells, "the map");
    if (!map->cells) return MOTES_ERR_MEMORY;
    map->squared_distances =
        motes_allocate_array(cell_count, sizeof *map->squared_distances, "the map's distances");
    if (!map->squared_distances) return MOTES_ERR_MEMORY;

    memcpy(map->cells, grid->cells, cell_count);
    map->grid = *grid;
    map->grid.struct_size = sizeof map->grid;
    map->grid.cells = map->cells;
    map->free_count = count_cells(map->cells, cell_count, MOTES_CELL_FREE);
    map->occupied_count = count_cells(map->cells, cell_count, MOTES_CELL_OCCUPIED);
    MOTES_TRY(motes_distance_transform(&map->grid, map->squared_distances));
    map->flaw = find_flaw(map, cell_count);
    return MOTES_OK;
}

motes_status motes_map_create(const motes_grid *grid, motes_map **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE_POINTER(grid);
    MOTES_TRY(check_grid(grid));
    motes_map *map = motes_allocate(1, sizeof *map, "the map");
    if (!map) return MOTES_ERR_MEMORY;
    const motes_status status = fill_map(map, grid);
    if (status == MOTES_OK)
        *out = map;
    else
        motes_map_destroy(map);
    return status;
}

void motes_map_destroy(motes_map *map) {
    if (!map) return;
    free(map->cells);
    free(map->squared_distances);
    free(map);
}

motes_status motes_map_grid(const motes_map *map, motes_grid *grid) {
    MOTES_REQUIRE_POINTER(map);
    MOTES_REQUIRE_POINTER(grid);
    MOTES_REQUIRE(grid->struct_size >= sizeof *grid, "the grid's struct_size is not set");
    *grid = map->grid;
    return MOTES_OK;
}

double motes_map_clearance(const motes_map *map, double x, double y) {
    const motes_grid *grid = &map->grid;
    const double column = x / grid->resolution, row = y / grid->resolution;
    if (!(column >= 0 && column < grid->width && row >= 0 && row < grid->height)) return INFINITY;
    const size_t cell = (size_t)row * grid->width + (size_t)column;
    return sqrt(map->squared_distances[cell]) * grid->resolution;
}

double motes_map_trace(const motes_map *map, motes_pose ray, double nearest, double farthest) {
    const double cell = map->grid.resolution;
    double sine, cosine;
    motes_sincos(ray.yaw, &sine, &cosine);
    double along = nearest;
    while (along < farthest) {
        const double room = motes_map_clearance(map, ray.x + along * cosine, ray.y + along * sine);
        if (room == 0) return along;
        along += fmax(room - 1.5 * cell, cell / 2); /* Nothing is nearer than that. */
    }
    return INFINITY;
}
