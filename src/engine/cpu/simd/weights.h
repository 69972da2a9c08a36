/* From a tile's log-weights to its integer weights, and from all tiles to their masses. */
#ifndef MOTES_ENGINE_CPU_SIMD_WEIGHTS_H
#define MOTES_ENGINE_CPU_SIMD_WEIGHTS_H

#include "engine/cpu/cpu.h"
#include "engine/cpu/simd/vector.h"

/* Replaces NaN and +infinity by -infinity, and counts them. */
static uint16_t discard_invalid(real *log_weights) {
    uint16_t invalid = 0;
    for (int i = 0; i < MOTES_TILE; ++i) {
        if (log_weights[i] < (real)INFINITY) continue;
        log_weights[i] = -(real)INFINITY;
        ++invalid;
    }
    return invalid;
}

enum { QUARTER = MOTES_TILE / 4 };

/* Sets the record's peak and its place. Returns false if there may be an invalid log-weight. */
static bool find_peak(const real *log_weights, motes_tile_record *record) {
    real peak = -(real)INFINITY;
    int start = 0;
    reals total = {0};
    MOTES_UNROLL for (int first = 0; first < MOTES_TILE; first += QUARTER) {
        reals peaks = AT(const reals, log_weights + first), sums = peaks;
        MOTES_UNROLL for (int i = first + REAL_LANES; i < first + QUARTER; i += REAL_LANES) {
            peaks = larger_reals(peaks, AT(const reals, log_weights + i));
            sums += AT(const reals, log_weights + i);
        }
        const real own = largest_real(peaks);
        start += (first - start) & -(own > peak);
        peak = own > peak ? own : peak;
        total += sums;
    }

    int place = QUARTER - 1;
    for (int i = 0; i < QUARTER; ++i) {
        const int candidate = log_weights[start + i] == peak ? i : QUARTER;
        place = candidate < place ? candidate : place;
    }
    record->heaviest = (uint16_t)(start + place);
    record->peak = peak + 0; /* Either zero may win a comparison; this makes it +0. */
    return sum_of_reals(total) < (real)INFINITY; /* One bad value spoils the sum. */
}

/* Fills `weights`, their `running` sums and the record. */
static void quantise_tile(real *log_weights, uint32_t *weights, uint32_t *running,
                          motes_tile_record *record) {
    record->invalid = find_peak(log_weights, record) ? 0 : discard_invalid(log_weights);
    if (record->invalid > 0) find_peak(log_weights, record);

    const real peak = (real)record->peak;
#pragma omp simd
    for (int i = 0; i < MOTES_TILE; ++i) {
        weights[i] = motes_integer_weight((float)(peak - log_weights[i]));
    }

    words before = {0};
    longs squares = {0};

#pragma GCC unroll 2
    for (int i = 0; i < MOTES_TILE; i += LANES) {
        const longs even = AT(const longs, weights + i), odd = even >> 32;
        squares += multiply_halves(even, even) + multiply_halves(odd, odd);
        const words sums = running_sum((words)even);
        AT(words, running + i) = sums + before;
        before += last_lane(sums);
    }
    record->sum = before[0];
    record->squares = sum_of_longs(squares);
}

static void summarize(motes_cpu *cpu, const double *given_peak, motes_summary *summary) {
    const uint32_t tiles = motes_tiles_for(cpu->span.count);
    const motes_tile_record *records = cpu->records;
    *summary = (motes_summary){.peak = -INFINITY};
    for (uint32_t t = 0; t < tiles; ++t) {
        summary->invalid += records[t].invalid;
        if (records[t].peak <= summary->peak) continue;
        summary->peak = records[t].peak;
        summary->heaviest = cpu->span.first + t * MOTES_TILE + records[t].heaviest;
    }

    const double peak = given_peak ? *given_peak : summary->peak;
    const int bits = cpu->plan.mass_bits;
    uint64_t *bases = cpu->bases, squares = 0;
    for (uint32_t t = 0; t < tiles; ++t) {
        const double scale = motes_tile_scale(records[t].peak, peak);
        bases[t + 1] = motes_tile_mass(&records[t], scale, bits);
        squares += motes_tile_squares(&records[t], scale, bits);
    }
    bases[0] = 0;
    for (uint32_t t = 0; t < tiles; ++t) bases[t + 1] += bases[t];
    summary->mass = bases[tiles];
    summary->squares = squares;
}

#endif
