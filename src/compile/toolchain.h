/* Finding the compilers and our own headers. */
#ifndef MOTES_COMPILE_TOOLCHAIN_H
#define MOTES_COMPILE_TOOLCHAIN_H

#include "base/checksum.h"
#include "compile/process.h"

/* $CC, or else cc, gcc or clang. */
motes_status motes_find_c_compiler(motes_command *compiler);
/* $CUDACXX, or else nvcc. */
motes_status motes_find_cuda_compiler(motes_command *compiler);

/* Adds what tells one compiler, or one version of it, from another. */
void motes_identify_compiler(const motes_command *compiler, motes_checksum *sum);

/* The folder with motes/model.h: $MOTES_INCLUDE_DIR, or the one installed with this code. */
motes_status motes_find_headers(char folder[PATH_MAX]);

#endif
