#define LINEAR_SIZE 8
#include "linear_particles.h"
