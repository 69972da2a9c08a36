#include "filters/discrete/masses.h"

#include "base/memory.h"
#include "base/status.h"
#include "models/distribution.h"

#include <stdlib.h>

motes_status motes_masses_create(motes_masses *masses, size_t count) {
    const char *purpose = "a filter's probabilities";
    MOTES_TRY(motes_check_memory(4.0 * (double)count * sizeof(double), purpose));
    double *block = motes_allocate(count, 4 * sizeof *block, purpose);
    if (!block) return MOTES_ERR_MEMORY;
    *masses = (motes_masses){
        count, {block, block + count, false}, {block + 2 * count, block + 3 * count, false}};
    return MOTES_OK;
}

void motes_masses_destroy(motes_masses *masses) { free(masses->now.values); }

static void clear_levels(motes_mass_array *array, size_t count) {
    if (array->is_deep) memset(array->levels, 0, count * sizeof(double));
    array->is_deep = false;
}

void motes_mass_clear(motes_mass_array *array, size_t count) {
    memset(array->values, 0, count * sizeof(double));
    clear_levels(array, count);
}

void motes_masses_clear_next(motes_masses *masses) {
    motes_mass_clear(&masses->next, masses->count);
}

motes_deep_mass motes_masses_sum_next(const motes_masses *masses) {
    const motes_mass_array *next = &masses->next;
    motes_deep_mass sum = {0, 0};
    if (next->is_deep) {
        for (size_t k = 0; k < masses->count; ++k)
            sum = motes_deep_sum(sum, motes_mass_get(next, k));
    } else {
        for (size_t k = 0; k < masses->count; ++k) sum.value += next->values[k];
    }
    return motes_deep_settle(sum);
}

static void settle(motes_mass_array *array, size_t count) {
    array->is_deep = false;
    for (size_t k = 0; k < count; ++k)
        motes_mass_set(array, k, motes_deep_settle(motes_mass_get(array, k)));
}

/* Returns whether any quotient is too small for level 0. Integers let the loop vectorise: the sign
 * of a difference of bits tells which of two positive numbers is smaller. */
static bool divide(double *restrict to, const double *restrict from, double sum, size_t count) {
    const uint64_t least = motes_to_bits_f64(MOTES_LEVEL);
    uint64_t signs = 0;
    for (size_t k = 0; k < count; ++k) {
        to[k] = from[k] / sum;
        const uint64_t bits = motes_to_bits_f64(to[k]);
        signs |= (bits - least) & (0 - bits);
    }
    return signs >> 63;
}

void motes_masses_keep(motes_masses *masses, motes_deep_mass sum) {
    motes_mass_array *now = &masses->now, *next = &masses->next;
    clear_levels(now, masses->count);
    if (!next->is_deep && sum.level == 0) {
        if (divide(now->values, next->values, sum.value, masses->count)) settle(now, masses->count);
        return;
    }
    for (size_t k = 0; k < masses->count; ++k) {
        const motes_deep_mass mass = motes_deep_settle(motes_mass_get(next, k));
        const motes_deep_mass share = {mass.value / sum.value, mass.level - sum.level};
        motes_mass_set(now, k, motes_deep_settle(share));
    }
}

motes_status motes_masses_give_up(motes_masses *masses, motes_step *step, const char *cause) {
    clear_levels(&masses->now, masses->count);
    for (size_t k = 0; k < masses->count; ++k) masses->now.values[k] = 1 / (double)masses->count;
    step->taken = true;
    step->log_likelihood = -INFINITY;
    return motes_fail(MOTES_ERR_DEGENERATE, "%s, so the belief is now uniform", cause);
}

motes_status motes_masses_propose(motes_masses *masses, const motes_belief *belief) {
    MOTES_REQUIRE(belief->probability_count == masses->count,
                  "the filter has %zu probabilities, and was given %zu", masses->count,
                  belief->probability_count);
    clear_levels(&masses->next, masses->count);
    memcpy(masses->next.values, belief->probabilities, masses->count * sizeof(double));
    const double sum = motes_deep_at(motes_masses_sum_next(masses), 0);
    MOTES_REQUIRE(motes_sums_to_one(sum, masses->count), "the probabilities sum to %.9g, not 1",
                  sum);
    return MOTES_OK;
}

const double *motes_masses_plain(motes_masses *masses) {
    if (!masses->now.is_deep) return masses->now.values;
    for (size_t k = 0; k < masses->count; ++k)
        masses->next.values[k] = motes_deep_at(motes_mass_get(&masses->now, k), 0);
    return masses->next.values;
}

motes_status motes_masses_read(motes_masses *masses, double *probabilities, size_t count) {
    MOTES_REQUIRE(count == masses->count, "the filter has %zu probabilities, not %zu",
                  masses->count, count);
    memcpy(probabilities, motes_masses_plain(masses), count * sizeof(double));
    return MOTES_OK;
}

motes_status motes_masses_transfer(motes_masses *masses, motes_archive *archive) {
    static const double plain = 0;
    motes_mass_array *now = &masses->now;
    archive->scope = "masses.";
    if (motes_archive_is_loading(archive)) now->is_deep = true; /* Also if the reading fails. */
    MOTES_KEEP(archive, "values", now->values, masses->count);
    if (now->is_deep || !motes_archive_is_saving(archive))
        motes_archive_keep(archive, MOTES_VALUES("levels", now->levels, masses->count, &plain));
    if (motes_archive_is_loading(archive)) settle(now, masses->count);
    return archive->status;
}
