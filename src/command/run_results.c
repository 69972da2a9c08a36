#include "command/run_results.h"

#include "base/memory.h"
#include "base/status.h"
#include "formats/tables/csv_write.h"

#include <stdio.h>
#include <stdlib.h>

motes_status cli_results_start(cli_results *results) {
    const size_t states = results->states->count;
    const size_t count = results->is_belief ? states : states + states * states;
    results->estimate = motes_allocate(count, sizeof *results->estimate, "the estimate");
    results->kept_columns = motes_allocate(results->kept->count, sizeof(size_t), "kept columns");
    if (!results->estimate || !results->kept_columns) return MOTES_ERR_MEMORY;
    if (!results->is_belief) results->covariance = results->estimate + states;
    for (size_t i = 0; i < results->kept->count; ++i) {
        MOTES_TRY(motes_header_column(&results->data->header, results->kept->items[i],
                                      &results->kept_columns[i]));
    }
    return MOTES_OK;
}

void cli_results_free(cli_results *results) {
    free(results->estimate);
    free(results->kept_columns);
    motes_cells_free(&results->verbatim);
}

motes_status cli_results_estimate(cli_results *results) {
    if (results->is_belief) {
        return motes_filter_probabilities(results->filter, results->estimate,
                                          results->states->count);
    }
    return motes_filter_estimate(results->filter, results->estimate, results->covariance);
}

static const char *name_of(const motes_names *states, size_t index, motes_label *number) {
    *number = motes_names_label(states, index);
    return states->items ? states->items[index] : number->text;
}

static void write_names(motes_output *output, const char *prefix, const motes_names *states) {
    for (size_t i = 0; i < states->count; ++i) {
        motes_label number;
        motes_output_text(output, ",");
        motes_csv_write_text(output, prefix, name_of(states, i, &number));
    }
}

static void write_pair_names(motes_output *output, const motes_names *states) {
    for (size_t i = 0; i < states->count; ++i) {
        for (size_t j = i + 1; j < states->count; ++j) {
            motes_label first, second;
            char pair[2 * MOTES_NAME_LIMIT + 2];
            snprintf(pair, sizeof pair, "%s_%s", name_of(states, i, &first),
                     name_of(states, j, &second));
            motes_output_text(output, ",");
            motes_csv_write_text(output, "covariance_", pair);
        }
    }
}

void cli_results_write_header(const cli_results *results, motes_output *output,
                              const motes_diagnostics *facts) {
    motes_output_text(output, "step");
    write_names(output, "", results->kept);
    write_names(output, results->is_belief ? "p_" : "mean_", results->states);
    if (results->covariance) write_names(output, "variance_", results->states);
    if (results->covariance && results->writes_covariance)
        write_pair_names(output, results->states);
    motes_output_text(output, ",log_evidence");
    if (facts->particle_count > 0)
        motes_output_text(output, ",particles,effective_sample_size,injected");
    motes_output_text(output, "\n");
}

static void write_numbers(motes_output *output, const double *values, size_t count, size_t stride) {
    for (size_t i = 0; i < count; ++i) {
        motes_output_write(output, ",", 1);
        motes_output_number(output, values[i * stride]);
    }
}

motes_status cli_results_write_row(cli_results *results, motes_output *output,
                                   const motes_diagnostics *facts) {
    const size_t states = results->states->count;
    if (results->kept->count > 0) MOTES_TRY(motes_csv_verbatim(results->data, &results->verbatim));
    motes_output_number(output, (double)facts->steps);
    for (size_t i = 0; i < results->kept->count; ++i) {
        motes_output_text(output, ",");
        motes_csv_write_text(output, "", results->verbatim.items[results->kept_columns[i]]);
    }
    write_numbers(output, results->estimate, states, 1);
    if (results->covariance) write_numbers(output, results->covariance, states, states + 1);
    for (size_t i = 0; results->covariance && results->writes_covariance && i < states; ++i) {
        write_numbers(output, results->covariance + i * states + i + 1, states - i - 1, 1);
    }
    const double figures[] = {facts->log_evidence, (double)facts->particle_count,
                              facts->effective_sample_size, (double)facts->injected};
    write_numbers(output, figures, facts->particle_count > 0 ? MOTES_COUNT_OF(figures) : 1, 1);
    return motes_output_end_line(output);
}

void cli_results_summarize(const cli_results *results, motes_json *json) {
    const motes_names *states = results->states;
    if (states->items) {
        motes_json_begin_array(json, "states");
        for (size_t i = 0; i < states->count; ++i) motes_json_text(json, NULL, states->items[i]);
        motes_json_end_array(json);
    }
    motes_json_numbers(json, results->is_belief ? "belief" : "mean", results->estimate,
                       states->count);
    if (!results->covariance) return;
    motes_json_matrix(json, "covariance", results->covariance, states->count, states->count);
}
