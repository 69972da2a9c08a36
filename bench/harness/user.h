/* A workload made of a user's model file. */
#ifndef MOTES_BENCH_HARNESS_USER_H
#define MOTES_BENCH_HARNESS_USER_H

#include "bench/harness/script.h"
#include "formats/models/model_file.h"

typedef struct motes_user_workload {
    motes_workload workload;
    motes_model_file *file;
    uint64_t row_count; /* Of the data; 0 if the model simulates its own. */
    double *controls, *observations;
} motes_user_workload;

/* Completes a workload whose `file` has been loaded. The first rows of `data_path` repeat as often
 * as needed. If it is NULL the model simulates observations, with controls of zero. Borrows `name`.
 * Close `user` even after a failure. */
motes_status motes_user_workload_open(motes_user_workload *user, const char *name,
                                      const char *data_path, const motes_warnings *warnings);
void motes_user_workload_close(motes_user_workload *user);

#endif
