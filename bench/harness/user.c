#include "bench/harness/user.h"

#include "base/memory.h"
#include "base/message.h"
#include "base/status.h"
#include "formats/models/series.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ROWS = 10000 };

static motes_status write_script(motes_script *script) {
    const motes_user_workload *user = (const motes_user_workload *)script->workload;
    script->model = user->file->model;
    if (user->row_count == 0) {
        const motes_status status = motes_script_simulate(script);
        if (status != MOTES_ERR_UNSUPPORTED) return status;
        return motes_fail(status, "%s, so it needs --data", motes_error_message());
    }
    MOTES_TRY(motes_script_allocate(script, user->row_count));
    const size_t column = user->row_count * sizeof(double);
    memcpy(script->controls, user->controls, column * script->sizes.controls);
    memcpy(script->observations, user->observations, column * script->sizes.observations);
    return MOTES_OK;
}

static motes_status read_rows(motes_user_workload *user, motes_series *series) {
    const size_t controls = series->control_count, observations = series->observation_count;
    user->controls = motes_allocate(MOST_ROWS, controls * sizeof(double), "the data");
    user->observations = motes_allocate(MOST_ROWS, observations * sizeof(double), "the data");
    if (!user->controls || !user->observations) return MOTES_ERR_MEMORY;
    for (; user->row_count < MOST_ROWS; ++user->row_count) {
        bool has_row = false;
        MOTES_TRY(motes_series_read(series, &has_row));
        if (!has_row) break;
        memcpy(user->controls + user->row_count * controls, series->control,
               controls * sizeof(double));
        memcpy(user->observations + user->row_count * observations, series->observation,
               observations * sizeof(double));
    }
    return MOTES_OK;
}

motes_status motes_user_workload_open(motes_user_workload *user, const char *name,
                                      const char *data_path, const motes_warnings *warnings) {
    user->workload = (motes_workload){name, .nominal_seconds = 30e-9, .most_particles = 100000000,
                                      .write = write_script};
    if (!data_path) return MOTES_OK;
    motes_series series;
    motes_status status = motes_series_open(&series, data_path, user->file, warnings);
    if (status == MOTES_OK) status = read_rows(user, &series);
    motes_series_close(&series);
    if (status == MOTES_OK && user->row_count == 0)
        return motes_fail_at(data_path, 0, "there are no rows of data");
    return status;
}

void motes_user_workload_close(motes_user_workload *user) {
    motes_model_file_destroy(user->file);
    free(user->controls);
    free(user->observations);
}
