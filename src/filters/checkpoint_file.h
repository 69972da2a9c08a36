/* A checkpoint on disk: a header, the fields of an archive, and a checksum. Messages leave out the
 * path. Close a file after a failure too. */
#ifndef MOTES_FILTERS_CHECKPOINT_FILE_H
#define MOTES_FILTERS_CHECKPOINT_FILE_H

#include "base/archive.h"
#include "base/checksum.h"
#include "base/replacement.h"

#include <stdio.h>

typedef struct motes_checkpoint_file {
    motes_archive archive; /* Takes or gives the content. */
    FILE *stream;
    uint64_t place, end; /* When loading: where the stream stands, and where it may not read. */
    motes_checksum checksum;
    motes_replacement replacement; /* When saving. */
} motes_checkpoint_file;

/* Starts a new file, which replaces the one at `path` only when it is committed. */
motes_status motes_checkpoint_create(motes_checkpoint_file *file, const char *path);
motes_status motes_checkpoint_commit(motes_checkpoint_file *file);

/* Reads the whole file once to verify it, and finds its fields, whichever version it has. */
motes_status motes_checkpoint_open(motes_checkpoint_file *file, const char *path);

void motes_checkpoint_close(motes_checkpoint_file *file);

#endif
