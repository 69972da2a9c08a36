#define MOTES_DOUBLE
#include "beacons.c" /* NOLINT(bugprone-suspicious-include) */
