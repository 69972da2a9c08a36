#ifndef MOTES_LOCALIZE_PLANAR_CHECKPOINT_V1_H
#define MOTES_LOCALIZE_PLANAR_CHECKPOINT_V1_H

#include "base/archive.h"

#include <motes/localize.h>

/* If the archive is a checkpoint of version 1, refuses it unless it was saved with these options
 * and this map. Returns whether it is one. */
bool motes_localizer_match_v1(motes_archive *archive, const motes_localizer_options *options,
                              const motes_grid *grid);

#endif
