/* The model checks its probabilities too, but cannot know their line. */
#ifndef MOTES_FORMATS_MODELS_PROBABILITIES_H
#define MOTES_FORMATS_MODELS_PROBABILITIES_H

#include <motes/motes.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Refuses `count` values, `stride` apart, that are no distribution even allowing for rounding. */
motes_status motes_check_distribution(const double *values, size_t count, size_t stride);

#ifdef __cplusplus
}
#endif
#endif
