/* A data file as the controls and observations of a model, one row at a time. */
#ifndef MOTES_FORMATS_MODELS_SERIES_H
#define MOTES_FORMATS_MODELS_SERIES_H

#include "formats/models/model_file.h"
#include "formats/tables/time_watch.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_series {
    motes_csv csv;
    double *control;     /* Of the latest row. */
    double *observation; /* NaN where a cell is missing. */

    const motes_model_file *file;
    size_t control_count, observation_count;
    const char **wanted; /* The names of columns that `file` gives. */
    size_t *columns;     /* Of the controls, then of the observations. */
    bool *is_used;       /* For each column of the table. */
    motes_time_watch times;
    bool is_discrete; /* Cells are names. */
    bool has_begun;
    bool has_controls;
    bool uses_every_column;
    bool warned_of_empty_row, warned_of_empty_control, warned_of_padding;
} motes_series;

/* Takes the columns that `file` names, or else the only ones that fit. Borrows `file`. Close
 * `*series` even after a failure. */
motes_status motes_series_open(motes_series *series, const char *path, const motes_model_file *file,
                               const motes_warnings *warnings);
void motes_series_close(motes_series *series);

motes_status motes_series_read(motes_series *series, bool *has_row);

#ifdef __cplusplus
}
#endif
#endif
