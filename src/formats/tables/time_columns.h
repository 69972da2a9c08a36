/* Which columns of a table tell the time. It may be spread over several, as in `year,month,day` or
 * `date,time`; and a count such as `week` may start again whenever a coarser column changes. */
#ifndef MOTES_FORMATS_TABLES_TIME_COLUMNS_H
#define MOTES_FORMATS_TABLES_TIME_COLUMNS_H

#include "formats/tables/split.h"
#include "formats/tables/time_name.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_TIME_PIECES = 6, MOTES_TIME_SCALES = 4, MOTES_TIME_TEXT_SIZE = 128 };

/* Columns whose cells, joined, are one time. */
typedef struct motes_time_scale {
    size_t count;
    struct motes_time_piece {
        size_t column;
        const char *before, *after; /* Text around its cell. */
        int digits;                 /* To which zeros pad it from the left: up to 9. */
    } pieces[MOTES_TIME_PIECES];
    const double *periods; /* As in motes_time_place. */
} motes_time_scale;

typedef struct motes_time_columns {
    size_t count;
    motes_time_scale scales[MOTES_TIME_SCALES]; /* The coarsest first. */
} motes_time_columns;

/* By the `names` of a header and the cells of one `row`, but for the columns that are `taken`.
 * If no name tells of time, any column of dates or clock times will do, as will a first column
 * such as `arrival_time`. A name such as `HR` gives way to a time or a step. */
void motes_find_time_columns(const motes_cells *names, const motes_cells *row, const bool *taken,
                             motes_time_columns *columns);

/* The scale's time in `row`, for motes_read_time(): a cell of it, or else `text`. */
const char *motes_time_text(const motes_time_scale *scale, const motes_cells *row,
                            char text[MOTES_TIME_TEXT_SIZE]);

#ifdef __cplusplus
}
#endif
#endif
