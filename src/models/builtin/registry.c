#include "models/builtin/registry.h"

#include "base/status.h"
#include "models/host.h"

#include <float.h>
#include <motes/models.h>
#include <stdio.h>

extern const motes_model_definition motes_growth_definition, motes_beacons_definition,
    motes_stochastic_volatility_definition, motes_landmarks_definition,
    motes_bearings_only_definition;

extern const motes_particle_code motes_stochastic_volatility_double_particles,
    motes_beacons_double_particles, motes_landmarks_double_particles,
    motes_bearings_only_double_particles;

#define NOT_NEGATIVE 0, DBL_MAX, "not be negative"
#define POSITIVE DBL_MIN, DBL_MAX, "be positive"
#define BELOW_ONE (1 - DBL_EPSILON / 2)

static const motes_builtin BUILTINS[] = {
    {.definition = &motes_growth_definition,
     .states = "x",
     .observed = "y",
     .ranges = {{"initial_variance", NOT_NEGATIVE},
                {"process_variance", NOT_NEGATIVE},
                {"observation_variance", POSITIVE}}},
    {.definition = &motes_stochastic_volatility_definition,
     .in_double = &motes_stochastic_volatility_double_particles,
     .states = "log_variance",
     .observed = "y",
     .ranges = {{"rho", -BELOW_ONE, BELOW_ONE, "lie strictly between -1 and 1"},
                {"sigma", NOT_NEGATIVE}}},
    {.definition = &motes_beacons_definition,
     .in_double = &motes_beacons_double_particles,
     .states = "x|y",
     .controls = "dx|dy",
     .anchor = "beacons",
     .has_map = true,
     .ranges = {{"process_variance", NOT_NEGATIVE}, {"range_variance", POSITIVE}}},
    {.definition = &motes_landmarks_definition,
     .in_double = &motes_landmarks_double_particles,
     .states = "x|y|heading",
     .controls = "speed|turn_rate|duration|landmark",
     .observed = "range|bearing",
     .absent_controls = {0, 0, 0, -1},
     .anchor = "landmarks",
     .has_map = true,
     .ranges = {{"forward_variance", NOT_NEGATIVE},
                {"sideways_variance", NOT_NEGATIVE},
                {"turn_variance", NOT_NEGATIVE},
                {"range_variance", POSITIVE},
                {"bearing_variance", POSITIVE},
                {"outlier_share", 0, BELOW_ONE, "be in [0, 1)"},
                {"outlier_spread", 1, DBL_MAX, "be at least 1"}}},
    {.definition = &motes_bearings_only_definition,
     .in_double = &motes_bearings_only_double_particles,
     .states = "x|y|vx|vy",
     .controls = "sensor_x|sensor_y",
     .observed = "bearing",
     .anchor = "initial_mean",
     .ranges = {{"time_step", NOT_NEGATIVE},
                {"velocity_variance", NOT_NEGATIVE},
                {"bearing_variance", POSITIVE}}},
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
    const motes_builtin *kind = model->extension;
    MOTES_TRY(motes_model_store(model, name, values, count));
    const bool anchors = kind->anchor && strcmp(name, kind->anchor) == 0 && count >= 2;
    return anchors ? follow_anchor(model, values, count) : MOTES_OK;
}

static motes_status check_range(const motes_builtin *kind, const char *name, double value) {
    for (size_t k = 0; k < MOTES_MOST_RANGES && kind->ranges[k].parameter; ++k) {
        const motes_parameter_range *range = &kind->ranges[k];
        if (strcmp(name, range->parameter) != 0) continue;
        MOTES_REQUIRE(value >= range->least && value <= range->most, "%s: %s must %s, and is %.15g",
                      kind->definition->name, name, range->rule, value);
    }
    return MOTES_OK;
}

/* Lets the model's own prepare() judge its tables. */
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
    if (count == 1) MOTES_TRY(check_range(model->extension, name, values[0]));
    motes_model *trial = NULL;
    MOTES_TRY(motes_model_create_builtin(model->definition.name, &trial));
    motes_status status = store(trial, name, values, count);
    if (status == MOTES_OK) status = try_to_bind(trial);
    motes_model_destroy(trial);
    return status == MOTES_OK ? store(model, name, values, count) : status;
}

static const motes_model_hooks HOOKS = {.set = set};

static motes_status create(const motes_builtin *kind, motes_model **out) {
    MOTES_TRY(motes_model_assemble(kind->definition, &HOOKS, (void *)kind, out));
    (*out)->in_double = kind->in_double;
    (*out)->takes_no_origin = !kind->anchor;
    if (!kind->anchor || !kind->has_map) return MOTES_OK;
    return motes_model_finish(store(*out, kind->anchor, (const double[]){0, 0}, 2), out);
}

const motes_builtin *motes_builtin_at(size_t index) {
    return index < MOTES_COUNT_OF(BUILTINS) ? &BUILTINS[index] : NULL;
}

const char *motes_builtin_name(size_t index) {
    const motes_builtin *kind = motes_builtin_at(index);
    return kind ? kind->definition->name : NULL;
}

motes_builtin_list motes_list_builtins(const char *quote) {
    motes_builtin_list list = {""};
    for (size_t k = 0, length = 0; motes_builtin_at(k) && length < sizeof list.text; ++k) {
        length += snprintf(list.text + length, sizeof list.text - length, "%s%s%s%s", k ? ", " : "",
                           quote, motes_builtin_name(k), quote);
    }
    return list;
}

motes_status motes_model_create_builtin(const char *name, motes_model **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE_POINTER(name);
    for (size_t k = 0; k < MOTES_COUNT_OF(BUILTINS); ++k) {
        if (strcmp(name, motes_builtin_name(k)) == 0) return create(&BUILTINS[k], out);
    }
    return motes_fail(MOTES_ERR_ARGUMENT, "no built-in model is named '%s'; there are %s", name,
                      motes_list_builtins("").text);
}
