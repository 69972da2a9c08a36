/* A tile's weighted moments, summed about its heaviest particle. */
#ifndef MOTES_ENGINE_CPU_SIMD_MOMENTS_H
#define MOTES_ENGINE_CPU_SIMD_MOMENTS_H

#include "engine/cpu/cpu.h"
#include "engine/cpu/simd/vector.h"

MOTES_FUNCTION void angle_features(const real *angles, real *cosines, real *sines, int i) {
    IN_REAL(motes_sincos)(angles[i], &sines[i], &cosines[i]);
}

MOTES_FUNCTION real sum_of_products(const real *a, const real *b) {
    reals sums[4] = {{0}, {0}, {0}, {0}};
    MOTES_UNROLL for (int i = 0; i < MOTES_TILE; i += REAL_LANES) {
        reals *sum = &sums[i / REAL_LANES % 4];
        *sum = multiply_add(AT(const reals, a + i), AT(const reals, b + i), *sum);
    }
    return sum_of_reals((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

/* Stores values less `pivot`, and those times their weights. Returns the sum of the latter, and in
 * `*squares` of the products of the two. A particle without weight may be NaN, so it counts as
 * lying on the pivot. */
MOTES_FUNCTION real weigh_deviations(const uint32_t *weights, const real *values, real pivot,
                                     real *deviations, real *weighted, real *squares) {
    reals sums[2] = {{0}, {0}}, products[2] = {{0}, {0}};
    for (int pair = 0; pair < MOTES_TILE; pair += 2 * REAL_LANES) {
        MOTES_UNROLL for (int k = 0; k < 2; ++k) {
            const int i = pair + k * REAL_LANES;
            const reals weight = __builtin_convertvector(AT(const counts, weights + i), reals);
            const reals deviation =
                (reals)((words)(AT(const reals, values + i) - pivot) & (words)(weight > 0));
            const reals product = weight * deviation;
            AT(reals, deviations + i) = deviation;
            AT(reals, weighted + i) = product;
            sums[k] += product;
            products[k] = multiply_add(product, deviation, products[k]);
        }
    }
    *squares = sum_of_reals(products[0] + products[1]);
    return sum_of_reals(sums[0] + sums[1]);
}

static void add_tile_moments(const motes_cpu *cpu, const real *states, const uint32_t *weights,
                             const motes_tile_record *record, motes_order order,
                             const motes_cpu_scratch *scratch, motes_moments *whole) {
    if (record->sum == 0) return;
    const size_t count = cpu->plan.feature_count;

    motes_moments *tile = scratch->moments;
    tile[MOTES_MOMENT_PEAK] = record->peak;
    tile[MOTES_MOMENT_WEIGHT] = record->sum;
    double *sums = tile + MOTES_MOMENT_MEANS, *products = sums + count;
    real *all = scratch->deviations;
    TILE_ARRAY(real, weighted);
    TILE_ARRAY(real, cosines);
    TILE_ARRAY(real, sines);
    for (size_t f = 0; f < count; ++f) {
        const motes_feature feature = cpu->plan.features[f];
        const real *values = states + feature.row * cpu->stride;
        if (feature.kind == MOTES_COSINE) {
#pragma omp simd
            for (int i = 0; i < MOTES_TILE; ++i) angle_features(values, cosines, sines, i);
        }
        if (feature.kind != MOTES_VALUE) values = feature.kind == MOTES_COSINE ? cosines : sines;

        real *deviations = all + (order == MOTES_COVARIANCES ? f * MOTES_TILE : 0);
        scratch->pivots[f] = values[record->heaviest];
        real squares;
        sums[f] = weigh_deviations(weights, values, values[record->heaviest], deviations, weighted,
                                   &squares);
        if (order != MOTES_COVARIANCES) continue;
        for (size_t g = 0; g < f; ++g)
            *products++ = sum_of_products(weighted, all + g * MOTES_TILE);
        *products++ = squares;
    }
    motes_moments_centre(tile, scratch->pivots, count, order);
    motes_moments_merge(whole, tile, count, order);
}

MOTES_FUNCTION motes_moments *start_chunk_moments(const motes_cpu *cpu, uint32_t chunk) {
    motes_moments *moments = cpu->chunk_moments + chunk * cpu->moments_stride;
    moments[MOTES_MOMENT_WEIGHT] = 0;
    return moments;
}

/* The same moments as a pass leaves, from the weights that it stored. */
static void chunk_moments(motes_cpu *cpu, const void *job, uint32_t chunk,
                          const motes_cpu_scratch *scratch) {
    const motes_span own = motes_cpu_chunk(cpu, cpu->span.count, chunk);
    motes_moments *moments = start_chunk_moments(cpu, chunk);
    for (uint32_t first = own.first; first < own.first + own.count; first += MOTES_TILE) {
        const uint32_t *running = cpu->running + first;
        TILE_ARRAY(uint32_t, weights);
        weights[0] = running[0];
        for (int i = 1; i < MOTES_TILE; ++i) weights[i] = running[i] - running[i - 1];
        add_tile_moments(cpu, (const real *)cpu->states + first, weights,
                         &cpu->records[first / MOTES_TILE], *(const motes_order *)job, scratch,
                         moments);
    }
}

#endif
