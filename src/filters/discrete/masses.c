#include "filters/discrete/masses.h"

#include "base/memory.h"
#include "base/status.h"
#include "models/distribution.h"

#include <stdlib.h>

motes_status motes_masses_create(motes_masses *masses, size_t count) {
    const char *purpose = "a filter's probabilities";
    MOTES_TRY(motes_check_memory(2.0 * (double)count * sizeof(double), purpose));
    masses->count = count;
    masses->now = motes_allocate(count, sizeof(double), purpose);
    masses->next = motes_allocate(count, sizeof(double), purpose);
    return masses->now && masses->next ? MOTES_OK : MOTES_ERR_MEMORY;
}

void motes_masses_destroy(motes_masses *masses) {
    free(masses->now);
    free(masses->next);
}

void motes_masses_clear_next(motes_masses *masses) {
    memset(masses->next, 0, masses->count * sizeof(double));
}

double motes_masses_sum_next(const motes_masses *masses) {
    double sum = 0;
    for (size_t k = 0; k < masses->count; ++k) sum += masses->next[k];
    return sum;
}

void motes_masses_keep(motes_masses *masses, double sum) {
    for (size_t k = 0; k < masses->count; ++k) masses->now[k] = masses->next[k] / sum;
}

motes_status motes_masses_give_up(motes_masses *masses, motes_step *step, const char *cause) {
    for (size_t k = 0; k < masses->count; ++k) masses->now[k] = 1 / (double)masses->count;
    step->taken = true;
    step->log_likelihood = -INFINITY;
    return motes_fail(MOTES_ERR_DEGENERATE, "%s, so the belief is now uniform", cause);
}

motes_status motes_masses_propose(motes_masses *masses, const motes_belief *belief) {
    MOTES_REQUIRE(belief->probability_count == masses->count,
                  "the filter has %zu probabilities, and was given %zu", masses->count,
                  belief->probability_count);
    memcpy(masses->next, belief->probabilities, masses->count * sizeof(double));
    const double sum = motes_masses_sum_next(masses);
    MOTES_REQUIRE(motes_sums_to_one(sum, masses->count), "the probabilities sum to %.9g, not 1",
                  sum);
    return MOTES_OK;
}

motes_status motes_masses_read(const motes_masses *masses, double *probabilities, size_t count) {
    MOTES_REQUIRE(count == masses->count, "the filter has %zu probabilities, not %zu",
                  masses->count, count);
    memcpy(probabilities, masses->now, count * sizeof(double));
    return MOTES_OK;
}

motes_status motes_masses_transfer(motes_masses *masses, motes_archive *archive) {
    return archive->transfer(archive, masses->now, masses->count * sizeof(double));
}
