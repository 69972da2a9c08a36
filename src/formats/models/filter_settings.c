#include "formats/models/filter_settings.h"

#include "base/status.h"
#include "filters/option_list.h"
#include "formats/text/option_text.h"

#include <stdio.h>
#include <string.h>

enum { TEXT_SIZE = 256 };

motes_status motes_read_filter_setting(motes_options *options, const motes_yaml_node *node) {
    const motes_option *option = motes_find_option(&motes_filter_options, node->key);
    if (!option)
        return motes_yaml_fail(node, "no filter has this option; `motes run --help` lists them");
    if (option->role == MOTES_PLACES_WORK)
        return motes_yaml_fail(node, "this depends on the machine, so a model file cannot set it");
    const bool is_list = node->kind == MOTES_YAML_LIST;
    MOTES_TRY(motes_yaml_expect(node, is_list ? MOTES_YAML_LIST : MOTES_YAML_SCALAR));
    char text[TEXT_SIZE] = "";
    size_t length = 0;
    for (size_t i = 0; i < (is_list ? node->count : 1); ++i) {
        const char *item = "";
        MOTES_TRY(motes_yaml_text(is_list ? &node->items[i] : node, &item));
        if (strchr(item, ',')) return motes_yaml_fail(node, "\"%.60s\" has a comma in it", item);
        length += (size_t)snprintf(text + length, sizeof text - length, "%s%s", i ? "," : "", item);
        if (length >= sizeof text) return motes_yaml_fail(node, "the value is too long");
    }
    if (motes_parse_option(option, text, (char *)options + option->offset) == MOTES_OK)
        return MOTES_OK;
    return motes_yaml_fail(node, "%s", motes_error_message());
}
