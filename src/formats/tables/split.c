#include "formats/tables/split.h"

#include "base/status.h"
#include "formats/text/names.h"
#include "formats/text/storage.h"
#include "formats/text/text.h"

#include <stdlib.h>
#include <string.h>

enum { COLUMN_LIMIT = 100000 };

/* ---- Quotes --------------------------------------------------------------------------------- */

static bool is_inner_quote(const char *text, bool has_escapes) {
    return (text[0] == '"' || (has_escapes && text[0] == '\\')) && text[1] == '"';
}

static void follow(struct motes_quote_reading *reading, const char *line, const char *separators,
                   bool has_escapes) {
    enum { BEFORE_CELL, IN_CELL, AFTER_QUOTES } place = BEFORE_CELL;
    for (; *line; ++line) {
        if (reading->is_open && is_inner_quote(line, has_escapes)) {
            ++line;
        } else if (reading->is_open) {
            reading->is_open = *line != '"';
            place = AFTER_QUOTES;
        } else if (strchr(separators, *line)) {
            place = BEFORE_CELL;
        } else if (*line != ' ' && *line != '\t') {
            reading->is_open = *line == '"' && place == BEFORE_CELL;
            reading->is_flawed |= place == AFTER_QUOTES || (*line == '"' && place == IN_CELL);
            place = IN_CELL;
        }
    }
}

/* A path such as "C:\data\" has no escape, so escapes count only where they read better. */
static bool prefers_escapes(const motes_quoting *quoting) {
    return !quoting->escaped.is_flawed &&
           (quoting->doubled.is_flawed || (quoting->doubled.is_open && !quoting->escaped.is_open));
}

bool motes_follow_quotes(motes_quoting *quoting, const char *line, const char *separators) {
    if (strchr(line, '"')) {
        follow(&quoting->doubled, line, separators, false);
        follow(&quoting->escaped, line, separators, true);
    }
    return prefers_escapes(quoting) ? quoting->escaped.is_open : quoting->doubled.is_open;
}

/* ---- Cells ---------------------------------------------------------------------------------- */

typedef struct cutting {
    char separator;
    bool has_escapes;
    bool is_verbatim;
} cutting;

static bool separates(char character, char separator) {
    return character == separator || (separator == ' ' && character == '\t');
}

/* Copies what lies between the quotes that open at `next` to `*end`, and returns what follows. */
static char *unquote(char *next, bool has_escapes, char **end) {
    for (++next; *next; *(*end)++ = *next++) {
        if (is_inner_quote(next, has_escapes)) {
            ++next;
        } else if (*next == '"') {
            return next + 1;
        }
    }
    return next;
}

/* Ends the cell at `next` in place, and returns the start of the next one; NULL if none. */
static char *cut_cell(char *next, cutting how, char **cell) {
    while (*next == ' ' || (*next == '\t' && how.separator != '\t')) ++next;
    char *end = *cell = next;
    const bool is_quoted = *next == '"';
    if (is_quoted) next = unquote(next, how.has_escapes, &end);
    const char *quoted_end = end;
    while (*next && !separates(*next, how.separator)) *end++ = *next++;
    char *following = *next ? next + 1 : NULL;
    while (end > quoted_end && (end[-1] == ' ' || end[-1] == '\t')) --end;
    *end = '\0';
    if (is_quoted && !how.is_verbatim) *cell = motes_trim(*cell);
    const bool only_spaces_follow =
        how.separator == ' ' && following && following[strspn(following, " \t")] == '\0';
    return only_spaces_follow ? NULL : following;
}

motes_status motes_cells_make_room(motes_cells *cells) {
    char **items =
        motes_grow(cells->items, &cells->capacity, cells->count + 1, sizeof *items, "a row");
    if (!items) return MOTES_ERR_MEMORY;
    cells->items = items;
    return MOTES_OK;
}

static motes_status split(const char *record, cutting how, motes_cells *cells) {
    if (strchr(record, '\\')) {
        motes_quoting quoting = {0};
        const char separators[] = {how.separator, how.separator == ' ' ? '\t' : '\0', '\0'};
        motes_follow_quotes(&quoting, record, separators);
        how.has_escapes = prefers_escapes(&quoting);
    }
    const size_t size = strlen(record) + 1;
    char *next = motes_grow(cells->storage, &cells->storage_capacity, size, 1, "a row");
    if (!next) return MOTES_ERR_MEMORY;
    cells->storage = memcpy(next, record, size);
    for (cells->count = 0; next; ++cells->count) {
        MOTES_REQUIRE(cells->count < COLUMN_LIMIT, "more cells than the limit of %d", COLUMN_LIMIT);
        if (cells->count == cells->capacity) MOTES_TRY(motes_cells_make_room(cells));
        next = cut_cell(next, how, &cells->items[cells->count]);
    }
    return MOTES_OK;
}

motes_status motes_split(const char *record, char separator, motes_cells *cells) {
    return split(record, (cutting){.separator = separator}, cells);
}

motes_status motes_split_verbatim(const char *record, char separator, motes_cells *cells) {
    return split(record, (cutting){.separator = separator, .is_verbatim = true}, cells);
}

motes_status motes_cells_sort(motes_cells *cells) {
    const char *const **sorted = motes_grow(cells->sorted, &cells->sorted_capacity, cells->count,
                                            sizeof *sorted, "a table's header");
    if (!sorted) return MOTES_ERR_MEMORY;
    cells->sorted = sorted;
    motes_sort_names((const char *const *)cells->items, cells->count, sorted);
    return MOTES_OK;
}

size_t motes_cells_filled(const motes_cells *cells) {
    size_t count = cells->count;
    while (count > 0 && cells->items[count - 1][0] == '\0') --count;
    return count;
}

void motes_cells_free(motes_cells *cells) {
    free(cells->items);
    free(cells->storage);
    free(cells->sorted);
}

bool motes_is_comment(const char *record) {
    record += strspn(record, " ");
    if (*record != '#') return false;
    /* A spreadsheet's #N/A, #DIV/0! and #NAME? are cells. */
    const size_t length = strspn(record + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const bool is_error = length > 0 && (record[length + 1] == '!' || record[length + 1] == '?');
    return !is_error && strncmp(record, "#N/A", 4) != 0;
}
