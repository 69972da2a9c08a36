/* A filter takes each row for one even step. This warns, once, if a table's times say otherwise. */
#ifndef MOTES_FORMATS_TABLES_TIME_WATCH_H
#define MOTES_FORMATS_TABLES_TIME_WATCH_H

#include "formats/tables/csv.h"
#include "formats/tables/time_cell.h"
#include "formats/tables/time_columns.h"
#include "formats/tables/time_pace.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Starts as all zeros. */
typedef struct motes_time_watch {
    bool has_ended; /* Set it, and nothing is watched. */
    uint64_t rows;
    motes_time_columns columns;
    struct motes_watched_scale {
        unsigned dropped_styles; /* A bit for each that has failed, or that a cell has ruled out. */
        struct motes_styled_pace {
            motes_pace pace;
            motes_time_verdict fault;
            uint64_t fault_line;
        } styles[MOTES_TIME_STYLES];
    } scales[MOTES_TIME_SCALES];
} motes_time_watch;

/* For each row that is a step, with its `controls`. Columns that are `taken` are no times. */
void motes_watch_times(motes_time_watch *watch, const motes_csv *csv, const bool *taken,
                       const double *controls, size_t control_count);

#ifdef __cplusplus
}
#endif
#endif
