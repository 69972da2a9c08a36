#ifndef MOTES_LOCALIZE_PLANAR_OPTIONS_H
#define MOTES_LOCALIZE_PLANAR_OPTIONS_H

#include <motes/localize.h>

/* Copies a caller's options (either may be NULL: the defaults) into whole structs, and checks what
 * the filter will not. */
motes_status motes_localizer_options_read(const motes_localizer_options *given,
                                          const motes_options *given_for_filter,
                                          motes_localizer_options *options,
                                          motes_options *filter_options);

#endif
