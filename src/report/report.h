/* One HTML page that shows a run and needs no other file. It thins what it is given, so its memory
 * and its size (under 10 MB) are bounded at any particle count, run length or map size. */
#ifndef MOTES_REPORT_REPORT_H
#define MOTES_REPORT_REPORT_H

#include <motes/localize.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Every function accepts NULL, as a report that nobody asked for. */
typedef struct motes_report motes_report;

/* Borrowed, with all its text, until the report is closed. */
typedef struct motes_report_file {
    const char *path;          /* NULL asks for no report, and leaves `*out` NULL. */
    const char *title;         /* What was run, such as the log's name. */
    const char *const *inputs; /* Files that must not be replaced, as for motes_output_open(). */
    size_t input_count;
} motes_report_file;

/* ---- Localization --------------------------------------------------------------------------- */

motes_status motes_report_open_localization(const motes_report_file *file, const motes_map *map,
                                            motes_report **out);

/* Call after every feed that succeeded, whether or not it updated the filter. `stamp` is in
 * seconds; `reference` is the true pose at that moment, or NULL. Leaves the run's bits alone. */
motes_status motes_report_add_scan(motes_report *report, motes_localizer *localizer, double stamp,
                                   const motes_scan *scan, const double *reference);

/* ---- Any filter on a series ----------------------------------------------------------------- */

/* What each row brings. */
typedef enum motes_report_estimate {
    MOTES_REPORT_MEAN,
    MOTES_REPORT_BELIEF, /* Probabilities that sum to 1. */
    MOTES_REPORT_CELLS   /* A probability of its own for each cell. */
} motes_report_estimate;

typedef struct motes_report_series {
    size_t states;                  /* Values in a mean, or probabilities in a belief. */
    const char *const *state_names; /* NULL numbers them. Borrowed until the report is closed. */
    motes_report_estimate estimate;
    size_t observations;
    const char *const *observation_names;
    size_t outcomes; /* What a discrete model's observation may be; otherwise 0. */
    const char *const *outcome_names;
} motes_report_series;

motes_status motes_report_open_series(const motes_report_file *file,
                                      const motes_report_series *series, motes_report **out);

/* Call after every step. `estimate` is the mean, or the belief with a NULL `covariance`. */
void motes_report_add_row(motes_report *report, const double *estimate, const double *covariance,
                          const double *observation, const motes_diagnostics *diagnostics);

/* ---- Both ----------------------------------------------------------------------------------- */

/* Adds a headline figure, such as ("Position RMSE", "%.3f m", rmse). The first 8 are shown.
 * Borrows `label`. */
void motes_report_fact(motes_report *report, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Writes what a run that gave `status` has added, and frees the report. As motes_output_close(). */
motes_status motes_report_close(motes_report *report, motes_status status);

#ifdef __cplusplus
}
#endif
#endif
