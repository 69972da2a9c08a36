/* Whatever flags this project has, a missing reading is skipped and tiny numbers are kept. */
#include <motes/models.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A Kalman filter with F = H = Q = R = P = 1. Returns its last mean as text, which this program's
 * own arithmetic cannot spoil. */
static const char *run(const char *const *readings) {
    motes_options options;
    motes_options_defaults(&options, sizeof options);
    options.filter = MOTES_KALMAN;
    motes_model *model = NULL;
    motes_filter *filter = NULL;
    double value = 0;
    motes_status status = motes_model_create_linear(1, 0, 1, &model);
    if (!status) status = motes_filter_create(model, &options, &filter);
    for (; !status && *readings; ++readings) {
        value = strtod(*readings, NULL);
        status = motes_filter_step(filter, NULL, &value);
    }
    if (!status) status = motes_filter_estimate(filter, &value, NULL);
    motes_filter_destroy(filter);
    motes_model_destroy(model);
    static char mean[32];
    snprintf(mean, sizeof mean, "%.6e", value);
    return status ? motes_error_message() : mean;
}

static int differs(const char *actual, const char *expected) {
    if (strcmp(actual, expected) == 0) return 0;
    fprintf(stderr, "the mean is %s, not %s\n", actual, expected);
    return 1;
}

int main(void) {
    const char *const plain[] = {"1", "nan", "2", NULL};
    const char *const tiny[] = {"1e-310", "nan", "2e-310", NULL};
    return differs(run(plain), "1.636364e+00") + differs(run(tiny), "1.636364e-310");
}
