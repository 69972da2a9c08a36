/* What a model is made of, so that Python can make another like it. */
#include "base/status.h"
#include "formats/models/model_file.h"
#include "models/builtin/registry.h"

/* The model owns all that this points to. */
typedef struct motes_makeup {
    motes_structure structure;
    uint64_t setting_count; /* Its parameters, then its tables. */
    const bool *state_angles, *observation_angles;
    const double *origin;
    /* A built-in model's names, as in "x|y". NULL where it has none. */
    const char *states, *control_columns, *observed_columns;
} motes_makeup;

typedef struct motes_stored_setting {
    const char *name;
    const void *data; /* NULL for a table that was never set. */
    uint64_t count, element_size;
    uint32_t is_real, is_signed;
} motes_stored_setting;

MOTES_API motes_status motes_makeup_describe(const motes_model *model, motes_makeup *makeup) {
    *makeup = (motes_makeup){.structure = model->structure,
                             .setting_count = model->parameter_count + model->table_count,
                             .state_angles = model->state_angles,
                             .observation_angles = model->observation_angles,
                             .origin = model->origin};
    if (model->structure == MOTES_GENERAL_MODEL && model->hooks) {
        const motes_builtin *builtin = model->extension;
        makeup->states = builtin->states;
        makeup->control_columns = builtin->controls;
        makeup->observed_columns = builtin->observed;
    }
    return MOTES_OK;
}

MOTES_API motes_status motes_makeup_setting(const motes_model *model, size_t index,
                                            motes_stored_setting *setting) {
    if (index < model->parameter_count) {
        *setting = (motes_stored_setting){.name = model->definition.parameters[index].name,
                                          .data = &model->parameters[index],
                                          .count = 1,
                                          .element_size = sizeof(double),
                                          .is_real = true};
        return MOTES_OK;
    }
    const motes_table_definition *type = &model->definition.tables[index - model->parameter_count];
    const motes_table_view *table = &model->tables[index - model->parameter_count];
    *setting = (motes_stored_setting){.name = type->name,
                                      .data = table->host,
                                      .count = table->count,
                                      .element_size = type->element_size,
                                      .is_real = type->is_real,
                                      .is_signed = type->is_signed};
    return MOTES_OK;
}

/* Puts back what motes_makeup_setting() showed. That passed the model's checks once, and to
 * normalise it again would change its bits, so it goes round the hooks. Only a callback model
 * needs them, as it keeps roots outside its tables. */
MOTES_API motes_status motes_makeup_restore(motes_model *model, size_t index, const void *data,
                                            size_t size) {
    motes_stored_setting setting;
    MOTES_TRY(motes_makeup_setting(model, index, &setting));
    if (model->structure == MOTES_CALLBACK_MODEL && size > 0)
        return motes_model_set(model, setting.name, data, size / sizeof(double));
    const motes_model_hooks *hooks = model->hooks;
    model->hooks = NULL;
    const motes_status status =
        index < model->parameter_count
            ? motes_model_set(model, setting.name, data, size / sizeof(double))
            : motes_model_set_bytes(model, setting.name, data, size);
    model->hooks = hooks;
    return status;
}

/* Both are NULL unless the file's model is in C. */

MOTES_API const char *motes_makeup_source(const motes_model_file *file) {
    return file->source_path;
}

MOTES_API const motes_model_definition *motes_makeup_code(const motes_model_file *file) {
    return file->code.definition;
}
