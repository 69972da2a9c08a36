/* Compiling one model into a shared library. */
#ifndef MOTES_COMPILE_BUILD_H
#define MOTES_COMPILE_BUILD_H

#include "compile/workplace.h"

/* A checksum of all that shapes the library, but for the content of the files that it includes. */
uint64_t motes_build_key(const motes_build *build);

/* Leaves MOTES_BUILT_LIBRARY in `build->folder`, which must be empty. */
motes_status motes_run_build(const motes_build *build);

#endif
