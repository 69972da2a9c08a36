/* Tells a model file's format, and reads the keys that every type of YAML model has. */
#ifndef MOTES_FORMATS_MODELS_MODEL_FILE_H
#define MOTES_FORMATS_MODELS_MODEL_FILE_H

#include "formats/models/model_contents.h"

#ifdef __cplusplus
extern "C" {
#endif

/* motes_model_file_load(), for a caller that knows the back end: see motes_compile_model(). */
motes_status motes_model_file_open(const char *path, const motes_warnings *warnings,
                                   motes_backend backend, motes_model_file **out);

#ifdef __cplusplus
}
#endif
#endif
