/* A partially observable Markov decision process. The state, the action and the observation are
 * indices, which a float holds exactly up to 2^24. discrete/discrete_model.c fills the tables. */
#include "discrete_tables.h"

#define MOTES_STATES 1
#define MOTES_CONTROLS 1
#define MOTES_OBSERVATIONS 1
#define MOTES_PARAMETERS(X)                                                                        \
    X(state_count, 0) X(action_count, 0) X(observation_count, 0) X(discount, 1)
#define MOTES_TABLES MOTES_DISCRETE_TABLES
#define MOTES_DERIVED uint32_t first_row; /* The action's. */
#define MOTES_HAS_PREPARE
#define MOTES_HAS_OBSERVE
#define MOTES_HAS_REWARD
#define MOTES_DISCRETE_OBSERVATIONS
#include <motes/model.h>

#define DRAW(c, name, row, rng)                                                                    \
    ((motes_real)(c)->name##_outcomes[motes_search_row((c)->name##_starts, (c)->name##_thresholds, \
                                                       row, motes_rng_word(rng))])

static bool is_index(double value, double count) {
    return value >= 0 && value < count && value == motes_floor(value);
}

static const char *prepare(motes_context *c) {
    const double action = c->exact->control[0], observation = c->exact->observation[0];
    if (!is_index(action, c->action_count)) return "the control is not the index of an action";
    if (!motes_is_missing(observation) && !is_index(observation, c->observation_count)) {
        return "the observation is not the index of an observation";
    }
    c->first_row = (uint32_t)action * (uint32_t)c->state_count;
    return NULL;
}

/* A caller can put any number in a particle, and none may lead outside the tables. */
MOTES_FUNCTION uint32_t row_of(const motes_context *c, motes_real state) {
    return c->first_row + (uint32_t)motes_min(motes_max(state, MOTES_REAL(0)), c->state_count - 1);
}

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {
    x[0] = DRAW(c, initial_belief, 0, rng);
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, motes_real *x) {
    x[0] = DRAW(c, transition, row_of(c, x[0]), &draws->rng);
}

MOTES_FUNCTION void observe(const motes_context *c, motes_rng *rng, const motes_real *x,
                            motes_real *y) {
    y[0] = DRAW(c, observation, row_of(c, x[0]), rng);
}

MOTES_FUNCTION motes_real log_likelihood(const motes_context *c, const motes_real *x) {
    return motes_log((motes_real)motes_row_probability(
        c->observation_starts, c->observation_outcomes, c->observation_probabilities,
        row_of(c, x[0]), (uint32_t)c->observation[0]));
}

/* The row of highest rank that has exactly these `keys`, or NULL. */
MOTES_FUNCTION const double *find_reward(const motes_context *c, const double *keys) {
    const double *found = NULL;
    size_t low = 0, high = c->rewards_count / MOTES_REWARD_ROW;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const double *row = c->rewards + middle * MOTES_REWARD_ROW;
        const int order = motes_compare_keys(row, keys, MOTES_REWARD_KEYS);
        if (order == 0) found = row;
        if (order > 0) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return found;
}

MOTES_FUNCTION motes_real reward(const motes_context *c, const motes_real *x,
                                 const motes_real *next, const motes_real *y) {
    const double *best = NULL;
    for (int any = 0; any < 1 << MOTES_REWARD_KEYS; ++any) {
        const double keys[MOTES_REWARD_KEYS] = {any & 1 ? -1 : c->control[0], any & 2 ? -1 : x[0],
                                                any & 4 ? -1 : next[0], any & 8 ? -1 : y[0]};
        const double *row = find_reward(c, keys);
        if (row && (!best || row[MOTES_REWARD_RANK] > best[MOTES_REWARD_RANK])) best = row;
    }
    return best ? (motes_real)best[MOTES_REWARD_VALUE] : 0;
}
