/* The initial belief of a model that has the tables `initial_mean` and `initial_covariance`, and
 * `start` in its context. Unset tables mean a standard normal. Include it after motes/model.h. */
#ifndef MOTES_MODELS_BUILTIN_GIVEN_START_H
#define MOTES_MODELS_BUILTIN_GIVEN_START_H

static const char *prepare_given_start(motes_context *c) {
    if (c->initial_mean_count != 0 && c->initial_mean_count != MOTES_STATES) {
        return "initial_mean must have " MOTES_QUOTE(MOTES_STATES) " values";
    }
    if (c->initial_covariance_count != 0 &&
        c->initial_covariance_count != MOTES_STATES * MOTES_STATES) {
        return "initial_covariance must be " MOTES_QUOTE(MOTES_STATES) " by " MOTES_QUOTE(
            MOTES_STATES);
    }
    for (int k = 0; k < MOTES_STATES; ++k) {
        const double mean = c->initial_mean_count ? c->initial_mean[k] : 0;
        c->start[k] = (motes_real)(mean - c->exact->origin[k]);
    }
    return NULL;
}

MOTES_FUNCTION void initial_moments(const motes_context *c, motes_real *mean,
                                    motes_real covariance[][MOTES_STATES]) {
    const double *given = c->initial_covariance;
    for (int i = 0; i < MOTES_STATES; ++i) {
        mean[i] = c->start[i];
        for (int j = 0; j < MOTES_STATES; ++j) {
            covariance[i][j] =
                (motes_real)(c->initial_covariance_count ? given[i * MOTES_STATES + j] : i == j);
        }
    }
}

#endif
