#include "formats/models/model_file.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/sized.h"
#include "base/status.h"
#include "formats/models/filter_settings.h"
#include "formats/models/model_compiled.h"
#include "formats/models/model_discrete.h"
#include "formats/models/model_keys.h"
#include "formats/models/model_linear.h"
#include "formats/models/pomdp.h"
#include "formats/text/text.h"
#include "formats/text/yaml_load.h"
#include "models/model.h"

#include <stdlib.h>

/* ---- Common keys ---------------------------------------------------------------------------- */

static motes_status read_list(motes_model_file *file, const motes_yaml_node *root, const char *key,
                              motes_name_list list, size_t expected) {
    const motes_yaml_node *node = motes_yaml_find(root, key);
    MOTES_TRY(motes_read_names(file, list, node));
    if (!node || file->names[list].count == expected) return MOTES_OK;
    return motes_yaml_fail(node, "the model needs %zu name%s here, not %zu", expected,
                           expected == 1 ? "" : "s", file->names[list].count);
}

/* Without `node`, the indices are those that `flags` already marks. */
static motes_status list_angles(const motes_yaml_node *node, const bool *flags, size_t size,
                                uint32_t *indices, size_t *count) {
    for (size_t i = 0; !node && i < size; ++i) {
        if (flags[i]) indices[(*count)++] = (uint32_t)i;
    }
    if (!node) return MOTES_OK;
    const bool is_bare = node->kind == MOTES_YAML_SCALAR;
    if (!is_bare) MOTES_TRY(motes_yaml_expect(node, MOTES_YAML_LIST));
    *count = motes_count_items(node);
    if (*count > size) return motes_yaml_fail(node, "there are only %zu components", size);
    for (size_t i = 0; i < *count; ++i) {
        uint64_t index = 0;
        MOTES_TRY(motes_yaml_count(is_bare ? node : &node->items[i], size - 1, &index));
        indices[i] = (uint32_t)index;
    }
    return MOTES_OK;
}

static motes_status read_angles(motes_model_file *file, const motes_yaml_node *root) {
    const motes_yaml_node *of_states = motes_yaml_find(root, "state_angles");
    const motes_yaml_node *of_observations = motes_yaml_find(root, "observation_angles");
    if (!of_states && !of_observations) return MOTES_OK;
    motes_model *model = file->model;
    uint32_t *states = motes_arena_allocate(&file->arena, model->states, sizeof *states);
    uint32_t *observations =
        motes_arena_allocate(&file->arena, model->observations, sizeof *states);
    if (!states || !observations) return MOTES_ERR_MEMORY;
    size_t state_count = 0, observation_count = 0;
    MOTES_TRY(list_angles(of_states, model->state_angles, model->states, states, &state_count));
    MOTES_TRY(list_angles(of_observations, model->observation_angles, model->observations,
                          observations, &observation_count));
    return motes_locate_key(
        of_states ? of_states : of_observations,
        motes_model_set_angles(model, states, state_count, observations, observation_count));
}

static motes_status read_origin(motes_model_file *file, const motes_yaml_node *node) {
    if (!node) return MOTES_OK;
    double *origin = motes_arena_allocate(&file->arena, file->model->states, sizeof *origin);
    if (!origin) return MOTES_ERR_MEMORY;
    MOTES_TRY(motes_yaml_numbers(node, file->model->states, origin));
    return motes_locate_key(node, motes_model_set_origin(file->model, origin));
}

static motes_status read_options(motes_model_file *file, const motes_yaml_node *root) {
    const motes_yaml_node *filter = motes_yaml_find(root, "filter");
    const motes_yaml_node *options = motes_yaml_find(root, "options");
    MOTES_TRY(motes_yaml_expect(options, MOTES_YAML_MAP));
    for (size_t i = 0; options && i < options->count; ++i) {
        MOTES_TRY(motes_read_filter_setting(&file->options, &options->items[i]));
    }
    file->names_filter = filter || motes_yaml_find(options, "filter");
    return filter ? motes_read_filter_setting(&file->options, filter) : MOTES_OK;
}

static motes_status read_common_keys(motes_model_file *file, const motes_yaml_node *root) {
    const motes_model *model = file->model;
    MOTES_TRY(read_list(file, root, "observed", MOTES_NAMES_OBSERVED_COLUMNS, model->observations));
    MOTES_TRY(read_list(file, root, "controls", MOTES_NAMES_CONTROL_COLUMNS, model->controls));
    if (model->structure == MOTES_BINARY_MODEL) {
        file->names[MOTES_NAMES_STATES] = file->names[MOTES_NAMES_OBSERVED_COLUMNS];
    }
    if (model->structure != MOTES_DISCRETE_MODEL) {
        MOTES_TRY(read_list(file, root, "states", MOTES_NAMES_STATES, model->states));
    }
    MOTES_TRY(read_angles(file, root));
    MOTES_TRY(read_origin(file, motes_yaml_find(root, "origin")));
    return read_options(file, root);
}

/* ---- Formats -------------------------------------------------------------------------------- */

static motes_status compile(motes_model_file *file, const char *path,
                            const motes_warnings *warnings, motes_backend backend) {
    file->source_path = motes_arena_copy(&file->arena, path);
    if (!file->source_path) return MOTES_ERR_MEMORY;
    return motes_compile_model(path, backend, warnings, &file->code);
}

static motes_status read_typed_model(motes_model_file *file, const char *path,
                                     const motes_yaml_node *root, const motes_warnings *warnings,
                                     motes_backend backend) {
    const motes_yaml_node *type = NULL;
    MOTES_TRY(motes_yaml_require(root, "type", &type));
    MOTES_TRY(motes_yaml_expect(type, MOTES_YAML_SCALAR));
    if (motes_same_name(type->text, "linear_gaussian")) return motes_read_linear_model(file, root);
    if (motes_same_name(type->text, "discrete")) return motes_read_discrete_model(file, root);
    if (motes_same_name(type->text, "binary")) return motes_read_binary_model(file, root);
    if (!motes_path_ends_in(type->text, ".c")) return motes_read_built_in_model(file, root, type);

    char source[PATH_MAX];
    if (!motes_path_beside(path, type->text, source)) {
        return motes_yaml_fail(type, "the path is too long");
    }
    MOTES_TRY(motes_locate(compile(file, source, warnings, backend), type->file, type->line));
    return motes_read_compiled_model(file, root, file->code.definition);
}

static motes_status read_by_format(motes_model_file *file, const char *path,
                                   const motes_warnings *warnings, motes_backend backend) {
    if (motes_path_ends_in(path, ".pomdp") || motes_path_ends_in(path, ".pomdp.gz") ||
        motes_path_ends_in(path, ".pomdp.bz2")) {
        return motes_read_pomdp(file, path, warnings);
    }
    if (motes_path_ends_in(path, ".c")) {
        MOTES_TRY(compile(file, path, warnings, backend));
        return motes_model_create(file->code.definition, &file->model);
    }
    motes_yaml *document = NULL;
    MOTES_TRY(motes_yaml_load(path, warnings, &document));
    const motes_yaml_node *root = motes_yaml_root(document);
    motes_status status = read_typed_model(file, path, root, warnings, backend);
    if (status == MOTES_OK) status = read_common_keys(file, root);
    motes_yaml_destroy(document);
    return status;
}

static motes_status name_column(motes_model_file *file, motes_name_list list, const char *name) {
    if (file->names[list].items) return MOTES_OK;
    return motes_names_set(&file->names[list], &file->arena, &name, 1);
}

static motes_status complete_names(motes_model_file *file) {
    const motes_model *model = file->model;
    file->names[MOTES_NAMES_CONTROL_COLUMNS].count = model->controls;
    file->names[MOTES_NAMES_OBSERVED_COLUMNS].count = model->observations;
    if (model->structure != MOTES_DISCRETE_MODEL) {
        file->names[MOTES_NAMES_STATES].count = model->states;
        file->model->state_names = file->names[MOTES_NAMES_STATES].items;
        return MOTES_OK;
    }
    if (file->names[MOTES_NAMES_ACTIONS].count > 1) {
        MOTES_TRY(name_column(file, MOTES_NAMES_CONTROL_COLUMNS, "action"));
    }
    return name_column(file, MOTES_NAMES_OBSERVED_COLUMNS, "observation");
}

motes_status motes_model_file_open(const char *path, const motes_warnings *warnings,
                                   motes_backend backend, motes_model_file **out) {
    *out = NULL;
    motes_model_file *file = motes_allocate(1, sizeof *file, "a model file");
    if (!file) return MOTES_ERR_MEMORY;
    motes_status status = motes_options_defaults(&file->options, sizeof file->options);
    if (status == MOTES_OK) status = read_by_format(file, path, warnings, backend);
    if (status == MOTES_OK) status = complete_names(file);
    if (status == MOTES_OK) {
        *out = file;
    } else {
        motes_model_file_destroy(file);
    }
    return status;
}

/* ---- The public calls ----------------------------------------------------------------------- */

motes_status motes_model_file_load(const char *path, const motes_warnings *warnings,
                                   motes_model_file **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE_POINTER(path);
    return motes_model_file_open(path, warnings, MOTES_BACKEND_AUTO, out);
}

void motes_model_file_destroy(motes_model_file *file) {
    if (!file) return;
    motes_model_destroy(file->model);
    motes_unload_code(&file->code);
    motes_arena_free(&file->arena);
    free(file);
}

motes_model *motes_model_file_model(motes_model_file *file) { return file ? file->model : NULL; }

motes_status motes_model_file_options(const motes_model_file *file, motes_options *options,
                                      size_t size) {
    MOTES_REQUIRE_POINTER(file);
    return motes_write_defaults(options, size, &file->options, sizeof file->options, "options");
}

const char *const *motes_model_file_names(const motes_model_file *file, motes_name_list list,
                                          size_t *count) {
    const bool exists = file && (unsigned)list < MOTES_NAME_LISTS;
    if (count) *count = exists ? file->names[list].count : 0;
    return exists ? file->names[list].items : NULL;
}
