#include "formats/models/model_compiled.h"

#include "base/covariance.h"
#include "base/memory.h"
#include "base/status.h"
#include "formats/models/model_keys.h"
#include "formats/text/choice.h"
#include "formats/text/text.h"
#include "models/builtin/registry.h"

#include <motes/models.h>

#include <stdlib.h>

static motes_status check_covariance(const motes_yaml_node *node, size_t size) {
    MOTES_TRY(motes_check_matrix(node, size, size));
    double *values = motes_allocate(2 * size * size, sizeof *values, node->key);
    motes_status status = values ? motes_read_matrix(node, size, size, values) : MOTES_ERR_MEMORY;
    if (status == MOTES_OK) {
        status = motes_locate_key(
            node, motes_covariance_root(size, values, "the covariance", values + size * size));
    }
    free(values);
    return status;
}

static motes_status set_settings(motes_model *model, const motes_yaml_node *root) {
    const motes_yaml_node *covariance = motes_yaml_find(root, "initial_covariance");
    if (covariance) MOTES_TRY(check_covariance(covariance, model->states));
    return motes_set_own_keys(model, root);
}

static size_t size_by(const motes_yaml_node *root, const char *key, size_t otherwise) {
    const motes_yaml_node *names = motes_yaml_find(root, key);
    return names ? motes_count_items(names) : otherwise;
}

motes_status motes_read_compiled_model(motes_model_file *file, const motes_yaml_node *root,
                                       const motes_model_definition *definition) {
    MOTES_TRY(motes_locate_key(root, motes_model_create(definition, &file->model)));
    motes_model *model = file->model;
    if (definition->resizable) { /* Its sizes are those of the lists of names. */
        MOTES_TRY(motes_locate_key(
            root, motes_model_resize(model, size_by(root, "states", model->states),
                                     size_by(root, "controls", model->controls),
                                     size_by(root, "observed", model->observations))));
    }
    return set_settings(model, root);
}

static motes_status name_states(motes_model_file *file, const char *choices) {
    const size_t count = file->model->states;
    const char **names = motes_arena_allocate(&file->arena, count, sizeof *names);
    if (!names) return MOTES_ERR_MEMORY;
    for (size_t i = 0; i < count; ++i) {
        names[i] = motes_arena_copy(&file->arena, motes_name_choice(choices, (int)i).text);
        if (!names[i]) return MOTES_ERR_MEMORY;
    }
    return motes_names_set(&file->names[MOTES_NAMES_STATES], &file->arena, names, count);
}

static motes_status read_built_in(motes_model_file *file, const motes_yaml_node *root,
                                  const motes_builtin *kind) {
    if (kind->has_map) {
        const motes_yaml_node *places = NULL;
        MOTES_TRY(motes_yaml_require(root, kind->anchor, &places));
        MOTES_TRY(motes_check_matrix(places, motes_count_items(places), 2));
    }
    file->usual_controls = kind->controls;
    file->usual_observed = kind->observed;
    file->absent_controls = kind->absent_controls;
    MOTES_TRY(
        motes_locate_key(root, motes_model_create_builtin(kind->definition->name, &file->model)));
    MOTES_TRY(set_settings(file->model, root));
    return name_states(file, kind->states);
}

motes_status motes_read_built_in_model(motes_model_file *file, const motes_yaml_node *root,
                                       const motes_yaml_node *type) {
    for (size_t i = 0; motes_builtin_at(i); ++i) {
        if (motes_same_name(motes_builtin_name(i), type->text)) {
            return read_built_in(file, root, motes_builtin_at(i));
        }
    }
    return motes_yaml_fail(type,
                           "\"%.60s\" is no type of model; the types are \"linear_gaussian\", "
                           "\"discrete\", \"binary\", %s, and the path of a C file",
                           type->text, motes_list_builtins("\"").text);
}
