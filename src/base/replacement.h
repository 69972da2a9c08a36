/* The one way to write a file so that its path holds the old content or the whole new one. The new
 * content grows beside the old, as FILE.partial or with the next free number after that. */
#ifndef MOTES_BASE_REPLACEMENT_H
#define MOTES_BASE_REPLACEMENT_H

#include <limits.h>
#include <stdbool.h>

typedef struct motes_replacement {
    char target[PATH_MAX];       /* With links followed, so that a link stays a link. */
    char partial[PATH_MAX + 32]; /* Empty unless that file exists and is ours. */
} motes_replacement;

/* Makes the partial file, with the permissions of any file at `path`. Returns a descriptor, which
 * the caller closes, or -1 with errno set. */
int motes_replacement_open(motes_replacement *replacement, const char *path);

/* Puts what was written to `descriptor` in the target's place, where it outlasts a power cut.
 * After a failure errno is set, and the partial file is the caller's to keep or remove. */
bool motes_replacement_commit(motes_replacement *replacement, int descriptor);

#endif
