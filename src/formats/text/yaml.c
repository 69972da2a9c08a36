#include "formats/text/yaml.h"

#include "base/status.h"
#include "formats/text/choice.h"
#include "formats/text/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { CAUSE_SIZE = 1024 };

void motes_yaml_describe_fault(const motes_yaml_node *node, const char *format, ...) {
    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    motes_describe_fault(node->file, node->line, "%.100s%s%s", node->key, *node->key ? ": " : "",
                         cause);
}

const motes_yaml_node *motes_yaml_find(const motes_yaml_node *map, const char *key) {
    if (!map || map->kind != MOTES_YAML_MAP) return NULL;
    for (uint32_t i = 0; i < map->count; ++i) {
        if (strcmp(map->items[i].key, key) == 0) return &map->items[i];
    }
    return NULL;
}

motes_status motes_yaml_require(const motes_yaml_node *map, const char *key,
                                const motes_yaml_node **node) {
    *node = motes_yaml_find(map, key);
    return *node ? MOTES_OK : motes_yaml_fail(map, "the key `%s` is missing", key);
}

motes_status motes_yaml_expect(const motes_yaml_node *node, motes_yaml_kind kind) {
    static const char *const kinds[] = {"a single value", "a list", "a map of keys"};
    if (!node) return MOTES_OK;
    if (node->earlier_line) {
        return motes_yaml_fail(node, "the key stands twice: here and on line %" PRIu32,
                               node->earlier_line);
    }
    if (node->kind == MOTES_YAML_SCALAR && node->text[0] == '\0') {
        return motes_yaml_fail(node, "the value is missing");
    }
    if (node->kind == kind) return MOTES_OK;
    return motes_yaml_fail(node, "expected %s, found %s", kinds[kind], kinds[node->kind]);
}

motes_status motes_yaml_text(const motes_yaml_node *node, const char **text) {
    MOTES_TRY(motes_yaml_expect(node, MOTES_YAML_SCALAR));
    if (node) *text = node->text;
    return MOTES_OK;
}

motes_status motes_yaml_number(const motes_yaml_node *node, double *value) {
    if (!node) return MOTES_OK;
    MOTES_TRY(motes_yaml_expect(node, MOTES_YAML_SCALAR));
    double number = NAN;
    if (!motes_parse_number(node->text, &number) || isnan(number)) {
        const bool has_comma = motes_parse_printed_number(node->text, &number) && !isnan(number);
        return motes_yaml_fail(node, "\"%.60s\" is not a number%s", node->text,
                               has_comma ? ": YAML takes a decimal point, and no comma" : "");
    }
    *value = number;
    return MOTES_OK;
}

motes_status motes_yaml_count(const motes_yaml_node *node, uint64_t limit, uint64_t *count) {
    if (!node) return MOTES_OK;
    MOTES_TRY(motes_yaml_expect(node, MOTES_YAML_SCALAR));
    uint64_t number = 0;
    if (!motes_parse_count(node->text, &number) || number > limit) {
        return motes_yaml_fail(node, "\"%.60s\" is not a whole number from 0 to %" PRIu64,
                               node->text, limit);
    }
    *count = number;
    return MOTES_OK;
}

motes_status motes_yaml_boolean(const motes_yaml_node *node, bool *value) {
    if (!node) return MOTES_OK;
    MOTES_TRY(motes_yaml_expect(node, MOTES_YAML_SCALAR));
    const int index = motes_find_choice("false|true|no|yes|off|on|0|1|0.0|1.0", node->text);
    if (index < 0) return motes_yaml_fail(node, "\"%.60s\" is neither true nor false", node->text);
    *value = index % 2 == 1;
    return MOTES_OK;
}

motes_status motes_yaml_choice(const motes_yaml_node *node, const char *choices, int *index) {
    if (!node) return MOTES_OK;
    MOTES_TRY(motes_yaml_expect(node, MOTES_YAML_SCALAR));
    const int found = motes_find_choice(choices, node->text);
    if (found < 0) return motes_yaml_fail(node, "\"%.60s\" is none of %s", node->text, choices);
    *index = found;
    return MOTES_OK;
}

motes_status motes_yaml_numbers(const motes_yaml_node *node, size_t count, double *values) {
    if (!node) return MOTES_OK;
    const bool is_bare = count == 1 && node->kind == MOTES_YAML_SCALAR;
    if (!is_bare) MOTES_TRY(motes_yaml_expect(node, MOTES_YAML_LIST));
    if (!is_bare && node->count != count) {
        return motes_yaml_fail(node, "expected %zu number%s, found %" PRIu32, count,
                               count == 1 ? "" : "s", node->count);
    }
    for (size_t i = 0; i < count; ++i) {
        const motes_yaml_node *item = is_bare ? node : &node->items[i];
        MOTES_TRY(motes_yaml_number(item, &values[i]));
        if (isinf(values[i])) return motes_yaml_fail(item, "%.60s is not finite", item->text);
    }
    return MOTES_OK;
}
