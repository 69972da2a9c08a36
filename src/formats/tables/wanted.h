/* What a reader wants of a table, by which a header is told from a row of data. */
#ifndef MOTES_FORMATS_TABLES_WANTED_H
#define MOTES_FORMATS_TABLES_WANTED_H

#include "formats/tables/split.h"
#include "formats/text/names.h"

#ifdef __cplusplus
extern "C" {
#endif

/* All is borrowed. */
typedef struct motes_wanted {
    const char *const *names; /* Of columns. With none, any column may be wanted. */
    size_t count;
    const motes_names *words[2]; /* What those columns may hold besides numbers; or NULL. */
} motes_wanted;

/* The column with the wanted name at `index` in a sorted header; or the header's count. */
size_t motes_wanted_column(const motes_wanted *wanted, size_t index, const motes_cells *header);
/* How many of the names a sorted header has. */
size_t motes_count_wanted(const motes_wanted *wanted, const motes_cells *header);

typedef enum motes_content {
    MOTES_NO_DATA,      /* The row is not as wide as the header, or has other text. */
    MOTES_MISSING_DATA, /* It could be data, but has only missing values. */
    MOTES_SOME_DATA
} motes_content;

motes_content motes_weigh_cell(const motes_wanted *wanted, const char *cell);
/* What `row` has under the wanted names of a sorted header, after `skipped` cells. */
motes_content motes_weigh_row(const motes_wanted *wanted, const motes_cells *header,
                              const motes_cells *row, size_t skipped);

#ifdef __cplusplus
}
#endif
#endif
