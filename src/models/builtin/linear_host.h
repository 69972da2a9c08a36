/* The linear Gaussian model for one state at a time, at any size. */
#ifndef MOTES_MODELS_BUILTIN_LINEAR_HOST_H
#define MOTES_MODELS_BUILTIN_LINEAR_HOST_H

#include <motes/detail/definition.h>

motes_host_code motes_linear_host_code(size_t states, size_t observations);

#endif
