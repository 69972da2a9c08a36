/* R's write.table() begins each row with a name that has no cell in the header. A trailing
 * separator, a decimal comma and a forgotten name also give a row one cell too many. */
#ifndef MOTES_FORMATS_TABLES_ROW_NAMES_H
#define MOTES_FORMATS_TABLES_ROW_NAMES_H

#include "formats/tables/records.h"
#include "formats/tables/wanted.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum motes_row_names {
    MOTES_NO_ROW_NAMES,
    MOTES_ROW_NAMES_POSSIBLE, /* The rows can also be read without, and are. */
    MOTES_ROW_NAMES_LIKELY,
    MOTES_ROW_NAMES_CERTAIN
} motes_row_names;

/* A header, and where its rows begin. */
typedef struct motes_headed_rows {
    const motes_wanted *wanted;
    const char *header_record;
    const motes_cells *header; /* Sorted. */
    char separator;
    motes_records *records;
    size_t first; /* Among `records`. */
} motes_headed_rows;

/* Looks up to 16 rows ahead; in a pipe, only if the first row cannot be read without names. */
motes_status motes_judge_row_names(const motes_headed_rows *table, motes_row_names *verdict);

#ifdef __cplusplus
}
#endif
#endif
