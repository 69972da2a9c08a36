/* The binary model, and how it is simulated. */
#include "base/memory.h"
#include "base/status.h"
#include "models/builtin/binary.h"
#include "models/model.h"

#include <motes/models.h>

static const char *bind(void *context, const motes_inputs *inputs) {
    *(motes_inputs *)context = *inputs;
    return NULL;
}

static bool happens(motes_rng *rng, double probability) {
    return motes_to_uniform_f64(motes_rng_word(rng)) < probability;
}

static void initial(const void *context, motes_rng *rng, double *cells) {
    const motes_inputs *inputs = context;
    for (size_t k = 0; k < inputs->states; ++k) {
        cells[k] = happens(rng, motes_binary_prior(inputs->tables, k));
    }
}

static void stay(const void *context, motes_rng *rng, double *cells) {
    (void)context, (void)rng, (void)cells;
}

/* Reads each cell as true or false, and gives what that reading alone makes of the prior. */
static void observe(const void *context, motes_rng *rng, const double *cells, double *observation) {
    const motes_inputs *inputs = context;
    const double accuracy = inputs->parameters[0];
    for (size_t k = 0; k < inputs->states; ++k) {
        const bool reads_true = (cells[k] != 0) == happens(rng, accuracy);
        const double if_true = reads_true ? accuracy : 1 - accuracy;
        const double prior = motes_binary_prior(inputs->tables, k);
        observation[k] = prior * if_true / (prior * if_true + (1 - prior) * (1 - if_true));
    }
}

static motes_status set(motes_model *model, const char *name, const double *values, size_t count) {
    if (strcmp(name, "prior") == 0) {
        MOTES_REQUIRE(count == 1 || count == model->states,
                      "prior must have 1 or %u values, and has %zu", model->states, count);
        for (size_t k = 0; k < count; ++k) {
            MOTES_REQUIRE(values[k] > 0 && values[k] < 1,
                          "prior[%zu] is %g, not strictly between 0 and 1", k, values[k]);
        }
    } else if (strcmp(name, "sensor_accuracy") == 0) {
        MOTES_REQUIRE(count == 1 && values[0] >= 0 && values[0] <= 1,
                      "sensor_accuracy must be one number from 0 to 1");
    }
    return motes_model_store(model, name, values, count);
}

motes_status motes_model_create_binary(size_t cells, motes_model **out) {
    static const motes_parameter_definition parameters[] = {{"sensor_accuracy", 0.9}, {0}};
    static const motes_table_definition tables[] = {{"prior", sizeof(double), true, true}, {0}};
    static const motes_model_hooks hooks = {.set = set};
    static const motes_host_code host = {.context_size = sizeof(motes_inputs),
                                         .bind = bind,
                                         .initial = initial,
                                         .transition = stay,
                                         .observe = observe};
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE(cells >= 1 && cells <= INT32_MAX, "a binary model has 1 to %d cells, not %zu",
                  INT32_MAX, cells);
    MOTES_TRY(motes_check_memory(4.0 * (double)cells * sizeof(double), "a binary model"));
    const motes_model_definition definition = {.abi = MOTES_MODEL_ABI,
                                               .name = "binary",
                                               .states = (uint32_t)cells,
                                               .observations = (uint32_t)cells,
                                               .parameters = parameters,
                                               .tables = tables,
                                               .host = &host};
    MOTES_TRY(motes_model_assemble(&definition, &hooks, NULL, out));
    (*out)->structure = MOTES_BINARY_MODEL;
    return motes_model_finish(set(*out, "prior", &(double){0.5}, 1), out);
}
