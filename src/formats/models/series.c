#include "formats/models/series.h"

#include "base/memory.h"
#include "base/status.h"
#include "formats/text/choice.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static motes_status open_table(motes_series *series, const char *path,
                               const motes_warnings *warnings) {
    const char **wanted = motes_allocate(series->control_count + series->observation_count,
                                         sizeof *wanted, "column names");
    if (!wanted) return MOTES_ERR_MEMORY;
    size_t count = 0;
    for (int list = MOTES_NAMES_CONTROL_COLUMNS; list <= MOTES_NAMES_OBSERVED_COLUMNS; ++list) {
        const motes_names *names = &series->file->names[list];
        for (size_t i = 0; names->items && i < names->count; ++i) wanted[count++] = names->items[i];
    }
    const motes_status status = motes_csv_open(&series->csv, path, warnings, wanted, count);
    free(wanted);
    return status;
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
    return motes_series_choose_columns(series);
}

void motes_series_close(motes_series *series) {
    motes_csv_close(&series->csv);
    free(series->control);
    free(series->columns);
}

static void warn(const motes_series *series, const char *message) {
    motes_warn(&series->csv.warnings, "%s:%" PRIu64 ": %s", motes_text_name(series->csv.text),
               series->csv.line, message);
}

static void warn_once(const motes_series *series, bool *warned, const char *message) {
    if (!*warned) warn(series, message);
    *warned = true;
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
    const size_t first = series->has_controls ? 0 : series->control_count;
    for (size_t i = first; i < series->control_count + series->observation_count; ++i) {
        const bool is_control = i < series->control_count;
        const motes_name_list list = is_control ? MOTES_NAMES_ACTIONS : MOTES_NAMES_OBSERVATIONS;
        double *value = &series->control[i];
        MOTES_TRY(series->is_discrete ? read_member(series, series->columns[i], list, value)
                                      : motes_csv_number(&series->csv, series->columns[i], value));
        if (!is_control || !isnan(*value)) continue;
        *value = series->file->absent_controls ? series->file->absent_controls[i] : 0;
        if (*value == 0)
            warn_once(series, &series->warned_of_empty_control, "a missing control is taken as 0");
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
    warn_once(series, &series->warned_of_empty_row,
              "a row of empty cells is a step without an observation");
    return false;
}

/* A first row such as `[s],[m],-`. Dashes alone could be missing values, if no other column is
 * there to show that they are not. */
static bool is_units(motes_series *series) {
    const motes_cells *row = &series->csv.row;
    bool has_text = false, has_bracket = false;
    for (size_t i = 0; i < row->count; ++i) {
        const char *cell = row->items[i];
        const bool is_bracketed =
            (*cell == '[' || *cell == '(') && !(cell[1] >= '0' && cell[1] <= '9');
        if (!is_bracketed && *cell && strcmp(cell, "-") != 0) return false;
        has_text |= *cell != '\0';
        has_bracket |= is_bracketed;
    }
    if (!has_text) return false;
    const bool is_sure = has_bracket || !series->uses_every_column;
    warn(series, is_sure ? "this row is taken for units, and passed over"
                         : "this row is taken for missing values, not for units");
    return is_sure;
}

/* A discrete model may have names such as "-" and "(none)", which look like units. */
static bool names_a_member(const motes_series *series) {
    const size_t first = series->has_controls ? 0 : series->control_count;
    for (size_t i = first; i < series->control_count + series->observation_count; ++i) {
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
    if ((*first >= '0' && *first <= '9') || series->is_discrete) return false;
    if (motes_find_choice(labels, first) < 0) return false;
    warn(series, "this row is taken for a summary of the others, and passed over");
    return true;
}

motes_status motes_series_read(motes_series *series, bool *has_row) {
    for (;;) {
        MOTES_TRY(motes_csv_read(&series->csv, has_row));
        if (!*has_row) return MOTES_OK;
        const bool may_be_units =
            !series->has_begun && !(series->is_discrete && names_a_member(series));
        series->has_begun = true;
        if (is_padding(series) || is_total(series) || (may_be_units && is_units(series))) continue;
        return read_cells(series);
    }
}
