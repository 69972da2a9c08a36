/* How a model is compiled. CMake writes the values, from what motes_add_model() uses. */
#ifndef MOTES_COMPILE_RECIPE_H
#define MOTES_COMPILE_RECIPE_H

#include <stddef.h>

/* One run of a compiler over the model. */
typedef struct motes_pass {
    const char *name;
    const char *preamble; /* Lines before the model. */
    const char *header;   /* Included after it. */
    const char *flags;    /* Separated by spaces. */
} motes_pass;

enum { MOTES_MOST_PASSES = 6 };

/* Ended by a NULL name. The first is for the host; "check" and "cuda" come last. */
extern const motes_pass motes_passes[MOTES_MOST_PASSES + 1];

/* For the C compiler as a linker: they undo a -ffast-math in $CC. */
extern const char motes_exact_link_flags[];

/* Where the headers lie, seen from the command or a library: installed, or in the build tree.
 * Ended by NULL. */
extern const char *const motes_include_folders[];

#endif
