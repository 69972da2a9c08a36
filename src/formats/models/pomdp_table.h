/* Rows of probabilities that later lines of a .pomdp file may overwrite, in whole or in part.
 * Memory grows with the entries that are set, and not with the size of the matrix. */
#ifndef MOTES_FORMATS_MODELS_POMDP_TABLE_H
#define MOTES_FORMATS_MODELS_POMDP_TABLE_H

#include <motes/motes.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Of the rows that a table may have, and of the entries that a file may set. */
enum { MOTES_POMDP_ROW_LIMIT = 10000000, MOTES_POMDP_ENTRY_LIMIT = 50000000 };

/* A value, to be copied freely: rows share the entries that they have in common. */
typedef struct motes_pomdp_row {
    double fill;     /* Of the columns that have no entry. */
    uint32_t newest; /* Its latest entry, counted from 1; 0 if it has none. */
    uint32_t line;   /* Which last changed it; 0 if none has. */
} motes_pomdp_row;

typedef struct motes_pomdp_table {
    size_t columns;
    motes_pomdp_row *rows; /* For each action, one for each state. */
    struct motes_pomdp_entry *entries;
    size_t entry_count, entry_capacity;
    struct motes_pomdp_visit
        *visits;       /* For each column, its entry in the latest reading with one. */
    uint32_t *visited; /* The columns with an entry in this reading. */
    uint32_t readings;
} motes_pomdp_table;

/* Free the table even after a failure. */
motes_status motes_pomdp_table_create(motes_pomdp_table *table, size_t rows, size_t columns);
void motes_pomdp_table_free(motes_pomdp_table *table);

motes_status motes_pomdp_table_set(motes_pomdp_table *table, motes_pomdp_row *row, size_t column,
                                   double value);

/* At least the number of values that motes_pomdp_table_read() gives, and a measure of its work. */
size_t motes_pomdp_table_bound(const motes_pomdp_table *table, const motes_pomdp_row *row);
/* Writes a column and a value, then moves on `stride` numbers, for each value that is not 0.
 * Returns how many there are. Columns rise, which saves the model from sorting the whole table. */
size_t motes_pomdp_table_read(motes_pomdp_table *table, const motes_pomdp_row *row, double *pairs,
                              size_t stride);

#ifdef __cplusplus
}
#endif
#endif
