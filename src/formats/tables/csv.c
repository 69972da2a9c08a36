#include "formats/tables/csv.h"

#include "base/memory.h"
#include "base/status.h"
#include "formats/text/storage.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { COLUMN_LIMIT = 100000 };

/* ---- Records and cells ---------------------------------------------------------------------- */

/* Whether `line` ends within a quoted cell, given whether it began within one. */
static bool ends_in_quotes(const char *line, const char *separators, bool in_quotes) {
    if (!strchr(line, '"')) return in_quotes;
    for (bool at_start = !in_quotes; *line; ++line) {
        if (in_quotes && line[0] == '"') {
            in_quotes = line[1] == '"';
            line += in_quotes;
        } else if (!in_quotes) {
            in_quotes = at_start && *line == '"';
            at_start = strchr(separators, *line) || (at_start && (*line == ' ' || *line == '\t'));
        }
    }
    return in_quotes;
}

static motes_status append_line(motes_csv *csv, const char *line, size_t *length) {
    const size_t size = strlen(line) + 1;
    char *record = motes_grow(csv->record, &csv->record_capacity, *length + size, 1, "a row");
    if (!record) return MOTES_ERR_MEMORY;
    csv->record = record;
    if (*length > 0) record[*length - 1] = ' ';
    memcpy(record + *length, line, size);
    *length += size;
    return MOTES_OK;
}

bool motes_csv_is_comment(const char *record) {
    record += strspn(record, " ");
    if (*record != '#') return false;
    /* A spreadsheet's #N/A, #DIV/0! and #NAME? are cells. */
    const size_t length = strspn(record + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const bool is_error = length > 0 && (record[length + 1] == '!' || record[length + 1] == '?');
    return !is_error && strncmp(record, "#N/A", 4) != 0;
}

static bool is_blank(const motes_csv *csv, const char *line) {
    return line[strspn(line, csv->separator == '\t' ? " " : " \t")] == '\0';
}

motes_status motes_csv_read_record(motes_csv *csv, const char *separators, bool *has_record) {
    char *line = NULL;
    *has_record = false;
    for (;;) {
        MOTES_TRY(motes_text_read_line(csv->text, &line));
        if (!line) return MOTES_OK;
        csv->line = motes_text_line_number(csv->text);
        if (!is_blank(csv, line)) break;
        if (csv->blank_line == 0) csv->blank_line = csv->line;
    }
    size_t length = 0;
    MOTES_TRY(append_line(csv, line, &length));
    for (bool in_quotes = !motes_csv_is_comment(line) && ends_in_quotes(line, separators, false);
         in_quotes; in_quotes = ends_in_quotes(line, separators, true)) {
        MOTES_TRY(motes_text_read_line(csv->text, &line));
        if (!line || length > MOTES_TEXT_LINE_LIMIT) {
            return motes_fail_at(motes_text_name(csv->text), csv->line,
                                 "a quote opens here and is never closed");
        }
        MOTES_TRY(append_line(csv, line, &length));
    }
    *has_record = true;
    return MOTES_OK;
}

static bool separates(char character, char separator) {
    return character == separator || (separator == ' ' && character == '\t');
}

/* Unquotes the cell at `next` in place, and returns the start of the next one; NULL if none. */
static char *cut_cell(char *next, char separator, char **cell) {
    while ((*next == ' ' || *next == '\t') && (separator != '\t' || *next == ' ')) ++next;
    char *end = *cell = next;
    if (*next == '"') {
        for (++next; *next && (*next != '"' || *++next == '"');) *end++ = *next++;
    }
    while (*next && !separates(*next, separator)) *end++ = *next++;
    char *following = *next ? next + 1 : NULL;
    *end = '\0';
    *cell = motes_trim(*cell);
    if (separator == ' ' && following && following[strspn(following, " \t")] == '\0') return NULL;
    return following;
}

motes_status motes_csv_split(const char *record, char separator, motes_cells *cells) {
    const size_t size = strlen(record) + 1;
    char *next = motes_grow(cells->storage, &cells->storage_capacity, size, 1, "a row");
    if (!next) return MOTES_ERR_MEMORY;
    cells->storage = memcpy(next, record, size);
    for (cells->count = 0; next; ++cells->count) {
        MOTES_REQUIRE(cells->count < COLUMN_LIMIT, "more cells than the limit of %d", COLUMN_LIMIT);
        char **items =
            motes_grow(cells->items, &cells->capacity, cells->count + 1, sizeof *items, "a row");
        if (!items) return MOTES_ERR_MEMORY;
        cells->items = items;
        next = cut_cell(next, separator, &items[cells->count]);
    }
    return MOTES_OK;
}

/* ---- Rows ----------------------------------------------------------------------------------- */

static bool repeats_header(const motes_csv *csv) {
    if (csv->header_line == 0 || csv->row.count < csv->header.count) return false;
    for (size_t i = 0; i < csv->header.count; ++i) {
        if (strcmp(csv->row.items[i], csv->header.items[i]) != 0) return false;
    }
    return true;
}

static size_t filled_count(const motes_cells *cells) {
    size_t count = cells->count;
    while (count > 0 && cells->items[count - 1][0] == '\0') --count;
    return count;
}

static motes_status check_width(const motes_csv *csv) {
    const size_t expected = csv->header.count, filled = filled_count(&csv->row);
    if (csv->row.count >= expected && filled <= expected) return MOTES_OK;
    return motes_fail_at(
        motes_text_name(csv->text), csv->line, "expected %zu cells, found %zu%s", expected,
        filled > expected ? filled : csv->row.count,
        filled > expected && csv->separator == ',' ? "; a number with a comma needs quotes" : "");
}

/* A label such as #1 in the first column would otherwise lose its row without a word. */
static void warn_of_commented_row(motes_csv *csv) {
    size_t cells = 1;
    for (const char *next = csv->record; *next; ++next) cells += *next == csv->separator;
    if (csv->warned_of_comment || cells == 1 || cells != csv->header.count) return;
    csv->warned_of_comment = true;
    motes_warn(&csv->warnings,
               "%s:%" PRIu64 ": a row that begins with # is a comment; quote that cell to keep it",
               motes_text_name(csv->text), csv->line);
}

static void warn_of_blank_line(motes_csv *csv) {
    if (csv->header.count > 1 || csv->blank_line == 0 || csv->warned_of_blank) return;
    csv->warned_of_blank = true;
    motes_warn(&csv->warnings, "%s:%" PRIu64 ": a blank line is no row; a missing value is NA",
               motes_text_name(csv->text), csv->blank_line);
}

static void warn_of_guess(motes_csv *csv) {
    /* Programs that write points group no thousands, but a spreadsheet with semicolons may. */
    if (!csv->notation.is_guess || csv->separator != ';') return;
    csv->notation.is_guess = false;
    motes_warn(&csv->warnings,
               "%s: '%c' was read as the decimal mark, though in every cell it could group "
               "thousands; --decimal sets it",
               motes_text_name(csv->text), csv->notation.mark);
}

static motes_status replay_empty_row(motes_csv *csv) {
    motes_cells *row = &csv->row;
    --csv->empty_rows;
    MOTES_TRY(motes_csv_split("", csv->separator, row));
    char **items =
        motes_grow(row->items, &row->capacity, csv->header.count, sizeof *items, "a row");
    if (!items) return MOTES_ERR_MEMORY;
    for (row->items = items; row->count < csv->header.count; ++row->count)
        items[row->count] = items[0];
    return MOTES_OK;
}

motes_status motes_csv_read(motes_csv *csv, bool *has_row) {
    *has_row = csv->empty_rows > 0;
    if (*has_row) return replay_empty_row(csv);
    const char separators[] = {csv->separator, csv->separator == ' ' ? '\t' : '\0', '\0'};
    for (;;) {
        *has_row = csv->has_record;
        csv->has_record = false;
        if (!*has_row) MOTES_TRY(motes_csv_read_record(csv, separators, has_row));
        if (!*has_row) {
            warn_of_guess(csv);
            return MOTES_OK;
        }
        if (motes_csv_is_comment(csv->record)) {
            warn_of_commented_row(csv);
            continue;
        }
        MOTES_TRY(motes_locate(motes_csv_split(csv->record, csv->separator, &csv->row),
                               motes_text_name(csv->text), csv->line));
        if (csv->row.count < csv->header.count && filled_count(&csv->row) == 0) continue;
        if (!repeats_header(csv)) break;
    }
    warn_of_blank_line(csv);
    return check_width(csv);
}

motes_status motes_csv_locate(const motes_csv *csv, size_t column, motes_status status) {
    if (status == MOTES_OK) return status;
    const char *file = motes_text_name(csv->text), *name = csv->header.items[column];
    if (*name) return motes_fail_at(file, csv->line, "%.100s: %s", name, motes_error_message());
    return motes_fail_at(file, csv->line, "column %zu: %s", column + 1, motes_error_message());
}

/* Whatever pads 1.120 to three decimals would pad 963 too, so a column with both casts doubt on a
 * mark that is only guessed. */
static motes_status check_guess(motes_csv *csv, size_t column) {
    enum { PADDED = 1, BARE = 2 };
    if (!csv->notation.is_guess && csv->notation.mark) return MOTES_OK;
    if (!csv->styles) csv->styles = motes_allocate(csv->header.count, 1, "a table's columns");
    if (!csv->styles) return MOTES_ERR_MEMORY;
    const char *cell = csv->row.items[column];
    const char *digits = cell + (*cell == '-'), *mark = strpbrk(cell, ".,");
    if (mark && strlen(mark) == 4 && mark[3] == '0') csv->styles[column] |= PADDED;
    if (strlen(digits) == 3 && strspn(digits, "0123456789") == 3) csv->styles[column] |= BARE;
    if (csv->styles[column] != (PADDED | BARE)) return MOTES_OK;
    return motes_csv_locate(
        csv, column,
        motes_fail(MOTES_ERR_FORMAT,
                   "\"%.60s\" and the cells above it suggest that '%c' groups thousands: say which "
                   "is the decimal mark with --decimal comma or --decimal point",
                   cell, csv->notation.mark));
}

motes_status motes_csv_number(motes_csv *csv, size_t column, double *value) {
    MOTES_TRY(motes_csv_locate(
        csv, column,
        motes_cell_number(&csv->notation, csv->separator, csv->row.items[column], value)));
    return csv->separator == ';' && !isnan(*value) ? check_guess(csv, column) : MOTES_OK;
}

static void free_cells(motes_cells *cells) {
    free(cells->items);
    free(cells->storage);
    free(cells->sorted);
}

void motes_csv_close(motes_csv *csv) {
    motes_text_close(csv->text);
    free_cells(&csv->header);
    free_cells(&csv->row);
    free(csv->styles);
    free(csv->record);
    *csv = (motes_csv){0};
}

void motes_csv_write_text(motes_output *output, const char *prefix, const char *text) {
    const bool is_formula =
        *prefix == '\0' && *text && strchr("=+-@\t\r", *text) && !motes_cell_is_numeric(text);
    const bool needs_quotes = strpbrk(text, ",;\"\t\r\n") != NULL;
    if (needs_quotes) motes_output_text(output, "\"");
    motes_output_text(output, is_formula ? "'" : prefix);
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1) {
        motes_output_write(output, text, (size_t)(quote - text));
        motes_output_text(output, "\"\"");
    }
    motes_output_text(output, text);
    if (needs_quotes) motes_output_text(output, "\"");
}
