/* The Kalman, extended and unscented filters. */
#ifndef MOTES_FILTERS_GAUSSIAN_FAMILY_H
#define MOTES_FILTERS_GAUSSIAN_FAMILY_H

#include "filters/family.h"

extern const motes_family motes_gaussian_family;

#endif
