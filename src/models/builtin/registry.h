/* The one list of the nonlinear built-in models: all that Motes knows of each besides its code. */
#ifndef MOTES_MODELS_BUILTIN_REGISTRY_H
#define MOTES_MODELS_BUILTIN_REGISTRY_H

#include "models/model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The values that a parameter may take: `least` to `most`, both included. */
typedef struct motes_parameter_range {
    const char *parameter;
    double least, most;
    const char *rule; /* The same in words, to follow "must". */
} motes_parameter_range;

enum { MOTES_MOST_RANGES = 8, MOTES_MOST_BUILTIN_STATES = 4, MOTES_MOST_BUILTIN_CONTROLS = 4 };

typedef struct motes_builtin {
    const motes_model_definition *definition;
    const motes_particle_code *in_double; /* NULL if its states cannot leave zero far behind. */
    /* Names of states and of their usual columns, as in "x|y"; NULL where it has none. */
    const char *states, *controls, *observed;
    /* What an empty cell means, for a control that has a value for "none". 0 for the others. */
    double absent_controls[MOTES_MOST_BUILTIN_CONTROLS];
    const char *anchor; /* The table that starts with a position near which the states stay. */
    bool has_map;       /* That table has rows of x and y; one at zero until it is set. */
    motes_parameter_range ranges[MOTES_MOST_RANGES]; /* Any other may be any finite number. */
} motes_builtin;

/* Counted from 0; NULL past the last. */
const motes_builtin *motes_builtin_at(size_t index);

typedef struct motes_builtin_list {
    char text[256];
} motes_builtin_list;

/* The names of all, for a message, each between two `quote`s. */
motes_builtin_list motes_list_builtins(const char *quote);

#ifdef __cplusplus
}
#endif
#endif
