/* A map's image, turned into cells as it is read. Memory grows with the pixels that the file really
 * holds, whatever its header claims. */
#ifndef MOTES_FORMATS_ROBOT_IMAGE_H
#define MOTES_FORMATS_ROBOT_IMAGE_H

#include <motes/motes.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_GREY_LEVELS = 256, MOTES_IMAGE_MAGIC_SIZE = 2 };

typedef struct motes_image {
    /* Set before reading; the rest starts as zeros. */
    int8_t cell_of_grey[MOTES_GREY_LEVELS];
    bool ignores_alpha; /* Otherwise a pixel that is not opaque is unknown. */

    uint32_t width;
    uint32_t height;
    bool has_grey[MOTES_GREY_LEVELS];
    bool has_transparency; /* Which made a cell unknown. */
    int8_t *cells; /* Row by row, from the top. The caller frees them, even after a failure. */
    size_t count, capacity;
} motes_image;

motes_status motes_image_set_size(motes_image *image, const char *file, uint64_t width,
                                  uint64_t height);
/* Adds `count` pixels of 1 to 4 `channels`: grey or RGB, then perhaps alpha. */
motes_status motes_image_append(motes_image *image, const uint8_t *pixels, size_t count,
                                size_t channels);

#ifdef __cplusplus
}
#endif
#endif
