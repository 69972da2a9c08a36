/* Bins in host memory: a list in the order they were met, and a hash table that finds them. */
#ifndef MOTES_ENGINE_BIN_TABLE_H
#define MOTES_ENGINE_BIN_TABLE_H

#include "base/memory.h"
#include "engine/bins.h"

#include <stdlib.h>

typedef struct motes_bin_table {
    uint32_t count;
    uint64_t *keys;
    motes_bin_sums *sums;
    uint32_t *slots;   /* 0 if empty, or 1 more than a place in the list. */
    size_t slot_count; /* In use: a small tally stays in a small part. */
} motes_bin_table;

static inline motes_status motes_bin_table_allocate(motes_bin_table *table, uint32_t most_bins,
                                                    uint32_t most_summed_bins) {
    table->slots = motes_allocate(motes_bin_slots(most_bins), sizeof *table->slots, "bins");
    table->keys = motes_allocate(most_bins, sizeof *table->keys, "bins");
    table->sums = motes_allocate(most_summed_bins, sizeof *table->sums, "bins");
    return table->slots && table->keys && table->sums ? MOTES_OK : MOTES_ERR_MEMORY;
}

static inline void motes_bin_table_free(motes_bin_table *table) {
    free(table->slots);
    free(table->keys);
    free(table->sums);
}

/* The slot that has `key`, or the empty one where it belongs. */
MOTES_FUNCTION uint32_t *motes_bin_table_find(const motes_bin_table *table, uint64_t key) {
    size_t slot = motes_bin_first_slot(key, table->slot_count);
    while (table->slots[slot] != 0 && table->keys[table->slots[slot] - 1] != key) {
        slot = (slot + 1) & (table->slot_count - 1);
    }
    return &table->slots[slot];
}

/* Empties the table, last in first out, so that each key is still found where it was put. */
static inline void motes_bin_table_start(motes_bin_table *table, uint32_t most_bins) {
    while (table->count > 0) *motes_bin_table_find(table, table->keys[--table->count]) = 0;
    table->slot_count = motes_bin_slots(most_bins);
}

/* `sums` is NULL throughout a tally that only counts. */
MOTES_FUNCTION void motes_bin_table_add(motes_bin_table *table, uint64_t key,
                                        const motes_bin_sums *sums) {
    uint32_t *slot = motes_bin_table_find(table, key);
    if (*slot == 0) {
        table->keys[table->count] = key;
        if (sums) table->sums[table->count] = *sums;
        *slot = ++table->count;
    } else if (sums) {
        uint64_t *total = table->sums[*slot - 1].sum;
        MOTES_UNROLL for (int k = 0; k < MOTES_BIN_SUMS; ++k) total[k] += sums->sum[k];
    }
}

#endif
