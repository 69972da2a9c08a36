/* The bytes of a file or pipe, decompressed if they begin as gzip or bzip2 data do. */
#ifndef MOTES_FORMATS_TEXT_SOURCE_H
#define MOTES_FORMATS_TEXT_SOURCE_H

#include <motes/motes.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_source motes_source;

/* "-" is standard input. */
motes_status motes_source_open(const char *path, motes_source **out);
/* Accepts NULL. */
void motes_source_close(motes_source *source);

/* Reads what is at hand: at least one byte, or none at the end. Fails when interrupted: see
 * motes_set_interrupt_check(). Without that, any signal that breaks the wait on a pipe is an error.
 */
motes_status motes_source_read(motes_source *source, void *bytes, size_t capacity, size_t *count);
/* Reads `capacity` bytes, or fewer at the end. */
motes_status motes_source_fill(motes_source *source, void *bytes, size_t capacity, size_t *count);

/* For messages. Owned by the source. */
const char *motes_source_name(const motes_source *source);
/* The share of the file that has been read, but for `unused` bytes: 0 to 1, negative for a pipe. */
double motes_source_progress(const motes_source *source, size_t unused);
/* Whether a read failed because compressed data stop in the middle. */
bool motes_source_is_cut_short(const motes_source *source);

#ifdef __cplusplus
}
#endif
#endif
