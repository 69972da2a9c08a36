/* Numbers as spreadsheets save them: with either decimal mark, and with grouped thousands. */
#ifndef MOTES_FORMATS_TABLES_CELL_H
#define MOTES_FORMATS_TABLES_CELL_H

#include <motes/motes.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a file has shown of its way of writing numbers. */
typedef struct motes_notation {
    char mark;     /* '.' or ','; 0 until a cell shows it. */
    bool is_guess; /* Only cells such as 1.234 have, where it might also group thousands. */
} motes_notation;

/* Empty, or a spelling of "not available". */
bool motes_cell_is_missing(const char *cell);
/* Such as [m] or (kg). */
bool motes_cell_is_unit(const char *cell);
/* Whether some notation would make a number of it. */
bool motes_cell_is_numeric(const char *cell);

/* Whether it is a number with the decimal `mark`, which is '.' or ','. */
bool motes_cell_with_mark(const char *cell, char mark, double *value);
/* A finite number, or NaN if it is missing. `separator`, the file's, hints at the notation. The
 * message of a fault lacks the place. */
motes_status motes_cell_number(motes_notation *notation, char separator, const char *cell,
                               double *value);

#ifdef __cplusplus
}
#endif
#endif
