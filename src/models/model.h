/* The model handle: compiled code, and the values that a user has given it. */
#ifndef MOTES_MODELS_MODEL_H
#define MOTES_MODELS_MODEL_H

#include <motes/detail/definition.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Bytes of zeros after every table, so that a gather may read a whole word at its last byte. */
enum { MOTES_TABLE_PADDING = 4 };

/* What filters may assume of a model beyond its functions. */
typedef enum motes_structure {
    MOTES_GENERAL_MODEL,
    MOTES_LINEAR_MODEL,
    MOTES_DISCRETE_MODEL,
    MOTES_BINARY_MODEL,
    MOTES_CALLBACK_MODEL
} motes_structure;

/* For models that are assembled at run time. Any function may be NULL. */
typedef struct motes_model_hooks {
    /* Stands in for motes_model_set(), to check values or to derive tables from them. */
    motes_status (*set)(motes_model *model, const char *name, const double *values, size_t count);
    void (*destroy)(void *extension);
} motes_model_hooks;

struct motes_model {
    motes_model_definition definition; /* A copy. What it points to outlives the model. */
    uint32_t states, controls, observations;
    uint32_t discrete_states;
    bool *state_angles, *observation_angles; /* A flag for each component. */
    double *origin;                          /* Of the particles; one value a state. */
    double *zeros;                           /* For the origin of host code, which has none. */
    double *missing;                         /* An observation of NaNs. */

    size_t parameter_count, table_count;
    double *parameters;
    motes_table_view *tables;  /* Owned; `resident` equals `host`. */
    uint64_t *table_revisions; /* `revision` as each table's latest change left it. */
    uint64_t revision;         /* Rises with every change. */
    uint64_t shape_revision;   /* Rises when sizes, angles or the origin change. */

    /* The same particles in double, for when float no longer serves; or NULL. */
    const motes_particle_code *in_double;
    const char *const *state_names; /* For messages. Borrowed; may be NULL. */
    bool is_vetted; /* Its maker checks its settings and keeps it near its origin. */
    bool takes_no_origin;

    motes_structure structure;
    const motes_model_hooks *hooks; /* May be NULL. */
    void *extension;                /* Freed by `hooks->destroy`. */
};

/* motes_model_create() for a model with hooks. It takes over `extension`, also if it fails. */
motes_status motes_model_assemble(const motes_model_definition *definition,
                                  const motes_model_hooks *hooks, void *extension,
                                  motes_model **out);

/* Ends a constructor: passes `status` on, and after a failure destroys `*out` and clears it. */
motes_status motes_model_finish(motes_status status, motes_model **out);

/* motes_model_set() and motes_model_set_bytes() without the hook. */
motes_status motes_model_store(motes_model *model, const char *name, const double *values,
                               size_t count);
motes_status motes_model_store_bytes(motes_model *model, const char *name, const void *data,
                                     size_t size);

/* Makes `data`, from motes_allocate() and with MOTES_TABLE_PADDING, table number `index`. */
void motes_model_adopt_table(motes_model *model, size_t index, void *data, size_t count);

/* Exchanges all parameters and tables of two models of one definition: a change that cannot fail
 * half way. */
void motes_model_swap_settings(motes_model *model, motes_model *other);

/* The inputs of a step for host code. A NULL `control` is zeros, a NULL `observation` missing. */
motes_inputs motes_model_inputs(const motes_model *model, uint64_t step, const double *control,
                                const double *observation);

/* Whether a filter may run the host code beside its own work, to look for faults of the model. */
bool motes_model_is_examinable(const motes_model *model);

typedef struct motes_state_label {
    char text[96];
} motes_state_label;

/* Such as "state 2", or "state 2 (heading)" if it has a name. */
motes_state_label motes_label_state(const motes_model *model, size_t state);

/* Calls `bind`, and turns its complaint into a status. */
motes_status motes_model_bind(const motes_model *model, motes_bind_function *bind, void *context,
                              const motes_inputs *inputs);

#ifdef __cplusplus
}
#endif
#endif
