/* A model's life and shape. */
#include "models/model.h"

#include "base/memory.h"
#include "base/sized.h"
#include "base/status.h"

#include <stdio.h>
#include <stdlib.h>

static void mark_angles(bool *flags, const int *indices, uint32_t count) {
    for (; indices && *indices >= 0; ++indices) {
        if ((uint32_t)*indices < count) flags[*indices] = true;
    }
}

static motes_status fill_model(motes_model *model) {
    const motes_model_definition *definition = &model->definition;
    model->states = definition->states;
    model->controls = definition->controls;
    model->observations = definition->observations;
    while (definition->parameters && definition->parameters[model->parameter_count].name) {
        ++model->parameter_count;
    }
    while (definition->tables && definition->tables[model->table_count].name) ++model->table_count;

    const char *purpose = "a model";
    model->state_angles = motes_allocate(model->states, sizeof(bool), purpose);
    model->observation_angles = motes_allocate(model->observations, sizeof(bool), purpose);
    model->origin = motes_allocate(model->states, sizeof(double), purpose);
    model->zeros = motes_allocate((size_t)model->states + model->controls, sizeof(double), purpose);
    model->missing = motes_allocate(model->observations, sizeof(double), purpose);
    model->parameters = motes_allocate(model->parameter_count, sizeof(double), purpose);
    model->tables = motes_allocate(model->table_count, sizeof *model->tables, purpose);
    model->table_revisions = motes_allocate(model->table_count, sizeof(uint64_t), purpose);
    if (!model->state_angles || !model->observation_angles || !model->origin || !model->zeros ||
        !model->missing || !model->parameters || !model->tables || !model->table_revisions) {
        return MOTES_ERR_MEMORY;
    }

    mark_angles(model->state_angles, definition->state_angles, model->states);
    mark_angles(model->observation_angles, definition->observation_angles, model->observations);
    for (uint32_t k = 0; k < model->observations; ++k) model->missing[k] = NAN;
    for (size_t k = 0; definition->parameters && k < model->parameter_count; ++k) {
        model->parameters[k] = definition->parameters[k].value;
    }
    return MOTES_OK;
}

motes_status motes_model_create(const motes_model_definition *definition, motes_model **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE_POINTER(definition);
    if (definition->abi != MOTES_MODEL_ABI) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "the model was compiled for another version of Motes: rebuild it");
    }
    MOTES_REQUIRE(definition->states > 0, "a model needs at least one state");

    motes_model *model = motes_allocate(1, sizeof *model, "a model");
    if (!model) return MOTES_ERR_MEMORY;
    model->definition = *definition;
    *out = model;
    return motes_model_finish(fill_model(model), out);
}

motes_status motes_model_assemble(const motes_model_definition *definition,
                                  const motes_model_hooks *hooks, void *extension,
                                  motes_model **out) {
    const motes_status status = motes_model_create(definition, out);
    if (out && *out) {
        (*out)->hooks = hooks;
        (*out)->extension = extension;
    } else if (hooks->destroy) {
        hooks->destroy(extension);
    }
    return status;
}

motes_status motes_model_finish(motes_status status, motes_model **out) {
    if (status != MOTES_OK) {
        motes_model_destroy(*out);
        *out = NULL;
    }
    return status;
}

void motes_model_destroy(motes_model *model) {
    if (!model) return;
    if (model->hooks && model->hooks->destroy) model->hooks->destroy(model->extension);
    for (size_t k = 0; model->tables && k < model->table_count; ++k) {
        free((void *)model->tables[k].host);
    }
    free(model->state_angles);
    free(model->observation_angles);
    free(model->origin);
    free(model->zeros);
    free(model->missing);
    free(model->parameters);
    free(model->tables);
    free(model->table_revisions);
    free(model);
}

motes_status motes_model_describe(const motes_model *model, motes_model_info *info) {
    MOTES_REQUIRE_POINTER(model);
    const motes_model_info whole = {.states = model->states,
                                    .controls = model->controls,
                                    .observations = model->observations,
                                    .discrete_states = model->discrete_states,
                                    .name = model->definition.name};
    return motes_write_sized(info, &whole, sizeof whole, "info");
}

static void note_new_shape(motes_model *model) {
    ++model->revision;
    ++model->shape_revision;
}

motes_status motes_model_resize(motes_model *model, size_t states, size_t controls,
                                size_t observations) {
    MOTES_REQUIRE_POINTER(model);
    const motes_model_definition *limit = &model->definition;
    MOTES_REQUIRE(limit->resizable, "the model %s has fixed sizes", limit->name);
    MOTES_REQUIRE(states >= 1 && states <= limit->states && controls <= limit->controls &&
                      observations <= limit->observations,
                  "the model %s takes 1 to %u states, and at most %u controls and %u observations",
                  limit->name, limit->states, limit->controls, limit->observations);
    model->states = (uint32_t)states;
    model->controls = (uint32_t)controls;
    model->observations = (uint32_t)observations;
    note_new_shape(model);
    return MOTES_OK;
}

static motes_status check_angles(const uint32_t *indices, size_t count, uint32_t limit,
                                 const char *name) {
    MOTES_REQUIRE(indices || count == 0, "%s is NULL", name);
    for (size_t k = 0; k < count; ++k) {
        MOTES_REQUIRE(indices[k] < limit, "%s has the index %u, but there are %u components", name,
                      indices[k], limit);
    }
    return MOTES_OK;
}

static void replace_angles(bool *flags, uint32_t limit, const uint32_t *indices, size_t count) {
    memset(flags, 0, limit * sizeof *flags);
    for (size_t k = 0; k < count; ++k) flags[indices[k]] = true;
}

motes_status motes_model_set_angles(motes_model *model, const uint32_t *states, size_t state_count,
                                    const uint32_t *observations, size_t observation_count) {
    MOTES_REQUIRE_POINTER(model);
    MOTES_TRY(check_angles(states, state_count, model->states, "state_angles"));
    MOTES_TRY(
        check_angles(observations, observation_count, model->observations, "observation_angles"));
    replace_angles(model->state_angles, model->states, states, state_count);
    replace_angles(model->observation_angles, model->observations, observations, observation_count);
    note_new_shape(model);
    return MOTES_OK;
}

motes_status motes_model_set_origin(motes_model *model, const double *origin) {
    MOTES_REQUIRE_POINTER(model);
    MOTES_TRY(motes_check_finite(origin, model->states, "origin"));
    memcpy(model->origin, origin, model->states * sizeof *origin);
    note_new_shape(model);
    return MOTES_OK;
}

motes_inputs motes_model_inputs(const motes_model *model, uint64_t step, const double *control,
                                const double *observation) {
    return (motes_inputs){.step = step,
                          .states = model->states,
                          .controls = model->controls,
                          .observations = model->observations,
                          .parameters = model->parameters,
                          .tables = model->tables,
                          .control = control ? control : model->zeros,
                          .observation = observation ? observation : model->missing,
                          .origin = model->zeros,
                          .state_angles = model->state_angles,
                          .observation_angles = model->observation_angles,
                          .user = model->extension};
}

bool motes_model_is_examinable(const motes_model *model) {
    const motes_host_code *code = model->definition.host;
    return model->structure == MOTES_GENERAL_MODEL && !model->is_vetted && code && code->initial &&
           code->transition && code->log_likelihood;
}

motes_state_label motes_label_state(const motes_model *model, size_t state) {
    motes_state_label label;
    if (model->state_names) {
        snprintf(label.text, sizeof label.text, "state %zu (%.60s)", state,
                 model->state_names[state]);
    } else {
        snprintf(label.text, sizeof label.text, "state %zu", state);
    }
    return label;
}

motes_status motes_model_bind(const motes_model *model, motes_bind_function *bind, void *context,
                              const motes_inputs *inputs) {
    const char *complaint = bind(context, inputs);
    MOTES_REQUIRE(!complaint, "%s: %s", model->definition.name, complaint);
    return MOTES_OK;
}
