/* YAML models of the type discrete. */
#ifndef MOTES_FORMATS_MODELS_MODEL_DISCRETE_H
#define MOTES_FORMATS_MODELS_MODEL_DISCRETE_H

#include "formats/models/model_contents.h"
#include "formats/text/yaml.h"

#ifdef __cplusplus
extern "C" {
#endif

motes_status motes_read_discrete_model(motes_model_file *file, const motes_yaml_node *root);

/* Makes the model, once its states, actions and observations are counted. */
motes_status motes_create_discrete_model(motes_model_file *file);

#ifdef __cplusplus
}
#endif
#endif
