#include "models/host.h"

#include "base/memory.h"
#include "base/status.h"

#include <stdlib.h>

motes_status motes_host_create(motes_host *host, const motes_model *model) {
    const motes_host_code *code = model->definition.host;
    *host = (motes_host){model, code, motes_allocate(1, code->context_size, "a model's context")};
    return host->context ? MOTES_OK : MOTES_ERR_MEMORY;
}

void motes_host_destroy(motes_host *host) { free(host->context); }

motes_status motes_host_bind(motes_host *host, uint64_t step, const double *control,
                             const double *observation) {
    const motes_inputs inputs = motes_model_inputs(host->model, step, control, observation);
    return motes_model_bind(host->model, host->code->bind, host->context, &inputs);
}

motes_status motes_host_check(const motes_host *host, const double *values, size_t count,
                              const char *what) {
    if (host->code->status) MOTES_TRY(host->code->status(host->context));
    for (size_t k = 0; k < count; ++k) {
        if (isfinite(values[k])) continue;
        return motes_fail(MOTES_ERR_NUMERIC, "the model %s gave %g in its %s",
                          host->model->definition.name, values[k], what);
    }
    return MOTES_OK;
}
