/* A line is taken for the header only once the row below it has been seen to fit, since a title may
 * use the same words. So may a row. */
#include "formats/tables/header.h"

#include "base/status.h"
#include "formats/tables/cell.h"
#include "formats/tables/row_names.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { PREAMBLE_LIMIT = 1000, PROBLEM_SIZE = 200 };

/* The NUL at the end, which leaves a line whole, is one of them. */
static const char separators[] = MOTES_SEPARATORS;

typedef struct search {
    motes_header *header;
    motes_records *records;
    const motes_wanted *wanted;
    const motes_warnings *warnings;
    motes_cells row;
    size_t index; /* Of `latest`, among the records. */
    motes_record latest;
    motes_record candidate; /* The latest line that could be the header, if it has a text. */
    size_t first_row;       /* The record after the candidate, or after the title. */
    motes_record best;      /* The line that is most like a header, to explain a failure. */
    size_t best_score;
    bool is_found;
} search;

static void warn(const search *self, uint64_t line, const char *message) {
    motes_warn(self->warnings, "%s:%" PRIu64 ": %s", self->header->file, line, message);
}

/* ---- Lines as cells ------------------------------------------------------------------------- */

static size_t count_cells(const motes_cells *cells, bool (*test)(const char *cell)) {
    size_t count = 0;
    for (size_t i = 0; i < cells->count; ++i) count += test(cells->items[i]);
    return count;
}

static size_t count_values(const motes_cells *cells) {
    return count_cells(cells, motes_cell_is_numeric) + count_cells(cells, motes_cell_is_missing);
}

static bool are_words(const motes_cells *cells) {
    return count_cells(cells, motes_cell_is_numeric) == 0 &&
           count_cells(cells, motes_cell_is_missing) < cells->count;
}

/* NumPy and others write the header as a comment. Trailing separators add no columns. */
static motes_status split_header(const char *record, char separator, motes_cells *cells) {
    if (motes_is_comment(record) && strspn(record, "# ") < strcspn(record, "\t;,|")) {
        record += strspn(record, "# ");
    }
    MOTES_TRY(motes_split(record, separator, cells));
    while (cells->count > 1 && cells->items[cells->count - 1][0] == '\0') --cells->count;
    return motes_cells_sort(cells);
}

/* Splits at the first separator that the record has. */
static motes_status split_naturally(const char *record, motes_cells *cells, char *separator) {
    for (const char *next = separators;; ++next) {
        *separator = *next;
        MOTES_TRY(motes_split(record, *next, cells));
        if (cells->count > 1 || *next == '\0') return MOTES_OK;
    }
}

/* ---- The search ----------------------------------------------------------------------------- */

/* Whether the latest record could be the header: it has every wanted name, or just words. */
static motes_status weigh_as_header(search *self, bool *could_be) {
    const size_t wanted_count = self->wanted->count;
    char separator = 0;
    MOTES_TRY(split_naturally(self->latest.text, &self->row, &separator));
    const bool is_words = are_words(&self->row), is_table = separator != ' ' && separator != '\0';
    size_t found = 0;
    for (size_t i = 0; i < sizeof separators && found < wanted_count; ++i) {
        MOTES_TRY(split_header(self->latest.text, separators[i], &self->row));
        const size_t count = motes_count_wanted(self->wanted, &self->row);
        if (count > found) found = count;
    }
    *could_be = wanted_count > 0 ? found == wanted_count : is_words;
    const size_t score = 1 + 4 * found + 2 * (size_t)is_words + (is_words && is_table);
    if (score > self->best_score) {
        self->best_score = score;
        self->best = self->latest;
    }
    return MOTES_OK;
}

/* What the latest record holds if it is a row below the candidate, with or without a name. */
static motes_status weigh_as_row(search *self, motes_content *content) {
    motes_cells *names = &self->header->names, *row = &self->row;
    *content = MOTES_NO_DATA;
    for (size_t i = 0; i < sizeof separators && *content == MOTES_NO_DATA; ++i) {
        MOTES_TRY(split_header(self->candidate.text, separators[i], names));
        MOTES_TRY(motes_split(self->latest.text, separators[i], row));
        const bool has_name = motes_cells_filled(row) > names->count;
        const bool ends_as_in_r = has_name && strcmp(row->items[names->count], "NA") == 0;
        if (self->wanted->count > 0 || ends_as_in_r)
            *content = motes_weigh_row(self->wanted, names, row, has_name);
    }
    return MOTES_OK;
}

static motes_status try_row_names(search *self, char separator) {
    const motes_headed_rows table = {self->wanted, self->candidate.text, &self->header->names,
                                     separator,    self->records,        self->index};
    motes_row_names verdict = MOTES_NO_ROW_NAMES;
    MOTES_TRY(motes_judge_row_names(&table, &verdict));
    self->is_found = self->header->has_row_names = verdict >= MOTES_ROW_NAMES_LIKELY;
    if (verdict == MOTES_ROW_NAMES_LIKELY) {
        warn(self, self->latest.line,
             "the rows have one cell more than the header, so the first is taken for a row name, "
             "as R writes them");
    } else if (verdict == MOTES_ROW_NAMES_POSSIBLE) {
        warn(self, self->latest.line,
             "the rows begin with 1, 2, 3 and so on, which are read as data; if they are R's row "
             "names, give them a name in the header");
    }
    return MOTES_OK;
}

/* Whether the latest record is a first row for the candidate, if both are cut at `separator`. */
static motes_status try_separator(search *self, char separator) {
    motes_cells *names = &self->header->names, *row = &self->row;
    const bool is_named = self->wanted->count > 0,
               is_comment = motes_is_comment(self->candidate.text);
    MOTES_TRY(motes_split(self->candidate.text, separator, names));
    const size_t uncut_count = names->count;
    MOTES_TRY(split_header(self->candidate.text, separator, names));
    if (motes_count_wanted(self->wanted, names) < self->wanted->count) return MOTES_OK;
    if (separator && self->latest.text && !is_comment && names->count == uncut_count)
        MOTES_TRY(try_row_names(self, separator));
    if (self->is_found || (separator && uncut_count == 1)) return MOTES_OK;
    self->is_found = !self->latest.text || (is_named && separator && separator != ' ');
    if (self->is_found || (!separator && is_comment && !is_named)) return MOTES_OK;
    MOTES_TRY(motes_split(self->latest.text, separator, row));
    self->is_found = (is_named || count_values(row) > 0) &&
                     (separator == ' ' ? row->count == names->count : row->count >= names->count);
    return MOTES_OK;
}

static motes_status try_candidate(search *self) {
    for (size_t i = 0; self->candidate.text && i < sizeof separators && !self->is_found; ++i) {
        self->header->separator = separators[i];
        MOTES_TRY(try_separator(self, separators[i]));
    }
    if (self->is_found) self->header->line = self->candidate.line;
    return MOTES_OK;
}

/* A file may begin with its first row, if that holds nothing but numbers and missing values. */
static motes_status try_without_header(search *self) {
    motes_cells *names = &self->header->names;
    MOTES_TRY(split_naturally(self->latest.text, names, &self->header->separator));
    self->is_found = self->wanted->count == 0 && count_values(names) == names->count;
    if (!self->is_found) return MOTES_OK;
    for (size_t i = 0; i < names->count; ++i) names->items[i][0] = '\0';
    /* A comment that was no header after all may be a row. */
    if (self->candidate.text && motes_is_comment(self->candidate.text)) --self->first_row;
    warn(self, self->latest.line, "no header fits above this line, the first row");
    return motes_cells_sort(names);
}

static motes_status examine_record(search *self) {
    /* A row of empty cells tells nothing: it may pad a title, or be data that are all missing. */
    if (motes_record_is_empty(self->latest.text)) return MOTES_OK;
    const bool is_comment = motes_is_comment(self->latest.text);
    const char *candidate = self->candidate.text;
    bool could_be_header = false;
    motes_content content = MOTES_NO_DATA;
    MOTES_TRY(weigh_as_header(self, &could_be_header));
    if (could_be_header && candidate) MOTES_TRY(weigh_as_row(self, &content));
    could_be_header &= content == MOTES_NO_DATA;
    if (is_comment && (!could_be_header || (candidate && !motes_is_comment(candidate))))
        return MOTES_OK;
    if (content == MOTES_MISSING_DATA && self->wanted->count > 0)
        warn(self, self->latest.line, "this line is taken for a row, though it names the columns");
    if (!could_be_header) MOTES_TRY(try_candidate(self));
    if (!could_be_header && !self->is_found) MOTES_TRY(try_without_header(self));
    if (self->is_found) return MOTES_OK;
    self->candidate = could_be_header ? self->latest : (motes_record){0};
    self->first_row = self->index + 1;
    return MOTES_OK;
}

static motes_status search_records(search *self) {
    for (; self->index < PREAMBLE_LIMIT; ++self->index) {
        MOTES_TRY(motes_records_peek(self->records, self->index, &self->latest));
        if (!self->latest.text) return try_candidate(self);
        MOTES_TRY(motes_locate(examine_record(self), self->header->file, self->latest.line));
        if (self->is_found) break;
    }
    return MOTES_OK;
}

static motes_status explain_failure(search *self) {
    motes_header *header = self->header;
    if (!self->best.text) return motes_fail_at(header->file, 0, "the file is empty");
    size_t column = 0;
    header->line = self->best.line;
    MOTES_TRY(split_naturally(self->best.text, &header->names, &header->separator));
    MOTES_TRY(split_header(self->best.text, header->separator, &header->names));
    for (size_t i = 0; i < self->wanted->count; ++i) {
        MOTES_TRY(motes_header_column(header, self->wanted->names[i], &column));
    }
    return motes_header_fail(header, "found no header with a row of as many cells below it");
}

/* The header may lie in the part of the file that the search did not reach. */
static motes_status mention_limit(const search *self, motes_status status) {
    if (status == MOTES_ERR_MEMORY || !self->latest.text) return status;
    return motes_fail(status, "%s; the search for a header ends at the limit of %d lines",
                      motes_error_message(), PREAMBLE_LIMIT);
}

/* ---- The lines above ------------------------------------------------------------------------ */

/* Whether each number of `row` is under a name. The first column may have an empty one. */
static bool names_every_number(const motes_cells *names, const motes_cells *row) {
    for (size_t i = 0; i < row->count; ++i) {
        const char *name = i < names->count ? names->items[i] : "";
        const bool is_name = !motes_cell_is_missing(name) && !motes_cell_is_unit(name);
        if (!is_name && (i > 0 || *name) && motes_cell_is_numeric(row->items[i])) return false;
    }
    return true;
}

/* With no names to look for, rows such as `Monday,NA` and `[s],[m]` are lines of words too. */
static motes_status climb_to_names(search *self) {
    motes_header *header = self->header;
    MOTES_TRY(motes_split(self->latest.text, header->separator, &self->row));
    for (size_t index = self->first_row; index > 0; --index) {
        motes_record record;
        MOTES_TRY(motes_records_peek(self->records, index - 1, &record));
        MOTES_TRY(split_header(record.text, header->separator, &header->names));
        const size_t width = header->names.count;
        if (count_cells(&header->names, motes_cell_is_numeric) > 0 || width > self->row.count)
            break;
        if (!names_every_number(&header->names, &self->row)) continue;
        if (motes_is_comment(record.text) || width < motes_cells_filled(&self->row)) continue;
        self->candidate = record;
        self->first_row = index;
        header->line = record.line;
        break;
    }
    return split_header(self->candidate.text, header->separator, &header->names);
}

/* Why a line above the header may be more than a title; or NULL. */
static motes_status doubt_title(search *self, const char *line, const char **doubt) {
    const motes_header *header = self->header;
    const motes_wanted *wanted = self->wanted;
    const bool is_comment = motes_is_comment(line);
    if (is_comment && line[1] == ' ') return MOTES_OK;
    MOTES_TRY(motes_split(line, header->separator, &self->row));
    if (motes_weigh_row(wanted, &header->names, &self->row, header->has_row_names) ==
        MOTES_SOME_DATA) {
        *doubt = "this line could be a row of data, but is above the header, and is passed over";
    }
    if (*doubt || is_comment || wanted->count == 0) return MOTES_OK;
    MOTES_TRY(split_header(line, header->separator, &self->row));
    if (self->row.count == header->names.count &&
        motes_count_wanted(wanted, &self->row) == wanted->count &&
        motes_wanted_column(wanted, 0, &self->row) !=
            motes_wanted_column(wanted, 0, &header->names)) {
        *doubt = "this line is taken for a title, since one below it names the columns too";
    }
    return MOTES_OK;
}

static motes_status warn_of_title(search *self) {
    const char *doubt = NULL;
    bool has_title = false;
    for (size_t index = 0; index + 1 < self->first_row && !doubt; ++index) {
        motes_record record;
        MOTES_TRY(motes_records_peek(self->records, index, &record));
        has_title |= !motes_is_comment(record.text) && !motes_record_is_empty(record.text);
        MOTES_TRY(doubt_title(self, record.text, &doubt));
        if (doubt) warn(self, record.line, doubt);
    }
    if (has_title && !doubt && self->wanted->count == 0) {
        warn(self, self->header->line,
             "this line is taken for the header, and those above it for a title");
    }
    return MOTES_OK;
}

/* ---- The header ----------------------------------------------------------------------------- */

static motes_status add_empty_name(motes_cells *names) {
    MOTES_TRY(motes_cells_make_room(names));
    char **items = names->items;
    memmove(items + 1, items, names->count++ * sizeof *items);
    items[0] = strchr(items[1], '\0');
    return motes_cells_sort(names);
}

static motes_status find(search *self) {
    motes_header *header = self->header;
    MOTES_TRY(search_records(self));
    if (!self->is_found) return mention_limit(self, explain_failure(self));
    if (header->line > 0 && self->wanted->count == 0 && self->latest.text &&
        !header->has_row_names && !motes_is_comment(self->candidate.text)) {
        MOTES_TRY(climb_to_names(self));
    }
    if (header->line > 0) MOTES_TRY(warn_of_title(self));
    motes_records_begin(self->records, self->first_row, header->separator);
    return header->has_row_names ? add_empty_name(&header->names) : MOTES_OK;
}

motes_status motes_header_find(motes_header *header, motes_records *records,
                               const motes_wanted *wanted, const motes_warnings *warnings) {
    header->file = motes_text_name(records->text);
    search self = {.header = header, .records = records, .wanted = wanted, .warnings = warnings};
    const motes_status status = find(&self);
    motes_cells_free(&self.row);
    return status;
}

motes_status motes_header_fail(const motes_header *header, const char *problem) {
    const motes_cells *names = &header->names;
    if (header->line == 0) {
        return motes_fail_at(header->file, 0, "%s; the table has %zu columns and no header",
                             problem, names->count);
    }
    return motes_fail_at(header->file, header->line, "%s; the columns are %s", problem,
                         motes_list_names((const char *const *)names->items, names->count).text);
}

motes_status motes_header_column(const motes_header *header, const char *name, size_t *column) {
    const motes_cells *names = &header->names;
    const char *const *match = NULL;
    const size_t count = motes_match_name(names->sorted, names->count, name, &match);
    if (count == 1) {
        *column = (size_t)(match - (const char *const *)names->items);
        return MOTES_OK;
    }
    char problem[PROBLEM_SIZE];
    snprintf(problem, sizeof problem, "%s column is named \"%.100s\"",
             count == 0 ? "no" : "more than one", name);
    return motes_header_fail(header, problem);
}

motes_label motes_header_label(const motes_header *header, size_t column) {
    motes_label label;
    if (*header->names.items[column]) {
        snprintf(label.text, sizeof label.text, "%s", header->names.items[column]);
    } else {
        snprintf(label.text, sizeof label.text, "column %zu", column + 1);
    }
    return label;
}
