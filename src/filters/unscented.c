/* The unscented transform alone. */
#include "base/covariance.h"
#include "base/memory.h"
#include "base/status.h"
#include "filters/gaussian/linearise.h"
#include "filters/gaussian/matrix.h"
#include "filters/option_list.h"
#include "filters/options.h"

#include <stdlib.h>

enum { LARGEST_SIZE = 1 << 15 };

typedef struct user_function {
    motes_vector_function function;
    void *user;
} user_function;

static void call_user(const void *context, const double *input, double *output) {
    const user_function *given = context;
    given->function(given->user, input, output);
}

/* `block` has room for the input's root, the output's mean and columns, and the scratch. */
static motes_status transform(const motes_sigma_points *points, motes_function function,
                              const double *mean, const double *covariance, double *block,
                              double *output_mean, double *output_covariance) {
    const size_t inputs = function.inputs, outputs = function.count;
    const motes_gaussian belief = {.mean = (double *)mean,
                                   .root = motes_take(&block, inputs * inputs)};
    double *centre = motes_take(&block, outputs);
    double *columns = motes_take(&block, outputs * 2 * inputs);
    function.scratch = block;
    MOTES_TRY(motes_covariance_root(inputs, covariance, "covariance", belief.root));
    motes_function_at(&function, mean, centre);
    motes_unscented_columns(points, &function, &belief, centre, columns, 2 * inputs);
    if (motes_check_finite(centre, outputs, "its mean") != MOTES_OK) {
        return motes_fail(MOTES_ERR_NUMERIC, "the function is not finite at every sigma point: %s",
                          motes_error_message());
    }
    if (output_mean) motes_copy(outputs, centre, output_mean);
    if (output_covariance) motes_gram(NULL, outputs, 2 * inputs, columns, output_covariance);
    return MOTES_OK;
}

motes_status motes_unscented_transform(const motes_options *options, motes_vector_function function,
                                       void *user, size_t inputs, const double *mean,
                                       const double *covariance, size_t outputs,
                                       double *output_mean, double *output_covariance) {
    MOTES_REQUIRE_POINTER(function);
    MOTES_REQUIRE(inputs >= 1 && inputs <= LARGEST_SIZE && outputs >= 1 && outputs <= LARGEST_SIZE,
                  "inputs and outputs must be 1 to %d", LARGEST_SIZE);
    MOTES_TRY(motes_check_finite(mean, inputs, "mean"));
    motes_options whole;
    motes_sigma_points points;
    MOTES_TRY(motes_options_read(options, &whole));
    MOTES_TRY(motes_option_check(MOTES_FILTER_OPTION(ukf_alpha), &whole));
    MOTES_TRY(motes_option_check(MOTES_FILTER_OPTION(ukf_beta), &whole));
    MOTES_TRY(motes_sigma_points_place(&whole, inputs, &points));

    double *block = motes_allocate(inputs * (inputs + 2 * outputs + 1) + 3 * outputs,
                                   sizeof(double), "sigma points");
    if (!block) return MOTES_ERR_MEMORY;
    const user_function given = {function, user};
    const motes_status status =
        transform(&points, (motes_function){call_user, &given, .inputs = inputs, .count = outputs},
                  mean, covariance, block, output_mean, output_covariance);
    free(block);
    return status;
}
