/* The user's cache of compiled models. It has an entry for each model file and way to compile it,
 * and in that a folder for each build. A finished build never changes. */
#ifndef MOTES_COMPILE_CACHE_H
#define MOTES_COMPILE_CACHE_H

#include <motes/io.h>

#include <limits.h>
#include <stdbool.h>

typedef struct motes_cache_entry {
    char folder[PATH_MAX];
    int lock;          /* A descriptor, or -1. */
    bool is_temporary; /* There is no usable cache: closing removes the folder. */
} motes_cache_entry;

/* Waits for any other process that has the entry open, so that many ranks compile only once. */
motes_status motes_open_cache_entry(uint64_t key, const motes_warnings *warnings,
                                    motes_cache_entry *entry);
void motes_close_cache_entry(motes_cache_entry *entry);

/* Looks for a build whose inputs are unchanged, and removes old ones that it passes. */
bool motes_find_build(const motes_cache_entry *entry, char folder[PATH_MAX]);
/* Makes an empty folder, whose name was never used before. */
motes_status motes_new_build(const motes_cache_entry *entry, char folder[PATH_MAX]);

#endif
