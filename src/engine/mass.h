/* Putting the tiles' integer weights on one scale. */
#ifndef MOTES_ENGINE_MASS_H
#define MOTES_ENGINE_MASS_H

#include <motes/detail/tile.h>

/* The heaviest particle has the mass 2^(MOTES_WEIGHT_BITS + mass bits): as much as leaves the
 * total of `capacity` particles below 2^63. */
MOTES_FUNCTION int motes_mass_bits(uint32_t capacity) {
    int bits = 31;
    for (uint32_t tiles = motes_tiles_for(capacity); tiles > 1; tiles /= 2) --bits;
    return bits;
}

MOTES_FUNCTION double motes_power_of_two(int exponent) {
    return motes_from_bits_f64((uint64_t)(1023 + exponent) << 52);
}

/* The weight of a tile's heaviest particle, if that of `peak` is 1. */
MOTES_FUNCTION float motes_tile_scale(double tile_peak, double peak) {
    return motes_exp_f32(motes_max_f32((float)(tile_peak - peak), -INFINITY)); /* NaN gives 0. */
}

MOTES_FUNCTION uint64_t motes_tile_mass(const motes_tile_record *tile, double scale, int bits) {
    return (uint64_t)(int64_t)((double)tile->sum * scale * motes_power_of_two(bits));
}

MOTES_FUNCTION uint64_t motes_tile_squares(const motes_tile_record *tile, double scale, int bits) {
    return (uint64_t)(int64_t)((double)(int64_t)tile->squares * (scale * scale) *
                               motes_power_of_two(bits - MOTES_WEIGHT_BITS));
}

#endif
