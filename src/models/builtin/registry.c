/* The nonlinear built-in models by name, and the checks that their settings pass. */
#include "base/status.h"
#include "models/host.h"

#include <motes/models.h>
#include <stdio.h>

extern const motes_model_definition motes_growth_definition, motes_beacons_definition,
    motes_stochastic_volatility_definition, motes_landmarks_definition,
    motes_bearings_only_definition;

typedef struct builtin {
    const motes_model_definition *definition;
    const char *anchor; /* The table that starts with a position near which the states stay. */
    bool has_map;       /* That table has rows of x and y; one at zero until it is set. */
} builtin;

static const builtin BUILTINS[] = {
    {&motes_growth_definition, NULL, false},
    {&motes_stochastic_volatility_definition, NULL, false},
    {&motes_beacons_definition, "beacons", true},
    {&motes_landmarks_definition, "landmarks", true},
    {&motes_bearings_only_definition, "initial_mean", false},
};

/* Closer to zero than this, a float resolves a ten-thousandth of a unit without an origin. */
static const double NEAR_ZERO = 1024;

static motes_status follow_anchor(motes_model *model, const double *values, size_t count) {
    if (model->definition.resizable && model->observations != count / 2) {
        MOTES_TRY(motes_model_resize(model, model->states, model->controls, count / 2));
    }
    const bool has_origin = model->origin[0] != 0 || model->origin[1] != 0;
    if (has_origin || fmax(fabs(values[0]), fabs(values[1])) < NEAR_ZERO) return MOTES_OK;
    const double origin[4] = {round(values[0]), round(values[1])};
    return motes_model_set_origin(model, origin);
}

static motes_status store(motes_model *model, const char *name, const double *values,
                          size_t count) {
    const builtin *kind = model->extension;
    MOTES_TRY(motes_model_store(model, name, values, count));
    const bool anchors = kind->anchor && strcmp(name, kind->anchor) == 0 && count >= 2;
    return anchors ? follow_anchor(model, values, count) : MOTES_OK;
}

/* Lets the model's own prepare() judge its settings. */
static motes_status try_to_bind(const motes_model *model) {
    motes_host host = {0};
    motes_status status = motes_host_create(&host, model);
    if (status == MOTES_OK) status = motes_host_bind(&host, 0, NULL, NULL);
    motes_host_destroy(&host);
    return status;
}

/* No setting's range depends on another's, so a fresh model can try it out. */
static motes_status set(motes_model *model, const char *name, const double *values, size_t count) {
    MOTES_TRY(motes_check_finite(values, count, name));
    motes_model *trial = NULL;
    MOTES_TRY(motes_model_create_builtin(model->definition.name, &trial));
    motes_status status = store(trial, name, values, count);
    if (status == MOTES_OK) status = try_to_bind(trial);
    motes_model_destroy(trial);
    return status == MOTES_OK ? store(model, name, values, count) : status;
}

static const motes_model_hooks HOOKS = {.set = set};

static motes_status create(const builtin *kind, motes_model **out) {
    MOTES_TRY(motes_model_assemble(kind->definition, &HOOKS, (void *)kind, out));
    if (!kind->has_map) return MOTES_OK;
    return motes_model_finish(store(*out, kind->anchor, (const double[]){0, 0}, 2), out);
}

const char *motes_builtin_name(size_t index) {
    return index < MOTES_COUNT_OF(BUILTINS) ? BUILTINS[index].definition->name : NULL;
}

motes_status motes_model_create_builtin(const char *name, motes_model **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE_POINTER(name);
    char known[256] = "";
    size_t length = 0;
    for (size_t k = 0; k < MOTES_COUNT_OF(BUILTINS); ++k) {
        const char *other = motes_builtin_name(k);
        if (strcmp(name, other) == 0) return create(&BUILTINS[k], out);
        length += snprintf(known + length, sizeof known - length, "%s%s", k ? ", " : "", other);
    }
    return motes_fail(MOTES_ERR_ARGUMENT, "no built-in model is named '%s'; there are %s", name,
                      known);
}
