/* Filters of every family run at once on shared models, and give what they give alone. */
#include "base/status.h"

#include <motes/models.h>

#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { COPIES = 2, STEPS = 10 };
enum { GROWTH, LINEAR, DISCRETE, BINARY, MODELS };

typedef struct run {
    int model;
    motes_filter_kind filter;
    uint32_t threads;
    motes_status status;
    double mean, log_evidence;
} run;

static motes_model *models[MODELS];

static motes_status follow(run *self, motes_filter *filter) {
    const double control = 0, observation = self->model == DISCRETE ? 0 : 0.75;
    for (int step = 0; step < STEPS; ++step) {
        MOTES_TRY(motes_filter_step(filter, &control, &observation));
        MOTES_TRY(motes_filter_estimate(filter, &self->mean, NULL));
    }
    motes_diagnostics diagnostics = {.struct_size = sizeof diagnostics};
    MOTES_TRY(motes_filter_diagnostics(filter, &diagnostics));
    self->log_evidence = diagnostics.log_evidence;

    /* Each thread has a message of its own. */
    char own[32];
    snprintf(own, sizeof own, "%p", (void *)self);
    motes_fail(MOTES_ERR_CALLBACK, "%s", own);
    MOTES_TRY(motes_filter_step(filter, &control, &observation));
    return strcmp(motes_error_message(), own) == 0 ? MOTES_OK : MOTES_ERR_CALLBACK;
}

static void *perform(void *argument) {
    run *self = argument;
    motes_options options;
    motes_options_defaults(&options, sizeof options);
    options.filter = self->filter;
    options.backend = MOTES_BACKEND_CPU;
    options.threads = self->threads;
    options.particle_count = 40000;
    options.injection = self->threads > 1 ? MOTES_INJECT_FIXED : MOTES_INJECT_NONE;
    options.grid_lower[0] = -30, options.grid_upper[0] = 30, options.grid_cells[0] = 100;
    motes_filter *filter = NULL;
    self->status = motes_filter_create(models[self->model], &options, &filter);
    if (self->status == MOTES_OK) self->status = follow(self, filter);
    if (self->status != MOTES_OK) fprintf(stderr, "%s\n", motes_error_message());
    motes_filter_destroy(filter);
    return NULL;
}

#define RUN(of, kind, thread_count)                                                                \
    { .model = (of), .filter = (kind), .threads = (thread_count) }

int main(void) {
    if (motes_model_create_builtin("growth", &models[GROWTH]) ||
        motes_model_create_linear(1, 1, 1, &models[LINEAR]) ||
        motes_model_create_discrete(3, 1, 2, &models[DISCRETE]) ||
        motes_model_create_binary(1, &models[BINARY])) {
        return 1;
    }
    run alone[] = {RUN(GROWTH, MOTES_PARTICLE, 1),    RUN(GROWTH, MOTES_PARTICLE, 3),
                   RUN(GROWTH, MOTES_EKF, 1),         RUN(GROWTH, MOTES_UKF, 1),
                   RUN(GROWTH, MOTES_HISTOGRAM, 1),   RUN(LINEAR, MOTES_KALMAN, 1),
                   RUN(LINEAR, MOTES_PARTICLE, 2),    RUN(DISCRETE, MOTES_DISCRETE, 1),
                   RUN(DISCRETE, MOTES_REJECTION, 1), RUN(BINARY, MOTES_BINARY, 1)};
    enum { KINDS = MOTES_COUNT_OF(alone), RUNS = COPIES * KINDS };

    run together[RUNS];
    pthread_t threads[RUNS];
    for (size_t i = 0; i < RUNS; ++i) {
        together[i] = alone[i % KINDS];
        if (pthread_create(&threads[i], NULL, perform, &together[i]) != 0) return 1;
    }
    for (size_t i = 0; i < RUNS; ++i) pthread_join(threads[i], NULL);
    for (size_t i = 0; i < KINDS; ++i) perform(&alone[i]);

    int failures = 0;
    for (size_t i = 0; i < RUNS; ++i) {
        const run *a = &alone[i % KINDS], *b = &together[i];
        if (a->status || b->status || a->mean != b->mean || a->log_evidence != b->log_evidence) {
            fprintf(stderr, "run %zu failed, or differs from the same run alone\n", i % KINDS);
            ++failures;
        }
    }
    for (size_t i = 0; i < MODELS; ++i) motes_model_destroy(models[i]);
    return failures > 0;
}
