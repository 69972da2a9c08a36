/* Checkpoints of format version 1, which Motes 1.0.0 wrote. */
#ifndef MOTES_FILTERS_CHECKPOINT_V1_H
#define MOTES_FILTERS_CHECKPOINT_V1_H

#include "base/archive.h"

/* As motes_archive_index(): gives each part of the content the name that it has in version 2. */
motes_status motes_checkpoint_index_v1(motes_archive *archive, uint64_t begin, uint64_t end);

#endif
