#ifndef MOTES_FILTERS_OPTIONS_H
#define MOTES_FILTERS_OPTIONS_H

#include <motes/motes.h>

/* Copies a caller's options (NULL: the defaults) into a whole struct of this version. Checks the
 * choices that all filters share; each family checks its own settings. */
motes_status motes_options_read(const motes_options *given, motes_options *whole);

#endif
