/* A map's image in any format that Motes reads. */
#ifndef MOTES_FORMATS_ROBOT_IMAGE_FILE_H
#define MOTES_FORMATS_ROBOT_IMAGE_FILE_H

#include "formats/robot/image.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Tells the format by the content, not by the name. */
motes_status motes_image_read(const char *path, motes_image *image);

#ifdef __cplusplus
}
#endif
#endif
