/** Math that gives the same bits on every processor and on CUDA, and that vectorises.
 *
 *  Each function works in float if its arguments are float, and in double otherwise:
 *
 *      motes_exp(x)  motes_expm1(x)  motes_log(x)  motes_log1p(x)  motes_sqrt(x)
 *      motes_sin(x)  motes_cos(x)  motes_sincos(x, &sine, &cosine)  motes_atan2(y, x)
 *      motes_wrap_angle(x)  motes_fma(a, b, c)  motes_abs(x)  motes_floor(x)
 *      motes_min(a, b)  motes_max(a, b)  motes_is_missing(x)
 *
 *  expm1 is exp(x) - 1 and log1p is log(1 + x), with all their digits however small x is. Write the
 *  chance of an event at a `rate` as -motes_expm1(-rate): in float, 1 - motes_exp(-1e-8f) is 0.
 *
 *  exp, expm1, log, log1p, sin and cos are within 2 units in the last place, atan2 within 3. The
 *  trigonometry holds that up to 10^5 rad in float and 10^9 in double. exp gives 0 in place of a
 *  denormal.
 *
 *  Compile with -ffp-contract=off (nvcc: --fmad=false), as motes_add_model() does. */
#ifndef MOTES_MATH_H
#define MOTES_MATH_H

#include <math.h>
#include <motes/detail/compiler.h>
#include <string.h>
#ifdef __cplusplus
#include <type_traits>
#endif

#define MOTES_PI 3.14159265358979323846
#define MOTES_LOG_TWO_PI 1.83787706640934548356

#define MOTES_MATH_BITS 32
#include <motes/detail/math_functions.h>
#define MOTES_MATH_BITS 64
#include <motes/detail/math_functions.h> /* NOLINT(readability-duplicate-include) */

#ifdef __cplusplus
/* Picks one of two functions by the type of `probe`, as _Generic does in C. */
#define MOTES_BY_TYPE(name, probe) motes_by_type<name##_f32, name##_f64, decltype(+(probe))>
template <auto in_float, auto in_double, typename Probe, typename... Arguments>
MOTES_FUNCTION auto motes_by_type(Arguments... arguments) {
    if constexpr (std::is_same_v<Probe, float>) {
        return in_float(arguments...);
    } else {
        return in_double(arguments...);
    }
}
#else
#define MOTES_BY_TYPE(name, probe) _Generic((probe), float : name##_f32, default : name##_f64)
#endif

#define motes_exp(x) (MOTES_BY_TYPE(motes_exp, x)(x))
#define motes_expm1(x) (MOTES_BY_TYPE(motes_expm1, x)(x))
#define motes_log(x) (MOTES_BY_TYPE(motes_log, x)(x))
#define motes_log1p(x) (MOTES_BY_TYPE(motes_log1p, x)(x))
#define motes_sqrt(x) (MOTES_BY_TYPE(motes_sqrt, x)(x))
#define motes_sin(x) (MOTES_BY_TYPE(motes_sin, x)(x))
#define motes_cos(x) (MOTES_BY_TYPE(motes_cos, x)(x))
#define motes_wrap_angle(x) (MOTES_BY_TYPE(motes_wrap_angle, x)(x))
#define motes_abs(x) (MOTES_BY_TYPE(motes_abs, x)(x))
#define motes_floor(x) (MOTES_BY_TYPE(motes_floor, x)(x))
#define motes_atan2(y, x) (MOTES_BY_TYPE(motes_atan2, (y) + (x))(y, x))
#define motes_min(a, b) (MOTES_BY_TYPE(motes_min, (a) + (b))(a, b))
#define motes_max(a, b) (MOTES_BY_TYPE(motes_max, (a) + (b))(a, b))
#define motes_fma(a, b, c) (MOTES_BY_TYPE(motes_fma, (a) + (b) + (c))(a, b, c))
#define motes_sincos(x, sine, cosine) (MOTES_BY_TYPE(motes_sincos, *(sine))(x, sine, cosine))
#define motes_is_missing(x) (MOTES_BY_TYPE(motes_is_missing, x)(x))

#endif
