#include "formats/models/model_linear.h"

#include "base/status.h"
#include "formats/models/model_keys.h"

#include <motes/models.h>

static size_t count_columns(const motes_yaml_node *matrix) {
    const bool has_rows = matrix && matrix->kind == MOTES_YAML_LIST && matrix->count > 0;
    return motes_count_items(has_rows ? &matrix->items[0] : matrix);
}

static motes_status check_shape(const motes_yaml_node *root, const char *key, size_t rows,
                                size_t columns) {
    const motes_yaml_node *node = NULL;
    MOTES_TRY(motes_yaml_require(root, key, &node));
    if (rows == 0 || columns == 0) return motes_yaml_fail(node, "the matrix is empty");
    return motes_check_matrix(node, rows, columns);
}

static motes_status check_mean(const motes_yaml_node *root, size_t states) {
    const motes_yaml_node *mean = NULL;
    MOTES_TRY(motes_yaml_require(root, "initial_mean", &mean));
    if (motes_count_items(mean) == states && count_columns(mean) == 1) return MOTES_OK;
    return motes_yaml_fail(mean, "expected a list of %zu number%s, one for each state", states,
                           states == 1 ? "" : "s");
}

motes_status motes_read_linear_model(motes_model_file *file, const motes_yaml_node *root) {
    MOTES_TRY(motes_check_keys(root, "transition|control|observation|process_noise|"
                                     "observation_noise|initial_mean|initial_covariance"));
    const motes_yaml_node *control = motes_yaml_find(root, "control");
    const size_t states = motes_count_items(motes_yaml_find(root, "transition"));
    const size_t observations = motes_count_items(motes_yaml_find(root, "observation"));
    const size_t controls = count_columns(control);
    MOTES_TRY(check_shape(root, "transition", states, states));
    MOTES_TRY(check_shape(root, "observation", observations, states));
    MOTES_TRY(check_shape(root, "process_noise", states, states));
    MOTES_TRY(check_shape(root, "observation_noise", observations, observations));
    MOTES_TRY(check_mean(root, states));
    MOTES_TRY(check_shape(root, "initial_covariance", states, states));
    if (control) MOTES_TRY(check_shape(root, "control", states, controls));

    file->options.filter = MOTES_KALMAN;
    MOTES_TRY(motes_locate_key(
        root, motes_model_create_linear(states, controls, observations, &file->model)));
    return motes_set_own_keys(file->model, root);
}

motes_status motes_read_binary_model(motes_model_file *file, const motes_yaml_node *root) {
    MOTES_TRY(motes_check_keys(root, "prior|sensor_accuracy"));
    const motes_yaml_node *observed = NULL; /* A column for each cell. */
    MOTES_TRY(motes_yaml_require(root, "observed", &observed));
    file->options.filter = MOTES_BINARY;
    MOTES_TRY(motes_locate_key(
        observed, motes_model_create_binary(motes_count_items(observed), &file->model)));
    return motes_set_own_keys(file->model, root);
}
