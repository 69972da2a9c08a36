/* Python sees to Ctrl-C ten times a second, which a user takes for at once. */
#ifndef MOTES_PYTHON_CLOCK_H
#define MOTES_PYTHON_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline int64_t tenths_of_a_second(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (int64_t)now.tv_sec * 10 + now.tv_nsec / 100000000;
}

#endif
