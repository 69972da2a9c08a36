/* Simulation: one state through a model's host code. */
#include "base/memory.h"
#include "base/status.h"
#include "models/blame.h"
#include "models/host.h"

#include <stdlib.h>

/* Results wait here, so that a call that fails leaves the caller's arrays alone. */
typedef struct simulation {
    motes_host host;
    double *state, *observation;
    motes_rng rng;
    const double *control;
} simulation;

static motes_status begin(simulation *run, const motes_model *model, uint64_t seed, uint64_t step,
                          const double *control) {
    const motes_host_code *code = model->definition.host;
    if (!code || !code->initial || !code->transition) {
        motes_fail(MOTES_ERR_UNSUPPORTED, "the model %s has no code to simulate",
                   model->definition.name);
        return MOTES_ERR_UNSUPPORTED;
    }
    run->rng = motes_rng_start((motes_noise){seed, step}, MOTES_FOR_SIMULATION, 0);
    run->control = control;
    run->state =
        motes_allocate((size_t)model->states + model->observations, sizeof(double), "a simulation");
    if (!run->state) return MOTES_ERR_MEMORY;
    run->observation = run->state + model->states;
    MOTES_TRY(motes_host_create(&run->host, model));
    return motes_host_bind(&run->host, step, control, NULL);
}

static motes_status explain(const simulation *run, motes_status status) {
    motes_blame blame;
    const motes_status made = motes_blame_create(&blame, run->host.model);
    if (made == MOTES_OK)
        motes_blame_model(&blame, status, run->rng.noise.epoch, run->control, NULL);
    motes_blame_destroy(&blame);
    return made == MOTES_OK ? status : made;
}

static motes_status end(simulation *run, motes_status status) {
    if (status != MOTES_OK && run->host.context) status = explain(run, status);
    motes_host_destroy(&run->host);
    free(run->state);
    return status;
}

static motes_status deliver_state(const simulation *run, double *state) {
    const size_t states = run->host.model->states;
    MOTES_TRY(motes_host_check(&run->host, run->state, states, "state"));
    memcpy(state, run->state, states * sizeof *state);
    return MOTES_OK;
}

motes_status motes_simulate_initial(const motes_model *model, uint64_t seed, double *state) {
    MOTES_REQUIRE_POINTER(model);
    MOTES_REQUIRE_POINTER(state);
    simulation run = {0};
    const motes_status status = begin(&run, model, seed, 0, NULL);
    if (status != MOTES_OK) return end(&run, status);
    run.host.code->initial(run.host.context, &run.rng, run.state);
    return end(&run, deliver_state(&run, state));
}

static motes_status advance(simulation *run, double *state, double *observation, double *reward) {
    const motes_model *model = run->host.model;
    const motes_host_code *code = run->host.code;
    const void *context = run->host.context;
    if (observation && model->observations > 0 && !code->observe) {
        return motes_fail(MOTES_ERR_UNSUPPORTED, "the model %s cannot draw an observation",
                          model->definition.name);
    }
    memcpy(run->state, state, model->states * sizeof *state);
    memcpy(run->observation, model->missing, model->observations * sizeof(double));
    code->transition(context, &run->rng, run->state);
    if (code->observe) code->observe(context, &run->rng, run->state, run->observation);
    const double earned =
        code->reward ? code->reward(context, state, run->state, run->observation) : 0;

    MOTES_TRY(deliver_state(run, state));
    if (observation) memcpy(observation, run->observation, model->observations * sizeof(double));
    if (reward) *reward = earned;
    return MOTES_OK;
}

static motes_status check_state(const motes_model *model, const double *state) {
    MOTES_TRY(motes_check_finite(state, model->states, "state"));
    MOTES_REQUIRE(model->discrete_states == 0 || (state[0] >= 0 && state[0] == floor(state[0]) &&
                                                  state[0] < model->discrete_states),
                  "the state is %g, not an index below %u", state[0], model->discrete_states);
    return MOTES_OK;
}

motes_status motes_simulate_step(const motes_model *model, uint64_t seed, uint64_t step,
                                 const double *control, double *state, double *observation,
                                 double *reward) {
    MOTES_REQUIRE_POINTER(model);
    MOTES_REQUIRE_POINTER(state);
    MOTES_REQUIRE(step >= 1 && step >> 56 == 0, "step must be at least 1 and below 2^56");
    MOTES_TRY(check_state(model, state));
    if (control) MOTES_TRY(motes_check_finite(control, model->controls, "control"));
    simulation run = {0};
    const motes_status status = begin(&run, model, seed, step, control);
    return end(&run, status == MOTES_OK ? advance(&run, state, observation, reward) : status);
}
