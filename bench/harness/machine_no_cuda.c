#include "bench/harness/machine.h"

#include <math.h>

double motes_device_bytes_in_use(uint32_t device) { return (void)device, NAN; }
double motes_device_bandwidth(uint32_t device) { return (void)device, NAN; }
