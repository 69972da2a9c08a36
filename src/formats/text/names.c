#include "formats/text/names.h"

#include "base/status.h"
#include "formats/text/number.h"
#include "formats/text/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Names that differ only in spelling stand together, so one order serves both kinds of search. */
static int compare_exactly(const char *first, const char *second) {
    const int order = motes_compare_names(first, second);
    return order != 0 ? order : strcmp(first, second);
}

static int by_name(const void *first, const void *second) {
    return compare_exactly(**(const char *const *const *)first,
                           **(const char *const *const *)second);
}

void motes_sort_names(const char *const *items, size_t count, const char *const **sorted) {
    for (size_t i = 0; i < count; ++i) sorted[i] = &items[i];
    qsort(sorted, count, sizeof *sorted, by_name);
}

static size_t match_by(int (*compare)(const char *, const char *), const char *const *const *sorted,
                       size_t count, const char *word, const char *const **match) {
    size_t first = 0;
    for (size_t end = count; first < end;) {
        const size_t middle = first + (end - first) / 2;
        if (compare(*sorted[middle], word) < 0) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    if (first == count || compare(*sorted[first], word) != 0) return 0;
    *match = sorted[first];
    return first + 1 < count && compare(*sorted[first + 1], word) == 0 ? 2 : 1;
}

size_t motes_match_name(const char *const *const *sorted, size_t count, const char *word,
                        const char *const **match) {
    const size_t exact = match_by(compare_exactly, sorted, count, word, match);
    return exact > 0 ? exact : match_by(motes_compare_names, sorted, count, word, match);
}

motes_status motes_names_set(motes_names *names, motes_arena *arena, const char *const *items,
                             size_t count) {
    const char **copy = motes_arena_allocate(arena, count, sizeof *copy);
    const char *const **sorted = motes_arena_allocate(arena, count, sizeof *sorted);
    if (!copy || !sorted) return MOTES_ERR_MEMORY;
    for (size_t i = 0; i < count; ++i) copy[i] = items[i];
    motes_sort_names(copy, count, sorted);
    for (size_t i = 1; i < count; ++i) {
        MOTES_REQUIRE(by_name(&sorted[i - 1], &sorted[i]) != 0, "\"%.60s\" stands twice",
                      *sorted[i]);
    }
    *names = (motes_names){count, copy, sorted};
    return MOTES_OK;
}

static bool find_by(int (*compare)(const char *, const char *), const motes_names *names,
                    const char *word, size_t *index) {
    const char *const *match = NULL;
    if (!names->items || match_by(compare, names->sorted, names->count, word, &match) != 1) {
        return false;
    }
    *index = (size_t)(match - names->items);
    return true;
}

/* Where the names are themselves numbers, as for the faces of a die, no other number is one. */
static bool find_by_number(const motes_names *names, const char *word, size_t *index) {
    uint64_t number = 0, unused = 0;
    if (!motes_parse_count(word, &number)) return false;
    if (names->items && names->count > 0 && motes_parse_count(names->items[0], &unused)) {
        const motes_label plain = motes_names_label(&(motes_names){0}, number);
        return find_by(compare_exactly, names, plain.text, index);
    }
    *index = number;
    return number < names->count;
}

motes_status motes_names_find(const motes_names *names, const char *noun, const char *word,
                              size_t *index) {
    if (find_by(compare_exactly, names, word, index) || find_by_number(names, word, index) ||
        find_by(motes_compare_names, names, word, index)) {
        return MOTES_OK;
    }
    MOTES_REQUIRE(names->items, "\"%.60s\" is no %s: they are numbered from 0 to %zu", word, noun,
                  names->count - 1);
    return motes_fail(MOTES_ERR_ARGUMENT, "\"%.60s\" is no %s: the model has %s", word, noun,
                      motes_list_names(names->items, names->count).text);
}

motes_label motes_names_label(const motes_names *names, size_t index) {
    motes_label label;
    if (names->items) {
        snprintf(label.text, sizeof label.text, "%s", names->items[index]);
    } else {
        snprintf(label.text, sizeof label.text, "%zu", index);
    }
    return label;
}

motes_listing motes_list_names(const char *const *items, size_t count) {
    enum { LONGEST_ITEM = 64 };
    motes_listing list = {""};
    size_t length = 0, i = 0;
    for (; i < count && length + LONGEST_ITEM < sizeof list.text; ++i) {
        length += (size_t)snprintf(list.text + length, sizeof list.text - length, "%s\"%.40s\"",
                                   i > 0 ? ", " : "", items[i]);
    }
    if (i < count) snprintf(list.text + length, sizeof list.text - length, " and more");
    return list;
}
