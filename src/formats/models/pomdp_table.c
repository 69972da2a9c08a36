#include "formats/models/pomdp_table.h"

#include "base/memory.h"
#include "formats/text/storage.h"

#include <stdbool.h>
#include <stdlib.h>

struct motes_pomdp_entry {
    double value;
    uint32_t column;
    uint32_t older; /* The row's entry before this one, counted from 1. */
    uint32_t depth; /* How many the row has, up to this one. */
};

struct motes_pomdp_visit {
    double value;
    uint32_t reading;
};

static const char purpose[] = "a table of probabilities";

motes_status motes_pomdp_table_create(motes_pomdp_table *table, size_t rows, size_t columns) {
    *table = (motes_pomdp_table){.columns = columns};
    table->rows = motes_allocate(rows, sizeof *table->rows, purpose);
    table->visits = motes_allocate(columns, sizeof *table->visits, purpose);
    table->visited = motes_allocate(columns, sizeof *table->visited, purpose);
    return table->rows && table->visits && table->visited ? MOTES_OK : MOTES_ERR_MEMORY;
}

void motes_pomdp_table_free(motes_pomdp_table *table) {
    free(table->rows);
    free(table->entries);
    free(table->visits);
    free(table->visited);
}

static uint32_t depth_of(const motes_pomdp_table *table, const motes_pomdp_row *row) {
    return row->newest ? table->entries[row->newest - 1].depth : 0;
}

motes_status motes_pomdp_table_set(motes_pomdp_table *table, motes_pomdp_row *row, size_t column,
                                   double value) {
    struct motes_pomdp_entry *entries = motes_grow(
        table->entries, &table->entry_capacity, table->entry_count + 1, sizeof *entries, purpose);
    if (!entries) return MOTES_ERR_MEMORY;
    table->entries = entries;
    entries[table->entry_count] =
        (struct motes_pomdp_entry){value, (uint32_t)column, row->newest, depth_of(table, row) + 1};
    row->newest = (uint32_t)++table->entry_count;
    return MOTES_OK;
}

size_t motes_pomdp_table_bound(const motes_pomdp_table *table, const motes_pomdp_row *row) {
    return depth_of(table, row) + (row->fill != 0 ? table->columns : 0);
}

static int by_column(const void *first, const void *second) {
    const uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

/* Notes the newest value of each column that has an entry, and returns how many there are. */
static size_t visit(motes_pomdp_table *table, const motes_pomdp_row *row) {
    const uint32_t reading = ++table->readings;
    size_t count = 0;
    for (uint32_t next = row->newest; next > 0; next = table->entries[next - 1].older) {
        const struct motes_pomdp_entry *entry = &table->entries[next - 1];
        struct motes_pomdp_visit *latest = &table->visits[entry->column];
        if (latest->reading == reading) continue;
        *latest = (struct motes_pomdp_visit){entry->value, reading};
        table->visited[count++] = entry->column;
    }
    return count;
}

size_t motes_pomdp_table_read(motes_pomdp_table *table, const motes_pomdp_row *row, double *pairs,
                              size_t stride) {
    enum { COST_OF_SORTING = 32 }; /* An entry, against that of looking at a column. */
    const size_t visited = visit(table, row);
    const bool is_sparse = row->fill == 0 && visited < table->columns / COST_OF_SORTING;
    if (is_sparse) qsort(table->visited, visited, sizeof *table->visited, by_column);
    size_t count = 0;
    for (size_t i = 0; i < (is_sparse ? visited : table->columns); ++i) {
        const size_t column = is_sparse ? table->visited[i] : i;
        const struct motes_pomdp_visit *latest = &table->visits[column];
        const double value = latest->reading == table->readings ? latest->value : row->fill;
        if (value == 0) continue;
        pairs[count * stride] = (double)column;
        pairs[count++ * stride + 1] = value;
    }
    return count;
}
