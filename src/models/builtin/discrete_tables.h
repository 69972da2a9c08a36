/* The tables of the discrete model. */
#ifndef MOTES_MODELS_BUILTIN_DISCRETE_TABLES_H
#define MOTES_MODELS_BUILTIN_DISCRETE_TABLES_H

#include <motes/detail/compiler.h>

/* Probability distributions as sparse rows. Row r has the entries from starts[r] to starts[r + 1],
 * at least one, by rising outcome. An entry's threshold is 2^32 times the sum before it. */
#define MOTES_DISTRIBUTION_TABLES(X, name)                                                         \
    X(double, name##_probabilities)                                                                \
    X(uint32_t, name##_outcomes)                                                                   \
    X(uint32_t, name##_starts)                                                                     \
    X(uint32_t, name##_thresholds)

/* The first two have a row for each action and state, the state running fastest. */
#define MOTES_DISCRETE_TABLES(X)                                                                   \
    MOTES_DISTRIBUTION_TABLES(X, transition)                                                       \
    MOTES_DISTRIBUTION_TABLES(X, observation)                                                      \
    MOTES_DISTRIBUTION_TABLES(X, initial_belief)                                                   \
    X(double, rewards)

/* A row of `rewards`. Rows are sorted by their keys: action, state, next state and observation,
 * each of which may be -1 for any. Among those that match, the highest rank counts. */
enum { MOTES_REWARD_KEYS = 4, MOTES_REWARD_RANK = 4, MOTES_REWARD_VALUE = 5, MOTES_REWARD_ROW = 6 };

MOTES_FUNCTION int motes_compare_keys(const double *first, const double *second, int count) {
    for (int k = 0; k < count; ++k) {
        if (first[k] != second[k]) return first[k] < second[k] ? -1 : 1;
    }
    return 0;
}

/* The last place in `row` whose value is at most `key`; the first if there is none. */
MOTES_FUNCTION uint32_t motes_search_row(const uint32_t *starts, const uint32_t *values,
                                         uint32_t row, uint32_t key) {
    uint32_t place = starts[row];
    for (uint32_t length = starts[row + 1] - place; length > 1; length -= length / 2) {
        place += values[place + length / 2] <= key ? length / 2 : 0;
    }
    return place;
}

MOTES_FUNCTION double motes_row_probability(const uint32_t *starts, const uint32_t *outcomes,
                                            const double *probabilities, uint32_t row,
                                            uint32_t outcome) {
    const uint32_t place = motes_search_row(starts, outcomes, row, outcome);
    return outcomes[place] == outcome ? probabilities[place] : 0;
}

#endif
