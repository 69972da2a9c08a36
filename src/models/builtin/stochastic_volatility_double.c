#define MOTES_DOUBLE
#include "stochastic_volatility.c" /* NOLINT(bugprone-suspicious-include) */
