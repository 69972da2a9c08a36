#include "formats/tables/cell.h"

#include "formats/text/choice.h"
#include "formats/text/number.h"
#include "formats/text/text.h"

#include <math.h>
#include <string.h>

enum { LONGEST_GROUPED = 64 };

bool motes_cell_is_missing(const char *cell) {
    static const char spellings[] =
        "na|n/a|n.a.|#n/a|#na|<na>|nan|-nan|null|none|nil|missing|\\N|-|"
        "--|\xE2\x80\x93|\xE2\x80\x94|?|.";
    if (motes_is_digit(*cell)) return false;
    return *cell == '\0' || motes_find_choice(spellings, cell) >= 0;
}

bool motes_cell_is_unit(const char *cell) {
    return (*cell == '[' || *cell == '(') && !motes_is_digit(cell[1]);
}

/* Copies the number with a point for its decimal `mark`, and without what groups its thousands:
 * the other mark, spaces or apostrophes, before each three digits. */
static bool remove_groups(const char *cell, char mark, char plain[LONGEST_GROUPED]) {
    static const char digits[] = "0123456789";
    if (strlen(cell) >= LONGEST_GROUPED) return false;
    const size_t sign = strcspn(cell, "0123456789.,");
    const size_t lead = strspn(cell + sign, digits);
    const bool may_group = lead >= 1 && lead <= 3 && cell[sign] != '0';
    plain = mempcpy(plain, cell, sign + lead);
    cell += sign + lead;
    const char group = *cell;
    if (may_group && group && group != mark && strchr("., '", group)) {
        for (; *cell == group; cell += 4) {
            if (strspn(cell + 1, digits) != 3) return false;
            plain = mempcpy(plain, cell + 1, 3);
        }
    }
    if (strchr(cell, mark == '.' ? ',' : '.')) return false;
    memcpy(plain, cell, strlen(cell) + 1);
    if (*plain == mark) *plain = '.';
    return true;
}

bool motes_cell_with_mark(const char *cell, char mark, double *value) {
    if (mark == '.' && motes_parse_number(cell, value)) return true;
    char plain[LONGEST_GROUPED];
    return remove_groups(cell, mark, plain) && motes_parse_number(plain, value);
}

bool motes_cell_is_numeric(const char *cell) {
    double value = NAN;
    return (motes_cell_with_mark(cell, '.', &value) || motes_cell_with_mark(cell, ',', &value)) &&
           !isnan(value);
}

#define BAD_CELL(format, ...) motes_fail(MOTES_ERR_FORMAT, "\"%.60s\" " format, __VA_ARGS__)

static const char *mark_name(char mark) { return mark == '.' ? "point" : "comma"; }

/* For a cell such as 1,234, whose one mark is a decimal mark or groups thousands. */
static motes_status guess_mark(motes_notation *notation, char separator, const char *cell) {
    if (notation->mark) return MOTES_OK;
    const bool has_comma = strchr(cell, ',') != NULL;
    if (has_comma && separator != ';') {
        return BAD_CELL("could have a decimal comma or group thousands: say which with --decimal "
                        "comma or --decimal point",
                        cell);
    }
    *notation = (motes_notation){has_comma ? ',' : '.', true};
    return MOTES_OK;
}

static motes_status read_number(motes_notation *notation, char separator, const char *cell,
                                double *value) {
    const bool is_settled = notation->mark && !notation->is_guess;
    if (is_settled && motes_cell_with_mark(cell, notation->mark, value)) return MOTES_OK;
    if (!strpbrk(cell, ".,") && motes_parse_number(cell, value)) return MOTES_OK;
    double by_point = 0, by_comma = 0;
    const bool fits_point = motes_cell_with_mark(cell, '.', &by_point);
    const bool fits_comma = motes_cell_with_mark(cell, ',', &by_comma);
    if (!fits_point && !fits_comma) return BAD_CELL("is not a number", cell);
    if (fits_point != fits_comma) {
        const char mark = fits_point ? '.' : ',';
        if (notation->mark && notation->mark != mark) {
            return BAD_CELL("needs a decimal %s, but numbers are being read with a decimal %s; "
                            "--decimal point or --decimal comma sets it for the whole file",
                            cell, mark_name(mark), mark_name(notation->mark));
        }
        *notation = (motes_notation){mark, false};
    } else if (strpbrk(cell, ".,")) {
        const motes_status status = guess_mark(notation, separator, cell);
        if (status != MOTES_OK) return status;
    }
    *value = notation->mark == ',' ? by_comma : by_point;
    return MOTES_OK;
}

motes_status motes_cell_number(motes_notation *notation, char separator, const char *cell,
                               double *value) {
    const motes_status status = *cell ? read_number(notation, separator, cell, value) : MOTES_OK;
    if (*cell == '\0' || (status != MOTES_OK && motes_cell_is_missing(cell))) {
        *value = NAN;
        return MOTES_OK;
    }
    return status == MOTES_OK && isinf(*value) ? BAD_CELL("is not finite", cell) : status;
}
