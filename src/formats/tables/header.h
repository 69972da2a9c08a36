/* A table's header: its names, and what it shows of the rows below it. */
#ifndef MOTES_FORMATS_TABLES_HEADER_H
#define MOTES_FORMATS_TABLES_HEADER_H

#include "formats/tables/records.h"
#include "formats/tables/wanted.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_header {
    const char *file;   /* For messages. Borrowed. */
    uint64_t line;      /* 0 if the file has no header; the names are then empty. */
    motes_cells names;  /* Sorted. */
    char separator;     /* 0 in a table of one column. */
    bool has_row_names; /* The first of `names` is then an empty one, which the file lacks. */
} motes_header;

/* Finds the header, below any title: the line that has all the `wanted` names, or with none wanted,
 * the line of words above the first numbers. Leaves `records` at the first row. `*header` starts as
 * zeros; free its names even after a failure. */
motes_status motes_header_find(motes_header *header, motes_records *records,
                               const motes_wanted *wanted, const motes_warnings *warnings);

/* Prefers the exact name, and then takes it as motes_same_name() does. */
motes_status motes_header_column(const motes_header *header, const char *name, size_t *column);
/* Fails with `problem`, and a list of the names. */
motes_status motes_header_fail(const motes_header *header, const char *problem);

/* For messages: the column's name, or else its number. */
motes_label motes_header_label(const motes_header *header, size_t column);

#ifdef __cplusplus
}
#endif
#endif
