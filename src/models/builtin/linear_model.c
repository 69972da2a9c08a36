/* The linear Gaussian model: its matrices, and the code that suits its size. */
#include "base/covariance.h"
#include "base/memory.h"
#include "base/status.h"
#include "models/builtin/linear_host.h"
#include "models/builtin/linear_tables.h"
#include "models/model.h"

#include <motes/models.h>
#include <stdlib.h>

enum { LARGEST_SIZE = 1 << 15 }; /* A matrix's entries can then be counted in an int. */

extern const motes_particle_code motes_linear_1_particles, motes_linear_4_particles,
    motes_linear_8_particles, motes_linear_32_particles;

/* The names that users know, in the order of motes_linear_table. */
static const motes_table_definition TABLES[MOTES_LINEAR_TABLE_COUNT + 1] = {
#define TABLE(name)                                                                                \
    { name, sizeof(double), true, true }
    TABLE("transition"),         TABLE("control"),       TABLE("observation"),
    TABLE("initial_mean"),       TABLE("process_noise"), TABLE("observation_noise"),
    TABLE("initial_covariance"), TABLE("process_root"),  TABLE("observation_root"),
    TABLE("initial_root")};

typedef struct linear_extension {
    motes_host_code host;
    double scratch[]; /* Room for any one table. */
} linear_extension;

typedef struct shape {
    size_t rows, columns;
} shape;

static shape shape_of(const motes_model *model, motes_linear_table table) {
    switch (table) {
    case MOTES_LINEAR_CONTROL: return (shape){model->states, model->controls};
    case MOTES_LINEAR_OBSERVATION: return (shape){model->observations, model->states};
    case MOTES_LINEAR_INITIAL_MEAN: return (shape){model->states, 1};
    case MOTES_LINEAR_OBSERVATION_NOISE:
    case MOTES_LINEAR_OBSERVATION_ROOT: return (shape){model->observations, model->observations};
    default: return (shape){model->states, model->states};
    }
}

/* Tables keep their sizes, so after creation this allocates nothing and cannot fail. */
static motes_status store(motes_model *model, motes_linear_table table, const double *values) {
    const shape size = shape_of(model, table);
    return motes_model_store_bytes(model, TABLES[table].name, values,
                                   size.rows * size.columns * sizeof *values);
}

static motes_status store_covariance(motes_model *model, motes_linear_table table,
                                     const double *values) {
    const size_t size = shape_of(model, table).rows;
    double *scratch = ((linear_extension *)model->extension)->scratch;
    MOTES_TRY(motes_covariance_root(size, values, TABLES[table].name, scratch));
    MOTES_TRY(
        store(model, table + MOTES_LINEAR_PROCESS_ROOT - MOTES_LINEAR_PROCESS_NOISE, scratch));
    for (size_t i = 0; i < size; ++i) { /* It was symmetric only within rounding. */
        for (size_t j = 0; j <= i; ++j) {
            scratch[i * size + j] = scratch[j * size + i] = values[i * size + j];
        }
    }
    return store(model, table, scratch);
}

static motes_status set(motes_model *model, const char *name, const double *values, size_t count) {
    motes_linear_table table = MOTES_LINEAR_TRANSITION;
    while (table < MOTES_LINEAR_PROCESS_ROOT && strcmp(TABLES[table].name, name) != 0) ++table;
    MOTES_REQUIRE(table < MOTES_LINEAR_PROCESS_ROOT,
                  "the model linear_gaussian has no setting '%s'; it has transition, control, "
                  "observation, process_noise, observation_noise, initial_mean, initial_covariance",
                  name);
    const shape size = shape_of(model, table);
    MOTES_REQUIRE(count == size.rows * size.columns, "%s must be %zu by %zu, and has %zu values",
                  name, size.rows, size.columns, count);
    if (table >= MOTES_LINEAR_PROCESS_NOISE) return store_covariance(model, table, values);
    MOTES_TRY(motes_check_finite(values, count, name));
    return store(model, table, values);
}

static motes_status store_defaults(motes_model *model) {
    double *scratch = ((linear_extension *)model->extension)->scratch;
    for (motes_linear_table table = 0; table < MOTES_LINEAR_TABLE_COUNT; ++table) {
        const shape size = shape_of(model, table);
        const bool identity = table != MOTES_LINEAR_CONTROL && table != MOTES_LINEAR_INITIAL_MEAN;
        for (size_t i = 0; i < size.rows; ++i) {
            for (size_t j = 0; j < size.columns; ++j) {
                scratch[i * size.columns + j] = identity && i == j;
            }
        }
        MOTES_TRY(store(model, table, scratch));
    }
    return MOTES_OK;
}

static motes_status equip(motes_model *model, size_t largest_table) {
    static const motes_model_hooks hooks = {.set = set, .destroy = free};
    linear_extension *extension =
        motes_allocate(1, sizeof *extension + largest_table * sizeof(double), "a linear model");
    if (!extension) return MOTES_ERR_MEMORY;
    extension->host = motes_linear_host_code(model->states, model->observations);
    model->definition.host = &extension->host;
    model->structure = MOTES_LINEAR_MODEL;
    model->hooks = &hooks;
    model->extension = extension;
    return store_defaults(model);
}

/* The smallest class that holds `size` states or observations; NULL if none does. */
static const motes_particle_code *particle_code_for(size_t size) {
    static const motes_particle_code *const classes[] = {
        &motes_linear_1_particles, &motes_linear_4_particles, &motes_linear_8_particles,
        &motes_linear_32_particles};
    for (size_t k = 0; k < MOTES_COUNT_OF(classes); ++k) {
        if (size <= classes[k]->rows[MOTES_SAMPLED]) return classes[k];
    }
    return NULL;
}

motes_status motes_model_create_linear(size_t states, size_t controls, size_t observations,
                                       motes_model **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    const size_t size = states > observations ? states : observations;
    MOTES_REQUIRE(states >= 1 && size <= LARGEST_SIZE && controls <= LARGEST_SIZE,
                  "a linear model has 1 to %d states, and at most as many controls and "
                  "observations, not %zu, %zu and %zu",
                  LARGEST_SIZE, states, controls, observations);
    const size_t largest_table = size * (size > controls ? size : controls);
    MOTES_TRY(motes_check_memory(
        (double)(MOTES_LINEAR_TABLE_COUNT * largest_table * sizeof(double)), "a linear model"));

    const motes_model_definition definition = {.abi = MOTES_MODEL_ABI,
                                               .name = "linear_gaussian",
                                               .states = (uint32_t)states,
                                               .controls = (uint32_t)controls,
                                               .observations = (uint32_t)observations,
                                               .tables = TABLES,
                                               .particles = particle_code_for(size)};
    MOTES_TRY(motes_model_create(&definition, out));
    return motes_model_finish(equip(*out, largest_table), out);
}
