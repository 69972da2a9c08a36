/* The table of operations behind the one interface. Each family of filters fills it in.
 * The core has checked the arguments, options and finiteness of what it passes down. */
#ifndef MOTES_FILTERS_FAMILY_H
#define MOTES_FILTERS_FAMILY_H

#include "base/archive.h"
#include "models/model.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum motes_belief_kind {
    MOTES_BELIEF_MODEL,
    MOTES_BELIEF_GAUSSIAN,
    MOTES_BELIEF_BOX,
    MOTES_BELIEF_RING,
    MOTES_BELIEF_PROBABILITIES
} motes_belief_kind;

/* The arguments of one of the motes_filter_reset functions. */
typedef struct motes_belief {
    motes_belief_kind kind;
    const double *mean;
    const double *covariance; /* NULL for a point. The family checks it, as it takes its root. */
    const double *lower, *upper;
    const double *landmark, *sighting, *variances;
    const double *probabilities; /* Each in [0, 1]. The family checks their number and sum. */
    size_t probability_count;
    bool rewinds_noise; /* Draw as a new filter would, from the seed that the options now have. */
} motes_belief;

/* A predict, an update, or both. */
typedef struct motes_step {
    bool predict;
    uint64_t number;           /* Predictions so far, this one included. */
    const double *control;     /* Never NULL: for an update alone, that of the latest predict. */
    const double *observation; /* NULL for no update; otherwise some component is present. */

    /* Set by the family, whatever the status, once the belief has changed. */
    bool taken;
    double log_likelihood;
} motes_step;

/* `model` and `options` outlive `self`. Operations after `transfer` may be NULL. */
typedef struct motes_family {
    /* Refuses a model that it cannot take, with the reason. After a failure the core still calls
     * `destroy` on whatever `*self` holds, unless that is NULL. `reset` comes next. */
    motes_status (*create)(const motes_model *model, const motes_options *options, void **self);
    void (*destroy)(void *self);
    motes_status (*reset)(void *self, const motes_belief *belief);
    motes_status (*step)(void *self, motes_step *step);
    motes_status (*estimate)(void *self, double *mean, double *covariance);
    /* Writes the state to the archive, or reads it back. */
    motes_status (*transfer)(void *self, motes_archive *archive);

    void (*diagnose)(const void *self, motes_diagnostics *diagnostics);
    const char *(*warning)(void *self);
    motes_status (*probabilities)(void *self, double *probabilities, size_t count);
    motes_status (*innovation)(void *self, double *innovation, double *covariance);
} motes_family;

#ifdef __cplusplus
}
#endif
#endif
