/* Tables with commas, semicolons, tabs, bars or spaces between their cells, read row by row. */
#ifndef MOTES_FORMATS_TABLES_CSV_H
#define MOTES_FORMATS_TABLES_CSV_H

#include "formats/tables/cell.h"
#include "formats/tables/header.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Callers read the members above the gap, and may set `notation` before the first row. */
typedef struct motes_csv {
    motes_text *text;
    motes_header header;
    motes_cells row; /* Of the latest read; at least as many cells as the header has names. */
    uint64_t line;   /* On which the latest row began. */
    motes_notation notation;
    motes_warnings warnings;

    motes_wanted wanted;
    motes_records records;
    motes_record record; /* The latest row as text. */
    uint64_t rows;
    uint64_t blank_line; /* The first one among the rows. */
    bool warned_of_blank, warned_of_comment, warned_of_repeat;
    uint8_t *styles; /* How each column has written numbers while the mark is a guess; or NULL. */
} motes_csv;

/* Reads up to the first row: see motes_header_find(). What `wanted` points to is borrowed until the
 * table is closed. Close `*csv` even after a failure. */
motes_status motes_csv_open(motes_csv *csv, const char *path, const motes_warnings *warnings,
                            const motes_wanted *wanted);
void motes_csv_close(motes_csv *csv);

/* Passes over blank lines, comments and repeats of the header. */
motes_status motes_csv_read(motes_csv *csv, bool *has_row);
/* Of the latest row. NaN if the cell is missing. */
motes_status motes_csv_number(motes_csv *csv, size_t column, double *value);
/* The latest row's cells as the file has them, with all that is between their quotes. */
motes_status motes_csv_verbatim(const motes_csv *csv, motes_cells *cells);

/* Puts the file, line and column before the message of a failed `status`. */
motes_status motes_csv_locate(const motes_csv *csv, size_t column, motes_status status);
/* Warns of the latest row, unless `*warned`, which it sets. `warned` may be NULL. */
void motes_csv_warn(const motes_csv *csv, bool *warned, const char *message);

#ifdef __cplusplus
}
#endif
#endif
