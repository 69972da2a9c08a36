#include "formats/text/number.h"

#include "formats/text/choice.h"
#include "formats/text/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The rounding of a double never depends on more than 768 significant digits. */
enum { MOST_DIGITS = 800, EXACT_DIGITS = 15, EXACT_POWER = 22, EXPONENT_CAP = 100000000 };

static const double powers_of_ten[EXACT_POWER + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* ---- Reading -------------------------------------------------------------------------------- */

/* The value `digits` times ten to the `exponent`. */
typedef struct decimal {
    size_t count;
    long exponent;
    uint64_t whole; /* The digits as a number, if there are few. */
    char digits[MOST_DIGITS + MOTES_NUMBER_SIZE];
} decimal;

static bool read_sign(const char **text) {
    static const char typographic_minus[] = "\xE2\x88\x92";
    const char sign = **text;
    if (sign == '-' || sign == '+') ++*text;
    if (sign != typographic_minus[0] || strncmp(*text, typographic_minus, 3) != 0) {
        return sign == '-';
    }
    *text += 3;
    return true;
}

static void add_digit(decimal *number, char digit) {
    if (number->count == 0 && digit == '0') return;
    if (number->count < MOST_DIGITS) {
        number->digits[number->count++] = digit;
        number->whole = 10 * number->whole + (uint64_t)(digit - '0');
        return;
    }
    ++number->exponent;
    if (digit != '0') number->digits[MOST_DIGITS - 1] = '1'; /* Enough to break a tie. */
}

static bool read_decimal(const char *text, char other_mark, decimal *number) {
    bool has_digits = motes_is_digit(*text);
    for (; motes_is_digit(*text); ++text) add_digit(number, *text);
    if (*text == '.' || *text == other_mark) {
        has_digits |= motes_is_digit(*++text);
        for (; motes_is_digit(*text); ++text, --number->exponent) add_digit(number, *text);
    }
    if (*text == '\0') return has_digits;
    if (!has_digits || !strchr("eEdD", *text++)) return false; /* Fortran writes 1.0D+00. */
    const bool negative = read_sign(&text);
    if (!motes_is_digit(*text)) return false;
    long exponent = 0;
    for (; motes_is_digit(*text); ++text) {
        if (exponent < EXPONENT_CAP) exponent = 10 * exponent + (*text - '0');
    }
    number->exponent += negative ? -exponent : exponent;
    return *text == '\0';
}

static double nearest_double(decimal *number) {
    if (number->count == 0) return 0;
    /* Both factors are exact, so the one operation rounds correctly (Clinger 1990). */
    if (number->count <= EXACT_DIGITS && labs(number->exponent) <= EXACT_POWER) {
        const double scale = powers_of_ten[labs(number->exponent)];
        return number->exponent < 0 ? (double)number->whole / scale : (double)number->whole * scale;
    }
    /* With no decimal mark in it, the text means the same in every locale. */
    snprintf(number->digits + number->count, MOTES_NUMBER_SIZE, "e%ld", number->exponent);
    return strtod(number->digits, NULL);
}

/* Most numbers have few digits and no exponent, and need none of the above but its one division. */
static bool read_short(const char *text, double *value) {
    uint64_t whole = 0;
    const char *next = text, *point = NULL;
    for (; motes_is_digit(*next) || (*next == '.' && !point); ++next) {
        if (*next == '.') {
            point = next;
        } else {
            whole = 10 * whole + (uint64_t)(*next - '0');
        }
    }
    const ptrdiff_t digits = next - text - (point != NULL);
    if (*next != '\0' || digits == 0 || digits > EXACT_DIGITS) return false;
    *value = (double)whole / powers_of_ten[point ? next - point - 1 : 0];
    return true;
}

static bool parse(const char *text, char other_mark, double *value) {
    const bool negative = read_sign(&text);
    if (read_short(text, value)) {
        if (negative) *value = -*value;
        return true;
    }
    decimal number;
    number.count = number.whole = 0;
    number.exponent = 0;
    double magnitude = NAN;
    if (read_decimal(text, other_mark, &number)) {
        magnitude = nearest_double(&number);
    } else if (motes_find_choice("inf|infinity|.inf", text) >= 0) {
        magnitude = INFINITY;
    } else if (motes_find_choice("nan|.nan", text) < 0) {
        return false;
    }
    *value = negative ? -magnitude : magnitude;
    return true;
}

bool motes_parse_number(const char *text, double *value) { return parse(text, '.', value); }

bool motes_parse_printed_number(const char *text, double *value) { return parse(text, ',', value); }

bool motes_parse_count(const char *text, uint64_t *count) {
    uint64_t whole = 0;
    const char *next = text;
    for (; motes_is_digit(*next); ++next) {
        if (__builtin_mul_overflow(whole, 10, &whole)) return false;
        if (__builtin_add_overflow(whole, *next - '0', &whole)) return false;
    }
    if (next == text || *next != '\0') {
        double value = 0;
        if (!motes_parse_number(text, &value)) return false;
        if (!(value >= 0 && value <= 0x1p53 && value == floor(value))) return false;
        whole = (uint64_t)value;
    }
    *count = whole;
    return true;
}

bool motes_parse_count32(const char *text, uint32_t *count) {
    uint64_t wide = 0;
    if (!motes_parse_count(text, &wide) || wide > UINT32_MAX) return false;
    *count = (uint32_t)wide;
    return true;
}

/* ---- Writing -------------------------------------------------------------------------------- */

typedef struct rounded {
    uint64_t digits;
    int exponent; /* Of the last digit. */
} rounded;

/* Finds the digits of a positive value in exact 128-bit arithmetic, which reaches from 1e-10 to
 * 1e15: in units of the 17th or 18th digit, the value is significand * 5^power / 2^shift. */
static bool round_exactly(double value, rounded *result) {
    typedef unsigned __int128 wide;
    if (!(value >= 1e-10 && value < 1e15)) return false;
    int binary_exponent = 0;
    const uint64_t significand = (uint64_t)(frexp(value, &binary_exponent) * 0x1p53);
    const int power = 16 - (int)floor((binary_exponent - 1) * (M_LN2 / M_LN10));
    const int shift = 53 - binary_exponent - power;
    uint64_t gap = 1; /* To the next double, in the units of `scaled`. */
    for (int i = 0; i < power; ++i) gap *= 5;
    const wide scaled = (wide)significand * gap;
    const uint64_t gap_below = significand == 1ULL << 52 ? gap / 2 : gap;

    /* Every whole number above `low` and up to `high` reads back as the value. */
    uint64_t low = (uint64_t)((scaled - gap_below / 2 - 1) >> shift);
    uint64_t high = (uint64_t)((scaled + gap / 2) >> shift);
    uint64_t twice = (uint64_t)(2 * scaled >> shift);
    result->exponent = -power;
    for (; high / 10 > low / 10; ++result->exponent) {
        low /= 10;
        high /= 10;
        twice /= 10;
    }
    const uint64_t nearest = (twice + 1) / 2;
    result->digits = nearest <= low ? low + 1 : nearest > high ? high : nearest;
    return true;
}

static rounded round_by_trial(double value) {
    rounded result = {0, 0};
    for (int decimals = EXACT_DIGITS - 1; decimals <= EXACT_DIGITS + 1; ++decimals) {
        char text[2 * MOTES_NUMBER_SIZE];
        snprintf(text, sizeof text, "%.*e", decimals, value);
        const char *next = text;
        for (result.digits = 0; *next != 'e'; ++next) {
            if (motes_is_digit(*next)) result.digits = 10 * result.digits + (uint64_t)(*next - '0');
        }
        result.exponent = (int)strtol(next + 1, NULL, 10) - decimals;
        if (strtod(text, NULL) == value) break;
    }
    for (; result.digits % 10 == 0; result.digits /= 10) ++result.exponent;
    return result;
}

static size_t write_digits(rounded number, char *text) {
    char reversed[MOTES_NUMBER_SIZE];
    int count = 0;
    for (; number.digits > 0; number.digits /= 10) {
        reversed[count++] = (char)('0' + number.digits % 10);
    }
    const int leading = number.exponent + count - 1; /* The exponent of the first digit. */
    const int shown = leading < -5 || leading > 15 ? leading : 0;
    const int last = number.exponent - shown;
    size_t length = 0;
    for (int place = leading > shown ? leading - shown : 0; place >= 0 || place >= last; --place) {
        if (place == -1) text[length++] = '.';
        text[length++] = place >= last && place < last + count ? reversed[place - last] : '0';
    }
    text[length] = '\0';
    return shown == 0 ? length : length + (size_t)sprintf(text + length, "e%d", shown);
}

size_t motes_format_number(double value, char text[MOTES_NUMBER_SIZE]) {
    if (value == 0 || !isfinite(value)) {
        const char *word = value == 0 ? "0" : isnan(value) ? "nan" : value > 0 ? "inf" : "-inf";
        return (size_t)(stpcpy(text, word) - text);
    }
    const size_t sign = value < 0;
    text[0] = '-';
    rounded number;
    if (!round_exactly(fabs(value), &number)) number = round_by_trial(fabs(value));
    return sign + write_digits(number, text + sign);
}
