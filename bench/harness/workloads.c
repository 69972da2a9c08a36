/* The list of workloads, and those whose inputs come from simulating their model. */
#include "bench/harness/script.h"

#include "base/status.h"

#include <math.h>
#include <motes/models.h>
#include <string.h>

static motes_status write_growth(motes_script *script) {
    MOTES_TRY(motes_model_create_builtin("growth", &script->owned_model));
    return motes_script_simulate(script);
}

/* Two filters' answers differ by about the belief's deviation over the root of the effective sample
 * size: some 5 / sqrt(N) deviations here. A rare observation leaves few particles that count, so
 * only most of the steps need agree. */
static bool check_growth(const motes_script *script, motes_answers answers, motes_answers ours) {
    (void)script;
    uint64_t agreeing = 0;
    for (uint64_t step = 0; step < answers.steps; ++step) {
        const double *theirs = answers.estimates + 2 * step, *our = ours.estimates + 2 * step;
        const double deviation = sqrt(our[1]);
        const double tolerance = 20 * deviation / sqrt((double)answers.particles);
        agreeing +=
            fabs(theirs[0] - our[0]) <= tolerance && fabs(sqrt(theirs[1]) - deviation) <= tolerance;
    }
    return 3 * agreeing >= 2 * answers.steps;
}

/* Each observation lies so far beyond the particles that the nearest takes all the weight. */
static motes_status write_peaked_growth(motes_script *script) {
    MOTES_TRY(motes_model_create_builtin("growth", &script->owned_model));
    MOTES_TRY(motes_script_allocate(script, 1));
    script->observations[0] = 1e5;
    return MOTES_OK;
}

/* Now and then two particles tie. */
static bool check_peaked(const motes_script *script, motes_answers answers, motes_answers ours) {
    (void)script, (void)ours;
    uint64_t peaked = 0;
    for (uint64_t step = 0; step < answers.steps; ++step)
        peaked += answers.estimates[2 * step + 1] < 1e-6;
    return 10 * peaked >= 9 * answers.steps;
}

static motes_status write_resampling(motes_script *script) {
    MOTES_TRY(motes_model_create_external(1, sizeof(float), &script->owned_model));
    return motes_script_allocate(script, 1);
}

const double motes_bench_transition[] = {1, 0, 0.1, 0, 0, 1, 0, 0.1, 0, 0, 1, 0, 0, 0, 0, 1};

static motes_status write_kalman(motes_script *script) {
    MOTES_TRY(motes_model_create_linear(4, 0, 2, &script->owned_model));
    MOTES_TRY(motes_model_set(script->owned_model, "transition", motes_bench_transition,
                              MOTES_COUNT_OF(motes_bench_transition)));
    return motes_script_simulate(script);
}

static bool check_exact(const motes_script *script, motes_answers answers, motes_answers ours) {
    for (size_t k = 0; k < motes_script_estimate_size(script); ++k) {
        const double tolerance = 1e-8 * (1 + fabs(ours.estimates[k]));
        if (!(fabs(answers.estimates[k] - ours.estimates[k]) <= tolerance)) return false;
    }
    return true;
}

#define BY_STEP(function) .check = (function), .is_checked_by_step = true

static const motes_workload workloads[] = {
    {"growth", .nominal_seconds = 3e-9, .most_particles = 100000000, .write = write_growth,
     BY_STEP(check_growth)},
    {"growth-peaked", .nominal_seconds = 3e-9, .most_particles = 10000000,
     .write = write_peaked_growth, BY_STEP(check_peaked)},
    {"laser", .nominal_seconds = 40e-9, .most_particles = 100000000,
     .write = motes_script_spread_laser, BY_STEP(motes_drive_check)},
    {"laser-converged", .nominal_seconds = 40e-9, .most_particles = 100000000,
     .write = motes_script_converged_laser, BY_STEP(motes_drive_check)},
    {"beam", .nominal_seconds = 10e-6, .most_particles = 100000000, .write = motes_script_beam,
     BY_STEP(motes_drive_check)},
    {"resample", .resamples_only = true, .nominal_seconds = 3e-9, .most_particles = 10000000,
     .write = write_resampling},
    {"kalman", .filter = MOTES_KALMAN, .nominal_seconds = 1e-6, .write = write_kalman,
     .check = check_exact}};

const motes_workload *motes_workload_at(size_t index) {
    return index < MOTES_COUNT_OF(workloads) ? &workloads[index] : NULL;
}

const motes_workload *motes_workload_named(const char *name) {
    for (size_t k = 0; k < MOTES_COUNT_OF(workloads); ++k) {
        if (strcmp(workloads[k].name, name) == 0) return &workloads[k];
    }
    return NULL;
}
