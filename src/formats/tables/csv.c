#include "formats/tables/csv.h"

#include "base/memory.h"
#include "base/status.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

motes_status motes_csv_open(motes_csv *csv, const char *path, const motes_warnings *warnings,
                            const motes_wanted *wanted) {
    *csv = (motes_csv){.wanted = *wanted};
    if (warnings) csv->warnings = *warnings;
    MOTES_TRY(motes_text_open(path, warnings, &csv->text));
    csv->records.text = csv->text;
    return motes_header_find(&csv->header, &csv->records, wanted, warnings);
}

void motes_csv_close(motes_csv *csv) {
    motes_text_close(csv->text);
    motes_records_free(&csv->records);
    motes_cells_free(&csv->header.names);
    motes_cells_free(&csv->row);
    free(csv->styles);
    *csv = (motes_csv){0};
}

motes_status motes_csv_locate(const motes_csv *csv, size_t column, motes_status status) {
    if (status == MOTES_OK) return status;
    return motes_fail_at(csv->header.file, csv->line, "%s: %s",
                         motes_header_label(&csv->header, column).text, motes_error_message());
}

void motes_csv_warn(const motes_csv *csv, bool *warned, const char *message) {
    if (warned && *warned) return;
    if (warned) *warned = true;
    motes_warn(&csv->warnings, "%s:%" PRIu64 ": %s", csv->header.file, csv->line, message);
}

/* ---- Lines that are no rows ----------------------------------------------------------------- */

static motes_status split_row(motes_csv *csv, const char *record) {
    return motes_locate(motes_split(record, csv->header.separator, &csv->row), csv->header.file,
                        csv->line);
}

static motes_content weigh_row(const motes_csv *csv) {
    return motes_weigh_row(&csv->wanted, &csv->header.names, &csv->row, 0);
}

static bool spells_header(const motes_csv *csv) {
    const motes_cells *names = &csv->header.names;
    const size_t first = csv->header.has_row_names, count = names->count - first;
    if (csv->header.line == 0 || csv->row.count < count) return false;
    for (size_t i = 0; i < count; ++i) {
        if (strcmp(csv->row.items[i], names->items[first + i]) != 0) return false;
    }
    return motes_cells_filled(&csv->row) <= count;
}

/* Names such as 0 and 1, or those of a discrete model's observations, are also data. */
static bool repeats_header(motes_csv *csv) {
    if (!spells_header(csv)) return false;
    const motes_content least = csv->wanted.count > 0 ? MOTES_MISSING_DATA : MOTES_SOME_DATA;
    if (weigh_row(csv) < least) return true;
    motes_csv_warn(csv, &csv->warned_of_repeat,
                   "this line is taken for a row, though it is the same as the header");
    return false;
}

static bool is_all_numbers(const motes_cells *cells) {
    for (size_t i = 0; i < motes_cells_filled(cells); ++i) {
        if (!motes_cell_is_numeric(cells->items[i])) return false;
    }
    return true;
}

/* Whether a comment could be a row with a label such as #1, or one that was commented out. */
static motes_status weigh_comment(motes_csv *csv, bool *could_be_row) {
    const char *comment = csv->record.text + strspn(csv->record.text, " ");
    const size_t width = csv->header.names.count;
    MOTES_TRY(motes_split(comment + strspn(comment, "# "), csv->header.separator, &csv->row));
    *could_be_row = weigh_row(csv) == MOTES_SOME_DATA && is_all_numbers(&csv->row);
    if (*could_be_row || spells_header(csv)) return MOTES_OK;
    MOTES_TRY(motes_split(comment, csv->header.separator, &csv->row));
    const bool has_label = comment[1] != ' ' && csv->header.separator != ' ' && width > 1;
    *could_be_row = weigh_row(csv) != MOTES_NO_DATA || (has_label && csv->row.count == width);
    return MOTES_OK;
}

static motes_status pass_over_comment(motes_csv *csv) {
    bool could_be_row = false;
    if (csv->warned_of_comment) return MOTES_OK;
    MOTES_TRY(motes_locate(weigh_comment(csv, &could_be_row), csv->header.file, csv->line));
    if (could_be_row) {
        motes_csv_warn(csv, &csv->warned_of_comment,
                       "a row that begins with # is a comment; quote that cell to keep it");
    }
    return MOTES_OK;
}

static void warn_of_blank_line(motes_csv *csv) {
    if (csv->header.line == 0 && csv->rows == 0) csv->blank_line = 0;
    if (csv->header.names.count > 1 || csv->blank_line == 0 || csv->warned_of_blank) return;
    csv->warned_of_blank = true;
    motes_warn(&csv->warnings, "%s:%" PRIu64 ": a blank line is no row; a missing value is NA",
               csv->header.file, csv->blank_line);
}

/* ---- Rows ----------------------------------------------------------------------------------- */

static motes_status check_width(const motes_csv *csv) {
    const size_t expected = csv->header.names.count, filled = motes_cells_filled(&csv->row);
    if (csv->row.count >= expected && filled <= expected) return MOTES_OK;
    const bool could_have_name = csv->rows == 0 && filled == expected + 1;
    return motes_fail_at(
        csv->header.file, csv->line, "expected %zu cells, found %zu%s%s", expected,
        filled > expected ? filled : csv->row.count,
        filled > expected && csv->header.separator == ',' ? "; a number with a comma needs quotes"
                                                          : "",
        could_have_name ? "; if the first is a row name, give it a name in the header" : "");
}

static void warn_of_guess(motes_csv *csv) {
    /* Programs that write points group no thousands, but a spreadsheet with semicolons may. */
    if (!csv->notation.is_guess || csv->header.separator != ';') return;
    csv->notation.is_guess = false;
    motes_warn(&csv->warnings,
               "%s: '%c' was read as the decimal mark, though in every cell it could group "
               "thousands; --decimal sets it",
               csv->header.file, csv->notation.mark);
}

motes_status motes_csv_read(motes_csv *csv, bool *has_row) {
    for (;;) {
        *has_row = false;
        MOTES_TRY(motes_records_next(&csv->records, &csv->record));
        if (!csv->record.text) {
            warn_of_guess(csv);
            return MOTES_OK;
        }
        csv->line = csv->record.line;
        if (csv->blank_line == 0) csv->blank_line = csv->record.blank_line;
        if (motes_is_comment(csv->record.text)) {
            MOTES_TRY(pass_over_comment(csv));
            continue;
        }
        MOTES_TRY(split_row(csv, csv->record.text));
        if (csv->row.count < csv->header.names.count && motes_cells_filled(&csv->row) == 0)
            continue;
        if (!repeats_header(csv)) break;
    }
    warn_of_blank_line(csv);
    MOTES_TRY(check_width(csv));
    ++csv->rows;
    *has_row = true;
    return MOTES_OK;
}

motes_status motes_csv_verbatim(const motes_csv *csv, motes_cells *cells) {
    MOTES_TRY(motes_split_verbatim(csv->record.verbatim, csv->header.separator, cells));
    if (cells->count == csv->row.count) return MOTES_OK;
    /* No-break spaces stand between its cells, and not only within them. */
    return motes_split_verbatim(csv->record.text, csv->header.separator, cells);
}

/* ---- Numbers -------------------------------------------------------------------------------- */

/* Whatever pads 1.120 to three decimals would pad 963 too, so a column with both casts doubt on a
 * mark that is only guessed. */
static motes_status check_guess(motes_csv *csv, size_t column) {
    enum { PADDED = 1, BARE = 2 };
    if (!csv->notation.is_guess && csv->notation.mark) return MOTES_OK;
    if (!csv->styles) csv->styles = motes_allocate(csv->header.names.count, 1, "a table's columns");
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
        motes_cell_number(&csv->notation, csv->header.separator, csv->row.items[column], value)));
    return csv->header.separator == ';' && !isnan(*value) ? check_guess(csv, column) : MOTES_OK;
}
