/* Making a filter of any family, and freeing it. */
#include "base/memory.h"
#include "base/status.h"
#include "base/tiny_numbers.h"
#include "engine/mpi/ranks.h"
#include "filters/checkpoint_facts.h"
#include "filters/discrete/families.h"
#include "filters/filter.h"
#include "filters/gaussian/family.h"
#include "filters/options.h"
#include "filters/particle/particles.h"

#include <stdlib.h>

static const motes_family *family_of(motes_filter_kind kind) {
    switch (kind) {
    case MOTES_DISCRETE: return &motes_discrete_family;
    case MOTES_HISTOGRAM: return &motes_histogram_family;
    case MOTES_BINARY: return &motes_binary_family;
    case MOTES_KALMAN:
    case MOTES_EKF:
    case MOTES_UKF: return &motes_gaussian_family;
    case MOTES_PARTICLE:
    case MOTES_REJECTION:
    case MOTES_RAO_BLACKWELLISED: break;
    }
    return &motes_particle_family;
}

static motes_status start(const motes_model *model, const motes_options *options,
                          motes_filter **out) {
    MOTES_TRY(motes_options_check(options));
    MOTES_REQUIRE(model, "the model is NULL");
    motes_filter *filter = *out = motes_allocate(1, sizeof *filter, "a filter");
    if (!filter) return MOTES_ERR_MEMORY;
    *filter =
        (motes_filter){.family = family_of(options->filter),
                       .model = model,
                       .shape_revision = model->shape_revision,
                       .options = *options,
                       .control = motes_allocate(model->controls, sizeof(double), "a filter")};
    if (!filter->control) return MOTES_ERR_MEMORY;
    MOTES_TRY(motes_blame_create(&filter->blame, model));
    return filter->family->create(model, &filter->options, &filter->self);
}

motes_status motes_filter_create(const motes_model *model, const motes_options *options,
                                 motes_filter **out) {
    MOTES_KEEP_TINY_NUMBERS();
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    motes_options whole;
    motes_filter *filter = NULL;
    motes_status status = motes_options_read(options, &whole);
    if (status == MOTES_OK) status = start(model, &whole, &filter);
    if (whole.ranks) {
        status = motes_ranks_agree(whole.ranks, status,
                                   status == MOTES_OK ? motes_facts_digest(model, &whole) : 0);
    }
    if (status == MOTES_OK) status = motes_filter_reset(filter);
    if (status == MOTES_OK) {
        *out = filter;
    } else {
        motes_filter_destroy(filter);
    }
    return status;
}

void motes_filter_destroy(motes_filter *filter) {
    if (!filter) return;
    if (filter->self) filter->family->destroy(filter->self);
    motes_blame_destroy(&filter->blame);
    free(filter->control);
    free(filter);
}
