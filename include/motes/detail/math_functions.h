/* The functions of motes/math.h, which includes this file once for each MOTES_MATH_BITS.
 * Polynomials are Chebyshev fits, highest power first. There are no branches, only selections. */
#ifdef MOTES_MATH_BITS

#if MOTES_MATH_BITS == 32
#define M_REAL float
#define M_BITS uint32_t
#define M_NAME(name) motes_##name##_f32
#define M_LIBM(name) name##f
#define M_FRACTION 23
#define M_SMALLEST 0x1p-126f
#define M_EXP_LOWEST (-87.0f)
#define M_EXP_HIGHEST 88.7228317f
#define M_EXP_SERIES 0.00139261818f, 0.00836317763f, 0.0416665546f, 0.16666577f, 0.5f
#define M_SIN_SERIES -0.000195875049f, 0.00833274648f, -0.166666647f
#define M_COS_SERIES 2.44632737e-05f, -0.00138875852f, 0.0416666506f, -0.5f
#define M_ATAN_SERIES -0.0645159726f, 0.107436316f, -0.142639464f, 0.199995402f, -0.333333318f
#define M_LN2_PARTS 0x1.62e43p-1f, -0x1.05c61p-29f
#define M_HALF_PI_PARTS 0x1.921fb6p0f, -0x1.777a5cp-25f, -0x1.ee59dap-50f
#else
#define M_REAL double
#define M_BITS uint64_t
#define M_NAME(name) motes_##name##_f64
#define M_LIBM(name) name
#define M_FRACTION 52
#define M_SMALLEST 0x1p-1022
#define M_EXP_LOWEST (-708.0)
#define M_EXP_HIGHEST 709.782712893384
#define M_EXP_SERIES                                                                               \
    2.0914685161435765e-09, 2.5105214474751423e-08, 2.755727364745104e-07, 2.7557255406285044e-06, \
        2.4801587325544321e-05, 0.00019841269874815834, 0.001388888888888375,                      \
        0.0083333333333261358, 0.041666666666666671, 0.16666666666666671, 0.5
#define M_SIN_SERIES                                                                               \
    1.5917914170480286e-10, -2.5051128856786718e-08, 2.7557316088203675e-06,                       \
        -0.00019841269836730891, 0.0083333333333309306, -0.16666666666666666
#define M_COS_SERIES                                                                               \
    -1.1367841802432027e-11, 2.0875884075151676e-09, -2.7557315549528693e-07,                      \
        2.4801587293645019e-05, -0.0013888888888880712, 0.041666666666666637, -0.5
#define M_ATAN_SERIES                                                                              \
    -0.019174543571841968, 0.039229744536457771, -0.050853834888371433, 0.058581362519049766,      \
        -0.066645099898178975, 0.076921830873420138, -0.090909045736690591, 0.11111111015146714,   \
        -0.1428571428466518, 0.19999999999995513, -0.33333333333333331
#define M_LN2_PARTS 0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56
#define M_HALF_PI_PARTS 0x1.921fb54442d18p0, 0x1.1a62633145c07p-54, -0x1.f1976b7ed8fbcp-110
#endif

/* Adding this rounds to an integer, which then stands in the low bits of the sum. */
#define M_ROUNDER ((M_REAL)((M_BITS)3 << (M_FRACTION - 1)))
#define M_FMA M_LIBM(fma)
#define M_SERIES(result, x, ...)                                                                   \
    do {                                                                                           \
        const M_REAL series_[] = {__VA_ARGS__};                                                    \
        (result) = series_[0];                                                                     \
        MOTES_UNROLL for (size_t k_ = 1; k_ < sizeof series_ / sizeof(M_REAL); ++k_) {             \
            (result) = M_FMA(result, x, series_[k_]);                                              \
        }                                                                                          \
    } while (0)

MOTES_FUNCTION M_BITS M_NAME(to_bits)(M_REAL x) {
    M_BITS bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

MOTES_FUNCTION M_REAL M_NAME(from_bits)(M_BITS bits) {
    M_REAL x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

MOTES_FUNCTION M_REAL M_NAME(fma)(M_REAL a, M_REAL b, M_REAL c) { return M_FMA(a, b, c); }
MOTES_FUNCTION M_REAL M_NAME(sqrt)(M_REAL x) { return M_LIBM(sqrt)(x); }
MOTES_FUNCTION M_REAL M_NAME(abs)(M_REAL x) { return M_LIBM(fabs)(x); }
MOTES_FUNCTION M_REAL M_NAME(floor)(M_REAL x) { return M_LIBM(floor)(x); }
/* Both give b if either is NaN. */
MOTES_FUNCTION M_REAL M_NAME(min)(M_REAL a, M_REAL b) { return a < b ? a : b; }
MOTES_FUNCTION M_REAL M_NAME(max)(M_REAL a, M_REAL b) { return a > b ? a : b; }
MOTES_FUNCTION bool M_NAME(is_missing)(M_REAL x) { return x != x; }

/* Returns `rest`, with x = twos log 2 + rest. The whole number `twos` is M_ROUNDER below
 * `*rounded`. */
MOTES_FUNCTION M_REAL M_NAME(exp_reduce)(M_REAL x, M_REAL *rounded) {
    const M_REAL ln2[] = {M_LN2_PARTS};
    *rounded = M_FMA(x, (M_REAL)1.4426950408889634, M_ROUNDER);
    const M_REAL twos = *rounded - M_ROUNDER;
    return M_FMA(twos, -ln2[1], M_FMA(twos, -ln2[0], x));
}

/* x 2^twos, if that is a normal number. */
MOTES_FUNCTION M_REAL M_NAME(exp_scale)(M_REAL x, M_REAL rounded) {
    return M_NAME(from_bits)(M_NAME(to_bits)(x) + (M_NAME(to_bits)(rounded) << M_FRACTION));
}

MOTES_FUNCTION M_REAL M_NAME(exp)(M_REAL x) {
    M_REAL rounded, power;
    const M_REAL rest = M_NAME(exp_reduce)(x, &rounded);
    M_SERIES(power, rest, M_EXP_SERIES, 1, 1);
    power = M_NAME(exp_scale)(power, rounded);
    const M_REAL bounded = x <= M_EXP_HIGHEST ? power : x + (M_REAL)INFINITY; /* NaN stays. */
    return x < M_EXP_LOWEST ? 0 : bounded;
}

/* 2^twos (e^rest - 1) + (2^twos - 1), in halves, as 2^twos alone may overflow. */
MOTES_FUNCTION M_REAL M_NAME(expm1)(M_REAL x) {
    M_REAL rounded, tail;
    const M_REAL rest = M_NAME(exp_reduce)(x, &rounded);
    M_SERIES(tail, rest, M_EXP_SERIES);
    const M_REAL small = M_FMA(tail * rest, rest, rest);
    const M_REAL half = M_NAME(exp_scale)((M_REAL)0.5, rounded);
    const M_REAL whole = rounded == M_ROUNDER ? small : 2 * M_FMA(half, small, half - (M_REAL)0.5);
    const M_REAL bounded = x <= M_EXP_HIGHEST ? whole : x + (M_REAL)INFINITY;
    return x < M_EXP_LOWEST / 2 ? -1 : bounded;
}

/* log(2^shift x) of a positive normal number. */
MOTES_FUNCTION M_REAL M_NAME(log_shifted)(M_REAL x, M_REAL shift) {
    const M_REAL ln2[] = {M_LN2_PARTS};
    /* x = 2^twos (1 + f), with 1 + f between the square roots of 1/2 and 2. */
    const M_BITS lowest = M_NAME(to_bits)((M_REAL)0.70710678118654752);
    const M_BITS above = M_NAME(to_bits)(x) - lowest;
    const M_REAL f = M_NAME(from_bits)((above & (((M_BITS)1 << M_FRACTION) - 1)) + lowest) - 1;
    const int32_t top = (int32_t)(above >> (MOTES_MATH_BITS - 32));
    const M_REAL twos = (M_REAL)(top >> (M_FRACTION - (MOTES_MATH_BITS - 32))) + shift;
    M_REAL tail;
#if MOTES_MATH_BITS == 32
    M_SERIES(tail, f, -0.0767161149f, 0.127220765f, -0.131279666f, 0.142049536f, -0.166266184f,
             0.2000123f, -0.250007818f, 0.333333301f, -0.499999976f);
    const M_REAL fraction = M_FMA(tail * f, f, f);
#else
    const M_REAL ratio = f / (2 + f); /* log(1 + f) = 2 atanh(ratio), and 2 ratio = f - f ratio. */
    const M_REAL square = ratio * ratio;
    M_SERIES(tail, square, 0.14616576421735997, 0.15331711346664914, 0.18182889433757787,
             0.22222211130560723, 0.28571428626001427, 0.39999999999899449, 0.66666666666666696);
    const M_REAL fraction = M_FMA(ratio, M_FMA(tail, square, -f), f);
#endif
    return M_FMA(twos, ln2[0], M_FMA(twos, ln2[1], fraction));
}

MOTES_FUNCTION M_REAL M_NAME(log)(M_REAL x) {
    const bool denormal = x < M_SMALLEST;
    const M_REAL logarithm =
        M_NAME(log_shifted)(denormal ? x * (M_REAL)0x1p64 : x, denormal ? (M_REAL)-64 : (M_REAL)0);
    const M_REAL bounded = x < (M_REAL)INFINITY ? logarithm : x;
    const M_REAL undefined = x == 0 ? -(M_REAL)INFINITY : (M_REAL)NAN;
    return x > 0 ? bounded : undefined;
}

/* What rounding took from 1 + x is put back through the slope of the logarithm. */
MOTES_FUNCTION M_REAL M_NAME(log1p)(M_REAL x) {
    const M_REAL sum = 1 + x;
    const M_REAL logarithm = M_NAME(log_shifted)(sum, 0) + (x - (sum - 1)) / sum;
    const M_REAL bounded = x < (M_REAL)INFINITY ? logarithm : x;
    const M_REAL undefined = sum == 0 ? -(M_REAL)INFINITY : (M_REAL)NAN;
    return sum > 0 ? bounded : undefined;
}

/* For |x| up to pi/4. */
MOTES_FUNCTION void M_NAME(sincos_small)(M_REAL x, M_REAL *sine, M_REAL *cosine) {
    const M_REAL square = x * x;
    M_REAL tail;
    M_SERIES(tail, square, M_SIN_SERIES);
    *sine = M_FMA(tail * square, x, x);
    M_SERIES(*cosine, square, M_COS_SERIES, 1);
}

/* x less `quarters` right angles. */
MOTES_FUNCTION M_REAL M_NAME(turn_back)(M_REAL x, M_REAL quarters) {
    const M_REAL half_pi[] = {M_HALF_PI_PARTS};
    return M_FMA(quarters, -half_pi[2],
                 M_FMA(quarters, -half_pi[1], M_FMA(quarters, -half_pi[0], x)));
}

MOTES_FUNCTION void M_NAME(sincos)(M_REAL x, M_REAL *sine, M_REAL *cosine) {
    const M_REAL rounded = M_FMA(x, (M_REAL)(2 / MOTES_PI), M_ROUNDER);
    const M_BITS quarter = M_NAME(to_bits)(rounded);
    M_REAL s, c;
    M_NAME(sincos_small)(M_NAME(turn_back)(x, rounded - M_ROUNDER), &s, &c);
    const M_BITS sine_sign = (quarter & 2) << (MOTES_MATH_BITS - 2);
    const M_BITS cosine_sign = ((quarter + 1) & 2) << (MOTES_MATH_BITS - 2);
    *sine = M_NAME(from_bits)(M_NAME(to_bits)(quarter & 1 ? c : s) ^ sine_sign);
    *cosine = M_NAME(from_bits)(M_NAME(to_bits)(quarter & 1 ? s : c) ^ cosine_sign);
}

MOTES_FUNCTION M_REAL M_NAME(sin)(M_REAL x) {
    M_REAL sine, cosine;
    M_NAME(sincos)(x, &sine, &cosine);
    return sine;
}

MOTES_FUNCTION M_REAL M_NAME(cos)(M_REAL x) {
    M_REAL sine, cosine;
    M_NAME(sincos)(x, &sine, &cosine);
    return cosine;
}

/* The same angle in [-pi, pi], within rounding. */
MOTES_FUNCTION M_REAL M_NAME(wrap_angle)(M_REAL x) {
    const M_REAL turns = M_FMA(x, (M_REAL)(0.5 / MOTES_PI), M_ROUNDER) - M_ROUNDER;
    return M_NAME(turn_back)(x, 4 * turns);
}

MOTES_FUNCTION M_REAL M_NAME(atan2)(M_REAL y, M_REAL x) {
    const M_REAL across = M_LIBM(fabs)(x), up = M_LIBM(fabs)(y);
    const bool steep = up > across;
    const M_REAL small = steep ? across : up, large = steep ? up : across;
    /* Past pi/8, measure from the diagonal: the series then needs half the terms. */
    const bool diagonal = small > (M_REAL)0.41421356237309503 * large;
    const M_REAL run = diagonal ? small + large : large;
    const M_REAL slope = (diagonal ? small - large : small) / (run == 0 ? 1 : run);
    const M_REAL square = slope * slope;
    M_REAL tail;
    M_SERIES(tail, square, M_ATAN_SERIES);
    M_REAL angle = M_FMA(tail * square, slope, slope) + (diagonal ? (M_REAL)(MOTES_PI / 4) : 0);
    angle = steep ? (M_REAL)(MOTES_PI / 2) - angle : angle;
    angle = M_LIBM(copysign)((M_REAL)1, x) < 0 ? (M_REAL)MOTES_PI - angle : angle;
    return M_LIBM(copysign)(angle, y);
}

#undef M_REAL
#undef M_BITS
#undef M_NAME
#undef M_LIBM
#undef M_FRACTION
#undef M_SMALLEST
#undef M_EXP_LOWEST
#undef M_EXP_HIGHEST
#undef M_EXP_SERIES
#undef M_SIN_SERIES
#undef M_COS_SERIES
#undef M_ATAN_SERIES
#undef M_LN2_PARTS
#undef M_HALF_PI_PARTS
#undef M_ROUNDER
#undef M_FMA
#undef M_SERIES
#undef MOTES_MATH_BITS
#endif
