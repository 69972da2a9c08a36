#define MOTES_DOUBLE
#include "../../examples/epidemic/model.c" /* NOLINT(bugprone-suspicious-include) */
