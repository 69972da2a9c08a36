#define MOTES_DOUBLE
#include "landmarks.c" /* NOLINT(bugprone-suspicious-include) */
