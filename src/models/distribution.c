#include "models/distribution.h"

#include "base/memory.h"
#include "base/status.h"

#include <stdlib.h>

enum { PROBABILITIES, OUTCOMES, STARTS, THRESHOLDS, PARTS };

motes_distribution motes_distribution_of(const motes_model *model, motes_distribution_kind kind) {
    const motes_table_view *parts = model->tables + kind * PARTS;
    return (motes_distribution){parts[PROBABILITIES].host, parts[OUTCOMES].host,
                                parts[STARTS].host};
}

static int compare_entries(const void *first, const void *second) {
    const motes_entry *a = first, *b = second;
    if (a->row != b->row) return a->row < b->row ? -1 : 1;
    if (a->outcome != b->outcome) return a->outcome < b->outcome ? -1 : 1;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

/* Sorts the entries, drops zeros and those that are overridden, and returns how many are left. */
static size_t tidy(motes_entry *entries, size_t count) {
    bool sorted = true;
    for (size_t k = 1; k < count && sorted; ++k) {
        sorted = compare_entries(&entries[k - 1], &entries[k]) < 0;
    }
    if (!sorted) qsort(entries, count, sizeof *entries, compare_entries);
    size_t kept = 0;
    for (size_t k = 0; k < count; ++k) {
        const bool overridden = k + 1 < count && entries[k + 1].row == entries[k].row &&
                                entries[k + 1].outcome == entries[k].outcome;
        if (!overridden && entries[k].probability > 0) entries[kept++] = entries[k];
    }
    return kept;
}

static motes_status refuse_sum(const motes_model *model, motes_distribution_kind kind,
                               const char *name, uint32_t row, double sum) {
    if (kind == MOTES_INITIAL_BELIEF) {
        return motes_fail(MOTES_ERR_ARGUMENT, "%s sums to %.9g, not 1", name, sum);
    }
    return motes_fail(MOTES_ERR_ARGUMENT,
                      "%s: the probabilities for action %u and state %u sum to %.9g, not 1", name,
                      row / model->discrete_states, row % model->discrete_states, sum);
}

static motes_status fill(const motes_model *model, motes_distribution_kind kind, const char *name,
                         uint32_t rows, const motes_entry *entries, size_t count, void **parts) {
    double *probabilities = parts[PROBABILITIES];
    uint32_t *outcomes = parts[OUTCOMES], *starts = parts[STARTS], *thresholds = parts[THRESHOLDS];
    for (uint32_t row = 0, end = 0; row < rows; ++row) {
        double sum = 0, before = 0;
        for (; end < count && entries[end].row == row; ++end) sum += entries[end].probability;
        if (!motes_sums_to_one(sum, end - starts[row])) {
            return refuse_sum(model, kind, name, row, sum);
        }
        for (uint32_t k = starts[row]; k < end; ++k) {
            probabilities[k] = entries[k].probability / sum;
            outcomes[k] = entries[k].outcome;
            thresholds[k] = (uint32_t)fmin(before * 0x1p32, UINT32_MAX);
            before += probabilities[k];
        }
        starts[row + 1] = end;
    }
    return MOTES_OK;
}

motes_status motes_distribution_store(motes_model *model, motes_distribution_kind kind,
                                      const char *name, uint32_t rows, motes_entry *entries,
                                      size_t count) {
    count = tidy(entries, count);
    MOTES_REQUIRE(count < UINT32_MAX, "%s has %zu entries, and must have under 2^32", name, count);
    const size_t first = kind * PARTS, lengths[PARTS] = {count, count, (size_t)rows + 1, count};
    void *parts[PARTS];
    motes_status status = MOTES_OK;
    for (size_t k = 0; k < PARTS; ++k) {
        parts[k] = motes_allocate(lengths[k] + MOTES_TABLE_PADDING,
                                  model->definition.tables[first + k].element_size, name);
        if (!parts[k]) status = MOTES_ERR_MEMORY;
    }
    if (status == MOTES_OK) status = fill(model, kind, name, rows, entries, count, parts);
    for (size_t k = 0; k < PARTS; ++k) {
        if (status == MOTES_OK) {
            motes_model_adopt_table(model, first + k, parts[k], lengths[k]);
        } else {
            free(parts[k]);
        }
    }
    return status;
}
