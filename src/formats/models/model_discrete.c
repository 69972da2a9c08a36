#include "formats/models/model_discrete.h"

#include "base/memory.h"
#include "base/status.h"
#include "formats/models/model_keys.h"
#include "formats/models/probabilities.h"

#include <motes/models.h>

#include <stdlib.h>
#include <string.h>

enum { SIZE_LIMIT = 1000000, VALUE_LIMIT = 20000000 };

/* A table that has one part for each action: a matrix, or with no `rows` a list of numbers. */
typedef struct table_shape {
    size_t rows, columns;
} table_shape;

/* A list of names, or how many there are. */
static motes_status read_set(motes_model_file *file, motes_name_list list,
                             const motes_yaml_node *node) {
    uint64_t count = 1;
    if (node && node->kind == MOTES_YAML_SCALAR) {
        MOTES_TRY(motes_yaml_count(node, SIZE_LIMIT, &count));
    } else if (node) {
        MOTES_TRY(motes_read_names(file, list, node));
        count = node->count;
    }
    file->names[list].count = count;
    return count > 0 ? MOTES_OK : motes_yaml_fail(node, "a model needs at least one");
}

static motes_status read_part(const motes_yaml_node *node, table_shape shape, double *values) {
    if (shape.rows == 0) return motes_yaml_numbers(node, shape.columns, values);
    MOTES_TRY(motes_read_matrix(node, shape.rows, shape.columns, values));
    for (size_t i = 0; i < shape.rows; ++i) {
        motes_yaml_node row = node->kind == MOTES_YAML_LIST ? node->items[i] : *node;
        row.key = node->key; /* The table's, not an action's name. */
        MOTES_TRY(motes_locate_key(
            &row, motes_check_distribution(values + i * shape.columns, shape.columns, 1)));
    }
    return MOTES_OK;
}

static size_t depth_of(const motes_yaml_node *node) {
    size_t depth = 0;
    for (; node->kind == MOTES_YAML_LIST && node->count > 0; node = node->items) ++depth;
    return depth;
}

/* Where to look first for each action's part, so that a map in any order needs no search. */
static void place_parts(const motes_yaml_node *table, const motes_names *actions, size_t *places) {
    for (size_t action = 0; action < actions->count; ++action) places[action] = action;
    for (size_t i = 0, action = 0; table->kind == MOTES_YAML_MAP && i < table->count; ++i) {
        if (motes_names_find(actions, "action", table->items[i].key, &action) == MOTES_OK) {
            places[action] = i;
        }
    }
}

/* The parts stand under their actions' names, or in a list; or one serves every action. */
static motes_status find_part(const motes_yaml_node *table, table_shape shape,
                              const motes_names *actions, size_t action, size_t place,
                              motes_yaml_node *part) {
    *part = *table;
    if (table->kind != MOTES_YAML_MAP && depth_of(table) <= (shape.rows > 0 ? 2U : 1U)) {
        return MOTES_OK;
    }
    MOTES_TRY(motes_yaml_expect(table, table->kind));
    const motes_label number = motes_names_label(actions, action);
    const motes_yaml_node *found = table->count > place ? &table->items[place] : NULL;
    if (table->kind == MOTES_YAML_MAP) {
        const char *name = actions->items ? actions->items[action] : number.text;
        if (!found || strcmp(found->key, name) != 0)
            MOTES_TRY(motes_yaml_require(table, name, &found));
    }
    if (!found || table->count != actions->count) {
        return motes_yaml_fail(table, "expected a part for each of the %zu `actions`, found %u",
                               actions->count, table->count);
    }
    *part = *found;
    part->key = table->key;
    return MOTES_OK;
}

static motes_status set_table(motes_model_file *file, const motes_yaml_node *table,
                              table_shape shape) {
    const motes_names *actions = &file->names[MOTES_NAMES_ACTIONS];
    const size_t size = (shape.rows > 0 ? shape.rows : 1) * shape.columns;
    double *values = motes_allocate(actions->count * size, sizeof *values, table->key);
    size_t *places = motes_allocate(actions->count, sizeof *places, table->key);
    motes_status status = values && places ? MOTES_OK : MOTES_ERR_MEMORY;
    if (status == MOTES_OK) place_parts(table, actions, places);
    for (size_t action = 0; action < actions->count && status == MOTES_OK; ++action) {
        motes_yaml_node part;
        status = find_part(table, shape, actions, action, places[action], &part);
        if (status == MOTES_OK) status = read_part(&part, shape, values + action * size);
    }
    if (status == MOTES_OK) {
        status = motes_locate_key(
            table, motes_model_set(file->model, table->key, values, actions->count * size));
    }
    free(places);
    free(values);
    return status;
}

static motes_status read_sets(motes_model_file *file, const motes_yaml_node *root) {
    const motes_yaml_node *states = NULL, *observations = NULL;
    MOTES_TRY(motes_yaml_require(root, "states", &states));
    MOTES_TRY(motes_yaml_require(root, "observations", &observations));
    MOTES_TRY(read_set(file, MOTES_NAMES_STATES, states));
    MOTES_TRY(read_set(file, MOTES_NAMES_ACTIONS, motes_yaml_find(root, "actions")));
    MOTES_TRY(read_set(file, MOTES_NAMES_OBSERVATIONS, observations));
    const double rows = (double)file->names[MOTES_NAMES_STATES].count;
    const double columns = rows + (double)file->names[MOTES_NAMES_OBSERVATIONS].count;
    if ((double)file->names[MOTES_NAMES_ACTIONS].count * rows * columns <= VALUE_LIMIT) {
        return MOTES_OK;
    }
    return motes_yaml_fail(states,
                           "the matrices would pass the limit of %d values; a .pomdp file "
                           "holds sparse ones",
                           VALUE_LIMIT);
}

motes_status motes_read_discrete_model(motes_model_file *file, const motes_yaml_node *root) {
    MOTES_TRY(motes_check_keys(
        root, "actions|observations|transition|observation|reward|initial_belief|discount"));
    MOTES_TRY(read_sets(file, root));
    const motes_yaml_node *transition = NULL, *observation = NULL;
    MOTES_TRY(motes_yaml_require(root, "transition", &transition));
    MOTES_TRY(motes_yaml_require(root, "observation", &observation));
    MOTES_TRY(motes_locate_key(root, motes_create_discrete_model(file)));

    const size_t states = file->names[MOTES_NAMES_STATES].count;
    const size_t observations = file->names[MOTES_NAMES_OBSERVATIONS].count;
    MOTES_TRY(set_table(file, transition, (table_shape){states, states}));
    MOTES_TRY(set_table(file, observation, (table_shape){states, observations}));
    const motes_yaml_node *node = motes_yaml_find(root, "reward");
    if (node) MOTES_TRY(set_table(file, node, (table_shape){0, states}));
    if ((node = motes_yaml_find(root, "initial_belief"))) {
        MOTES_TRY(motes_set_from_yaml(file->model, node));
    }
    node = motes_yaml_find(root, "discount");
    return node ? motes_set_from_yaml(file->model, node) : MOTES_OK;
}

motes_status motes_create_discrete_model(motes_model_file *file) {
    file->options.filter = MOTES_DISCRETE;
    return motes_model_create_discrete(file->names[MOTES_NAMES_STATES].count,
                                       file->names[MOTES_NAMES_ACTIONS].count,
                                       file->names[MOTES_NAMES_OBSERVATIONS].count, &file->model);
}
