/* All that must be the same for a filter's saved run to go on. */
#ifndef MOTES_FILTERS_CHECKPOINT_FACTS_H
#define MOTES_FILTERS_CHECKPOINT_FACTS_H

#include "base/archive.h"
#include "models/model.h"

/* These save the facts, or refuse the first that differs, by name. */
void motes_match_filter_options(motes_archive *archive, const motes_options *options);
void motes_match_model(motes_archive *archive, const motes_model *model, motes_filter_kind kind);

/* A digest of both, which the ranks of one filter must share. */
uint64_t motes_facts_digest(const motes_model *model, const motes_options *options);

#endif
