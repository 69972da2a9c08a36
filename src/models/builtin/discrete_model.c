/* The discrete model's settings, as dense arrays or as lists of entries. */
#include "base/memory.h"
#include "base/status.h"
#include "models/builtin/discrete_tables.h"
#include "models/distribution.h"

#include <motes/models.h>
#include <stdlib.h>

extern const motes_model_definition motes_discrete_definition;

enum { LARGEST_COUNT = 1 << 24, ENTRY_KEYS = 3 };
enum { STATE_COUNT, ACTION_COUNT, OBSERVATION_COUNT }; /* The model's first parameters. */

static const char *const DENSE_NAMES[] = {"transition", "observation", "initial_belief"};
static const char *const SPARSE_NAMES[] = {"transition_entries", "observation_entries"};

static uint32_t size_of(const motes_model *model, int which) {
    return (uint32_t)model->parameters[which];
}

static uint32_t rows_of(const motes_model *model, motes_distribution_kind kind) {
    return kind == MOTES_INITIAL_BELIEF ? 1 : size_of(model, ACTION_COUNT) * model->discrete_states;
}

static uint32_t outcomes_of(const motes_model *model, motes_distribution_kind kind) {
    return size_of(model, kind == MOTES_EMISSIONS ? OBSERVATION_COUNT : STATE_COUNT);
}

/* Frees `entries`. */
static motes_status store_entries(motes_model *model, motes_distribution_kind kind,
                                  const char *name, motes_entry *entries, size_t count) {
    const motes_status status =
        motes_distribution_store(model, kind, name, rows_of(model, kind), entries, count);
    free(entries);
    return status;
}

static motes_status check_probability(const double *values, size_t place, const char *name) {
    MOTES_REQUIRE(values[place] >= 0 && isfinite(values[place]),
                  "%s[%zu] is %g, which is not a probability", name, place, values[place]);
    return MOTES_OK;
}

/* Checks a list whose rows are `keys` indices, from `lowest` to below `limits`, and one value. */
static motes_status check_list(const double *values, size_t count, size_t keys, double lowest,
                               const uint32_t *limits, const char *name) {
    MOTES_REQUIRE(count % (keys + 1) == 0, "%s has rows of %zu values, and was given %zu values",
                  name, keys + 1, count);
    for (size_t row = 0; row < count / (keys + 1); ++row) {
        for (size_t column = 0; column < keys; ++column) {
            const double key = values[row * (keys + 1) + column];
            MOTES_REQUIRE(key >= lowest && key < limits[column] && key == (double)(int64_t)key,
                          "%s: row %zu has %g in column %zu, where an index below %u belongs", name,
                          row, key, column, limits[column]);
        }
    }
    return motes_check_finite(values, count, name);
}

static motes_status set_dense(motes_model *model, motes_distribution_kind kind,
                              const double *values, size_t count) {
    const char *name = DENSE_NAMES[kind];
    const size_t rows = rows_of(model, kind), outcomes = outcomes_of(model, kind);
    MOTES_REQUIRE(count == rows * outcomes, "%s must be %zu by %zu, and has %zu values", name, rows,
                  outcomes, count);
    size_t used = 0;
    for (size_t k = 0; k < count; ++k) {
        MOTES_TRY(check_probability(values, k, name));
        used += values[k] > 0;
    }
    motes_entry *entries = motes_allocate(used, sizeof *entries, name);
    if (!entries) return MOTES_ERR_MEMORY;
    for (size_t k = 0, next = 0; k < count; ++k) {
        if (values[k] == 0) continue;
        entries[next++] = (motes_entry){k / outcomes, k % outcomes, 0, values[k]};
    }
    return store_entries(model, kind, name, entries, used);
}

static motes_status set_sparse(motes_model *model, motes_distribution_kind kind,
                               const double *values, size_t count) {
    const char *name = SPARSE_NAMES[kind];
    const uint32_t states = model->discrete_states;
    const uint32_t limits[] = {size_of(model, ACTION_COUNT), states, outcomes_of(model, kind)};
    MOTES_TRY(check_list(values, count, ENTRY_KEYS, 0, limits, name));
    for (size_t k = ENTRY_KEYS; k < count; k += ENTRY_KEYS + 1) {
        MOTES_TRY(check_probability(values, k, name));
    }
    const size_t used = count / (ENTRY_KEYS + 1);
    motes_entry *entries = motes_allocate(used, sizeof *entries, name);
    if (!entries) return MOTES_ERR_MEMORY;
    for (size_t k = 0; k < used; ++k) {
        const double *row = values + k * (ENTRY_KEYS + 1);
        entries[k] =
            (motes_entry){(uint32_t)(row[0] * states + row[1]), (uint32_t)row[2], k, row[3]};
    }
    return store_entries(model, kind, name, entries, used);
}

static motes_status set_default(motes_model *model, motes_distribution_kind kind) {
    const uint32_t states = model->discrete_states;
    const uint32_t count = kind == MOTES_INITIAL_BELIEF ? states : rows_of(model, kind);
    motes_entry *entries = motes_allocate(count, sizeof *entries, DENSE_NAMES[kind]);
    if (!entries) return MOTES_ERR_MEMORY;
    for (uint32_t k = 0; k < count; ++k) {
        entries[k] = kind == MOTES_INITIAL_BELIEF
                         ? (motes_entry){0, k, 0, 1.0 / states}
                         : (motes_entry){k, kind == MOTES_TRANSITIONS ? k % states : 0, 0, 1};
    }
    return store_entries(model, kind, DENSE_NAMES[kind], entries, count);
}

static int compare_rewards(const void *first, const void *second) {
    return motes_compare_keys(first, second, MOTES_REWARD_RANK + 1);
}

/* Frees `rows`. */
static motes_status store_rewards(motes_model *model, double *rows, size_t count) {
    const size_t row_size = MOTES_REWARD_ROW * sizeof *rows;
    qsort(rows, count, row_size, compare_rewards);
    const motes_status status = motes_model_store_bytes(model, "rewards", rows, count * row_size);
    free(rows);
    return status;
}

static motes_status set_dense_rewards(motes_model *model, const double *values, size_t count) {
    const uint32_t actions = size_of(model, ACTION_COUNT), states = model->discrete_states;
    MOTES_REQUIRE(count == (size_t)actions * states, "reward must be %u by %u, and has %zu values",
                  actions, states, count);
    MOTES_TRY(motes_check_finite(values, count, "reward"));
    double *rows = motes_allocate(count, MOTES_REWARD_ROW * sizeof *rows, "reward");
    if (!rows) return MOTES_ERR_MEMORY;
    for (size_t k = 0; k < count; ++k) {
        const uint32_t action = k / states, state = k % states;
        const double row[MOTES_REWARD_ROW] = {action, state, -1, -1, 0, values[k]};
        memcpy(rows + k * MOTES_REWARD_ROW, row, sizeof row);
    }
    return store_rewards(model, rows, count);
}

static motes_status set_sparse_rewards(motes_model *model, const double *values, size_t count) {
    const uint32_t limits[] = {size_of(model, ACTION_COUNT), model->discrete_states,
                               model->discrete_states, size_of(model, OBSERVATION_COUNT)};
    MOTES_TRY(check_list(values, count, MOTES_REWARD_KEYS, -1, limits, "reward_entries"));
    const size_t used = count / (MOTES_REWARD_KEYS + 1);
    double *rows = motes_allocate(used, MOTES_REWARD_ROW * sizeof *rows, "reward_entries");
    if (!rows) return MOTES_ERR_MEMORY;
    for (size_t k = 0; k < used; ++k) {
        const double *entry = values + k * (MOTES_REWARD_KEYS + 1);
        double *row = rows + k * MOTES_REWARD_ROW;
        memcpy(row, entry, MOTES_REWARD_KEYS * sizeof *row);
        row[MOTES_REWARD_RANK] = (double)k;
        row[MOTES_REWARD_VALUE] = entry[MOTES_REWARD_KEYS];
    }
    return store_rewards(model, rows, used);
}

static motes_status set(motes_model *model, const char *name, const double *values, size_t count) {
    for (motes_distribution_kind kind = 0; kind < MOTES_DISTRIBUTIONS; ++kind) {
        if (strcmp(name, DENSE_NAMES[kind]) == 0) return set_dense(model, kind, values, count);
        if (kind < MOTES_COUNT_OF(SPARSE_NAMES) && strcmp(name, SPARSE_NAMES[kind]) == 0) {
            return set_sparse(model, kind, values, count);
        }
    }
    if (strcmp(name, "reward") == 0) return set_dense_rewards(model, values, count);
    if (strcmp(name, "reward_entries") == 0) return set_sparse_rewards(model, values, count);
    MOTES_REQUIRE(strcmp(name, "discount") == 0,
                  "the model discrete has no setting '%s'; it has transition, observation, reward, "
                  "each of those with _entries, initial_belief, discount",
                  name);
    MOTES_REQUIRE(count == 1 && values[0] >= 0 && values[0] <= 1,
                  "discount must be one number from 0 to 1");
    return motes_model_store(model, name, values, count);
}

static motes_status equip(motes_model *model, size_t states, size_t actions, size_t observations) {
    static const motes_model_hooks hooks = {.set = set};
    model->structure = MOTES_DISCRETE_MODEL;
    model->hooks = &hooks;
    model->discrete_states = (uint32_t)states;
    model->parameters[STATE_COUNT] = (double)states;
    model->parameters[ACTION_COUNT] = (double)actions;
    model->parameters[OBSERVATION_COUNT] = (double)observations;
    for (motes_distribution_kind kind = 0; kind < MOTES_DISTRIBUTIONS; ++kind) {
        MOTES_TRY(set_default(model, kind));
    }
    return set_sparse_rewards(model, NULL, 0);
}

motes_status motes_model_create_discrete(size_t states, size_t actions, size_t observations,
                                         motes_model **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    const size_t sizes[] = {states, actions, observations};
    for (size_t k = 0; k < MOTES_COUNT_OF(sizes); ++k) {
        MOTES_REQUIRE(sizes[k] >= 1 && sizes[k] <= LARGEST_COUNT,
                      "a discrete model has 1 to %d states, actions and observations, not %zu, %zu "
                      "and %zu",
                      LARGEST_COUNT, states, actions, observations);
    }
    const double rows = (double)states * (double)actions;
    MOTES_REQUIRE(rows < 0x1p31, "a discrete model has under 2^31 pairs of a state and an action");
    MOTES_TRY(motes_check_memory(3 * rows * sizeof(motes_entry), "a discrete model"));
    MOTES_TRY(motes_model_create(&motes_discrete_definition, out));
    return motes_model_finish(equip(*out, states, actions, observations), out);
}
