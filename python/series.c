/* The loops over a series, which would be slow in Python. Each returns after a tenth of a second,
 * so that Python can see to Ctrl-C and call it again. */
#include "base/status.h"
#include "clock.h"

#include <stdbool.h>

/* Arrays have one row a step; any may be NULL. */
typedef struct motes_series {
    uint64_t rows;
    uint64_t done; /* Rows that have been filled. */
    uint64_t control_count, observation_count, state_count, probability_count;
    double *controls, *observations;
    double *states, *covariances, *probabilities;
    double *log_likelihoods, *effective_sample_sizes, *rewards;
} motes_series;

static double *row_of(const motes_series *series, double *array, uint64_t width) {
    return array ? array + series->done * width : NULL;
}

static motes_status filter_row(motes_filter *filter, const motes_series *series,
                               motes_diagnostics *diagnostics) {
    const uint64_t states = series->state_count;
    const uint64_t earlier_updates = diagnostics->updates;
    MOTES_TRY(motes_filter_step(filter, row_of(series, series->controls, series->control_count),
                                row_of(series, series->observations, series->observation_count)));
    MOTES_TRY(motes_filter_estimate(filter, row_of(series, series->states, states),
                                    row_of(series, series->covariances, states * states)));
    double *probabilities = row_of(series, series->probabilities, series->probability_count);
    if (probabilities)
        MOTES_TRY(motes_filter_probabilities(filter, probabilities, series->probability_count));
    MOTES_TRY(motes_filter_diagnostics(filter, diagnostics));
    const bool updated = diagnostics->updates != earlier_updates;
    series->log_likelihoods[series->done] = updated ? diagnostics->log_likelihood : 0;
    series->effective_sample_sizes[series->done] = diagnostics->effective_sample_size;
    return MOTES_OK;
}

MOTES_API motes_status motes_series_filter(motes_filter *filter, motes_series *series) {
    motes_diagnostics diagnostics = {.struct_size = sizeof diagnostics};
    MOTES_TRY(motes_filter_diagnostics(filter, &diagnostics));
    const int64_t start = tenths_of_a_second();
    for (; series->done < series->rows && tenths_of_a_second() == start; ++series->done)
        MOTES_TRY(filter_row(filter, series, &diagnostics));
    return MOTES_OK;
}

/* `state` is the latest one, which this moves on. */
MOTES_API motes_status motes_series_simulate(const motes_model *model, uint64_t seed, double *state,
                                             motes_series *series) {
    const int64_t start = tenths_of_a_second();
    for (; series->done < series->rows && tenths_of_a_second() == start; ++series->done) {
        MOTES_TRY(motes_simulate_step(
            model, seed, series->done + 1, row_of(series, series->controls, series->control_count),
            state, row_of(series, series->observations, series->observation_count),
            row_of(series, series->rewards, 1)));
        double *row = row_of(series, series->states, series->state_count);
        for (uint64_t i = 0; i < series->state_count; ++i) row[i] = state[i];
    }
    return MOTES_OK;
}
