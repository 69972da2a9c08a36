#define LINEAR_SIZE 1
#include "linear_particles.h"
