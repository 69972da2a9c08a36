#define LINEAR_SIZE 32
#include "linear_particles.h"
