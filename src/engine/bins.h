/* Sorting particles into the bins of a grid. All sums are integers, so their order is free. */
#ifndef MOTES_ENGINE_BINS_H
#define MOTES_ENGINE_BINS_H

#include <motes/math.h>
#include <motes/motes.h>

enum {
    MOTES_BIN_INDEX_BITS = 21, /* For each axis, in a key. */
    MOTES_BIN_OFFSET_BITS = 22,
    /* With this many draws in a tally, sums of products of offsets stay below 2^63. */
    MOTES_MOST_SUMMED_DRAWS = 1 << 16
};

/* Axis k covers state k: bin i holds the values from (i - zero) / density up to the next bin. */
typedef struct motes_grid_axis {
    double density, zero;
    uint32_t bins;
    bool is_angle; /* The bins go round the circle, from -pi. */
    /* The line is wound onto the bins again and again, for 2^40 of them either way. Otherwise
     * values beyond the first or the last bin count as lying on its outer edge. */
    bool is_endless;
} motes_grid_axis;

typedef struct motes_grid_axes {
    int count;
    motes_grid_axis axis[MOTES_GRID_AXES];
} motes_grid_axes;

/* Sums over a bin's draws: of 1, of each offset from the bin's corner, and of their products
 * (the lower triangle by rows). */
enum {
    MOTES_BIN_DRAWS = 0,
    MOTES_BIN_OFFSETS = 1,
    MOTES_BIN_PRODUCTS = MOTES_BIN_OFFSETS + MOTES_GRID_AXES,
    MOTES_BIN_SUMS = MOTES_BIN_PRODUCTS + MOTES_GRID_AXES * (MOTES_GRID_AXES + 1) / 2
};
typedef struct motes_bin_sums {
    uint64_t sum[MOTES_BIN_SUMS];
} motes_bin_sums;

/* The top bit makes every key differ from an empty slot's 0. */
#define MOTES_BIN_KEY_MARK ((uint64_t)1 << 63)

MOTES_FUNCTION uint32_t motes_bin_index(uint64_t key, int axis) {
    return (uint32_t)(key >> (axis * MOTES_BIN_INDEX_BITS)) & ((1u << MOTES_BIN_INDEX_BITS) - 1);
}

/* In bins, and not yet wound. */
MOTES_FUNCTION double motes_bin_place(const motes_grid_axis *axis, double value) {
    const double place = motes_fma_f64(value, axis->density, axis->zero);
    const double lowest = axis->is_endless ? -0x1p40 : 0;
    return motes_min_f64(motes_max_f64(place, lowest),
                         axis->is_endless ? 0x1p40 : axis->bins - 0x1p-24);
}

/* The key of the bin that holds `state`, and in `sums` what `draws` copies of it add there. */
MOTES_FUNCTION uint64_t motes_bin_of(const motes_grid_axes *axes, const double *state,
                                     uint32_t draws, motes_bin_sums *sums) {
    uint64_t key = MOTES_BIN_KEY_MARK, offsets[MOTES_GRID_AXES] = {0};
    MOTES_UNROLL for (int k = 0; k < MOTES_GRID_AXES; ++k) {
        if (k >= axes->count) continue;
        const motes_grid_axis *axis = &axes->axis[k];
        const double value = axis->is_angle ? motes_wrap_angle_f64(state[k]) : state[k];
        const double scaled = motes_bin_place(axis, value) * (1 << MOTES_BIN_OFFSET_BITS);
        const uint64_t fixed = (uint64_t)(int64_t)motes_floor_f64(scaled);
        const uint64_t index = fixed >> MOTES_BIN_OFFSET_BITS;
        key |= (axis->is_endless ? index & (axis->bins - 1) : index) << (k * MOTES_BIN_INDEX_BITS);
        offsets[k] = fixed & ((1 << MOTES_BIN_OFFSET_BITS) - 1);
    }
    sums->sum[MOTES_BIN_DRAWS] = draws;
    MOTES_UNROLL for (int k = 0; k < MOTES_GRID_AXES; ++k) {
        sums->sum[MOTES_BIN_OFFSETS + k] = draws * offsets[k];
        MOTES_UNROLL for (int j = 0; j <= k; ++j) {
            sums->sum[MOTES_BIN_PRODUCTS + k * (k + 1) / 2 + j] = draws * offsets[k] * offsets[j];
        }
    }
    return key;
}

/* Slots in a hash table, with linear probing, that `bins` keys fill at most half. */
MOTES_FUNCTION size_t motes_bin_slots(uint32_t bins) {
    size_t slots = 2;
    while (slots < 2 * (size_t)bins) slots *= 2;
    return slots;
}

MOTES_FUNCTION size_t motes_bin_first_slot(uint64_t key, size_t slots) {
    return (size_t)((key ^ key >> 29) * 0x9E3779B97F4A7C15u >> 32) & (slots - 1);
}

/* No tally of `draws` among `particles` has more bins than this. */
MOTES_FUNCTION uint32_t motes_most_bins(const motes_grid_axes *axes, uint32_t particles,
                                        uint32_t draws) {
    uint64_t cells = 1;
    for (int k = 0; k < axes->count; ++k) cells *= axes->axis[k].bins;
    const uint32_t survivors = particles < draws ? particles : draws;
    return cells < survivors ? (uint32_t)cells : survivors;
}

#endif
