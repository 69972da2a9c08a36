#include "formats/tables/time_columns.h"

#include "formats/tables/cell.h"
#include "formats/tables/time_cell.h"
#include "formats/text/number.h"
#include "formats/text/text.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* What a column is to the time: a part by its name, or one of these by its cell. */
enum { DATE = MOTES_TIME_PARTS, DATE_AND_CLOCK, CLOCK, ROLES };

static const size_t none = SIZE_MAX;

typedef struct finding {
    const motes_cells *names, *row;
    const bool *taken;
    size_t columns[ROLES]; /* Each is `none` again once a scale has it. */
} finding;

static int role_of_cell(const char *cell) {
    if (motes_cell_is_numeric(cell)) return MOTES_NO_TIME;
    for (motes_date_order order = MOTES_YEAR_FIRST; order <= MOTES_MONTH_FIRST; ++order) {
        motes_date date;
        if (motes_parse_date(cell, order, &date))
            return !date.has_day ? CLOCK : date.has_clock ? DATE_AND_CLOCK : DATE;
    }
    return MOTES_NO_TIME;
}

static bool is_count(const char *cell) {
    motes_date time;
    return motes_read_time(cell, MOTES_STYLE_POINT, &time) ||
           motes_read_time(cell, MOTES_STYLE_COMMA, &time);
}

static int role_of_named(const char *name, const char *cell) {
    const motes_time_part part = motes_time_part_of(name);
    if (part == MOTES_NO_TIME) return MOTES_NO_TIME;
    const int role = role_of_cell(cell);
    if (role != MOTES_NO_TIME || !is_count(cell)) return role;
    motes_date date;
    const bool is_compact_date = motes_same_name(name, "date") && strlen(cell) == 8 &&
                                 motes_parse_date(cell, MOTES_YEAR_FIRST, &date);
    return is_compact_date ? DATE : (int)part;
}

/* Returns whether any is more than a count of steps. */
static bool find_named(finding *found, bool may_be_measurements) {
    const motes_cells *names = found->names;
    bool has_named = false;
    for (size_t column = 0; column < names->count; ++column) {
        const char *name = names->items[column];
        if (found->taken[column] || motes_may_name_measurement(name) != may_be_measurements)
            continue;
        const int role = role_of_named(name, found->row->items[column]);
        size_t *first = &found->columns[role];
        /* Beside `time`, a `t` often only numbers the rows. */
        if (*first == none || motes_same_name(names->items[*first], "t")) *first = column;
        has_named |= role != MOTES_NO_TIME && role != MOTES_PART_STEP;
    }
    return has_named;
}

static void find_unnamed(finding *found) {
    char *const *cells = found->row->items;
    for (size_t column = 0; column < found->names->count; ++column) {
        size_t *first = &found->columns[role_of_cell(cells[column])];
        if (!found->taken[column] && *first == none) *first = column;
    }
    if (!found->taken[0] && motes_mentions_time(found->names->items[0]) && is_count(cells[0]))
        found->columns[MOTES_PART_TIME] = 0;
}

static void find_roles(finding *found) {
    const size_t *columns = found->columns;
    if (!find_named(found, false)) find_unnamed(found);
    if (columns[MOTES_PART_TIME] == none && columns[MOTES_PART_STEP] == none &&
        columns[CLOCK] == none && columns[DATE_AND_CLOCK] == none) {
        find_named(found, true);
    }
}

/* Adds the column with this role to the scale, if there is one. */
static bool join(finding *found, int role, const char *before, motes_time_scale *scale) {
    if (found->columns[role] == none) return false;
    scale->pieces[scale->count++] = (struct motes_time_piece){found->columns[role], before, "", 0};
    found->columns[role] = none;
    return true;
}

/* Returns the finest part that the scale then gives. */
static int join_day(finding *found, motes_time_scale *scale) {
    if (join(found, DATE, "", scale)) return MOTES_PART_DAY;
    const size_t year = found->columns[MOTES_PART_YEAR],
                 quarter = found->columns[MOTES_PART_QUARTER];
    if (year == none || strlen(found->row->items[year]) != 4) return MOTES_NO_TIME;
    join(found, MOTES_PART_YEAR, "", scale);
    if (join(found, MOTES_PART_MONTH, "-", scale))
        return join(found, MOTES_PART_DAY, "-", scale) ? MOTES_PART_DAY : MOTES_PART_MONTH;
    if (quarter == none) return MOTES_PART_YEAR;
    join(found, MOTES_PART_QUARTER, motes_is_digit(*found->row->items[quarter]) ? " Q" : " ",
         scale);
    return MOTES_PART_QUARTER;
}

static bool join_clock(finding *found, motes_time_scale *scale) {
    const char *before = scale->count > 0 ? " " : "";
    if (join(found, CLOCK, before, scale)) return true;
    if (scale->count == 0 && found->columns[MOTES_PART_MINUTE] == none) return false;
    if (!join(found, MOTES_PART_HOUR, before, scale)) return false;
    if (join(found, MOTES_PART_MINUTE, ":", scale)) {
        join(found, MOTES_PART_SECOND, ":", scale);
    } else {
        scale->pieces[scale->count - 1].after = ":00";
    }
    return true;
}

static void join_nanoseconds(const finding *found, motes_time_scale *scale) {
    const size_t next = scale->pieces[0].column + 1;
    if (next == found->names->count || !motes_names_nanoseconds(found->names->items[next])) return;
    if (motes_parse_count(found->row->items[next - 1], &(uint64_t){0}))
        scale->pieces[scale->count++] = (struct motes_time_piece){next, ".", "", 9};
}

static const double *periods_of(int part) {
    static const double periods[MOTES_TIME_PARTS][8] = {
        [MOTES_PART_QUARTER] = {4},   [MOTES_PART_MONTH] = {12},
        [MOTES_PART_WEEK] = {52, 53}, [MOTES_PART_DAY] = {7, 28, 29, 30, 31, 365, 366},
        [MOTES_PART_HOUR] = {24},     [MOTES_PART_MINUTE] = {60},
        [MOTES_PART_SECOND] = {60}};
    return periods[part];
}

/* The calendar's scale comes first. Returns the finest part that it gives. */
static int join_calendar(finding *found, motes_time_scale *scale) {
    if (join(found, DATE_AND_CLOCK, "", scale)) return MOTES_PART_MINUTE;
    const int finest = join_day(found, scale);
    return finest == MOTES_PART_DAY && join_clock(found, scale) ? MOTES_PART_HOUR : finest;
}

void motes_find_time_columns(const motes_cells *names, const motes_cells *row, const bool *taken,
                             motes_time_columns *columns) {
    finding found = {.names = names, .row = row, .taken = taken};
    for (int role = 0; role < ROLES; ++role) found.columns[role] = none;
    find_roles(&found);
    *columns = (motes_time_columns){0};
    const int finest = join_calendar(&found, columns->scales);
    columns->count = finest != MOTES_NO_TIME;
    for (int part = finest + 1; part < MOTES_TIME_PARTS && columns->count < MOTES_TIME_SCALES;
         ++part) {
        motes_time_scale *scale = &columns->scales[columns->count];
        if (part == MOTES_PART_STEP && columns->count > 0) break;
        scale->periods = periods_of(part);
        columns->count +=
            (part == MOTES_PART_HOUR && join_clock(&found, scale)) || join(&found, part, "", scale);
        if (part == MOTES_PART_TIME && scale->count == 1) join_nanoseconds(&found, scale);
    }
}

const char *motes_time_text(const motes_time_scale *scale, const motes_cells *row,
                            char text[MOTES_TIME_TEXT_SIZE]) {
    if (scale->count == 1) return row->items[scale->pieces[0].column];
    int length = 0;
    for (const struct motes_time_piece *piece = scale->pieces; piece < scale->pieces + scale->count;
         ++piece) {
        const char *cell = row->items[piece->column];
        const int zeros = piece->digits - (int)strnlen(cell, (size_t)piece->digits);
        length += snprintf(text + length, MOTES_TIME_TEXT_SIZE - (size_t)length, "%s%.*s%.64s%s",
                           piece->before, zeros, "000000000", cell, piece->after);
        if (length >= MOTES_TIME_TEXT_SIZE || motes_cell_is_missing(cell)) return "";
    }
    return text;
}
