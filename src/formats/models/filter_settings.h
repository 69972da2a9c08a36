/* The options of a filter, as a model file gives them. */
#ifndef MOTES_FORMATS_MODELS_FILTER_SETTINGS_H
#define MOTES_FORMATS_MODELS_FILTER_SETTINGS_H

#include "formats/text/yaml.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Sets the field that the node's key names. */
motes_status motes_read_filter_setting(motes_options *options, const motes_yaml_node *node);

#ifdef __cplusplus
}
#endif
#endif
