/* Checkpoints that also hold the state of the filter's owner, under the same checksum. */
#ifndef MOTES_FILTERS_CHECKPOINT_H
#define MOTES_FILTERS_CHECKPOINT_H

#include "base/archive.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The numbers are stored: append, never renumber. */
typedef enum motes_owner_kind { MOTES_OWNER_NONE = 0, MOTES_OWNER_LOCALIZER = 1 } motes_owner_kind;

typedef struct motes_owner {
    motes_owner_kind kind;
    /* Lists the facts that the filter's model follows from, and the owner's state. A load calls it
     * once, before the filter changes, so `self` holds a copy that counts only after a success. */
    void (*transfer)(void *self, motes_archive *archive);
    void *self;
} motes_owner;

motes_status motes_filter_save_with(motes_filter *filter, const char *path,
                                    const motes_owner *owner);
motes_status motes_filter_load_with(motes_filter *filter, const char *path,
                                    const motes_owner *owner);

#ifdef __cplusplus
}
#endif
#endif
