/* What the binary filter reads of its model. */
#ifndef MOTES_MODELS_BUILTIN_BINARY_H
#define MOTES_MODELS_BUILTIN_BINARY_H

#include <motes/detail/definition.h>

/* The model's one table has a value for each cell, or one for all. */
static inline double motes_binary_prior(const motes_table_view *tables, size_t cell) {
    return ((const double *)tables->host)[tables->count > 1 ? cell : 0];
}

#endif
