#include "formats/tables/time_cell.h"

#include "base/status.h"
#include "formats/tables/cell.h"
#include "formats/text/choice.h"
#include "formats/text/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 48 };

/* The worth of the last digit of a number. */
static double resolution_of(const char *number, char mark) {
    double resolution = 1;
    while (*number && *number != mark && !motes_is_letter(*number)) ++number;
    if (*number == mark) {
        while (motes_is_digit(*++number)) resolution /= 10;
    }
    return *number ? resolution * pow(10, (double)strtol(number + 1, NULL, 10)) : resolution;
}

static bool read_number(const char *cell, char mark, double unit, motes_date *time) {
    double value = 0;
    if (!motes_cell_with_mark(cell, mark, &value) || !isfinite(value)) return false;
    *time = (motes_date){.seconds = value * unit, .resolution = resolution_of(cell, mark) * unit};
    return true;
}

static bool read_with_unit(const char *cell, char mark, motes_date *time) {
    static const char names[] = "ns|us|ms|s|sec|min|h|hr|hours|d|day|days";
    static const double seconds[] = {1e-9,       1e-6,      1e-3,       1,
                                     1,          60,        MOTES_HOUR, MOTES_HOUR,
                                     MOTES_HOUR, MOTES_DAY, MOTES_DAY,  MOTES_DAY};
    size_t length = strlen(cell);
    while (length > 0 && motes_is_letter(cell[length - 1])) --length;
    const int unit = motes_find_choice(names, cell + length);
    if (unit < 0 || length >= LONGEST_NUMBER) return false;
    char number[LONGEST_NUMBER];
    *(char *)mempcpy(number, cell, length) = '\0';
    return read_number(motes_trim(number), mark, seconds[unit], time);
}

/* As pandas writes it: 2 days 03:00:00. */
static bool read_span(const char *cell, motes_date *time) {
    static const char unit[] = " days ";
    char *rest = NULL;
    const long days = strtol(cell, &rest, 10);
    motes_date clock;
    if (strncmp(rest, unit, sizeof unit - 1) != 0 ||
        !motes_parse_date(rest + sizeof unit - 1, MOTES_YEAR_FIRST, &clock)) {
        return false;
    }
    *time = (motes_date){.seconds = (double)days * MOTES_DAY + clock.seconds,
                         .resolution = clock.resolution};
    return true;
}

static bool read_name(const char *cell, motes_date *time) {
    const int quarter = 1 + motes_find_choice("q1|q2|q3|q4", cell);
    *time =
        (motes_date){.seconds = quarter > 0 ? quarter : motes_month_named(cell), .resolution = 1};
    return time->seconds > 0;
}

static bool read_serial(const char *cell, motes_date *time) {
    static const struct {
        double least, most;
        double at_1970, unit; /* The unit is in seconds. */
    } serials[] = {{2e4, 8e4, 25569, MOTES_DAY},
                   {2e6, 3e6, 2440587.5, MOTES_DAY},
                   {1e8, 5e9, 0, 1},
                   {1e11, 5e12, 0, 1e-3},
                   {1e14, 5e15, 0, 1e-6},
                   {1e17, 5e18, 0, 1e-9}};
    if (!read_number(cell, '.', 1, time)) return false;
    for (size_t i = 0; i < MOTES_COUNT_OF(serials); ++i) {
        if (time->seconds < serials[i].least || time->seconds > serials[i].most) continue;
        time->seconds = (time->seconds - serials[i].at_1970) * serials[i].unit;
        time->resolution *= serials[i].unit;
        time->has_day = true;
        return true;
    }
    return false;
}

bool motes_read_time(const char *cell, motes_time_style style, motes_date *time) {
    if (style == MOTES_STYLE_SERIAL) return read_serial(cell, time);
    if (style < MOTES_STYLE_SERIAL) return motes_parse_date(cell, (motes_date_order)style, time);
    const char mark = style == MOTES_STYLE_POINT ? '.' : ',';
    return read_number(cell, mark, 1, time) || read_with_unit(cell, mark, time) ||
           read_span(cell, time) || read_name(cell, time);
}
