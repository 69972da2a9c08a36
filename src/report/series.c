/* The report of `motes run`. Its columns are the states, the observations, and then those below. */
#include "report/page.h"

#include "base/status.h"

#include <math.h>

/* The likeliest state is found among all of them, since a column may hold a group. */
enum { LOG_LIKELIHOOD, EFFECTIVE, LIKELIEST, ITS_PROBABILITY, ITS_EQUALS, LAST_COLUMNS };

/* Further states and observations are left out; further probabilities share columns. */
enum { MOST_PLOTS = 48, MOST_PROBABILITIES = 200 };

static const double z_95 = 1.959963984540054; /* A normal has 95% within this many deviations. */

typedef struct series_report {
    motes_report base;
    motes_report_series series;
    size_t group; /* States in a column. */
    size_t state_columns;
    size_t observation_columns;
} series_report;

static size_t smaller(size_t first, size_t second) { return first < second ? first : second; }

/* A column has the name of its first state; lastNames has those of a group's last. */
static void write_names(motes_json *json, const char *key, const char *const *names, size_t total,
                        size_t shown, size_t group) {
    motes_json_begin_object(json, key);
    motes_json_count(json, "total", total);
    motes_json_count(json, "group", group);
    motes_json_begin_array(json, "names");
    for (size_t i = 0; i < shown; ++i)
        motes_report_write_name(json, NULL, names ? names[i * group] : NULL);
    motes_json_end_array(json);
    motes_json_begin_array(json, "lastNames");
    for (size_t i = 0; names && group > 1 && i < shown; ++i)
        motes_report_write_name(json, NULL, names[smaller((i + 1) * group, total) - 1]);
    motes_json_end_array(json);
    motes_json_end_object(json);
}

/* For each row of the trace, where the columns' names do not have it. */
static void write_likeliest_names(const series_report *self, motes_json *json) {
    const motes_trace *trace = &self->base.trace;
    const motes_span *spans = motes_trace_column(trace, trace->columns - LAST_COLUMNS + LIKELIEST);
    motes_json_begin_array(json, "likeliestNames");
    for (size_t row = 0; self->series.state_names && self->group > 1 && row < trace->rows; ++row) {
        const double state = spans[row].value;
        motes_report_write_name(json, NULL,
                                isnan(state) ? NULL : self->series.state_names[(size_t)state]);
    }
    motes_json_end_array(json);
}

static void write_series(motes_report *report, motes_json *json) {
    const series_report *self = (const series_report *)report;
    const motes_report_series *series = &self->series;
    static const char *const kinds[] = {"estimate", "belief", "cells"};
    motes_json_text(json, "kind", kinds[series->estimate]);
    write_likeliest_names(self, json);
    write_names(json, "states", series->state_names, series->states, self->state_columns,
                self->group);
    write_names(json, "observations", series->observation_names, series->observations,
                self->observation_columns, 1);
    const bool lists_outcomes = series->outcome_names && series->outcomes <= MOST_PROBABILITIES;
    write_names(json, "outcomes", series->outcome_names, series->outcomes,
                lists_outcomes ? series->outcomes : 0, 1);
}

motes_status motes_report_open_series(const motes_report_file *file,
                                      const motes_report_series *series, motes_report **out) {
    const bool is_mean = series->estimate == MOTES_REPORT_MEAN;
    const size_t group = !is_mean && series->states > MOST_PROBABILITIES
                             ? (series->states - 1) / MOST_PROBABILITIES + 1
                             : 1;
    const size_t states =
        !is_mean ? (series->states + group - 1) / group : smaller(series->states, MOST_PLOTS);
    const size_t observations = smaller(series->observations, MOST_PLOTS);
    MOTES_TRY(motes_report_open(file, sizeof(series_report), states + observations + LAST_COLUMNS,
                                write_series, out));
    series_report *self = (series_report *)*out;
    if (!self) return MOTES_OK;
    self->series = *series;
    self->group = group;
    self->state_columns = states;
    self->observation_columns = observations;
    return MOTES_OK;
}

/* The sum of a belief's states, or the greatest of cells. */
static double value_of_group(const series_report *self, const double *values, size_t column) {
    const size_t first = column * self->group,
                 end = smaller(first + self->group, self->series.states);
    double value = values[first];
    for (size_t state = first + 1; state < end; ++state) {
        value = self->series.estimate == MOTES_REPORT_CELLS ? fmax(value, values[state])
                                                            : value + values[state];
    }
    return value;
}

static void trace_likeliest(series_report *self, const double *probabilities, size_t first_column) {
    const double rounding = 1e-12;
    size_t best = 0, equals = 0;
    for (size_t state = 1; state < self->series.states; ++state) {
        if (probabilities[state] > probabilities[best]) best = state;
    }
    for (size_t state = 0; state < self->series.states; ++state)
        equals += state != best && probabilities[state] >= probabilities[best] * (1 - rounding);
    motes_trace *trace = &self->base.trace;
    motes_trace_value(trace, first_column + LIKELIEST, (double)best);
    motes_trace_value(trace, first_column + ITS_PROBABILITY, probabilities[best]);
    motes_trace_value(trace, first_column + ITS_EQUALS, (double)equals);
}

void motes_report_add_row(motes_report *report, const double *estimate, const double *covariance,
                          const double *observation, const motes_diagnostics *diagnostics) {
    if (!report) return;
    series_report *self = (series_report *)report;
    motes_trace *trace = &report->trace;
    motes_trace_next_step(trace);
    size_t column = 0;
    for (; column < self->state_columns; ++column) {
        const double variance = covariance ? covariance[column * (self->series.states + 1)] : 0;
        motes_trace_band(trace, column, value_of_group(self, estimate, column),
                         z_95 * sqrt(variance));
    }
    for (size_t i = 0; i < self->observation_columns; ++i)
        motes_trace_value(trace, column++, observation ? observation[i] : NAN);

    bool observed = false;
    for (size_t i = 0; observation && i < self->series.observations; ++i)
        observed |= !isnan(observation[i]);
    if (observed) motes_trace_value(trace, column + LOG_LIKELIHOOD, diagnostics->log_likelihood);
    if (diagnostics->particle_count > 0)
        motes_trace_value(trace, column + EFFECTIVE, diagnostics->effective_sample_size);
    if (self->series.estimate != MOTES_REPORT_MEAN) trace_likeliest(self, estimate, column);
}
