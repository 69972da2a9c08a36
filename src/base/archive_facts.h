/* Fields that a load compares instead of taking: what must be the same for a saved run to go on.
 * Each call saves a fact, or refuses a file that has another value, by name. */
#ifndef MOTES_BASE_ARCHIVE_FACTS_H
#define MOTES_BASE_ARCHIVE_FACTS_H

#include "base/archive.h"
#include "base/option.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Only the first 255 bytes count. */
void motes_match_text(motes_archive *archive, const char *name, const char *text);
void motes_match_whole(motes_archive *archive, const char *name, uint64_t value);
/* A file that lacks it is taken to have had `*fallback`, or with NULL is refused. */
void motes_match_real(motes_archive *archive, const char *name, double value,
                      const double *fallback);
/* Stores only a checksum. A file that lacks it is taken to have had an empty array. */
void motes_match_array(motes_archive *archive, const char *name, const void *data, size_t size);

/* Those of `options` that shape results. A file that lacks one is taken to have had its default. */
void motes_match_options(motes_archive *archive, const motes_option_list *list,
                         const void *options);

#ifdef __cplusplus
}
#endif
#endif
