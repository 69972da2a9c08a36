/* Resampling, as arithmetic on one tile.
 *
 * Lay the particles end to end, each as long as its expected number of offspring. A comb with one
 * tooth in each unit of length, tooth j at j + u, then gives draw j the particle under tooth j.
 * Systematic resampling has one u for all teeth, and stratified one for each. */
#ifndef MOTES_ENGINE_COMB_H
#define MOTES_ENGINE_COMB_H

#include "engine/mass.h"

typedef struct motes_comb {
    uint32_t draws;
    bool stratified;
    double offset; /* u in [0, 1), a multiple of 2^-32. */
    motes_noise noise;
    uint64_t mass;        /* Of all particles. */
    uint64_t mass_before; /* Of the particles on earlier ranks. */
    double scale;         /* draws / mass. */
} motes_comb;

MOTES_FUNCTION double motes_comb_stratum(motes_noise noise, uint32_t tooth) {
    return (double)motes_noise_words(noise, MOTES_FOR_RESAMPLING, tooth, 0).word[0] * 0x1p-32;
}

/* How far along the comb this engine's particles reach once they have `mass`. */
MOTES_FUNCTION double motes_comb_position(const motes_comb *comb, uint64_t mass) {
    const uint64_t behind = comb->mass_before + mass;
    const double position = motes_min_f64((double)(int64_t)behind * comb->scale, comb->draws);
    return behind == comb->mass ? comb->draws : position;
}

MOTES_FUNCTION uint32_t motes_teeth_before(const motes_comb *comb, double position) {
    const uint32_t whole = (uint32_t)position;
    const double offset = comb->stratified ? motes_comb_stratum(comb->noise, whole) : comb->offset;
    return whole + (position - whole > offset);
}

/* The draws taken by the particles that make up the first `mass`. */
MOTES_FUNCTION uint32_t motes_draws_before(const motes_comb *comb, uint64_t mass) {
    return motes_teeth_before(comb, motes_comb_position(comb, mass));
}

/* The tile that holds the parent of `draw`. bases[t] is the mass before tile t. */
MOTES_FUNCTION uint32_t motes_tile_of_draw(const motes_comb *comb, const uint64_t *bases,
                                           uint32_t tiles, uint32_t draw) {
    uint32_t low = 0, high = tiles - 1;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (motes_draws_before(comb, bases[middle + 1]) > draw) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

/* The comb over one tile, in fixed point with `shift` fraction bits: a running sum s of the tile's
 * weights stands at s * slope + lead, counted from `origin`. */
typedef struct motes_tile_comb {
    uint64_t lead;
    uint32_t slope, shift, origin;
    uint32_t begin, end; /* Its draws. */
    uint32_t sum;        /* Of its weights. */
} motes_tile_comb;

/* For the tile that reaches from the mass `before` to `after`. */
MOTES_FUNCTION motes_tile_comb motes_comb_tile(const motes_comb *comb, uint64_t before,
                                               uint64_t after, uint32_t sum) {
    const double start = motes_comb_position(comb, before), stop = motes_comb_position(comb, after);
    const double slope = (stop - start) / (sum > 0 ? sum : 1);
    const int exponent = (int)(motes_to_bits_f64(slope) >> 52) - 1023;
    motes_tile_comb tile;
    tile.shift = exponent > -31 ? 31 - exponent : 62;
    const double unit = motes_power_of_two((int)tile.shift);
    tile.slope = (uint32_t)(slope * unit);
    tile.begin = motes_teeth_before(comb, start);
    tile.end = motes_teeth_before(comb, stop);
    tile.sum = sum;
    const uint32_t whole = (uint32_t)start;
    if (comb->stratified) {
        tile.origin = whole;
        tile.lead = (uint64_t)(int64_t)((start - whole) * unit);
    } else { /* Set so that the whole part steps up just after each tooth. */
        const double to_tooth = (comb->offset - (start - whole)) + (tile.begin - whole);
        const uint64_t last = ((uint64_t)1 << tile.shift) - 1;
        const uint64_t gap = (uint64_t)(int64_t)(to_tooth * unit);
        tile.origin = tile.begin;
        tile.lead = gap < last ? last - gap : 0;
    }
    return tile;
}

/* Rounding must neither lose a tile's last draw nor give it to a particle without weight. */
MOTES_FUNCTION uint32_t motes_close_tile(const motes_tile_comb *tile, uint32_t running,
                                         uint32_t draws) {
    return running == tile->sum || draws > tile->end ? tile->end : draws;
}

/* The draws taken by all particles up to one whose running sum of weights is `running`. */
MOTES_FUNCTION uint32_t motes_systematic_end(const motes_tile_comb *tile, uint32_t running) {
    const uint64_t position = (uint64_t)running * tile->slope + tile->lead;
    return motes_close_tile(tile, running, tile->origin + (uint32_t)(position >> tile->shift));
}

MOTES_FUNCTION uint32_t motes_stratified_end(const motes_tile_comb *tile, motes_noise noise,
                                             uint32_t running) {
    const uint64_t position = (uint64_t)running * tile->slope + tile->lead;
    const uint32_t whole = tile->origin + (uint32_t)(position >> tile->shift);
    const uint32_t fraction = (uint32_t)(position << (64 - tile->shift) >> 32);
    const uint32_t offset = motes_noise_words(noise, MOTES_FOR_RESAMPLING, whole, 0).word[0];
    const uint32_t draws = whole + (fraction > offset);
    return motes_close_tile(tile, running,
                            running == 0 || draws < tile->begin ? tile->begin : draws);
}

/* Splits the expected offspring of a particle with the integer `weight`. The fraction is rounded
 * up to MOTES_WEIGHT_BITS, so that draws which are left over always have somewhere to go. */
MOTES_FUNCTION uint32_t motes_whole_copies(const motes_tile_comb *tile, uint32_t weight,
                                           uint32_t *fraction) {
    const uint64_t expected = (uint64_t)weight * tile->slope;
    const uint64_t rest = expected & (((uint64_t)1 << tile->shift) - 1);
    const uint32_t dropped = tile->shift - MOTES_WEIGHT_BITS;
    *fraction = (uint32_t)((rest + (((uint64_t)1 << dropped) - 1)) >> dropped);
    return (uint32_t)(expected >> tile->shift);
}

/* The particle that independent draw number `draw` falls on, or UINT32_MAX if another rank has it.
 * `running` holds the running sums of the weights within each tile. */
MOTES_FUNCTION uint32_t motes_scattered_parent(const motes_comb *comb, const uint64_t *bases,
                                               uint32_t tiles, const uint32_t *running,
                                               uint32_t draw) {
    const motes_words words = motes_noise_words(comb->noise, MOTES_FOR_SCATTERING, draw, 0);
    const uint64_t random = (uint64_t)words.word[0] << 32 | words.word[1];
    const uint64_t point =
        (uint64_t)((__uint128_t)random * comb->mass >> 64) - comb->mass_before; /* May wrap. */
    if (point >= bases[tiles]) return UINT32_MAX;

    uint32_t tile = 0;
    for (uint32_t left = tiles; left > 1; left -= left / 2) {
        tile += bases[tile + left / 2] <= point ? left / 2 : 0;
    }
    /* Within the tile, a second uniform number spares us a division. */
    running += (size_t)tile * MOTES_TILE;
    const uint64_t fine = (uint64_t)words.word[2] << 32 | words.word[3];
    const uint32_t within = (uint32_t)((__uint128_t)fine * running[MOTES_TILE - 1] >> 64);
    uint32_t place = 0;
    for (uint32_t step = MOTES_TILE / 2; step > 0; step /= 2) {
        place += running[place + step - 1] <= within ? step : 0;
    }
    return tile * MOTES_TILE + place;
}

#endif
