/* A map, cropped to its known cells and shrunk to a size that a page can hold. */
#ifndef MOTES_REPORT_PICTURE_H
#define MOTES_REPORT_PICTURE_H

#include "formats/text/json.h"

#include <motes/localize.h>

enum { MOTES_PICTURE_PIXELS = 1 << 22, MOTES_PICTURE_SIDE = 8192 };

typedef struct motes_picture {
    double origin[3];  /* Of the grid. */
    double corner[2];  /* Of the picture, in metres along the grid's axes. */
    double pixel_size; /* Metres. */
    size_t width;
    size_t height;
    /* Row by row from the bottom, four to a byte, lowest bits first. The low bit of a pixel says
     * that one of its cells is known, and the high bit that one is occupied. */
    uint8_t pixels[MOTES_PICTURE_PIXELS / 4];
} motes_picture;

/* `picture` starts as zeros. */
void motes_picture_draw(motes_picture *picture, const motes_grid *grid);
void motes_picture_write(const motes_picture *picture, motes_json *json);

#endif
