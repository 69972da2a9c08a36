/* What a model loses by running in float. A few particles go through one step twice, with the same
 * noise: by the kernels in float, and by the host code in double. */
#ifndef MOTES_MODELS_ROUNDING_H
#define MOTES_MODELS_ROUNDING_H

#include "models/model.h"

#include <motes/detail/cpu_kernels.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_ROUNDING_SAMPLE = 8 }; /* The most particles that are tried. */

typedef struct motes_loss {
    double excess;  /* The error over the largest that does no harm; 0 if nothing is lost. */
    double error;   /* Of a step of `state`, or of the log-likelihood. */
    double step;    /* The size of that step, or of its noise; 0 for the log-likelihood. */
    double value;   /* The size of `state`, relative to the origin. */
    uint64_t state; /* For the log-likelihood, the largest. */
} motes_loss;

typedef struct motes_rounding motes_rounding;

/* Borrows a model that has host code, and its `kernels` in float. The caller owns `*out`, also
 * after a failure. */
motes_status motes_rounding_create(const motes_model *model, const motes_cpu_kernels *kernels,
                                   motes_rounding **out);
void motes_rounding_destroy(motes_rounding *self);

/* Takes `count` particles, as rows of `count` values. False if the model refuses the inputs. */
bool motes_rounding_begin(motes_rounding *self, const motes_inputs *inputs, const float *sample,
                          uint32_t count);
/* Moves them, and returns the loss of the state that fares worst. Its excess allows for how far the
 * state may grow in `steps_ahead` such steps. */
motes_loss motes_rounding_move(motes_rounding *self, double steps_ahead);
/* Weighs them where they are. */
motes_loss motes_rounding_weigh(motes_rounding *self);

/* The Gaussian start of a model that has one and accepts its settings, in absolute coordinates. */
void motes_rounding_find_start(motes_rounding *self, double *mean, double *covariance);
/* The deviation that a step without a control adds to each state of a built-in model. */
void motes_rounding_find_noise(motes_rounding *self, double *deviations);

/* Whether an error is too large to come from rounding values of this size. */
bool motes_is_gross_error(double error, double size);
/* From a float of this size to the next. */
double motes_float_spacing(double size);

#ifdef __cplusplus
}
#endif
#endif
