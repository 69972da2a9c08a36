#include "formats/robot/image.h"

#include "base/memory.h"
#include "base/message.h"
#include "base/status.h"
#include "formats/text/storage.h"

#include <inttypes.h>

enum { UNKNOWN_CELL = -1, OPAQUE = 255 };

motes_status motes_image_set_size(motes_image *image, const char *file, uint64_t width,
                                  uint64_t height) {
    if (width == 0 || height == 0) return motes_fail_at(file, 0, "the image has no pixels");
    if (width > MOTES_MAP_MAX_SIDE || height > MOTES_MAP_MAX_SIDE ||
        width * height > MOTES_MAP_MAX_CELLS) {
        return motes_fail_at(file, 0,
                             "the image is %" PRIu64 " by %" PRIu64
                             " pixels, and the limit is %d along a side and %d in all",
                             width, height, MOTES_MAP_MAX_SIDE, MOTES_MAP_MAX_CELLS);
    }
    image->width = (uint32_t)width;
    image->height = (uint32_t)height;
    return MOTES_OK;
}

/* Rec. 601 luma, as map_server's image library takes it. */
static uint8_t grey_of(const uint8_t *rgb) {
    return (uint8_t)((299U * rgb[0] + 587U * rgb[1] + 114U * rgb[2] + 500U) / 1000U);
}

motes_status motes_image_append(motes_image *image, const uint8_t *pixels, size_t count,
                                size_t channels) {
    static const char purpose[] = "the map's cells";
    const size_t needed = image->count + count;
    if (needed > image->capacity) MOTES_TRY(motes_check_memory((double)image->capacity, purpose));
    int8_t *cells = motes_grow(image->cells, &image->capacity, needed, 1, purpose);
    if (!cells) return MOTES_ERR_MEMORY;
    image->cells = cells;
    cells += image->count;
    image->count = needed;

    const bool heeds_alpha = channels % 2 == 0 && !image->ignores_alpha;
    for (size_t i = 0; i < count; ++i, pixels += channels) {
        if (heeds_alpha && pixels[channels - 1] != OPAQUE) {
            cells[i] = UNKNOWN_CELL;
            image->has_transparency = true;
            continue;
        }
        const uint8_t grey = channels < 3 ? pixels[0] : grey_of(pixels);
        image->has_grey[grey] = true;
        cells[i] = image->cell_of_grey[grey];
    }
    return MOTES_OK;
}
