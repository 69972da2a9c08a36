/* Tables with commas, semicolons, tabs, bars or spaces between their cells, read row by row. */
#ifndef MOTES_FORMATS_TABLES_CSV_H
#define MOTES_FORMATS_TABLES_CSV_H

#include "formats/tables/cell.h"
#include "formats/text/output.h"
#include "formats/text/text.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_cells {
    size_t count;
    char **items; /* Trimmed and unquoted. They point into `storage`. */
    char *storage;
    const char *const **sorted; /* Pointers into `items`, if they are or could be a header. */
    size_t capacity, storage_capacity, sorted_capacity;
} motes_cells;

/* Callers read the members above the gap, and may set `notation` before the first row. */
typedef struct motes_csv {
    motes_text *text;
    motes_cells header; /* If the file has none, its names are empty. */
    motes_cells row;    /* Of the latest read; at least as many cells as `header`. */
    uint64_t line;      /* On which the latest row began. */
    uint64_t header_line;
    motes_notation notation;

    motes_warnings warnings;
    char separator; /* 0 in a table of one column. */
    char *record;   /* The latest row as text; a quoted cell may have joined several lines. */
    size_t record_capacity;
    size_t empty_rows;   /* The search for the header has read these ahead, */
    bool has_record;     /* and then `record`. */
    uint64_t blank_line; /* The first one among the rows. */
    bool warned_of_blank, warned_of_comment;
    uint8_t *styles; /* How each column has written numbers while the mark is a guess; or NULL. */
} motes_csv;

/* Finds the header, below any title: the line that has all the `wanted` names, or with none
 * wanted, the line of words above the first numbers. Close `*csv` even after a failure. */
motes_status motes_csv_open(motes_csv *csv, const char *path, const motes_warnings *warnings,
                            const char *const *wanted, size_t wanted_count);
void motes_csv_close(motes_csv *csv);

/* Prefers the exact name, and then takes it as motes_same_name() does. */
motes_status motes_csv_column(const motes_csv *csv, const char *name, size_t *column);
/* Fails with `problem`, and a list of the header's names. */
motes_status motes_csv_fail_header(const motes_csv *csv, const char *problem);

/* Passes over blank lines, comments and repeats of the header. */
motes_status motes_csv_read(motes_csv *csv, bool *has_row);
/* Of the latest row. NaN if the cell is missing. */
motes_status motes_csv_number(motes_csv *csv, size_t column, double *value);
/* Puts the file, line and column before the message of a failed `status`. */
motes_status motes_csv_locate(const motes_csv *csv, size_t column, motes_status status);

/* Writes `prefix` and `text` as one cell, which a spreadsheet will not take for a formula. */
void motes_csv_write_text(motes_output *output, const char *prefix, const char *text);

/* For csv_header.c. */

/* Fills `csv->record` with the next lines that are not blank. In them a quote opens after any of
 * the `separators`. */
motes_status motes_csv_read_record(motes_csv *csv, const char *separators, bool *has_record);
/* A `separator` of ' ' stands for any run of spaces and tabs. */
motes_status motes_csv_split(const char *record, char separator, motes_cells *cells);
bool motes_csv_is_comment(const char *record);

#ifdef __cplusplus
}
#endif
#endif
