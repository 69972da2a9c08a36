/* The tables and parameters of the laser models. */
#include "localize/planar/laser_model.h"

#include "base/memory.h"
#include "base/status.h"
#include "localize/planar/distance.h"
#include "localize/planar/map.h"
#include "localize/planar/method.h"
#include "models/model.h"

#include <motes/math.h>
#include <stdlib.h>

extern const motes_model_definition motes_laser_definition, motes_laser_nav2_field_definition,
    motes_laser_beam_definition;

enum {
    MAX_START_CELLS = 1 << 21, /* A larger map is sampled evenly: 8 MB is enough for any count. */
    DISTANCE_COUNT = MOTES_FAR_SQUARED + 1
};

static motes_status set_number(motes_model *model, const char *name, double value) {
    return motes_model_set(model, name, &value, 1);
}

/* Frees `data`. */
static motes_status give_table(motes_model *model, const char *name, void *data, size_t size) {
    const motes_status status = motes_model_set_bytes(model, name, data, size);
    free(data);
    return status;
}

static motes_status set_free_bits(motes_model *model, const motes_map *map) {
    const size_t cell_count = (size_t)map->grid.width * map->grid.height;
    const size_t word_count = (cell_count + 31) / 32;
    uint32_t *bits = motes_allocate(word_count, sizeof *bits, "the map's free space");
    if (!bits) return MOTES_ERR_MEMORY;
    for (size_t cell = 0; cell < cell_count; ++cell)
        bits[cell / 32] |= (uint32_t)(map->cells[cell] == MOTES_CELL_FREE) << cell % 32;
    return give_table(model, "free_bits", bits, word_count * sizeof *bits);
}

/* Which free cell stands for run number `run` of `run_count` equal runs of them. Its place in the
 * run follows the golden ratio, so that the chosen cells do not line up along straight walls. */
static uint64_t choose_from_run(uint64_t run, uint64_t run_count, uint64_t free_count) {
    const uint64_t first = run * free_count / run_count;
    const uint64_t length = (run + 1) * free_count / run_count - first;
    return first + ((uint32_t)(run * 0x9e3779b9U) * length >> 32);
}

static motes_status set_free_cells(motes_model *model, const motes_map *map) {
    MOTES_REQUIRE(map->free_count > 0, "the map has no free cell");
    const size_t count = map->free_count < MAX_START_CELLS ? map->free_count : MAX_START_CELLS;
    uint32_t *cells = motes_allocate(count, sizeof *cells, "the map's free cells");
    if (!cells) return MOTES_ERR_MEMORY;
    const int8_t *cell = map->cells;
    uint64_t run = 0, seen = 0, wanted = 0;
    for (uint32_t row = 0; row < map->grid.height; ++row) {
        for (uint32_t column = 0; column < map->grid.width; ++column) {
            if (*cell++ != MOTES_CELL_FREE || seen++ != wanted) continue;
            cells[run++] = row << 16 | column;
            wanted = choose_from_run(run, count, map->free_count);
        }
    }
    return give_table(model, "free_cells", cells, count * sizeof *cells);
}

/* A field, laid out as models/laser_field.h says, has this many entries. */
static size_t field_size(const motes_grid *grid) {
    return ((size_t)grid->width + 1) * (grid->height + 2) + 1;
}

static size_t field_row_start(const motes_grid *grid, size_t row) {
    return (row + 1) * (grid->width + 1) + 1;
}

/* In square metres. The last entry of a table stands for anything farther, and for off the map. */
static double capped_square(size_t squared_cells, const motes_map *map,
                            const motes_localizer_options *options) {
    const double cap = options->laser_likelihood_max_dist, resolution = map->grid.resolution;
    if (squared_cells == MOTES_FAR_SQUARED) return cap * cap;
    return fmin((double)squared_cells * resolution * resolution, cap * cap);
}

/* -log(p / p at an obstacle). The hit term has Cauchy's shape: its sharp peak tracks closely, and
 * its wide skirts lead a search to the peak. It is no sharper than the cells allow. */
static double beam_cost(size_t squared_cells, const motes_map *map,
                        const motes_localizer_options *options) {
    const double resolution = map->grid.resolution;
    const double variance = options->sigma_hit * options->sigma_hit + resolution * resolution / 6;
    const double closeness = 1 / (1 + capped_square(squared_cells, map, options) / (2 * variance));
    return motes_log((options->z_hit + options->z_rand) /
                     (options->z_hit * closeness + options->z_rand));
}

static motes_status set_costs(motes_model *model, const motes_map *map,
                              const motes_localizer_options *options) {
    const motes_grid *grid = &map->grid;
    const size_t size = field_size(grid);
    uint8_t *field = motes_allocate_array(size + DISTANCE_COUNT, 1, "the likelihood field");
    if (!field) return MOTES_ERR_MEMORY;
    uint8_t *costs = field + size;
    const double nats_per_cost = fmax(beam_cost(MOTES_FAR_SQUARED, map, options), 1e-9) / UINT8_MAX;
    for (size_t squared = 0; squared < DISTANCE_COUNT; ++squared)
        costs[squared] = (uint8_t)rint(beam_cost(squared, map, options) / nats_per_cost);

    memset(field, costs[MOTES_FAR_SQUARED], size);
    for (size_t row = 0; row < grid->height; ++row) {
        const uint16_t *from = map->squared_distances + row * grid->width;
        uint8_t *to = field + field_row_start(grid, row);
        for (size_t column = 0, width = grid->width; column < width; ++column)
            to[column] = costs[from[column]];
    }
    MOTES_TRY(give_table(model, "field", field, size));
    return set_number(model, "nats_per_cost", nats_per_cost);
}

static motes_status set_distances(motes_model *model, const motes_map *map) {
    const motes_grid *grid = &map->grid;
    const size_t size = field_size(grid);
    uint16_t *field = motes_allocate_array(size, sizeof *field, "the likelihood field");
    if (!field) return MOTES_ERR_MEMORY;
    for (size_t entry = 0; entry < size; ++entry) field[entry] = MOTES_FAR_SQUARED;
    for (size_t row = 0; row < grid->height; ++row)
        memcpy(field + field_row_start(grid, row), map->squared_distances + row * grid->width,
               grid->width * sizeof *field);
    return give_table(model, "field", field, size * sizeof *field);
}

static motes_status set_closeness(motes_model *model, const motes_map *map,
                                  const motes_localizer_options *options) {
    float *closeness = motes_allocate(DISTANCE_COUNT, sizeof *closeness, "the likelihood field");
    if (!closeness) return MOTES_ERR_MEMORY;
    const double variance = options->sigma_hit * options->sigma_hit;
    for (size_t squared = 0; squared < DISTANCE_COUNT; ++squared)
        closeness[squared] =
            motes_exp((float)fmax(-capped_square(squared, map, options) / (2 * variance), -1000));
    return give_table(model, "closeness", closeness, DISTANCE_COUNT * sizeof *closeness);
}

static motes_status set_leeways(motes_model *model, const motes_map *map) {
    const size_t cell_count = (size_t)map->grid.width * map->grid.height;
    uint8_t *leeways = motes_allocate_array(cell_count, 1, "casting rays");
    if (!leeways) return MOTES_ERR_MEMORY;
    motes_leeway_transform(&map->grid, leeways);
    return give_table(model, "leeway", leeways, cell_count);
}

static motes_status set_nav2_sensor(motes_model *model, const motes_map *map,
                                    const motes_localizer_options *options) {
    MOTES_TRY(set_number(model, "z_hit", options->z_hit));
    MOTES_TRY(set_number(model, "z_rand", options->z_rand));
    if (motes_method_of(options)->sensor == MOTES_SENSOR_RAYS) {
        MOTES_TRY(set_number(model, "z_short", options->z_short));
        MOTES_TRY(set_number(model, "z_max", options->z_max));
        MOTES_TRY(set_number(model, "sigma_hit", options->sigma_hit));
        MOTES_TRY(set_number(model, "lambda_short", options->lambda_short));
        return set_leeways(model, map);
    }
    MOTES_TRY(set_number(model, "multiply", motes_method_of(options)->beams_multiply));
    MOTES_TRY(set_closeness(model, map, options));
    return set_distances(model, map);
}

static motes_status set_all(motes_model *model, const motes_map *map,
                            const motes_localizer_options *options) {
    const bool is_nav2 = motes_method_of(options)->sensor != MOTES_SENSOR_COSTS;
    MOTES_TRY(motes_check_memory((is_nav2 ? 4.0 : 2.0) * (double)field_size(&map->grid),
                                 "the likelihood field"));
    MOTES_TRY(set_number(model, "resolution", map->grid.resolution));
    MOTES_TRY(set_number(model, "width", map->grid.width));
    MOTES_TRY(set_number(model, "height", map->grid.height));
    MOTES_TRY(set_free_cells(model, map));
    MOTES_TRY(set_free_bits(model, map));
    return is_nav2 ? set_nav2_sensor(model, map, options) : set_costs(model, map, options);
}

motes_status motes_laser_model_create(const motes_map *map, const motes_localizer_options *options,
                                      motes_model **out) {
    static const motes_model_definition *const definitions[] = {
        [MOTES_SENSOR_COSTS] = &motes_laser_definition,
        [MOTES_SENSOR_DISTANCES] = &motes_laser_nav2_field_definition,
        [MOTES_SENSOR_RAYS] = &motes_laser_beam_definition};
    MOTES_TRY(motes_model_create(definitions[motes_method_of(options)->sensor], out));
    (*out)->is_vetted = true;
    const motes_status status = set_all(*out, map, options);
    if (status != MOTES_OK) {
        motes_model_destroy(*out);
        *out = NULL;
    }
    return status;
}
