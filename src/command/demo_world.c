#include "command/demo_world.h"

#include "base/memory.h"
#include "base/status.h"
#include "localize/planar/map.h"

#include <stdlib.h>

/* Metres. Three bands of rooms run east to west, and a ring of corridors parts them. */
enum { COLUMNS = 840, ROWS = 560, CELL_UNKNOWN = -1 };
static const double resolution = 0.05, wall = 0.1, door = 1;

typedef struct box {
    double west, south, east, north;
} box;
static const box floor_area = {1, 1, 41, 27};
static const box bands[] = {{1, 1, 41, 6.5}, {4, 9, 37.5, 18.5}, {1, 21.5, 41, 27}};

/* Around the ring, counter-clockwise. */
static const double route[][2] = {{8, 7.7},     {20, 7.9},  {38.6, 7.7}, {39.3, 9},
                                  {39.2, 19.2}, {38, 20.1}, {22, 19.8},  {3.4, 20.1},
                                  {2.4, 19},    {2.6, 8.6}, {3.6, 7.7}};
static const box unmapped[] = {{14, 6.6, 14.6, 7},     {24, 8.5, 24.9, 8.9}, {31, 6.6, 31.4, 7},
                               {40.2, 13, 40.8, 14.2}, {16, 20.9, 17, 21.4}, {9, 18.7, 9.5, 19.1},
                               {1.2, 12.5, 1.7, 13.1}};

static const double scan_period = 0.25, speed = 0.8, most_turn_rate = 0.9; /* s, m/s, rad/s. */
static const double range_max = 20, range_noise = 0.02;

static double uniform(motes_rng *rng, double least, double most) {
    return least + (most - least) * motes_to_uniform_f64(motes_rng_word(rng));
}

static void paint(int8_t *cells, box area, int8_t value) {
    for (long row = lround(area.south / resolution); row < lround(area.north / resolution); ++row) {
        const long first = lround(area.west / resolution), end = lround(area.east / resolution);
        memset(cells + row * COLUMNS + first, value, (size_t)(end - first));
    }
}

/* Walls of one thickness, just inside `area`. */
static void outline(int8_t *cells, box area, int8_t inside) {
    paint(cells, area, MOTES_CELL_OCCUPIED);
    paint(cells, (box){area.west + wall, area.south + wall, area.east - wall, area.north - wall},
          inside);
}

static void open_door(int8_t *cells, motes_rng *rng, box room, double y) {
    if (y == floor_area.south || y == floor_area.north) return;
    const double west = uniform(rng, room.west + 0.3, room.east - door - 0.3);
    paint(cells, (box){west, y - wall, west + door, y + wall}, MOTES_CELL_FREE);
}

static void build_room(int8_t *cells, motes_rng *rng, box room) {
    outline(cells, room, MOTES_CELL_FREE);
    open_door(cells, rng, room, room.south);
    open_door(cells, rng, room, room.north);
    const int pieces = (int)((room.east - room.west) * (room.north - room.south) / 9);
    for (int piece = 0; piece < pieces; ++piece) {
        const double width = uniform(rng, 0.4, 1.5), depth = uniform(rng, 0.4, 1);
        const double west = uniform(rng, room.west, room.east - width);
        const double south = uniform(rng, room.south + 0.8, room.north - depth - 0.8);
        outline(cells, (box){west, south, west + width, south + depth}, CELL_UNKNOWN);
    }
}

static void build_floor(int8_t *cells, motes_rng *rng) {
    memset(cells, CELL_UNKNOWN, (size_t)COLUMNS * ROWS);
    outline(cells, floor_area, MOTES_CELL_FREE);
    for (const box *band = bands; band < bands + MOTES_COUNT_OF(bands); ++band) {
        box room = *band;
        room.east = band->west + wall;
        while (room.east < band->east) {
            room.west = room.east - wall;
            room.east = room.west + uniform(rng, 3, 6.5);
            if (room.east > band->east - 3) room.east = band->east;
            build_room(cells, rng, room);
        }
    }
}

static void place_robot(cli_world *world, size_t waypoint) {
    const double *here = route[waypoint], *next = route[waypoint + 1];
    world->pose = (motes_pose){here[0], here[1], motes_atan2(next[1] - here[1], next[0] - here[0])};
    world->waypoint = waypoint + 1;
}

motes_status cli_world_create(cli_world *world) {
    *world = (cli_world){.rng = motes_rng_start((motes_noise){1, 0}, MOTES_FOR_SIMULATION, 0)};
    world->record.scan = (motes_scan){.struct_size = sizeof(motes_scan),
                                      .count = CLI_DEMO_READINGS,
                                      .ranges = world->ranges,
                                      .angle_min = -0.75 * MOTES_PI,
                                      .angle_increment = MOTES_PI / 180,
                                      .range_max = range_max,
                                      .mount = {0.2, 0, 0}};
    place_robot(world, 0);

    int8_t *cells = motes_allocate(COLUMNS, ROWS, "the demo's map");
    if (!cells) return MOTES_ERR_MEMORY;
    const motes_grid grid = {sizeof grid, COLUMNS, ROWS, resolution, {0, 0, 0}, cells};
    build_floor(cells, &world->rng);
    motes_status status = motes_map_create(&grid, &world->map);
    for (size_t k = 0; k < MOTES_COUNT_OF(unmapped); ++k)
        paint(cells, unmapped[k], MOTES_CELL_OCCUPIED);
    if (status == MOTES_OK) status = motes_map_create(&grid, &world->reality);
    free(cells);
    return status;
}

void cli_world_destroy(cli_world *world) {
    motes_map_destroy(world->map);
    motes_map_destroy(world->reality);
}

static motes_pose steer(cli_world *world) {
    const double *target = route[world->waypoint];
    const motes_pose ahead = motes_pose_between(world->pose, (motes_pose){target[0], target[1], 0});
    if (motes_pose_length(ahead) < 0.5)
        world->waypoint = (world->waypoint + 1) % MOTES_COUNT_OF(route);
    const double most_turn = most_turn_rate * scan_period;
    const double turn = fmax(-most_turn, fmin(motes_atan2(ahead.y, ahead.x), most_turn));
    return (motes_pose){speed * scan_period * (fabs(turn) < most_turn ? 1 : 0.4), 0, turn};
}

static void take_scan(cli_world *world) {
    const motes_scan *scan = &world->record.scan;
    const motes_pose laser = motes_pose_compose(world->pose, motes_pose_read(scan->mount));
    for (size_t k = 0; k < CLI_DEMO_READINGS; ++k) {
        const double bearing = scan->angle_min + (double)k * scan->angle_increment;
        const motes_pose ray = {laser.x, laser.y, laser.yaw + bearing};
        world->ranges[k] = motes_map_trace(world->reality, ray, 0, range_max) +
                           range_noise * motes_rng_normal_f64(&world->rng);
    }
}

void cli_world_drive(cli_world *world) {
    motes_pose step = steer(world);
    world->pose = motes_pose_compose(world->pose, step);
    /* The wheels are 3% too large, and one more so than the other. */
    step.x *= 1.03 + 0.05 * motes_rng_normal_f64(&world->rng);
    step.yaw += 0.02 * step.x + 0.01 * motes_rng_normal_f64(&world->rng);
    world->odometry = motes_pose_compose(world->odometry, step);
    motes_pose_write(world->odometry, world->record.odometry);
    world->record.stamp += scan_period;
    take_scan(world);
}

void cli_world_kidnap(cli_world *world) { place_robot(world, 6); }
