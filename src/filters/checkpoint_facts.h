/* All that must be the same for a saved run to go on: the model, and the options that shape
 * results. */
#ifndef MOTES_FILTERS_CHECKPOINT_FACTS_H
#define MOTES_FILTERS_CHECKPOINT_FACTS_H

#include "filters/filter.h"

/* Writes the facts, or when loading refuses the first that differs, by name. */
motes_status motes_checkpoint_facts(const motes_filter *filter, size_t attachment_size,
                                    motes_archive *archive);

/* A digest of those facts, which the ranks of one filter must share. */
uint64_t motes_facts_digest(const motes_filter *filter);

#endif
