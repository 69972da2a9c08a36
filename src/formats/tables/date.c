#include "formats/tables/date.h"

#include "formats/text/choice.h"
#include "formats/text/text.h"

#include <stdint.h>
#include <string.h>

enum { MOST_NUMBERS = 3, MOST_DIGITS = 14, WORD_SIZE = 12, CENTURY_PIVOT = 69 };

typedef struct number {
    int64_t value;
    int digits;
} number;

/* What the text says, before its numbers are put in order. */
typedef struct pieces {
    number numbers[MOST_NUMBERS];
    int count;
    int month; /* If a name or a quarter gives it; or 0. */
    bool has_quarter;
    int week;     /* Or 0. */
    double clock; /* Seconds. */
    motes_date date;
} pieces;

/* ---- Cutting the text ----------------------------------------------------------------------- */

static number read_number(const char **text) {
    number read = {0, 0};
    for (; motes_is_digit(**text) && read.digits < MOST_DIGITS; ++*text, ++read.digits)
        read.value = 10 * read.value + (**text - '0');
    return read;
}

static void read_fraction(const char **text, pieces *found) {
    if ((**text != '.' && **text != ',') || !motes_is_digit((*text)[1])) return;
    for (++*text; motes_is_digit(**text); ++*text) {
        found->date.resolution /= 10;
        found->clock += (**text - '0') * found->date.resolution;
    }
}

/* After the first field. 59:59.5 is in minutes and seconds. */
static bool read_clock(const char **text, number first, pieces *found) {
    int64_t whole = first.value;
    int fields = 1;
    for (; fields < 3 && **text == ':'; ++fields) {
        ++*text;
        const number next = read_number(text);
        if (next.digits < 1 || next.digits > 2 || next.value > 60) return false;
        whole = 60 * whole + next.value;
    }
    const bool has_fraction = (**text == '.' || **text == ',') && motes_is_digit((*text)[1]);
    found->date.resolution = fields == 3 || has_fraction ? 1 : 60;
    found->clock = (double)whole * found->date.resolution;
    read_fraction(text, found);
    found->date.has_clock = true;
    return true;
}

/* 12, 1230 or 123000. */
static bool set_compact_clock(number clock, pieces *found) {
    if (clock.digits != 2 && clock.digits != 4 && clock.digits != 6) return false;
    found->date.resolution = clock.digits == 2 ? MOTES_HOUR : clock.digits == 4 ? 60 : 1;
    for (double unit = found->date.resolution; clock.value > 0; clock.value /= 100, unit *= 60) {
        if (clock.value % 100 > (unit == MOTES_HOUR ? 24 : 60)) return false;
        found->clock += (double)(clock.value % 100) * unit;
    }
    found->date.has_clock = true;
    return true;
}

/* 202401, 20240131, or that with a clock. */
static bool read_compact_date(number whole, pieces *found) {
    if (found->count > 0 || whole.digits % 2 != 0) return false;
    number clock = {0, 0};
    for (int64_t scale = 1; whole.digits > 8; --whole.digits, ++clock.digits, scale *= 10) {
        clock.value += whole.value % 10 * scale;
        whole.value /= 10;
    }
    found->count = whole.digits / 2 - 1;
    for (int i = found->count - 1; i > 0; --i, whole.value /= 100)
        found->numbers[i] = (number){whole.value % 100, 2};
    found->numbers[0] = (number){whole.value, 4};
    return clock.digits == 0 || set_compact_clock(clock, found);
}

static bool read_offset(const char **text, pieces *found) {
    const double sign = *(*text)++ == '-' ? -1 : 1;
    const number first = read_number(text);
    int64_t minutes =
        first.digits > 2 ? first.value / 100 * 60 + first.value % 100 : 60 * first.value;
    if (**text == ':') {
        ++*text;
        minutes += read_number(text).value;
    }
    found->date.offset = sign * 60 * (double)minutes;
    return first.digits <= 4;
}

static bool read_digits(const char **text, pieces *found) {
    const number read = read_number(text);
    const bool may_be_clock = !found->date.has_clock;
    if (motes_is_digit(**text)) return false;
    if (**text == ':') return may_be_clock && read_clock(text, read, found);
    if (found->count + (found->month > 0) == MOST_NUMBERS) {
        if (!may_be_clock || !set_compact_clock(read, found)) return false;
        read_fraction(text, found);
        return true;
    }
    if (read.digits > 4) return read_compact_date(read, found);
    if (found->count == MOST_NUMBERS) return false;
    found->numbers[found->count++] = read;
    return true;
}

int motes_month_named(const char *word) {
    static const char names[] = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|january|february|"
                                "march|april|may|june|july|august|september|october|november|"
                                "december";
    const int index = motes_same_name(word, "sept") ? 8 : motes_find_choice(names, word);
    return index < 0 ? 0 : index % 12 + 1;
}

static bool read_period(const char **text, bool is_quarter, pieces *found) {
    const int64_t count = read_number(text).value;
    if (count < 1 || count > (is_quarter ? 4 : 53)) return false;
    found->has_quarter = is_quarter;
    *(is_quarter ? &found->month : &found->week) = (int)(is_quarter ? 3 * count - 2 : count);
    return true;
}

static bool set_half_of_day(bool is_afternoon, pieces *found) {
    if (found->clock >= 12 * MOTES_HOUR) found->clock -= 12 * MOTES_HOUR;
    if (is_afternoon) found->clock += 12 * MOTES_HOUR;
    return found->date.has_clock;
}

static bool read_word(const char **text, pieces *found) {
    static const char fillers[] =
        "t|m|st|nd|rd|th|of|at|mon|tue|wed|thu|fri|sat|sun|monday|tuesday|"
        "wednesday|thursday|friday|saturday|sunday";
    char word[WORD_SIZE] = "";
    for (size_t length = 0; motes_is_letter(**text); ++length) {
        if (length + 1 == WORD_SIZE) return false;
        word[length] = *(*text)++;
    }
    if (motes_is_digit(**text) && motes_find_choice("q|w", word) >= 0)
        return read_period(text, motes_same_name(word, "q"), found);
    if (motes_find_choice("am|pm", word) >= 0)
        return set_half_of_day(motes_same_name(word, "pm"), found);
    const int month = word[1] ? motes_month_named(word) : 0;
    if (month > 0 && found->month > 0) return false;
    if (month > 0) found->month = month;
    /* Any short word after the clock is taken for its zone. */
    return month > 0 || (found->date.has_clock && strlen(word) <= 4) ||
           motes_find_choice(fillers, word) >= 0;
}

static bool cut(const char *text, pieces *found) {
    for (bool is_good = true; is_good;) {
        const bool is_sign = *text == '+' || *text == '-';
        if (*text == '\0') return true;
        if (motes_is_digit(*text)) {
            is_good = read_digits(&text, found);
        } else if (motes_is_letter(*text)) {
            is_good = read_word(&text, found);
        } else if (is_sign && found->date.has_clock && motes_is_digit(text[1])) {
            is_good = read_offset(&text, found);
        } else {
            /* A date in Chinese or Japanese has signs between its numbers. No time has a sign. */
            const bool has_begun = found->count > 0 || found->month > 0;
            is_good =
                strchr(" ,", *text) || (has_begun && (strchr("-/.'_", *text) || *text & 0x80));
            ++text;
        }
    }
    return false;
}

/* ---- The calendar --------------------------------------------------------------------------- */

/* Since 1970, for a year from 1 and a month from 1 to 13. Leap days come last in a year that is
 * counted from March. */
static int64_t days_before(int64_t year, int64_t month) {
    year -= month <= 2;
    const int64_t months = month <= 2 ? month + 9 : month - 3;
    return 365 * year + year / 4 - year / 100 + year / 400 + (153 * months + 2) / 5 - 719468;
}

/* ISO 8601's first week has the 4th of January, and the days count from a Thursday. */
static int64_t monday_of(int64_t year, int64_t week) {
    const int64_t fourth = days_before(year, 1) + 3;
    return fourth - ((fourth + 3) % 7 + 7) % 7 + 7 * (week - 1);
}

static number in_full(number year) {
    return (number){year.value + (year.value < CENTURY_PIVOT ? 2000 : 1900), 4};
}

static bool count_days(const pieces *found, motes_date_order order, int64_t *days) {
    const bool has_month = found->month > 0 || found->week > 0,
               is_year_first = order == MOTES_YEAR_FIRST;
    const int others = found->count - 1; /* Besides the year. */
    if (others < !has_month || others > 1 + !has_month) return false;
    number year = found->numbers[is_year_first ? 0 : others];
    const number *rest = found->numbers + is_year_first;
    const bool has_day = others > !has_month, is_day_first = has_day && order == MOTES_DAY_FIRST;
    /* "Jan 20" may be a day, and 12.25 a number. */
    if (year.digits != 4 && (year.digits != 2 || !(has_day || found->has_quarter))) return false;
    if (year.digits == 2) year = in_full(year);
    const int64_t month = has_month ? found->month : rest[is_day_first].value;
    const int64_t day = has_day ? rest[!has_month && !is_day_first].value : 1;
    if (year.value == 0 || day < 1 || (found->week == 0 && (month < 1 || month > 12))) return false;
    *days = day - 1 +
            (found->week > 0 ? monday_of(year.value, found->week) : days_before(year.value, month));
    return found->week > 0 ? day <= 7 : *days < days_before(year.value, month + 1);
}

/* Spreadsheets show a month as Jan-24. */
static void complete_short_year(const char *text, pieces *found) {
    if (found->count != 1 || found->numbers[0].digits != 2 || found->has_quarter) return;
    if (!motes_is_letter(*text) || !strpbrk(text, "-'")) return;
    found->numbers[0] = in_full(found->numbers[0]);
}

bool motes_parse_date(const char *text, motes_date_order order, motes_date *date) {
    pieces found = {.date.resolution = MOTES_DAY};
    if (!cut(text, &found)) return false;
    complete_short_year(text, &found);
    int64_t days = 0;
    found.date.has_day = found.count > 0 || found.month > 0 || found.week > 0;
    if (found.date.has_day ? !count_days(&found, order, &days) : !found.date.has_clock)
        return false;
    if (found.date.has_day && found.clock > MOTES_DAY) return false;
    *date = found.date;
    date->seconds = (double)days * MOTES_DAY + found.clock;
    return true;
}
