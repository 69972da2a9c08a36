/* What a model file holds, and the readers of its formats. */
#ifndef MOTES_FORMATS_MODELS_MODEL_FILE_H
#define MOTES_FORMATS_MODELS_MODEL_FILE_H

#include "compile/compile.h"
#include "formats/text/names.h"
#include "formats/text/yaml.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_NAME_LISTS = MOTES_NAMES_OBSERVED_COLUMNS + 1 };

struct motes_model_file {
    motes_model *model;
    motes_options options;
    bool names_filter;       /* The file chose `options.filter`. */
    const char *source_path; /* Of a model in C; otherwise NULL. */
    motes_loaded_code code;  /* The same model's. */
    motes_names names[MOTES_NAME_LISTS];
    /* What the columns are usually called, as in "range|bearing", if the file does not say. */
    const char *usual_controls, *usual_observed;
    /* What an empty cell means for each control, as in the registry of built-in models; or NULL. */
    const double *absent_controls;
    motes_arena arena; /* Holds the texts and lists. */
};

/* motes_model_file_load(), for a caller that knows the back end: see motes_compile_model(). */
motes_status motes_model_file_open(const char *path, const motes_warnings *warnings,
                                   motes_backend backend, motes_model_file **out);

/* Each reader sets the model and its names, and after a failure leaves the rest to be destroyed. */

motes_status motes_read_pomdp(motes_model_file *file, const char *path,
                              const motes_warnings *warnings);
motes_status motes_read_linear_model(motes_model_file *file, const motes_yaml_node *root);
motes_status motes_read_discrete_model(motes_model_file *file, const motes_yaml_node *root);
motes_status motes_read_binary_model(motes_model_file *file, const motes_yaml_node *root);
/* `type` names a built-in model, or is refused. */
motes_status motes_read_built_in_model(motes_model_file *file, const motes_yaml_node *root,
                                       const motes_yaml_node *type);
motes_status motes_read_compiled_model(motes_model_file *file, const motes_yaml_node *root,
                                       const motes_model_definition *definition);

/* Makes the model, once its states, actions and observations are counted. */
motes_status motes_create_discrete_model(motes_model_file *file);

#ifdef __cplusplus
}
#endif
#endif
