/* Particles keep their bits in a program that is linked with -ffast-math, as this one is, and whose
 * threads therefore take subnormal numbers for zero. */
#include <motes/models.h>

#include <fenv.h>
#include <float.h>
#include <stdbool.h>
#include <stdio.h>

enum { THREADS = 2 };

static bool flushes_to_zero(void) {
    const volatile double tiny = DBL_TRUE_MIN;
    return !(tiny > 0);
}

/* States shrink from about 1 to about 1e-40, which is subnormal in float. Returns 0 on failure. */
static uint64_t hash_after_decay(void) {
    const double shrink = 1e-10, no_noise = 0, reading = 0;
    motes_options options;
    motes_options_defaults(&options, sizeof options);
    options.backend = MOTES_BACKEND_CPU;
    options.particle_count = 200000;
    options.threads = THREADS;
    motes_model *model = NULL;
    motes_filter *filter = NULL;
    uint64_t hash = 0;
    motes_status status = motes_model_create_linear(1, 0, 1, &model);
    if (!status) status = motes_model_set(model, "transition", &shrink, 1);
    if (!status) status = motes_model_set(model, "process_noise", &no_noise, 1);
    if (!status) status = motes_filter_create(model, &options, &filter);
    for (int step = 0; !status && step < 4; ++step)
        status = motes_filter_step(filter, NULL, &reading);
    if (!status) status = motes_filter_hash(filter, &hash);
    if (status) fprintf(stderr, "%s\n", motes_error_message());
    motes_filter_destroy(filter);
    motes_model_destroy(model);
    return hash;
}

int main(void) {
    /* The program starts OpenMP's threads itself, so they have its mode. */
    int flushing = 0;
#pragma omp parallel num_threads(THREADS) reduction(+ : flushing)
    flushing += flushes_to_zero();
    const uint64_t fast = hash_after_decay();
    const bool mode_is_kept = flushes_to_zero();

#pragma omp parallel num_threads(THREADS)
    fesetenv(FE_DFL_ENV);
    const uint64_t standard = hash_after_decay();
    return !(flushing > 0 && mode_is_kept && standard != 0 && fast == standard);
}
