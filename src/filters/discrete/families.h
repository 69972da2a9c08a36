/* The filters whose belief is a list of probabilities. */
#ifndef MOTES_FILTERS_DISCRETE_FAMILIES_H
#define MOTES_FILTERS_DISCRETE_FAMILIES_H

#include "filters/family.h"

extern const motes_family motes_discrete_family, motes_histogram_family, motes_binary_family;

#endif
