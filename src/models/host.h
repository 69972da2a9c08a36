/* A model's host code with a context of its own. */
#ifndef MOTES_MODELS_HOST_H
#define MOTES_MODELS_HOST_H

#include "models/model.h"

typedef struct motes_host {
    const motes_model *model;
    const motes_host_code *code;
    void *context;
} motes_host;

/* The model must have host code. Destroy `host` after a failure too. */
motes_status motes_host_create(motes_host *host, const motes_model *model);
void motes_host_destroy(motes_host *host);

/* Takes the arguments of motes_model_inputs(). */
motes_status motes_host_bind(motes_host *host, uint64_t step, const double *control,
                             const double *observation);

/* Whether the calls since then worked, and left `count` finite `values`, which are its `what`. */
motes_status motes_host_check(const motes_host *host, const double *values, size_t count,
                              const char *what);

#endif
