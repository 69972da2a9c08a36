/* Finds a table's header and its separator. A line is taken for the header only once the row below
 * it has been seen to fit, since a title may use the same words. */
#include "formats/tables/csv.h"

#include "base/status.h"
#include "formats/text/names.h"
#include "formats/text/storage.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PREAMBLE_LIMIT = 1000, PROBLEM_SIZE = 200 };

/* In order of preference. The NUL at the end, which leaves a line whole, is one of them. */
static const char separators[] = "\t;,| ";

typedef struct search {
    motes_csv *csv;
    const char *const *wanted;
    size_t wanted_count;
    char *candidate; /* The latest line that could be the header; or NULL. */
    uint64_t candidate_line;
    uint64_t first_line; /* With anything but a comment on it. */
    /* Of the line that is most like a header, which `csv->header` holds if the search fails. */
    size_t best_score;
    char *best;
    uint64_t best_line;
} search;

/* A model may name thousands of columns, so they are not searched one by one. */
static motes_status sort_cells(motes_cells *cells) {
    const char *const **sorted = motes_grow(cells->sorted, &cells->sorted_capacity, cells->count,
                                            sizeof *sorted, "a table's header");
    if (!sorted) return MOTES_ERR_MEMORY;
    cells->sorted = sorted;
    motes_sort_names((const char *const *)cells->items, cells->count, sorted);
    return MOTES_OK;
}

static size_t count_wanted(const search *self, const motes_cells *cells) {
    size_t count = 0;
    const char *const *match = NULL;
    for (size_t i = 0; i < self->wanted_count; ++i) {
        count += motes_match_name(cells->sorted, cells->count, self->wanted[i], &match) > 0;
    }
    return count;
}

static size_t count_cells(const motes_cells *cells, bool (*test)(const char *cell)) {
    size_t count = 0;
    for (size_t i = 0; i < cells->count; ++i) count += test(cells->items[i]);
    return count;
}

/* NumPy and others write the header as a comment. Trailing separators add no columns. */
static motes_status split_header(const char *record, char separator, motes_cells *cells) {
    if (motes_csv_is_comment(record) && strspn(record, "# ") < strcspn(record, "\t;,|")) {
        record += strspn(record, "# ");
    }
    MOTES_TRY(motes_csv_split(record, separator, cells));
    while (cells->count > 1 && cells->items[cells->count - 1][0] == '\0') --cells->count;
    return sort_cells(cells);
}

/* Splits at the first separator that the record has. */
static motes_status split_naturally(const char *record, motes_cells *cells, char *separator) {
    for (const char *next = separators;; ++next) {
        *separator = *next;
        MOTES_TRY(motes_csv_split(record, *next, cells));
        if (cells->count > 1 || *next == '\0') return MOTES_OK;
    }
}

static motes_status replace_text(char **text, const char *record) {
    free(*text);
    *text = strdup(record);
    return *text ? MOTES_OK : motes_fail(MOTES_ERR_MEMORY, "out of memory for a table's header");
}

/* Whether the latest record could be the header: it has every wanted name, or just words. */
static motes_status weigh_as_header(search *self, bool *could_be) {
    motes_csv *csv = self->csv;
    char separator = 0;
    MOTES_TRY(split_naturally(csv->record, &csv->row, &separator));
    const bool is_words = count_cells(&csv->row, motes_cell_is_numeric) == 0 &&
                          count_cells(&csv->row, motes_cell_is_missing) < csv->row.count;
    const bool is_table = separator != ' ' && separator != '\0';
    size_t found = 0;
    for (size_t i = 0; i < sizeof separators && found < self->wanted_count; ++i) {
        MOTES_TRY(split_header(csv->record, separators[i], &csv->row));
        const size_t count = count_wanted(self, &csv->row);
        if (count > found) found = count;
    }
    *could_be = self->wanted_count > 0 ? found == self->wanted_count : is_words;
    const size_t score = 1 + 4 * found + 2 * (size_t)is_words + (is_words && is_table);
    if (score <= self->best_score) return MOTES_OK;
    self->best_score = score;
    self->best_line = csv->line;
    return replace_text(&self->best, csv->record);
}

/* Whether the latest record is a first row for the candidate, if both are cut at `separator`. */
static motes_status fits_below(search *self, char separator, bool *fits) {
    motes_csv *csv = self->csv;
    const motes_cells *header = &csv->header, *row = &csv->row;
    *fits = false;
    MOTES_TRY(motes_csv_split(self->candidate, separator, &csv->header));
    if (separator != '\0' && header->count == 1) return MOTES_OK;
    MOTES_TRY(split_header(self->candidate, separator, &csv->header));
    if (count_wanted(self, header) < self->wanted_count) return MOTES_OK;
    const bool is_certain = self->wanted_count > 0 && separator != ' ' && separator != '\0';
    if (is_certain || !csv->has_record) {
        *fits = true;
        return MOTES_OK;
    }
    MOTES_TRY(motes_csv_split(csv->record, separator, &csv->row));
    const size_t values =
        count_cells(row, motes_cell_is_numeric) + count_cells(row, motes_cell_is_missing);
    if (separator == '\0' && motes_csv_is_comment(self->candidate) && self->wanted_count == 0) {
        return MOTES_OK;
    }
    *fits = (values > 0 || self->wanted_count > 0) &&
            (separator == ' ' ? row->count == header->count : row->count >= header->count);
    return MOTES_OK;
}

static motes_status try_candidate(search *self, bool *is_found) {
    for (size_t i = 0; self->candidate && i < sizeof separators && !*is_found; ++i) {
        MOTES_TRY(fits_below(self, separators[i], is_found));
        if (!*is_found) continue;
        self->csv->separator = separators[i];
        self->csv->header_line = self->candidate_line;
    }
    return MOTES_OK;
}

/* A file may begin with its first row, if that holds nothing but numbers and missing values. */
static motes_status try_without_header(search *self, bool *is_found) {
    motes_csv *csv = self->csv;
    motes_cells *cells = &csv->header;
    char separator = 0;
    MOTES_TRY(split_naturally(csv->record, cells, &separator));
    const size_t values =
        count_cells(cells, motes_cell_is_numeric) + count_cells(cells, motes_cell_is_missing);
    *is_found = self->wanted_count == 0 && values == cells->count;
    if (!*is_found) return MOTES_OK;
    for (size_t i = 0; i < cells->count; ++i) cells->items[i][0] = '\0';
    MOTES_TRY(sort_cells(cells));
    csv->separator = separator;
    motes_warn(&csv->warnings, "%s:%" PRIu64 ": no header fits above this line, the first row",
               motes_text_name(csv->text), csv->line);
    return MOTES_OK;
}

static motes_status examine_record(search *self, bool *is_found) {
    motes_csv *csv = self->csv;
    /* A row of empty cells tells nothing: it may pad a title, or be data that are all missing. */
    if (csv->record[strspn(csv->record, "\t;,| \"")] == '\0') {
        ++csv->empty_rows;
        return MOTES_OK;
    }
    bool could_be_header = false;
    const bool is_comment = motes_csv_is_comment(csv->record);
    MOTES_TRY(weigh_as_header(self, &could_be_header));
    const bool has_plain_candidate = self->candidate && !motes_csv_is_comment(self->candidate);
    if (is_comment && (!could_be_header || has_plain_candidate)) return MOTES_OK;
    if (!is_comment && self->first_line == 0) self->first_line = csv->line;
    if (could_be_header) {
        csv->empty_rows = 0;
        self->candidate_line = csv->line;
        return replace_text(&self->candidate, csv->record);
    }
    MOTES_TRY(try_candidate(self, is_found));
    if (!*is_found) MOTES_TRY(try_without_header(self, is_found));
    if (!*is_found) csv->empty_rows = 0;
    free(self->candidate);
    self->candidate = NULL;
    return MOTES_OK;
}

static motes_status find_header(search *self, bool *is_found) {
    motes_csv *csv = self->csv;
    for (int i = 0; i < PREAMBLE_LIMIT && !*is_found; ++i) {
        MOTES_TRY(motes_csv_read_record(csv, "\t;,|", &csv->has_record));
        if (!csv->has_record) return try_candidate(self, is_found);
        MOTES_TRY(
            motes_locate(examine_record(self, is_found), motes_text_name(csv->text), csv->line));
    }
    return MOTES_OK;
}

static motes_status explain_failure(search *self) {
    motes_csv *csv = self->csv;
    if (!self->best) return motes_fail_at(motes_text_name(csv->text), 0, "the file is empty");
    char separator = 0;
    size_t column = 0;
    csv->header_line = self->best_line;
    MOTES_TRY(split_naturally(self->best, &csv->header, &separator));
    MOTES_TRY(split_header(self->best, separator, &csv->header));
    for (size_t i = 0; i < self->wanted_count; ++i) {
        MOTES_TRY(motes_csv_column(csv, self->wanted[i], &column));
    }
    return motes_csv_fail_header(csv, "found no header with a row of as many cells below it");
}

/* The header may lie in the part of the file that the search did not reach. */
static motes_status mention_limit(const motes_csv *csv, motes_status status) {
    if (status == MOTES_ERR_MEMORY || !csv->has_record) return status;
    return motes_fail(status, "%s; the search for a header ends at the limit of %d lines",
                      motes_error_message(), PREAMBLE_LIMIT);
}

motes_status motes_csv_open(motes_csv *csv, const char *path, const motes_warnings *warnings,
                            const char *const *wanted, size_t wanted_count) {
    *csv = (motes_csv){0};
    if (warnings) csv->warnings = *warnings;
    MOTES_TRY(motes_text_open(path, warnings, &csv->text));
    search self = {.csv = csv, .wanted = wanted, .wanted_count = wanted_count};
    bool is_found = false;
    motes_status status = find_header(&self, &is_found);
    if (status == MOTES_OK && !is_found) status = mention_limit(csv, explain_failure(&self));
    if (status == MOTES_OK && wanted_count == 0 && self.first_line > 0 &&
        self.first_line < csv->header_line) {
        motes_warn(warnings,
                   "%s:%" PRIu64
                   ": this line is taken for the header, and those above it for a title",
                   motes_text_name(csv->text), csv->header_line);
    }
    free(self.candidate);
    free(self.best);
    csv->blank_line = 0;
    return status;
}

motes_status motes_csv_fail_header(const motes_csv *csv, const char *problem) {
    if (csv->header_line == 0) {
        return motes_fail_at(motes_text_name(csv->text), 0,
                             "%s; the table has %zu columns and no header", problem,
                             csv->header.count);
    }
    return motes_fail_at(
        motes_text_name(csv->text), csv->header_line, "%s; the columns are %s", problem,
        motes_list_names((const char *const *)csv->header.items, csv->header.count).text);
}

motes_status motes_csv_column(const motes_csv *csv, const char *name, size_t *column) {
    const motes_cells *header = &csv->header;
    const char *const *match = NULL;
    const size_t count = motes_match_name(header->sorted, header->count, name, &match);
    if (count == 1) {
        *column = (size_t)(match - (const char *const *)header->items);
        return MOTES_OK;
    }
    char problem[PROBLEM_SIZE];
    snprintf(problem, sizeof problem, "%s column is named \"%.100s\"",
             count == 0 ? "no" : "more than one", name);
    return motes_csv_fail_header(csv, problem);
}
