/* Checkpoints that also hold a little state of the filter's owner, under the same checksum. */
#ifndef MOTES_FILTERS_CHECKPOINT_H
#define MOTES_FILTERS_CHECKPOINT_H

#include <motes/motes.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_attachment {
    void *data; /* Plain data without padding. A load writes it only if it succeeds. */
    size_t size;
    /* May be NULL. Sees the `saved` bytes, suitably aligned, before a load changes anything. */
    motes_status (*check)(const void *saved, void *user);
    void *user;
} motes_attachment;

motes_status motes_filter_save_with(motes_filter *filter, const char *path,
                                    const motes_attachment *attachment);
motes_status motes_filter_load_with(motes_filter *filter, const char *path,
                                    const motes_attachment *attachment);

#ifdef __cplusplus
}
#endif
#endif
