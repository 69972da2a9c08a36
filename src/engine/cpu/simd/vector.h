/* The few vector operations that compilers do not find by themselves, at this level's width.
 * Everything else in this folder is plain loops. */
#ifndef MOTES_ENGINE_CPU_SIMD_VECTOR_H
#define MOTES_ENGINE_CPU_SIMD_VECTOR_H

#include <motes/detail/tile.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#if MOTES_SIMD_BITS == 32
typedef float real;
#define IN_REAL(name) name##_f32
#define REAL_SUFFIX ps
#else
typedef double real;
#define IN_REAL(name) name##_f64
#define REAL_SUFFIX pd
#endif

/* EACH_LANE(F, d) lists F(lane, d) for the 32-bit lanes. */
#define FOUR_LANES(F, d, i) F(i, d), F((i) + 1, d), F((i) + 2, d), F((i) + 3, d)
#if defined(__AVX512F__)
#define LANES 16
#define INTRINSIC(name) MOTES_JOIN(_mm512_, name, )
#define EACH_LANE(F, d)                                                                            \
    FOUR_LANES(F, d, 0), FOUR_LANES(F, d, 4), FOUR_LANES(F, d, 8), FOUR_LANES(F, d, 12)
#elif defined(__AVX2__)
#define LANES 8
#define INTRINSIC(name) MOTES_JOIN(_mm256_, name, )
#define EACH_LANE(F, d) FOUR_LANES(F, d, 0), FOUR_LANES(F, d, 4)
#else
#define LANES 4
#define EACH_LANE(F, d) FOUR_LANES(F, d, 0)
#endif

enum { VECTOR_BYTES = 4 * LANES, REAL_LANES = VECTOR_BYTES / sizeof(real) };

#define VECTOR_OF(type) type __attribute__((vector_size(VECTOR_BYTES), aligned(4), may_alias))
typedef VECTOR_OF(uint32_t) words;
typedef VECTOR_OF(uint64_t) longs;
typedef VECTOR_OF(long long) raw; /* What intrinsics take. */
typedef VECTOR_OF(real) reals;
typedef int32_t counts __attribute__((vector_size(4 * REAL_LANES), aligned(4), may_alias));

#define TILE_ARRAY(type, name) _Alignas(64) type name[MOTES_TILE]
#define AT(type, address) (*(type *)(address))

#define LANE_BELOW(lane, d) ((lane) < (d) ? 0 : LANES + (lane) - (d))
#define LANE_ACROSS(lane, d) ((lane) ^ (d))
#define LANE_NUMBER(lane, d) ((lane) * (d))
#define LANE_LAST(lane, d) (LANES - 1)
#define LANE_WOVEN(lane, d) ((lane) % 2 ? LANES + (lane)-1 : (lane))
#define SHIFT_UP(v, d) __builtin_shufflevector((words){0}, v, EACH_LANE(LANE_BELOW, d))
#define ACROSS(v, d) __builtin_shufflevector((words)(v), (words)(v), EACH_LANE(LANE_ACROSS, d))

MOTES_FUNCTION words lane_numbers(void) { return (words){EACH_LANE(LANE_NUMBER, 1)}; }

MOTES_FUNCTION words last_lane(words v) {
    return __builtin_shufflevector(v, v, EACH_LANE(LANE_LAST, 0));
}

/* The low halves of `even` and `odd`, taking turns. */
MOTES_FUNCTION words weave(longs even, longs odd) {
    return __builtin_shufflevector((words)even, (words)odd, EACH_LANE(LANE_WOVEN, 0));
}

/* Each lane's high half in its low half, and anything in its high half. */
MOTES_FUNCTION longs high_halves(longs v) { return (longs)ACROSS(v, 1); }

/* Full products of the low halves. */
MOTES_FUNCTION longs multiply_halves(longs a, longs b) {
#if defined(INTRINSIC)
    return (longs)INTRINSIC(mul_epu32)((raw)a, (raw)b);
#elif defined(__x86_64__)
    return (longs)_mm_mul_epu32((raw)a, (raw)b);
#else
    return (a & UINT32_MAX) * (b & UINT32_MAX);
#endif
}

MOTES_FUNCTION words larger_words(words a, words b) {
#ifdef INTRINSIC
    return (words)INTRINSIC(max_epu32)((raw)a, (raw)b);
#else
    return a ^ ((a ^ b) & (words)(b > a));
#endif
}

MOTES_FUNCTION words smaller_words(words a, words b) {
#ifdef INTRINSIC
    return (words)INTRINSIC(min_epu32)((raw)a, (raw)b);
#else
    return a ^ ((a ^ b) & (words)(b < a));
#endif
}

MOTES_FUNCTION reals larger_reals(reals a, reals b) {
#ifdef INTRINSIC
    return INTRINSIC(MOTES_JOIN(max_, REAL_SUFFIX, ))(a, b);
#else
    return (reals)((words)b ^ (((words)a ^ (words)b) & (words)(a > b)));
#endif
}

/* a b + c, fused where that is fast: only for estimates, whose last bits are free. */
MOTES_FUNCTION reals multiply_add(reals a, reals b, reals c) {
#if defined(INTRINSIC) && defined(__FMA__)
    return INTRINSIC(MOTES_JOIN(fmadd_, REAL_SUFFIX, ))(a, b, c);
#else
    return a * b + c;
#endif
}

MOTES_FUNCTION words running_sum(words v) {
#if LANES == 8 /* AVX2 shifts cheaply only within each half. */
    v += (words)_mm256_slli_si256((raw)v, 4);
    v += (words)_mm256_slli_si256((raw)v, 8);
    const raw lasts = _mm256_shuffle_epi32((raw)v, 0xFF);
    v += (words)_mm256_permute2x128_si256(lasts, lasts, 0x08);
#else
    v += SHIFT_UP(v, 1);
    v += SHIFT_UP(v, 2);
#if LANES == 16
    v += SHIFT_UP(v, 4);
    v += SHIFT_UP(v, 8);
#endif
#endif
    return v;
}

/* Sixteen bytes at any level. */
typedef uint8_t bytes __attribute__((vector_size(16), aligned(1), may_alias));
#define EACH_BYTE(F, d)                                                                            \
    FOUR_LANES(F, d, 0), FOUR_LANES(F, d, 4), FOUR_LANES(F, d, 8), FOUR_LANES(F, d, 12)
#define BYTE_BELOW(lane, d) ((lane) < (d) ? 0 : 16 + (lane) - (d))
#define BYTE_LAST(lane, d) 15

MOTES_FUNCTION bytes last_byte(bytes v) {
    return __builtin_shufflevector(v, v, EACH_BYTE(BYTE_LAST, 0));
}

MOTES_FUNCTION bytes larger_bytes(bytes a, bytes b) {
#ifdef __x86_64__
    return (bytes)_mm_max_epu8((__m128i)a, (__m128i)b);
#else
    return a ^ ((a ^ b) & (bytes)(b > a));
#endif
}

#define SHIFT_BYTES_UP(v, d) __builtin_shufflevector((bytes){0}, v, EACH_BYTE(BYTE_BELOW, d))

MOTES_FUNCTION bytes running_max(bytes v) {
    v = larger_bytes(v, SHIFT_BYTES_UP(v, 1));
    v = larger_bytes(v, SHIFT_BYTES_UP(v, 2));
    v = larger_bytes(v, SHIFT_BYTES_UP(v, 4));
    return larger_bytes(v, SHIFT_BYTES_UP(v, 8));
}

/* to[i] = base + v[i]. */
MOTES_FUNCTION void widen_bytes(bytes v, uint32_t base, uint32_t *to) {
#if defined(__AVX2__) && !defined(__AVX512F__)
    AT(words, to) = (words)_mm256_cvtepu8_epi32((__m128i)v) + base;
    AT(words, to + LANES) = (words)_mm256_cvtepu8_epi32(_mm_srli_si128((__m128i)v, LANES)) + base;
#elif defined(__AVX512F__)
    AT(words, to) = (words)_mm512_cvtepu8_epi32((__m128i)v) + base;
#else
    for (size_t i = 0; i < sizeof v; ++i) to[i] = base + v[i];
#endif
}

/* Each 32-bit lane changes places with the one at `distance`, a constant power of two. */
MOTES_FUNCTION words across(words v, size_t distance) {
#if LANES > 8
    if (distance == 8) return ACROSS(v, 8);
#endif
#if LANES > 4
    if (distance == 4) return ACROSS(v, 4);
#endif
    return distance == 2 ? ACROSS(v, 2) : ACROSS(v, 1);
}

/* Reductions over the lanes, from the nearest neighbour outwards. */

MOTES_FUNCTION real sum_of_reals(reals v) {
    MOTES_UNROLL for (size_t d = sizeof(real) / 4; d < LANES; d *= 2) v +=
        (reals)across((words)v, d);
    return v[0];
}

MOTES_FUNCTION uint64_t sum_of_longs(longs v) {
    MOTES_UNROLL for (size_t d = 2; d < LANES; d *= 2) v += (longs)across((words)v, d);
    return v[0];
}

MOTES_FUNCTION real largest_real(reals v) {
    MOTES_UNROLL for (size_t d = sizeof(real) / 4; d < LANES; d *= 2) v =
        larger_reals(v, (reals)across((words)v, d));
    return v[0];
}

/* to[i] = from[indices[i]] for a whole tile. */
MOTES_FUNCTION void gather_tile(const real *from, const uint32_t *indices, real *to) {
#if defined(__AVX512F__) && MOTES_SIMD_BITS == 32
    for (int i = 0; i < MOTES_TILE; i += LANES) {
        AT(reals, to + i) = _mm512_i32gather_ps(AT(const raw, indices + i), from, sizeof(real));
    }
#elif MOTES_SIMD_BITS == 32 /* Narrower gather instructions are slower than plain loads. */
#define GATHERED(lane, tile) (tile).values[(tile).indices[lane]]
#pragma GCC unroll 4
    for (size_t i = 0; i < MOTES_TILE; i += LANES) {
        const struct {
            const real *values;
            const uint32_t *indices;
        } part = {from, indices + i};
        AT(reals, to + i) = (reals){EACH_LANE(GATHERED, part)};
    }
#else
#pragma GCC unroll 8
    for (int i = 0; i < MOTES_TILE; ++i) to[i] = from[indices[i]];
#endif
}

#endif
