/* What `motes run` writes: a row for each step, and the summary. */
#ifndef MOTES_COMMAND_RUN_RESULTS_H
#define MOTES_COMMAND_RUN_RESULTS_H

#include "formats/models/series.h"
#include "formats/text/json.h"

typedef struct cli_results {
    /* Set these, and then start. All are borrowed. */
    motes_filter *filter;
    const motes_names *states;
    const motes_csv *data;
    const motes_names *kept; /* Columns of `data` that are copied. */
    bool is_belief;          /* The estimate is a probability for each of `states`. */
    bool writes_covariance;

    double *estimate;   /* The mean, or the belief. */
    double *covariance; /* NULL with a belief. */
    size_t *kept_columns;
    motes_cells verbatim; /* The latest row of `data`. */
} cli_results;

/* Free the results even after a failure. */
motes_status cli_results_start(cli_results *results);
void cli_results_free(cli_results *results);

/* Fills `estimate` and `covariance` from the filter. */
motes_status cli_results_estimate(cli_results *results);

void cli_results_write_header(const cli_results *results, motes_output *output,
                              const motes_diagnostics *facts);
motes_status cli_results_write_row(cli_results *results, motes_output *output,
                                   const motes_diagnostics *facts);
/* Adds the state's names and the latest estimate. */
void cli_results_summarize(const cli_results *results, motes_json *json);

#endif
