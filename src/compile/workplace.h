/* Where one model is compiled, and with what.
 *
 * The compilers run in the build's folder, and reach the user's files and ours through links with
 * fixed names. So no user's text stands in a command or an #include, where a quote would end it:
 * nvcc hands its arguments to a shell. */
#ifndef MOTES_COMPILE_WORKPLACE_H
#define MOTES_COMPILE_WORKPLACE_H

#include "compile/process.h"

#include <motes/io.h>

#define MOTES_LINK_TO_MODEL "motes-link-model"
#define MOTES_LINK_TO_FOLDER "motes-link-folder"
#define MOTES_LINK_TO_HEADERS "motes-link-headers"
/* Begins the names of the sources that include the model. */
#define MOTES_STUB_PREFIX "motes-pass-"

typedef struct motes_build {
    const char *shown_path; /* The model's, as the user gave it. */
    char source[PATH_MAX];  /* The same, absolute. */
    char source_folder[PATH_MAX];
    char name[NAME_MAX + 1]; /* The model's: letters, digits and underscores. */
    char headers[PATH_MAX];
    motes_command c_compiler;
    motes_command cuda_compiler; /* Empty for a build without kernels. */
    const motes_warnings *warnings;
    char folder[PATH_MAX];
} motes_build;

#endif
