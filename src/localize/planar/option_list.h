/* The one declaration of each field of motes_localizer_options. */
#ifndef MOTES_LOCALIZE_PLANAR_OPTION_LIST_H
#define MOTES_LOCALIZE_PLANAR_OPTION_LIST_H

#include "base/option.h"

#ifdef __cplusplus
extern "C" {
#endif

extern const motes_option_list motes_planar_options;

#ifdef __cplusplus
}
#endif
#endif
