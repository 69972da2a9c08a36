/* Exact distance transforms, in linear time. */
#ifndef MOTES_LOCALIZE_PLANAR_DISTANCE_H
#define MOTES_LOCALIZE_PLANAR_DISTANCE_H

#include <motes/localize.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_CELL_FREE = 0, MOTES_CELL_OCCUPIED = 100 };

enum {
    MOTES_FAR_CELLS = 255, /* Distances stop here, so that their squares fit 16 bits. */
    MOTES_FAR_SQUARED = MOTES_FAR_CELLS * MOTES_FAR_CELLS
};

/* Writes each cell's squared distance, in cells, to the nearest occupied one. */
motes_status motes_distance_transform(const motes_grid *grid, uint16_t *squared_distances);

/* Writes each cell's distance in king's moves to the nearest one that is not free or is off the
 * grid, up to MOTES_FAR_CELLS. */
void motes_leeway_transform(const motes_grid *grid, uint8_t *leeways);

#ifdef __cplusplus
}
#endif
#endif
