/* YAML models of the types linear_gaussian and binary. */
#ifndef MOTES_FORMATS_MODELS_MODEL_LINEAR_H
#define MOTES_FORMATS_MODELS_MODEL_LINEAR_H

#include "formats/models/model_contents.h"
#include "formats/text/yaml.h"

#ifdef __cplusplus
extern "C" {
#endif

motes_status motes_read_linear_model(motes_model_file *file, const motes_yaml_node *root);
motes_status motes_read_binary_model(motes_model_file *file, const motes_yaml_node *root);

#ifdef __cplusplus
}
#endif
#endif
