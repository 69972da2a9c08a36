#include "formats/models/model_keys.h"

#include "base/memory.h"
#include "base/status.h"
#include "formats/text/choice.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char common_keys[] =
    "type|observed|controls|states|state_angles|observation_angles|origin|filter|options";

static bool is_common_key(const char *key) { return motes_is_choice(common_keys, key); }

motes_status motes_check_keys(const motes_yaml_node *root, const char *keys) {
    for (const motes_yaml_node *node = root->items; node < root->items + root->count; ++node) {
        if (is_common_key(node->key) || motes_is_choice(keys, node->key)) continue;
        return motes_yaml_fail(node, "unknown key; this type of model has %s, and any has %s", keys,
                               common_keys);
    }
    return MOTES_OK;
}

size_t motes_count_items(const motes_yaml_node *node) {
    return !node ? 0 : node->kind == MOTES_YAML_SCALAR ? 1 : node->count;
}

motes_status motes_check_matrix(const motes_yaml_node *node, size_t rows, size_t columns) {
    if (rows == 1 && columns == 1 && node->kind == MOTES_YAML_SCALAR) return MOTES_OK;
    MOTES_TRY(motes_yaml_expect(node, MOTES_YAML_LIST));
    if (node->count != rows) {
        return motes_yaml_fail(node, "the matrix must be %zu by %zu, but has %" PRIu32 " row%s",
                               rows, columns, node->count, node->count == 1 ? "" : "s");
    }
    for (size_t i = 0; i < rows; ++i) {
        const motes_yaml_node *row = &node->items[i];
        if (row->kind != MOTES_YAML_LIST) {
            return motes_yaml_fail(row, "a matrix is a list of rows, as in [[1, 0], [0, 1]]");
        }
        if (row->count == columns) continue;
        return motes_yaml_fail(row,
                               "the matrix must be %zu by %zu, but row %zu has %" PRIu32 " value%s",
                               rows, columns, i + 1, row->count, row->count == 1 ? "" : "s");
    }
    return MOTES_OK;
}

motes_status motes_read_matrix(const motes_yaml_node *node, size_t rows, size_t columns,
                               double *values) {
    MOTES_TRY(motes_check_matrix(node, rows, columns));
    if (node->kind == MOTES_YAML_SCALAR) return motes_yaml_numbers(node, 1, values);
    for (size_t i = 0; i < rows; ++i) {
        MOTES_TRY(motes_yaml_numbers(&node->items[i], columns, values + i * columns));
    }
    return MOTES_OK;
}

motes_status motes_locate_key(const motes_yaml_node *node, motes_status status) {
    if (status == MOTES_OK) return status;
    motes_yaml_describe_fault(node, "%s", motes_error_message());
    return status == MOTES_ERR_ARGUMENT ? MOTES_ERR_FORMAT : status;
}

motes_status motes_set_from_yaml(motes_model *model, const motes_yaml_node *node) {
    const size_t rows = motes_count_items(node);
    const bool is_matrix =
        node->kind == MOTES_YAML_LIST && rows > 0 && node->items[0].kind == MOTES_YAML_LIST;
    const size_t columns = is_matrix ? node->items[0].count : 1;
    if (is_matrix) MOTES_TRY(motes_check_matrix(node, rows, columns));
    double *values = motes_allocate(rows * columns, sizeof *values, node->key);
    if (!values) return MOTES_ERR_MEMORY;
    motes_status status = is_matrix ? motes_read_matrix(node, rows, columns, values)
                                    : motes_yaml_numbers(node, rows, values);
    if (status == MOTES_OK) {
        status = motes_locate_key(node, motes_model_set(model, node->key, values, rows * columns));
    }
    free(values);
    return status;
}

motes_status motes_set_own_keys(motes_model *model, const motes_yaml_node *root) {
    for (const motes_yaml_node *node = root->items; node < root->items + root->count; ++node) {
        if (!is_common_key(node->key)) MOTES_TRY(motes_set_from_yaml(model, node));
    }
    return MOTES_OK;
}

motes_status motes_read_names(motes_model_file *file, motes_name_list list,
                              const motes_yaml_node *node) {
    if (!node) return MOTES_OK;
    const bool is_bare = node->kind == MOTES_YAML_SCALAR;
    if (!is_bare) MOTES_TRY(motes_yaml_expect(node, MOTES_YAML_LIST));
    const size_t count = motes_count_items(node);
    const char **names = motes_arena_allocate(&file->arena, count, sizeof *names);
    if (!names) return MOTES_ERR_MEMORY;
    for (size_t i = 0; i < count; ++i) {
        const motes_yaml_node *item = is_bare ? node : &node->items[i];
        MOTES_TRY(motes_yaml_expect(item, MOTES_YAML_SCALAR));
        if (strlen(item->text) > MOTES_NAME_LIMIT) {
            return motes_yaml_fail(item, "a name is longer than the limit of %d bytes",
                                   MOTES_NAME_LIMIT);
        }
        names[i] = motes_arena_copy(&file->arena, item->text);
        if (!names[i]) return MOTES_ERR_MEMORY;
    }
    return motes_locate_key(node, motes_names_set(&file->names[list], &file->arena, names, count));
}
