/* The model of a caller's own loop: a shape, and no code. */
#include "base/memory.h"
#include "base/status.h"
#include "models/model.h"

#include <motes/models.h>
#include <stdlib.h>

static const motes_model_hooks HOOKS = {.destroy = free};

motes_status motes_model_create_external(size_t states, size_t value_size, motes_model **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE(states >= 1 && states <= INT32_MAX, "states is %zu, not between 1 and 2^31 - 1",
                  states);
    MOTES_REQUIRE(value_size == sizeof(float) || value_size == sizeof(double),
                  "value_size is %zu, not 4 for float or 8 for double", value_size);
    motes_particle_code *code = motes_allocate(1, sizeof *code, "a model");
    if (!code) return MOTES_ERR_MEMORY;
    code->value_size = (uint32_t)value_size;
    code->rows[MOTES_SAMPLED] = (uint32_t)states;

    const motes_model_definition definition = {
        .abi = MOTES_MODEL_ABI, .name = "external", .states = (uint32_t)states, .particles = code};
    return motes_model_assemble(&definition, &HOOKS, code, out);
}
