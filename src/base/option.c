#include "base/option.h"

#include "base/status.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

uint32_t motes_option_value_count(const motes_option *option) {
    return option->length ? option->length : 1;
}

size_t motes_option_size(const motes_option *option) {
    static const size_t SIZES[] = {
        [MOTES_OPTION_NUMBER] = sizeof(double),    [MOTES_OPTION_COUNT] = sizeof(uint64_t),
        [MOTES_OPTION_COUNT32] = sizeof(uint32_t), [MOTES_OPTION_SWITCH] = sizeof(uint32_t),
        [MOTES_OPTION_CHOICE] = sizeof(int),       [MOTES_OPTION_POINTER] = sizeof(void *)};
    return SIZES[option->type] * motes_option_value_count(option);
}

double motes_option_value(const motes_option *option, const void *options, uint32_t index) {
    const void *field = (const char *)options + option->offset;
    switch (option->type) {
    case MOTES_OPTION_NUMBER: return ((const double *)field)[index];
    case MOTES_OPTION_COUNT: return (double)((const uint64_t *)field)[index];
    case MOTES_OPTION_COUNT32:
    case MOTES_OPTION_SWITCH: return ((const uint32_t *)field)[index];
    case MOTES_OPTION_CHOICE: return ((const int *)field)[index];
    case MOTES_OPTION_POINTER: break;
    }
    return 0;
}

static void set_default(const motes_option *option, void *options, uint32_t index) {
    void *field = (char *)options + option->offset;
    const double value = option->initial[index];
    switch (option->type) {
    case MOTES_OPTION_NUMBER: ((double *)field)[index] = value; break;
    case MOTES_OPTION_COUNT: ((uint64_t *)field)[index] = (uint64_t)value; break;
    case MOTES_OPTION_COUNT32:
    case MOTES_OPTION_SWITCH:
    case MOTES_OPTION_CHOICE: ((uint32_t *)field)[index] = (uint32_t)value; break;
    case MOTES_OPTION_POINTER: break;
    }
}

void motes_option_list_defaults(const motes_option_list *list, void *options) {
    memset(options, 0, list->struct_size);
    *(uint32_t *)options = (uint32_t)list->struct_size;
    for (const motes_option *option = list->options; option < list->options + list->count;
         ++option) {
        for (uint32_t k = 0; k < motes_option_value_count(option); ++k)
            set_default(option, options, k);
    }
}

const motes_option *motes_option_at(const motes_option_list *list, size_t offset) {
    const motes_option *option = list->options;
    while (option->offset != offset) ++option;
    return option;
}

const char *motes_option_word(const motes_option *option, int value) {
    for (int k = 0; option->words[k]; ++k) {
        if (k == value) return option->words[k];
    }
    return NULL;
}

/* ---- Checks --------------------------------------------------------------------------------- */

static bool is_within(motes_range range, double value) {
    return (range.opens_below ? value > range.least : value >= range.least) &&
           (range.opens_above ? value < range.most : value <= range.most);
}

static motes_status refuse(const motes_option *option, uint32_t index, double value) {
    const motes_range range = option->range;
    char subscript[16] = "", limits[2][40] = {"", ""};
    if (option->length) {
        snprintf(subscript, sizeof subscript, option->counts_from_one ? "%u" : "[%u]",
                 index + option->counts_from_one);
    }
    if (isfinite(range.least)) {
        snprintf(limits[0], sizeof limits[0], "%s %.12g", range.opens_below ? "above" : "at least",
                 range.least);
    }
    if (isfinite(range.most)) {
        snprintf(limits[1], sizeof limits[1], "at most %.12g", range.most);
    } else if (range.opens_above ? !isfinite(value) : !limits[0][0]) {
        snprintf(limits[1], sizeof limits[1], range.opens_above ? "finite" : "a number");
    }
    return motes_fail(MOTES_ERR_ARGUMENT, "%s%s is %.12g, and must be %s%s%s", option->name,
                      subscript, value, limits[0], limits[0][0] && limits[1][0] ? " and " : "",
                      limits[1]);
}

motes_status motes_option_check(const motes_option *option, const void *options) {
    for (uint32_t k = 0; k < motes_option_value_count(option); ++k) {
        const double value = motes_option_value(option, options, k);
        MOTES_REQUIRE(!option->words || motes_option_word(option, (int)value), "unknown %s %d",
                      option->name, (int)value);
        if (option->range.is_set && !is_within(option->range, value))
            return refuse(option, k, value);
    }
    return MOTES_OK;
}

motes_status motes_option_list_check(const motes_option_list *list, const void *options) {
    for (const motes_option *option = list->options; option < list->options + list->count;
         ++option) {
        if (!motes_option_lacks(option, options)) MOTES_TRY(motes_option_check(option, options));
    }
    return MOTES_OK;
}

const char *motes_option_lacks(const motes_option *option, const void *options) {
    return option->needs && !option->needs->holds(options) ? option->needs->what : NULL;
}

bool motes_option_shapes_results(const motes_option *option, const void *options) {
    return option->role == MOTES_SHAPES_RESULTS && !motes_option_lacks(option, options);
}
