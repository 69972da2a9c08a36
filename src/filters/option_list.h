/* The one declaration of each field of motes_options. */
#ifndef MOTES_FILTERS_OPTION_LIST_H
#define MOTES_FILTERS_OPTION_LIST_H

#include "base/option.h"

#ifdef __cplusplus
extern "C" {
#endif

extern const motes_option_list motes_filter_options;

/* The entry of one field. */
#define MOTES_FILTER_OPTION(field)                                                                 \
    motes_option_at(&motes_filter_options, offsetof(motes_options, field))

/* As the command line spells them; NULL past the last. */
const char *motes_filter_kind_name(motes_filter_kind kind);
const char *motes_backend_name(motes_backend backend);

bool motes_kind_has_particles(motes_filter_kind kind);

#ifdef __cplusplus
}
#endif
#endif
