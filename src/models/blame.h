/* Finding the parameter that is to blame when a model fails. The model's host code is run from a
 * few fresh states: as it is, and then with each parameter in turn put back to its default. */
#ifndef MOTES_MODELS_BLAME_H
#define MOTES_MODELS_BLAME_H

#include "models/model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Room for those runs, so that they allocate nothing. */
typedef struct motes_blame {
    const motes_model *model;
    void *context;      /* NULL if the model cannot be run in this way. */
    double *parameters; /* And then a state. */
} motes_blame;

/* Destroy `blame` after a failure too. */
motes_status motes_blame_create(motes_blame *blame, const motes_model *model);
void motes_blame_destroy(motes_blame *blame);

/* Passes on the status of a call of the model, with the arguments of motes_model_inputs(). If the
 * model may be the cause of a failure, it adds to the message what it can find out. */
motes_status motes_blame_model(const motes_blame *blame, motes_status status, uint64_t step,
                               const double *control, const double *observation);

#ifdef __cplusplus
}
#endif
#endif
