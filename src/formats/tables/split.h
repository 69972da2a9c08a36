/* Cuts a table's record, which is a row as text, into cells. */
#ifndef MOTES_FORMATS_TABLES_SPLIT_H
#define MOTES_FORMATS_TABLES_SPLIT_H

#include <motes/motes.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Starts as all zeros, and may be filled again and again. */
typedef struct motes_cells {
    size_t count;
    char **items; /* Unquoted. They point into `storage`. */
    char *storage;
    const char *const **sorted; /* Pointers into `items`, after motes_cells_sort(). */
    size_t capacity, storage_capacity, sorted_capacity;
} motes_cells;

/* A `separator` of ' ' stands for any run of spaces and tabs, and 0 leaves the record whole. The
 * first trims every cell; the second keeps the spaces that are within quotes. */
motes_status motes_split(const char *record, char separator, motes_cells *cells);
motes_status motes_split_verbatim(const char *record, char separator, motes_cells *cells);

/* For one more item. */
motes_status motes_cells_make_room(motes_cells *cells);
/* Prepares the cells for motes_match_name(). */
motes_status motes_cells_sort(motes_cells *cells);
/* How many there are without the empty ones at the end. */
size_t motes_cells_filled(const motes_cells *cells);
void motes_cells_free(motes_cells *cells);

bool motes_is_comment(const char *record);

/* Follows a record's quotes from line to line. Within quotes, most programs write a quote as "",
 * and R as \", so both readings are followed. Starts as all zeros. */
typedef struct motes_quoting {
    struct motes_quote_reading {
        bool is_open;
        bool is_flawed; /* It has met a quote that neither begins nor ends a cell. */
    } doubled, escaped;
} motes_quoting;

/* Returns whether `line` ends within a quoted cell. A cell begins after any of `separators`. */
bool motes_follow_quotes(motes_quoting *quoting, const char *line, const char *separators);

#ifdef __cplusplus
}
#endif
#endif
