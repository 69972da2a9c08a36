/* A program that is linked with -ffast-math has the processor take subnormal numbers for zero, in
 * all its threads. A likelihood of 1e-40 would then rule a particle out, on the CPU alone. */
#ifndef MOTES_BASE_TINY_NUMBERS_H
#define MOTES_BASE_TINY_NUMBERS_H

#include <fenv.h>
#include <float.h>
#include <stdbool.h>

typedef struct motes_float_mode {
    bool was_changed;
    fenv_t former;
} motes_float_mode;

static inline void motes_keep_tiny_numbers(motes_float_mode *mode) {
    /* A comparison costs less than reading the control register. */
    static const volatile double tiny = DBL_TRUE_MIN;
    mode->was_changed = !(tiny > 0);
    if (__builtin_expect(mode->was_changed, false)) {
        fegetenv(&mode->former);
        fesetenv(FE_DFL_ENV);
    }
}

static inline void motes_restore_float_mode(const motes_float_mode *mode) {
    if (__builtin_expect(mode->was_changed, false)) fesetenv(&mode->former);
}

/* Gives this thread standard arithmetic until the end of the scope. */
#define MOTES_KEEP_TINY_NUMBERS()                                                                  \
    __attribute__((cleanup(motes_restore_float_mode))) motes_float_mode float_mode_;               \
    motes_keep_tiny_numbers(&float_mode_)

#endif
