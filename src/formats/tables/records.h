/* A table's rows as text. A record is a line that is not blank, or the several lines that a quoted
 * cell joins. A reader may look ahead, and what it has looked at is not lost, even from a pipe. */
#ifndef MOTES_FORMATS_TABLES_RECORDS_H
#define MOTES_FORMATS_TABLES_RECORDS_H

#include "formats/text/text.h"

#ifdef __cplusplus
extern "C" {
#endif

#define MOTES_SEPARATORS "\t;,| " /* In order of preference. */

typedef struct motes_record {
    const char *text;     /* NULL after the last. Its lines are joined by spaces. */
    const char *verbatim; /* The same from motes_text_verbatim(), joined by line feeds. */
    uint64_t line;        /* On which it begins. */
    uint64_t blank_line;  /* The first since the record before; or 0. */
} motes_record;

/* Starts as zeros, but for `text`. */
typedef struct motes_records {
    motes_text *text; /* Borrowed. */
    bool knows_separator;
    char separator;
    struct motes_held_record *held;
    size_t count, capacity;
    size_t next; /* Among those held. */
    size_t bytes_ahead;
} motes_records;

/* The record at `index`, from the file's first, which lasts until motes_records_next(). There is
 * none if those before it already take twice the limit of a line. */
motes_status motes_records_peek(motes_records *records, size_t index, motes_record *record);
/* Ends the looking ahead: reading begins with the record at `index`. */
void motes_records_begin(motes_records *records, size_t index, char separator);
/* The record lasts until the next call. */
motes_status motes_records_next(motes_records *records, motes_record *record);
void motes_records_free(motes_records *records);

/* Whether it has nothing but separators and quotes. */
bool motes_record_is_empty(const char *record);

#ifdef __cplusplus
}
#endif
#endif
