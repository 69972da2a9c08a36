/* YAML models whose code is compiled: the built-in ones, and a user's in C. */
#ifndef MOTES_FORMATS_MODELS_MODEL_COMPILED_H
#define MOTES_FORMATS_MODELS_MODEL_COMPILED_H

#include "formats/models/model_contents.h"
#include "formats/text/yaml.h"

#ifdef __cplusplus
extern "C" {
#endif

/* `type` names a built-in model, or is refused. */
motes_status motes_read_built_in_model(motes_model_file *file, const motes_yaml_node *root,
                                       const motes_yaml_node *type);
motes_status motes_read_compiled_model(motes_model_file *file, const motes_yaml_node *root,
                                       const motes_model_definition *definition);

#ifdef __cplusplus
}
#endif
#endif
