/* Every kind of PNG, by libpng, which reports errors by a long jump. */
#ifndef MOTES_FORMATS_ROBOT_IMAGE_PNG_H
#define MOTES_FORMATS_ROBOT_IMAGE_PNG_H

#include "formats/robot/image.h"
#include "formats/text/source.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Goes on after the magic bytes. */
motes_status motes_png_read(motes_source *source, motes_image *image);

#ifdef __cplusplus
}
#endif
#endif
