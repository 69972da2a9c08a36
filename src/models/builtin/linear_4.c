#define LINEAR_SIZE 4
#include "linear_particles.h"
