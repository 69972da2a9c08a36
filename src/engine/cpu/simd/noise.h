/* A tile's normal and uniform draws. Row r of the tile that begins at particle p takes the blocks
 * (p / 4 + lane, r) of motes_noise_words(), for 64 lanes. */
#ifndef MOTES_ENGINE_CPU_SIMD_NOISE_H
#define MOTES_ENGINE_CPU_SIMD_NOISE_H

#include "engine/cpu/simd/vector.h"

/* Philox with one block in each 64-bit lane, where the processor multiplies 32 by 32 bits to 64.
 * Only low halves matter. Word w of lane i lands in place 64 w + i. */
MOTES_FUNCTION void philox_row(motes_noise noise, motes_purpose purpose, uint32_t first,
                               uint32_t row, uint32_t *out) {
    enum { SIDE_BY_SIDE = 4 }; /* Enough independent chains to hide the multiplier's latency. */
    const motes_words counter = motes_noise_counter(noise, purpose, first / 4, row);
    const longs zero = {0}, factor0 = zero + MOTES_PHILOX_FACTOR_0,
                factor1 = zero + MOTES_PHILOX_FACTOR_1;
    for (int lane = 0; lane < MOTES_TILE_LANES; lane += LANES * SIDE_BY_SIDE / 2) {
        longs a[SIDE_BY_SIDE], b[SIDE_BY_SIDE], c[SIDE_BY_SIDE], d[SIDE_BY_SIDE];
        MOTES_UNROLL for (int k = 0; k < SIDE_BY_SIDE; ++k) {
            a[k] = (longs)(lane_numbers() + (counter.word[0] + lane + k / 2 * LANES + k % 2));
            b[k] = zero + counter.word[1];
            c[k] = zero + counter.word[2];
            d[k] = zero + counter.word[3];
        }
        uint32_t key0 = (uint32_t)noise.seed, key1 = (uint32_t)(noise.seed >> 32);
        MOTES_UNROLL for (int round = 0; round < MOTES_PHILOX_ROUNDS; ++round) {
            MOTES_UNROLL for (int k = 0; k < SIDE_BY_SIDE; ++k) {
                const longs product0 = multiply_halves(a[k], factor0);
                const longs product1 = multiply_halves(c[k], factor1);
                a[k] = high_halves(product1) ^ b[k] ^ (longs)((words){0} + key0);
                c[k] = high_halves(product0) ^ d[k] ^ (longs)((words){0} + key1);
                b[k] = product1;
                d[k] = product0;
            }
            key0 += MOTES_PHILOX_KEY_STEP_0;
            key1 += MOTES_PHILOX_KEY_STEP_1;
        }
        MOTES_UNROLL for (int k = 0; k < SIDE_BY_SIDE; k += 2) {
            uint32_t *place = out + lane + k / 2 * LANES;
            AT(words, place) = weave(a[k], a[k + 1]);
            AT(words, place + MOTES_TILE_LANES) = weave(b[k], b[k + 1]);
            AT(words, place + 2 * MOTES_TILE_LANES) = weave(c[k], c[k + 1]);
            AT(words, place + 3 * MOTES_TILE_LANES) = weave(d[k], d[k + 1]);
        }
    }
}

MOTES_FUNCTION void normal_pair(const uint32_t *bits, real *out, int i) {
    real pair[2];
    IN_REAL(motes_to_normals)(bits[i], bits[i + MOTES_TILE_LANES], pair);
    out[i] = pair[0];
    out[i + MOTES_TILE_LANES] = pair[1];
}

static void fill_normals(motes_noise noise, uint32_t first, uint32_t rows, real *out) {
    for (uint32_t row = 0; row < rows; ++row, out += MOTES_TILE) {
        TILE_ARRAY(uint32_t, bits);
        philox_row(noise, MOTES_FOR_NORMALS, first, row, bits);
        for (int half = 0; half < MOTES_TILE; half += MOTES_TILE / 2) {
#pragma omp simd
            for (int i = 0; i < MOTES_TILE_LANES; ++i) normal_pair(bits + half, out + half, i);
        }
    }
}

static void fill_uniforms(motes_noise noise, uint32_t first, uint32_t rows, real *out) {
    for (uint32_t row = 0; row < rows; ++row, out += MOTES_TILE) {
        TILE_ARRAY(uint32_t, bits);
        philox_row(noise, MOTES_FOR_UNIFORMS, first, row, bits);
#pragma omp simd
        for (int i = 0; i < MOTES_TILE; ++i) out[i] = IN_REAL(motes_to_uniform)(bits[i]);
    }
}

#endif
