/* Netpbm's P1 to P6: bitmaps, grey maps and pixel maps, as text or as bytes. */
#ifndef MOTES_FORMATS_ROBOT_IMAGE_PNM_H
#define MOTES_FORMATS_ROBOT_IMAGE_PNM_H

#include "formats/robot/image.h"
#include "formats/text/source.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Goes on after the magic bytes. `kind` is the digit after the 'P'. */
motes_status motes_pnm_read(motes_source *source, int kind, motes_image *image);

#ifdef __cplusplus
}
#endif
#endif
