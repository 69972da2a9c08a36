#define MOTES_DOUBLE
#include "bearings_only.c" /* NOLINT(bugprone-suspicious-include) */
