#include "formats/text/option_text.h"

#include "base/status.h"
#include "formats/text/choice.h"
#include "formats/text/number.h"
#include "formats/text/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const motes_option *motes_find_option(const motes_option_list *list, const char *name) {
    for (size_t i = 0; i < list->count; ++i) {
        if (motes_same_name(list->options[i].name, name)) return &list->options[i];
    }
    return NULL;
}

static void append(motes_option_text *whole, const char *separator, const char *part) {
    const size_t length = strlen(whole->text);
    snprintf(whole->text + length, sizeof whole->text - length, "%s%s", length ? separator : "",
             part);
}

motes_option_text motes_option_choices(const motes_option *option) {
    motes_option_text choices = {""};
    for (const char *const *word = option->words; *word; ++word) append(&choices, "|", *word);
    return choices;
}

motes_option_text motes_option_default(const motes_option *option) {
    motes_option_text whole = {""};
    for (uint32_t k = 0; option->initial[0] != 0 && k < motes_option_value_count(option); ++k) {
        char number[32];
        snprintf(number, sizeof number, "%.12g", option->initial[k]);
        append(&whole, ",", option->words ? option->words[(int)option->initial[k]] : number);
    }
    return whole;
}

/* What one value must be. */
static motes_option_text describe_value(const motes_option *option) {
    switch (option->type) {
    case MOTES_OPTION_NUMBER: return (motes_option_text){"a number"};
    case MOTES_OPTION_COUNT: return (motes_option_text){"a whole number from 0"};
    case MOTES_OPTION_COUNT32: return (motes_option_text){"a whole number from 0 to 2^32-1"};
    case MOTES_OPTION_SWITCH: return (motes_option_text){"false|true"};
    case MOTES_OPTION_CHOICE: return motes_option_choices(option);
    case MOTES_OPTION_POINTER: break;
    }
    return (motes_option_text){"a pointer"};
}

static bool parse_value(const motes_option *option, const char *text, void *value) {
    switch (option->type) {
    case MOTES_OPTION_NUMBER: return motes_parse_number(text, value) && isfinite(*(double *)value);
    case MOTES_OPTION_COUNT: return motes_parse_count(text, value);
    case MOTES_OPTION_COUNT32: return motes_parse_count32(text, value);
    case MOTES_OPTION_SWITCH:
    case MOTES_OPTION_CHOICE:
        *(int *)value = motes_find_choice(describe_value(option).text, text);
        return *(int *)value >= 0;
    case MOTES_OPTION_POINTER: break;
    }
    return false;
}

static bool parse_values(const motes_option *option, const char *text, char *field) {
    motes_option_text copy;
    if ((size_t)snprintf(copy.text, sizeof copy.text, "%s", text) >= sizeof copy.text) return false;
    const size_t size = motes_option_size(option);
    memset(field, 0, size);
    char *rest = copy.text;
    for (size_t offset = 0; rest && offset < size; offset += size / option->length) {
        if (!parse_value(option, motes_trim(strsep(&rest, ",")), field + offset)) return false;
    }
    return rest == NULL;
}

motes_status motes_parse_option(const motes_option *option, const char *text, void *field) {
    if (option->length) {
        MOTES_REQUIRE(parse_values(option, text, field),
                      "takes 1 to %u values, each %s, not \"%.60s\"", option->length,
                      describe_value(option).text, text);
    } else {
        MOTES_REQUIRE(parse_value(option, text, field), "takes %s, not \"%.60s\"",
                      describe_value(option).text, text);
    }
    return MOTES_OK;
}
