/* Users' text as the cells of a table with commas. */
#ifndef MOTES_FORMATS_TABLES_CSV_WRITE_H
#define MOTES_FORMATS_TABLES_CSV_WRITE_H

#include "formats/text/output.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Writes `prefix` and `text` as one cell, quoted where a reader would otherwise change it. What a
 * spreadsheet would run as a formula gets an apostrophe before it. */
void motes_csv_write_text(motes_output *output, const char *prefix, const char *text);

#ifdef __cplusplus
}
#endif
#endif
