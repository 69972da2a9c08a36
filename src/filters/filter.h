/* The filter handle. */
#ifndef MOTES_FILTERS_FILTER_H
#define MOTES_FILTERS_FILTER_H

#include "filters/family.h"
#include "filters/option_list.h"
#include "models/blame.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What every family counts in the same way. */
typedef struct motes_progress {
    uint64_t steps, updates;
    double log_evidence, log_likelihood;
} motes_progress;

struct motes_filter {
    const motes_family *family;
    void *self;
    const motes_model *model;
    uint64_t shape_revision; /* The model's, when the filter was made. */
    motes_options options;
    motes_progress progress;
    motes_blame blame;
    double *control; /* Of the latest predict. */
    bool broken;     /* A device failed in the middle of an operation. */
};

/* Refuses a filter that is NULL or broken, or whose model has changed shape. */
motes_status motes_filter_check(const motes_filter *filter);

/* Passes on the status of a family's operation, and remembers if it broke the filter. */
motes_status motes_filter_outcome(motes_filter *filter, motes_status status);

/* Counts a step that was taken. */
void motes_filter_record(motes_filter *filter, const motes_step *step, bool updated);

#ifdef __cplusplus
}
#endif
#endif
