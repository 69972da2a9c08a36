#include "models/blame.h"

#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>

enum { DRAWS = 32, MOST_LISTED = 12 };

/* Where a run goes wrong first, in the order of a step. */
typedef enum fault { IN_BINDING, IN_INITIAL, IN_TRANSITION, IN_LIKELIHOOD, NOWHERE } fault;

motes_status motes_blame_create(motes_blame *blame, const motes_model *model) {
    *blame = (motes_blame){.model = model};
    if (!motes_model_is_examinable(model)) return MOTES_OK;
    const char *purpose = "a model's context";
    blame->context = motes_allocate(1, model->definition.host->context_size, purpose);
    blame->parameters =
        motes_allocate(model->parameter_count + model->states, sizeof(double), purpose);
    return blame->context && blame->parameters ? MOTES_OK : MOTES_ERR_MEMORY;
}

void motes_blame_destroy(motes_blame *blame) {
    free(blame->context);
    free(blame->parameters);
}

static bool is_finite(const double *state, size_t count) {
    for (size_t k = 0; k < count; ++k) {
        if (!isfinite(state[k])) return false;
    }
    return true;
}

/* Follows one draw through the parts that come before `limit`, which it returns if they work. */
static fault follow(const motes_blame *blame, uint32_t draw, fault limit) {
    const motes_model *model = blame->model;
    const motes_host_code *code = model->definition.host;
    double *state = blame->parameters + model->parameter_count;
    motes_rng rng = motes_rng_start((motes_noise){0, 0}, MOTES_FOR_SIMULATION, draw);
    code->initial(blame->context, &rng, state);
    if (!is_finite(state, model->states)) return IN_INITIAL;
    if (limit == IN_TRANSITION) return limit;
    code->transition(blame->context, &rng, state);
    if (!is_finite(state, model->states)) return IN_TRANSITION;
    if (limit == IN_LIKELIHOOD) return limit;
    return code->log_likelihood(blame->context, state) < INFINITY ? NOWHERE : IN_LIKELIHOOD;
}

static fault find_fault(const motes_blame *blame, const motes_inputs *inputs, fault limit) {
    if (blame->model->definition.host->bind(blame->context, inputs)) return IN_BINDING;
    for (uint32_t draw = 0; draw < DRAWS && limit > IN_INITIAL; ++draw) {
        limit = follow(blame, draw, limit);
    }
    return limit;
}

/* The first parameter whose default mends `found`; `parameter_count` if none does. */
static size_t find_culprit(const motes_blame *blame, motes_inputs inputs, fault found) {
    const motes_model *model = blame->model;
    inputs.parameters = blame->parameters;
    for (size_t k = 0; k < model->parameter_count; ++k) {
        const double value = model->parameters[k], usual = model->definition.parameters[k].value;
        /* It may be a size that must match a table, which another value would overrun. */
        const bool may_be_size = model->table_count > 0 && value > 0;
        if (value == usual || may_be_size) continue;
        memcpy(blame->parameters, model->parameters, model->parameter_count * sizeof(double));
        blame->parameters[k] = usual;
        if (find_fault(blame, &inputs, found + 1) > found) return k;
    }
    return model->parameter_count;
}

/* Those that were changed come first. */
static void list_parameters(const motes_model *model, motes_status status) {
    size_t listed = 0;
    for (int changed = 1; changed >= 0; --changed) {
        for (size_t k = 0; k < model->parameter_count && listed < MOST_LISTED; ++k) {
            const motes_parameter_definition *parameter = &model->definition.parameters[k];
            if ((model->parameters[k] != parameter->value) != changed) continue;
            motes_fail(status, "%s%s%s = %g", motes_error_message(),
                       listed++ ? ", " : "; check the range of its parameters: ", parameter->name,
                       model->parameters[k]);
        }
    }
    if (listed < model->parameter_count) motes_fail(status, "%s, ...", motes_error_message());
}

motes_status motes_blame_model(const motes_blame *blame, motes_status status, uint64_t step,
                               const double *control, const double *observation) {
    static const char *const PARTS[] = {[IN_INITIAL] = "initial()",
                                        [IN_TRANSITION] = "transition()",
                                        [IN_LIKELIHOOD] = "log_likelihood()"};
    const bool is_numeric = status == MOTES_ERR_NUMERIC;
    const bool may_be_model =
        is_numeric || status == MOTES_ERR_DEGENERATE || status == MOTES_ERR_ARGUMENT;
    if (!may_be_model || !blame->context) return status;

    const motes_model *model = blame->model;
    const motes_inputs inputs = motes_model_inputs(model, step, control, observation);
    /* Only the parts that a filter would have run on these inputs. */
    const fault limit = observation ? NOWHERE : step > 0 ? IN_LIKELIHOOD : IN_TRANSITION;
    const fault found = find_fault(blame, &inputs, limit);
    const bool in_function = found > IN_BINDING && found < limit;
    if (in_function) {
        motes_fail(status, "%s; the model's %s gives NaN or infinity", motes_error_message(),
                   PARTS[found]);
    }
    const size_t k = found < limit ? find_culprit(blame, inputs, found) : model->parameter_count;
    if (k < model->parameter_count) {
        const motes_parameter_definition *culprit = &model->definition.parameters[k];
        return motes_fail(status, "%s; the cause is %s = %g, since its default of %g works",
                          motes_error_message(), culprit->name, model->parameters[k],
                          culprit->value);
    }
    if (in_function || is_numeric) list_parameters(model, status);
    return status;
}
