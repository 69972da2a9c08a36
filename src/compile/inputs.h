/* Whether a build still matches the files that went into it. Each pass lists those in PASS.d. */
#ifndef MOTES_COMPILE_INPUTS_H
#define MOTES_COMPILE_INPUTS_H

#include <stdbool.h>

#define MOTES_BUILT_LIBRARY "model.so"
/* Written just before the compilers start. */
#define MOTES_START_MARK "started"

/* Records a checksum of the inputs and the library, unless an input changed during the build. */
void motes_seal_build(const char *folder);

/* Whether the build is sealed, and its checksum still holds. */
bool motes_is_current(const char *folder);

#endif
