/* Models as host callbacks: callback_model.c makes one, callback_batch.c calls the user on rows of
 * states, and callback_code.c carries tiles and single states to and from those rows. */
#ifndef MOTES_MODELS_CALLBACK_H
#define MOTES_MODELS_CALLBACK_H

#include "models/model.h"

#include <motes/models.h>

/* The model's tables, in order. The covariances come first. */
typedef enum motes_callback_table {
    MOTES_CALLBACK_INITIAL_COVARIANCE,
    MOTES_CALLBACK_PROCESS_NOISE,
    MOTES_CALLBACK_OBSERVATION_NOISE,
    MOTES_CALLBACK_INITIAL_MEAN,
    MOTES_CALLBACK_COVARIANCES = MOTES_CALLBACK_INITIAL_MEAN
} motes_callback_table;

/* The model's `extension`. */
typedef struct motes_callback_model {
    motes_callbacks user;
    double *roots[MOTES_CALLBACK_COVARIANCES]; /* Owned; NULL for a part that is not Gaussian. */
    motes_host_code host;
    motes_particle_code particles;
} motes_callback_model;

typedef struct motes_callback_context {
    const motes_callback_model *model;
    const motes_table_view *tables;
    const bool *state_angles, *observation_angles;
    const double *origin;
    uint64_t step;
    motes_status status; /* After a failure no callback runs until the next bind. */
    double log_peak;     /* Of a Gaussian likelihood. */

    /* These point into `room`. The last four have a row for each state of a batch. */
    double *control, *observation;
    double *present_noise, *present_root; /* The observation noise without missing components. */
    double *states, *results, *normals, *uniforms;
    double room[];
} motes_callback_context;

/* Bytes in a context for batches of up to `rows`. */
size_t motes_callback_context_size(const motes_callbacks *user, size_t rows);
const char *motes_callback_bind(motes_callback_context *c, const motes_inputs *inputs, size_t rows);

/* Calls `function`, named `name`, for `count` rows of `c->states`, `c->normals` and `c->uniforms`.
 * `results` takes `width` values a row: zeros if it fails. */
void motes_callback_call(motes_callback_context *c, motes_batch_function function, const char *name,
                         uint32_t count, size_t width, double *results);

/* Draws in a row of normals: the user's, or the Gaussian part's if `given` is NULL. */
uint32_t motes_callback_normals(const motes_callbacks *user, motes_batch_function given,
                                uint32_t size);

/* Each reads those rows, and writes `c->results`, by the callback or else by the Gaussian part. */
void motes_callback_initial(motes_callback_context *c, uint32_t count);
void motes_callback_transition(motes_callback_context *c, uint32_t count);
void motes_callback_observe(motes_callback_context *c, uint32_t count);
void motes_callback_weigh(motes_callback_context *c, uint32_t count);

/* Fills `host` and `particles` from `user`. */
void motes_callback_assemble(motes_callback_model *model);

#endif
