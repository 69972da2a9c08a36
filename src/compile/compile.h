/* Models in C, compiled when they are needed and kept in the user's cache. */
#ifndef MOTES_COMPILE_COMPILE_H
#define MOTES_COMPILE_COMPILE_H

#include <motes/io.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_loaded_code {
    void *library; /* NULL if nothing is loaded. */
    const motes_model_definition *definition;
} motes_loaded_code;

/* Makes kernels too if `backend` allows CUDA and the current device works. Should that fail, it is
 * an error for MOTES_BACKEND_CUDA, and a warning for MOTES_BACKEND_AUTO. */
motes_status motes_compile_model(const char *path, motes_backend backend,
                                 const motes_warnings *warnings, motes_loaded_code *code);

/* Destroy the models that use the code first. */
void motes_unload_code(motes_loaded_code *code);

#ifdef __cplusplus
}
#endif
#endif
