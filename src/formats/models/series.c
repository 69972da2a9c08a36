#include "formats/models/series.h"

#include "base/memory.h"
#include "base/status.h"
#include "formats/models/series_columns.h"
#include "formats/text/choice.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static motes_status open_table(motes_series *series, const char *path,
                               const motes_warnings *warnings) {
    const motes_names *lists = series->file->names;
    series->wanted = motes_allocate(series->control_count + series->observation_count,
                                    sizeof *series->wanted, "column names");
    if (!series->wanted) return MOTES_ERR_MEMORY;
    motes_wanted wanted = {
        .names = series->wanted,
        .words = {&lists[MOTES_NAMES_ACTIONS], &lists[MOTES_NAMES_OBSERVATIONS]}};
    for (int list = MOTES_NAMES_CONTROL_COLUMNS; list <= MOTES_NAMES_OBSERVED_COLUMNS; ++list) {
        for (size_t i = 0; lists[list].items && i < lists[list].count; ++i)
            series->wanted[wanted.count++] = lists[list].items[i];
    }
    return motes_csv_open(&series->csv, path, warnings, &wanted);
}

/* The first of `columns` that is read. */
static size_t first_used(const motes_series *series) {
    return series->has_controls ? 0 : series->control_count;
}

static motes_status choose_columns(motes_series *series) {
    const motes_csv *csv = &series->csv;
    const size_t count = series->control_count + series->observation_count;
    MOTES_TRY(motes_choose_columns(series->file, csv, series->columns, &series->has_controls));
    series->uses_every_column = count - first_used(series) >= csv->header.names.count;
    series->is_used = motes_allocate(csv->header.names.count, sizeof(bool), "a table's columns");
    if (!series->is_used) return MOTES_ERR_MEMORY;
    for (size_t i = first_used(series); i < count; ++i) series->is_used[series->columns[i]] = true;
    /* A binary model's cells never change, so time means nothing to it. */
    series->times.has_ended =
        series->uses_every_column || series->file->options.filter == MOTES_BINARY ||
        (series->has_controls && motes_controls_tell_time(series->file, csv, series->columns));
    return MOTES_OK;
}

motes_status motes_series_open(motes_series *series, const char *path, const motes_model_file *file,
                               const motes_warnings *warnings) {
    *series = (motes_series){.file = file,
                             .is_discrete = file->names[MOTES_NAMES_ACTIONS].count > 0,
                             .control_count = file->names[MOTES_NAMES_CONTROL_COLUMNS].count,
                             .observation_count = file->names[MOTES_NAMES_OBSERVED_COLUMNS].count};
    const size_t count = series->control_count + series->observation_count;
    series->control = motes_allocate(count, sizeof *series->control, "a row of data");
    series->columns = motes_allocate(count, sizeof *series->columns, "a row of data");
    if (!series->control || !series->columns) return MOTES_ERR_MEMORY;
    series->observation = series->control + series->control_count;
    MOTES_TRY(open_table(series, path, warnings));
    return choose_columns(series);
}

void motes_series_close(motes_series *series) {
    motes_csv_close(&series->csv);
    free(series->control);
    free(series->wanted);
    free(series->columns);
    free(series->is_used);
}

/* A name of the model's comes first, even one such as "none" that also spells a missing value. */
static motes_status read_member(motes_series *series, size_t column, motes_name_list list,
                                double *value) {
    const char *cell = series->csv.row.items[column];
    const bool is_action = list == MOTES_NAMES_ACTIONS;
    size_t index = 0;
    const motes_status status = motes_names_find(
        &series->file->names[list], is_action ? "action" : "observation", cell, &index);
    *value = status == MOTES_OK ? (double)index : NAN;
    if (!is_action && motes_cell_is_missing(cell)) return MOTES_OK;
    return motes_csv_locate(&series->csv, column, status);
}

static motes_status read_cells(motes_series *series) {
    for (size_t i = first_used(series); i < series->control_count + series->observation_count;
         ++i) {
        const bool is_control = i < series->control_count;
        const motes_name_list list = is_control ? MOTES_NAMES_ACTIONS : MOTES_NAMES_OBSERVATIONS;
        double *value = &series->control[i];
        MOTES_TRY(series->is_discrete ? read_member(series, series->columns[i], list, value)
                                      : motes_csv_number(&series->csv, series->columns[i], value));
        if (!is_control || !isnan(*value)) continue;
        *value = series->file->absent_controls ? series->file->absent_controls[i] : 0;
        if (*value == 0)
            motes_csv_warn(&series->csv, &series->warned_of_empty_control,
                           "a missing control is taken as 0");
    }
    return MOTES_OK;
}

/* Spreadsheets pad a table with rows of bare separators. Such a row is data only where a row
 * without any observation would look just the same. */
static bool is_padding(motes_series *series) {
    const motes_cells *row = &series->csv.row;
    for (size_t i = 0; i < row->count; ++i) {
        if (row->items[i][0] != '\0') return false;
    }
    if (series->has_controls || !series->uses_every_column) return true;
    motes_csv_warn(&series->csv, &series->warned_of_empty_row,
                   "a row of empty cells is a step without an observation");
    return false;
}

/* Above another row, it may have been meant as a step. */
static void warn_of_padding(motes_series *series, uint64_t line) {
    if (series->warned_of_padding) return;
    series->warned_of_padding = true;
    motes_warn(&series->csv.warnings,
               "%s:%" PRIu64 ": a row of empty cells is no step; a missing value is NA",
               series->csv.header.file, line);
}

/* A first row such as `[s],[m],-`. Dashes alone could be missing values, if no other column is
 * there to show that they are not. */
static bool is_units(motes_series *series) {
    const motes_cells *row = &series->csv.row;
    bool has_text = false, has_bracket = false;
    for (size_t i = 0; i < row->count; ++i) {
        const char *cell = row->items[i];
        const bool is_bracketed = motes_cell_is_unit(cell);
        if (!is_bracketed && *cell && strcmp(cell, "-") != 0) return false;
        has_text |= *cell != '\0';
        has_bracket |= is_bracketed;
    }
    if (!has_text) return false;
    const bool is_sure = has_bracket || !series->uses_every_column;
    motes_csv_warn(&series->csv, NULL,
                   is_sure ? "this row is taken for units, and passed over"
                           : "this row is taken for missing values, not for units");
    return is_sure;
}

/* A discrete model may have names such as "-" and "(none)", which look like units. */
static bool names_a_member(const motes_series *series) {
    for (size_t i = first_used(series); i < series->control_count + series->observation_count;
         ++i) {
        const motes_name_list list =
            i < series->control_count ? MOTES_NAMES_ACTIONS : MOTES_NAMES_OBSERVATIONS;
        const char *cell = series->csv.row.items[series->columns[i]];
        if (motes_names_find(&series->file->names[list], "name", cell, &(size_t){0}) == MOTES_OK) {
            return true;
        }
    }
    return false;
}

static bool is_total(motes_series *series) {
    static const char labels[] = "total|total:|totals|grand total|sum|average";
    const char *first = series->csv.row.items[0];
    if (motes_is_digit(*first) || series->is_discrete) return false;
    if (motes_find_choice(labels, first) < 0) return false;
    motes_csv_warn(&series->csv, NULL,
                   "this row is taken for a summary of the others, and passed over");
    return true;
}

motes_status motes_series_read(motes_series *series, bool *has_row) {
    uint64_t padding_line = 0;
    for (;;) {
        MOTES_TRY(motes_csv_read(&series->csv, has_row));
        if (!*has_row) return MOTES_OK;
        const bool may_be_units =
            !series->has_begun && !(series->is_discrete && names_a_member(series));
        series->has_begun = true;
        if (is_padding(series)) {
            padding_line = series->csv.line;
        } else if (!is_total(series) && !(may_be_units && is_units(series))) {
            break;
        }
    }
    if (padding_line > 0) warn_of_padding(series, padding_line);
    MOTES_TRY(read_cells(series));
    motes_watch_times(&series->times, &series->csv, series->is_used, series->control,
                      series->has_controls && !series->is_discrete ? series->control_count : 0);
    return MOTES_OK;
}
