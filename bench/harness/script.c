#include "bench/harness/script.h"

#include "base/memory.h"
#include "base/status.h"

#include <stdlib.h>

motes_status motes_script_allocate(motes_script *script, uint64_t period) {
    const char *purpose = "the workload's inputs";
    if (script->owned_model) script->model = script->owned_model;
    script->sizes.struct_size = sizeof script->sizes;
    MOTES_TRY(motes_model_describe(script->model, &script->sizes));
    const size_t control = script->sizes.controls * sizeof(double);
    const size_t observation = script->sizes.observations * sizeof(double);
    MOTES_TRY(motes_check_memory((double)period * (double)(control + observation), purpose));
    script->period = period;
    script->controls = motes_allocate(period, control, purpose);
    script->observations = motes_allocate(period, observation, purpose);
    return script->controls && script->observations ? MOTES_OK : MOTES_ERR_MEMORY;
}

motes_status motes_script_simulate(motes_script *script) {
    MOTES_TRY(motes_script_allocate(script, script->steps));
    double *state = motes_allocate(script->sizes.states, sizeof *state, "a state");
    if (!state) return MOTES_ERR_MEMORY;
    motes_status status = motes_simulate_initial(script->model, script->seed, state);
    for (uint64_t step = 0; step < script->steps && status == MOTES_OK; ++step) {
        status = motes_simulate_step(script->model, script->seed, step + 1,
                                     motes_script_control(script, step), state,
                                     motes_script_observation(script, step), NULL);
    }
    free(state);
    return status;
}

void motes_script_free(motes_script *script) {
    motes_model_destroy(script->owned_model);
    if (script->drive) motes_map_destroy(script->drive->map);
    free(script->drive);
    free(script->controls);
    free(script->observations);
}
