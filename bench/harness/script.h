/* A workload's inputs, made before any timing and shared by all who run it. */
#ifndef MOTES_BENCH_HARNESS_SCRIPT_H
#define MOTES_BENCH_HARNESS_SCRIPT_H

#include <motes/localize.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The robot drives a circle, and so sees the same scans on each lap. */
enum { MOTES_BENCH_BEAMS = 60, MOTES_BENCH_LAP = 24 };

/* The laser workloads in plain terms, for filters that have models of their own. */
typedef struct motes_bench_drive {
    motes_map *map;
    motes_localizer_options options;
    bool spread; /* Particles start anywhere in free space; otherwise around the robot. */
    double start_deviation; /* Of x, y and yaw alike, around poses[0]. */
    double power;           /* To which a scan's likelihood is raised. */
    double odometry[3];     /* Of every step: the new pose in the frame of the old. */
    double first_bearing, bearing_increment, range_max;
    double poses[MOTES_BENCH_LAP][3];                  /* The true ones, before each step. */
    double ranges[MOTES_BENCH_LAP][MOTES_BENCH_BEAMS]; /* As seen after each step. */
} motes_bench_drive;

/* Of `kalman`: constant velocity in a plane. Other matrices are the identity; it starts at 0. */
extern const double motes_bench_transition[16];

typedef struct motes_workload motes_workload;

typedef struct motes_script {
    const motes_workload *workload;
    uint64_t seed;
    uint64_t measured_steps; /* Up to the end of the timing. */
    uint64_t steps;          /* In all. */
    const motes_model *model;
    motes_model *owned_model; /* `model`, unless the workload lends it. */
    motes_model_info sizes;
    uint64_t period; /* Rows of the next two, after which they repeat. */
    double *controls, *observations;
    motes_bench_drive *drive; /* NULL unless there is a laser. */
} motes_script;

/* What a filter estimated: for each of `steps`, the mean and then the covariance. */
typedef struct motes_answers {
    uint64_t particles, steps;
    const double *estimates;
} motes_answers;

struct motes_workload {
    const char *name;
    motes_filter_kind filter;
    bool resamples_only;
    bool is_checked_by_step; /* Otherwise `check` sees the last step alone. */
    /* Rough seconds for one particle's step on one thread. It only chooses the number of steps. */
    double nominal_seconds;
    uint64_t most_particles; /* Unless the user asks for more. */
    /* Fills in a script from its first four members. Free it even after a failure. */
    motes_status (*write)(motes_script *script);
    /* Whether `answers` are right, where `ours` are those of Motes. May be NULL. */
    bool (*check)(const motes_script *script, motes_answers answers, motes_answers ours);
};

/* The built-in workloads, counted from 0; NULL past the last. */
const motes_workload *motes_workload_at(size_t index);
/* NULL if there is no such one. */
const motes_workload *motes_workload_named(const char *name);

void motes_script_free(motes_script *script);

/* Spares the division where it can, which would show beside a Kalman step. */
static inline uint64_t motes_script_row(const motes_script *script, uint64_t step) {
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a script has at least one row.
    return step < script->period ? step : step % script->period;
}

static inline double *motes_script_control(const motes_script *script, uint64_t step) {
    return script->controls + motes_script_row(script, step) * script->sizes.controls;
}

static inline double *motes_script_observation(const motes_script *script, uint64_t step) {
    return script->observations + motes_script_row(script, step) * script->sizes.observations;
}

static inline size_t motes_script_estimate_size(const motes_script *script) {
    return (size_t)script->sizes.states * (script->sizes.states + 1);
}

/* For the workloads, once the script has a model. The first makes `period` rows of zeros. */
motes_status motes_script_allocate(motes_script *script, uint64_t period);
motes_status motes_script_simulate(motes_script *script);

/* ---- drive.c ---- */
motes_status motes_script_spread_laser(motes_script *script);
motes_status motes_script_converged_laser(motes_script *script);
motes_status motes_script_beam(motes_script *script);
bool motes_drive_check(const motes_script *script, motes_answers answers, motes_answers ours);

#ifdef __cplusplus
}
#endif
#endif
