/* Memory for what a reader finds, whose amount is not known ahead. */
#ifndef MOTES_FORMATS_TEXT_STORAGE_H
#define MOTES_FORMATS_TEXT_STORAGE_H

#include <motes/motes.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Room for `needed` items in the array `items`, doubling `*capacity` as it must. Returns the array,
 * which may have moved; or NULL with a message, and then `items` is still the caller's. */
void *motes_grow(void *items, size_t *capacity, size_t needed, size_t size, const char *purpose);

/* Many small pieces that never move, and are freed together. Starts as all zeros. */
typedef struct motes_arena {
    struct motes_arena_block *latest;
} motes_arena;

/* Each returns NULL with a message if memory ran out. */
void *motes_arena_allocate(motes_arena *arena, size_t count, size_t size);
char *motes_arena_copy(motes_arena *arena, const char *text);
void motes_arena_free(motes_arena *arena);

#ifdef __cplusplus
}
#endif
#endif
