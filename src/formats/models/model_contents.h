/* What a model file holds. Each format's reader sets the model and its names, and after a failure
 * leaves the rest to be destroyed. */
#ifndef MOTES_FORMATS_MODELS_MODEL_CONTENTS_H
#define MOTES_FORMATS_MODELS_MODEL_CONTENTS_H

#include "compile/compile.h"
#include "formats/text/names.h"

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

#ifdef __cplusplus
}
#endif
#endif
