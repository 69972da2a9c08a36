#include "formats/text/storage.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 16, BLOCK_WORDS = 2048 };

void *motes_grow(void *items, size_t *capacity, size_t needed, size_t size, const char *purpose) {
    if (items && needed <= *capacity) return items;
    size_t larger = *capacity > FIRST_CAPACITY ? 2 * *capacity : 2 * (size_t)FIRST_CAPACITY;
    if (larger < needed) larger = needed;
    void *moved = reallocarray(items, larger, size);
    if (!moved) {
        motes_fail(MOTES_ERR_MEMORY, "out of memory: %.0f bytes for %s",
                   (double)larger * (double)size, purpose);
        return NULL;
    }
    *capacity = larger;
    return moved;
}

struct motes_arena_block {
    struct motes_arena_block *previous;
    size_t free_words;
    uint64_t words[];
};

void *motes_arena_allocate(motes_arena *arena, size_t count, size_t size) {
    const size_t words = (count * size + sizeof(uint64_t) - 1) / sizeof(uint64_t);
    struct motes_arena_block *block = arena->latest;
    if (!block || block->free_words < words) {
        const size_t capacity = words > BLOCK_WORDS ? words : BLOCK_WORDS;
        block = motes_allocate(1, sizeof *block + capacity * sizeof(uint64_t), "a file's content");
        if (!block) return NULL;
        block->previous = arena->latest;
        block->free_words = capacity;
        arena->latest = block;
    }
    block->free_words -= words;
    return block->words + block->free_words;
}

char *motes_arena_copy(motes_arena *arena, const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = motes_arena_allocate(arena, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void motes_arena_free(motes_arena *arena) {
    while (arena->latest) {
        struct motes_arena_block *block = arena->latest;
        arena->latest = block->previous;
        free(block);
    }
}
