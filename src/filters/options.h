#ifndef MOTES_FILTERS_OPTIONS_H
#define MOTES_FILTERS_OPTIONS_H

#include <motes/motes.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Copies a caller's options (NULL: the defaults) into a whole struct of this version. */
motes_status motes_options_read(const motes_options *given, motes_options *whole);

/* Checks each option that has an effect. A family checks how they fit each other and the model. */
motes_status motes_options_check(const motes_options *options);

#ifdef __cplusplus
}
#endif
#endif
