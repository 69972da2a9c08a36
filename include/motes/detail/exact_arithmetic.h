/* Stops a build whose flags would change results. Motes undoes such flags where it can, but not
 * those that come after its own, as from a compiler's wrapper or from link_libraries(). */
#ifndef MOTES_DETAIL_EXACT_ARITHMETIC_H
#define MOTES_DETAIL_EXACT_ARITHMETIC_H

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) ||             \
    defined(__RECIPROCAL_MATH__) || defined(__NO_SIGNED_ZEROS__)
#error "Motes gives wrong results under -ffast-math, -Ofast or a part of them: keep those from it"
#endif

#if __FLT_EVAL_METHOD__ < 0 || __FLT_EVAL_METHOD__ == 1 || __FLT_EVAL_METHOD__ == 2
#error "Motes needs each operation rounded to its own type: compile it with -mfpmath=sse"
#endif

/* Loops over particles are safe: their values never lie side by side. */
#if defined(__FMA__) && __GNUC__ == 12 && !defined(MOTES_CPU_LEVEL)
#error "gcc 12 would fuse the terms of a rotation, and change bits: compile Motes with -mno-fma"
#endif

_Static_assert(sizeof(1.0) == sizeof(double), "Motes cannot take -fsingle-precision-constant");

#endif
