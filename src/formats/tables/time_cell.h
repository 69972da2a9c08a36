/* A cell as a time. One cell seldom shows how it is meant: 01/02/2024 is in January or February,
 * and 20240131 a date or a count. So it is read in a given style, and a column's cells rule styles
 * out. */
#ifndef MOTES_FORMATS_TABLES_TIME_CELL_H
#define MOTES_FORMATS_TABLES_TIME_CELL_H

#include "formats/tables/date.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum motes_time_style {
    MOTES_STYLE_YEAR_FIRST = MOTES_YEAR_FIRST,
    MOTES_STYLE_DAY_FIRST = MOTES_DAY_FIRST,
    MOTES_STYLE_MONTH_FIRST = MOTES_MONTH_FIRST,
    /* A spreadsheet's day, a Julian day, or Unix time in seconds down to nanoseconds, by size. */
    MOTES_STYLE_SERIAL,
    /* A number, perhaps with a unit as in "250 ms"; or a month or a quarter alone. */
    MOTES_STYLE_POINT,
    MOTES_STYLE_COMMA,
    MOTES_TIME_STYLES
} motes_time_style;

/* A plain number has neither a day nor a clock, and `seconds` is then in the column's own unit. */
bool motes_read_time(const char *cell, motes_time_style style, motes_date *time);

#ifdef __cplusplus
}
#endif
#endif
