/* Euclidean distances take two separable passes (Felzenszwalb and Huttenlocher 2012), in place and
 * in integers. King's moves take two raster sweeps (Rosenfeld and Pfaltz 1966). */
#include "localize/planar/distance.h"

#include "base/memory.h"

#include <stdbool.h>
#include <stdlib.h>

/* The squared distance to one obstacle along a row: (x - column)^2 + height^2. */
typedef struct parabola {
    int64_t column;
    int64_t intercept; /* Its value at x = 0. */
} parabola;

/* The distance to the nearest obstacle of the same column. Whole rows at a time vectorise. */
static void sweep_columns(const motes_grid *grid, uint16_t *distances) {
    const size_t width = grid->width;
    const size_t cell_count = width * grid->height;
    for (size_t column = 0; column < width; ++column)
        distances[column] = grid->cells[column] == MOTES_CELL_OCCUPIED ? 0 : MOTES_FAR_CELLS;
    for (size_t start = width; start < cell_count; start += width) {
        const int8_t *restrict cells = grid->cells + start;
        const uint16_t *restrict below = distances + start - width;
        uint16_t *restrict row = distances + start;
        for (size_t column = 0; column < width; ++column) {
            const uint16_t onward = below[column] + (below[column] < MOTES_FAR_CELLS);
            row[column] = cells[column] == MOTES_CELL_OCCUPIED ? 0 : onward;
        }
    }
    for (size_t start = cell_count - width; start > 0; start -= width) {
        const uint16_t *restrict above = distances + start;
        uint16_t *restrict row = distances + start - width;
        for (size_t column = 0; column < width; ++column)
            row[column] = above[column] < row[column] ? above[column] + 1 : row[column];
    }
}

static int64_t value_at(parabola curve, int64_t x) {
    return curve.intercept + x * (x - 2 * curve.column);
}

/* Whether `middle` is nowhere lower than both its neighbours. */
static int is_hidden(parabola left, parabola middle, parabola right) {
    return (right.intercept - middle.intercept) * (middle.column - left.column) <=
           (middle.intercept - left.intercept) * (right.column - middle.column);
}

/* Returns how many parabolas make up the lower envelope of a row of column distances. */
static size_t find_envelope(const uint16_t *row, int64_t width, parabola *envelope) {
    size_t count = 0;
    for (int64_t column = 0; column < width; ++column) {
        const int64_t height = row[column];
        if (height == MOTES_FAR_CELLS) continue;
        const parabola next = {column, column * column + height * height};
        while (count >= 2 && is_hidden(envelope[count - 2], envelope[count - 1], next)) --count;
        envelope[count++] = next;
    }
    return count;
}

static void sweep_row(uint16_t *row, int64_t width, parabola *envelope) {
    size_t count = find_envelope(row, width, envelope);
    if (count == 0) envelope[count++] = (parabola){0, MOTES_FAR_SQUARED};
    const parabola *lowest = envelope;
    const parabola *last = envelope + count - 1;
    for (int64_t x = 0; x < width; ++x) {
        while (lowest < last && value_at(lowest[1], x) <= value_at(lowest[0], x)) ++lowest;
        const int64_t squared = value_at(*lowest, x);
        row[x] = (uint16_t)(squared < MOTES_FAR_SQUARED ? squared : MOTES_FAR_SQUARED);
    }
}

motes_status motes_distance_transform(const motes_grid *grid, uint16_t *squared_distances) {
    parabola *envelope = motes_allocate(grid->width, sizeof *envelope, "the distance transform");
    if (!envelope) return MOTES_ERR_MEMORY;
    sweep_columns(grid, squared_distances);
    for (size_t row = 0; row < grid->height; ++row)
        sweep_row(squared_distances + row * grid->width, grid->width, envelope);
    free(envelope);
    return MOTES_OK;
}

static int least(int a, int b) { return a < b ? a : b; }

/* Lowers each inner cell to one more than its four neighbours that come before it, going forwards
 * from the first cell or (with `direction` -1) backwards from the last. */
static void sweep_leeways(uint8_t *corner, ptrdiff_t width, ptrdiff_t height, ptrdiff_t direction) {
    for (ptrdiff_t row = 1; row < height - 1; ++row) {
        for (ptrdiff_t column = 1; column < width - 1; ++column) {
            uint8_t *cell = corner + direction * (row * width + column);
            const uint8_t *behind = cell - direction * width;
            const int nearest =
                least(least(behind[-1], behind[0]), least(behind[1], cell[-direction]));
            *cell = (uint8_t)least(*cell, nearest + 1);
        }
    }
}

void motes_leeway_transform(const motes_grid *grid, uint8_t *leeways) {
    const size_t width = grid->width, height = grid->height;
    for (size_t row = 0, cell = 0; row < height; ++row) {
        for (size_t column = 0; column < width; ++column, ++cell) {
            const bool is_edge =
                row == 0 || row == height - 1 || column == 0 || column == width - 1;
            leeways[cell] = grid->cells[cell] != MOTES_CELL_FREE ? 0
                            : is_edge                            ? 1
                                                                 : MOTES_FAR_CELLS;
        }
    }
    sweep_leeways(leeways, (ptrdiff_t)width, (ptrdiff_t)height, 1);
    sweep_leeways(leeways + width * height - 1, (ptrdiff_t)width, (ptrdiff_t)height, -1);
}
