#include "formats/tables/row_names.h"

#include "base/status.h"
#include "formats/tables/cell.h"
#include "formats/tables/time_name.h"
#include "formats/text/number.h"

#include <stdio.h>
#include <string.h>

/* Fewer than TELLING_ROWS may count 1, 2, 3 by chance. */
enum { SAMPLE_ROWS = 16, SAMPLE_RECORDS = 64, TELLING_ROWS = 5, LONGEST_PAIR = 64 };

/* The first rows, each with one cell more than the header. */
typedef struct sample {
    const motes_headed_rows *table;
    size_t width; /* The header's. */
    size_t next;  /* Among the records. */
    size_t count;
    motes_cells rows[SAMPLE_ROWS];
    bool is_quoted;    /* The header and every first cell are, as R has them by default. */
    bool is_one_value; /* So could each record be, as "1,5" and "1 500" are. */
    bool has_misfit;
} sample;

static motes_status extend(sample *self, size_t rows) {
    const motes_headed_rows *table = self->table;
    while (self->count < rows && !self->has_misfit && self->next < table->first + SAMPLE_RECORDS) {
        motes_record record;
        MOTES_TRY(motes_records_peek(table->records, self->next++, &record));
        if (!record.text) break;
        if (motes_is_comment(record.text) || motes_record_is_empty(record.text)) continue;
        if (strcmp(record.text, table->header_record) == 0) continue;
        motes_cells *row = &self->rows[self->count++];
        MOTES_TRY(motes_split(record.text, table->separator, row));
        self->has_misfit = row->count != self->width + 1 ||
                           motes_weigh_row(table->wanted, table->header, row, 1) == MOTES_NO_DATA;
        self->is_quoted &= record.text[0] == '"';
        self->is_one_value &= motes_weigh_cell(table->wanted, record.text) == MOTES_SOME_DATA;
    }
    return MOTES_OK;
}

static const char *cell_at(const sample *self, size_t row, size_t column) {
    return self->rows[row].items[column];
}

/* ---- Signs ---------------------------------------------------------------------------------- */

static bool could_have_trailing_separator(const sample *self) {
    if (self->table->separator == ' ') return false; /* Only "" is empty between spaces. */
    for (size_t row = 0; row < self->count; ++row) {
        if (*cell_at(self, row, self->width) != '\0') return false;
    }
    return true;
}

/* As R names rows that have no other names. */
static bool counts_from_one(const sample *self, size_t least_rows) {
    for (size_t row = 0; row < self->count; ++row) {
        uint64_t number = 0;
        if (!motes_parse_count(cell_at(self, row, 0), &number) || number != row + 1) return false;
    }
    return self->count >= least_rows;
}

static bool has_distinct_names(const sample *self) {
    for (size_t row = 0; row < self->count; ++row) {
        for (size_t other = 0; other < row; ++other) {
            if (strcmp(cell_at(self, row, 0), cell_at(self, other, 0)) == 0) return false;
        }
    }
    return true;
}

/* With row names, would a first column that is named as times go both up and down? */
static bool would_shuffle_times(const sample *self) {
    if (motes_time_part_of(self->table->header->items[0]) == MOTES_NO_TIME) return false;
    bool rises = false, falls = false;
    for (size_t row = 1; row < self->count; ++row) {
        double before = 0, after = 0;
        if (!motes_parse_printed_number(cell_at(self, row - 1, 1), &before) ||
            !motes_parse_printed_number(cell_at(self, row, 1), &after)) {
            return false;
        }
        rises |= after > before;
        falls |= after < before;
    }
    return rises && falls;
}

/* As in `1,1871,1120` and `2,1872,1160` below `year,volume`. */
static bool has_years_second(const sample *self) {
    uint64_t first = 0, year = 0;
    if (motes_time_part_of(self->table->header->items[0]) != MOTES_PART_YEAR) return false;
    for (size_t row = 0; row < self->count; ++row) {
        const char *cell = cell_at(self, row, 1);
        if (strlen(cell) != 4 || !motes_parse_count(cell, &year)) return false;
        if (row == 0) first = year;
        if (year != first + row) return false;
    }
    return self->width > 1 && counts_from_one(self, 2);
}

static bool joins_next(const sample *self, size_t row, size_t column) {
    if (column >= self->width) return false;
    const char *whole = cell_at(self, row, column), *fraction = cell_at(self, row, column + 1);
    char pair[LONGEST_PAIR];
    return *whole && *fraction &&
           snprintf(pair, sizeof pair, "%s,%s", whole, fraction) < LONGEST_PAIR &&
           motes_cell_is_numeric(pair);
}

static bool shows_decimal_point(const sample *self) {
    for (size_t row = 0; row < self->count; ++row) {
        for (size_t column = 1; column <= self->width; ++column) {
            const char *cell = cell_at(self, row, column);
            if (!strchr(cell, '.') || !motes_cell_is_numeric(cell)) continue;
            if (!joins_next(self, row, column - 1) && !joins_next(self, row, column)) return true;
        }
    }
    return false;
}

/* Whatever ends one fraction in 0 pads them all to one length. */
static bool could_be_fractions(const sample *self, size_t column) {
    bool is_padded = false, is_ragged = false;
    for (size_t row = 0; row < self->count; ++row) {
        const char *cell = cell_at(self, row, column);
        const size_t length = strlen(cell);
        if (cell[0] == '0' && length > 1) return true;
        is_padded |= length > 1 && cell[length - 1] == '0';
        is_ragged |= length != strlen(cell_at(self, 0, column));
    }
    return !(is_padded && is_ragged && counts_from_one(self, TELLING_ROWS));
}

static bool could_have_decimal_comma(const sample *self) {
    if (self->table->separator != ',' || shows_decimal_point(self) || has_years_second(self))
        return false;
    const bool first_is_whole =
        self->is_quoted || (self->width > 1 && counts_from_one(self, TELLING_ROWS));
    bool some_row_has_none = false, some_column_has_one = false;
    for (size_t row = 0; row < self->count; ++row) {
        size_t column = first_is_whole;
        while (column < self->width && !joins_next(self, row, column)) ++column;
        some_row_has_none |= column >= self->width;
    }
    for (size_t column = first_is_whole; column < self->width; ++column) {
        size_t joining = 0;
        for (size_t row = 0; row < self->count; ++row) joining += joins_next(self, row, column);
        some_column_has_one |= joining > 0 && could_be_fractions(self, column + 1);
    }
    return !some_row_has_none && some_column_has_one;
}

/* ---- The verdict ---------------------------------------------------------------------------- */

static bool has_quoted_number(const sample *self) {
    return self->is_quoted && motes_parse_count(cell_at(self, 0, 0), &(uint64_t){0});
}

/* Numbers below a line of words may also be a table with a title, and no header. */
static bool could_have_no_header(const sample *self) {
    return self->table->wanted->count == 0 && !self->is_quoted && !counts_from_one(self, 1) &&
           motes_cell_is_numeric(cell_at(self, 0, 0));
}

static motes_row_names weigh_sample(const sample *self) {
    if (self->has_misfit || !has_distinct_names(self) || could_have_no_header(self))
        return MOTES_NO_ROW_NAMES;
    if (could_have_trailing_separator(self)) {
        const bool is_like_r = self->is_quoted && counts_from_one(self, TELLING_ROWS);
        return is_like_r ? MOTES_ROW_NAMES_POSSIBLE : MOTES_NO_ROW_NAMES;
    }
    if (has_quoted_number(self)) return MOTES_ROW_NAMES_CERTAIN;
    if (self->is_one_value && (self->table->separator == ' ' || could_have_decimal_comma(self)))
        return counts_from_one(self, TELLING_ROWS) ? MOTES_ROW_NAMES_POSSIBLE : MOTES_NO_ROW_NAMES;
    if (could_have_decimal_comma(self) || would_shuffle_times(self)) return MOTES_NO_ROW_NAMES;
    return self->is_quoted ? MOTES_ROW_NAMES_CERTAIN : MOTES_ROW_NAMES_LIKELY;
}

static motes_status judge(sample *self, motes_row_names *verdict) {
    MOTES_TRY(extend(self, 1));
    if (self->count == 0 || self->has_misfit || could_have_no_header(self)) return MOTES_OK;
    const bool is_readable = could_have_trailing_separator(self) || self->is_one_value;
    const bool is_pipe = motes_text_progress(self->table->records->text) < 0;
    if (is_readable && is_pipe && !has_quoted_number(self)) return MOTES_OK;
    if (is_readable || !has_quoted_number(self)) MOTES_TRY(extend(self, SAMPLE_ROWS));
    *verdict = weigh_sample(self);
    return MOTES_OK;
}

motes_status motes_judge_row_names(const motes_headed_rows *table, motes_row_names *verdict) {
    *verdict = MOTES_NO_ROW_NAMES;
    sample self = {.table = table,
                   .width = table->header->count,
                   .next = table->first,
                   .is_quoted = table->header_record[0] == '"',
                   .is_one_value = table->header->count == 1};
    const motes_status status = judge(&self, verdict);
    for (size_t row = 0; row < self.count; ++row) motes_cells_free(&self.rows[row]);
    return status;
}
