/* Dates and clock times as people and programs write them, in any locale: 2024-01-31T12:00+01:00,
 * 31.1.2024, "Jan 31, 2024 1:30 PM", 20240131, 2024-01, 2024Q1, 2024-W05 and 12:00:00.5. */
#ifndef MOTES_FORMATS_TABLES_DATE_H
#define MOTES_FORMATS_TABLES_DATE_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_HOUR = 3600, MOTES_DAY = 24 * MOTES_HOUR }; /* Seconds. */

typedef enum motes_date_order {
    MOTES_YEAR_FIRST,
    MOTES_DAY_FIRST,
    MOTES_MONTH_FIRST
} motes_date_order;

typedef struct motes_date {
    double seconds;    /* On the clock that it names, from 1970; or without a day, from midnight. */
    double offset;     /* Seconds by which that clock is ahead of UTC. */
    double resolution; /* Seconds: the worth of the last digit. */
    bool has_day, has_clock;
} motes_date;

/* Whether all of `text` is a date in this order. A clock time alone has any. */
bool motes_parse_date(const char *text, motes_date_order order, motes_date *date);

/* From 1, for an English name or its first three letters; else 0. */
int motes_month_named(const char *word);

#ifdef __cplusplus
}
#endif
#endif
