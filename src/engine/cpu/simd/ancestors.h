/* Finding ancestors without a branch for each particle: every particle writes its index at its
 * first draw, where one without offspring is overwritten by the next, and a running maximum fills
 * in the rest. The work for a run of draws does not depend on how heavy any particle is. */
#ifndef MOTES_ENGINE_CPU_SIMD_ANCESTORS_H
#define MOTES_ENGINE_CPU_SIMD_ANCESTORS_H

#include "engine/cpu/cpu.h"
#include "engine/cpu/simd/vector.h"

/* The whole part of motes_systematic_end()'s position, for a vector of running sums. */
MOTES_FUNCTION words systematic_positions(const motes_tile_comb *tile, words running) {
    const longs slope = (longs){0} + tile->slope;
    const longs even = multiply_halves((longs)running, slope) + tile->lead;
    const longs odd = multiply_halves(high_halves((longs)running), slope) + tile->lead;
    const longs shift = (longs){0} + tile->shift;
    return weave(even >> shift, odd >> shift);
}

/* For each particle of tile `t`, how many of `draws` go to it or to one before it in the tile.
 * Returns how many go to the whole tile, and skips the rest if none does. */
MOTES_FUNCTION uint32_t find_ends(const motes_cpu *cpu, const motes_comb *comb, uint32_t t,
                                  motes_span draws, uint32_t *ends) {
    const uint32_t *running = cpu->running + (size_t)t * MOTES_TILE;
    const uint64_t *base = cpu->bases + t;
    if (motes_draws_before(comb, base[0]) == motes_draws_before(comb, base[1])) return 0;
    const motes_tile_comb tile = motes_comb_tile(comb, base[0], base[1], running[MOTES_TILE - 1]);
    const uint32_t lowest = tile.begin > draws.first ? tile.begin : draws.first;
    const uint32_t count =
        motes_span_inside(draws, (motes_span){tile.begin, tile.end - tile.begin}).count;
    if (comb->stratified) {
        const motes_noise noise = comb->noise;
        for (int i = 0; i < MOTES_TILE; ++i) {
            const uint32_t end = motes_stratified_end(&tile, noise, running[i]);
            ends[i] = end < lowest ? 0 : end - lowest < count ? end - lowest : count;
        }
        return count;
    }
    const words passed = (words){0} + (lowest - tile.begin), most = (words){0} + count;
#pragma GCC unroll 4
    for (int i = 0; i < MOTES_TILE; i += LANES) {
        const words sums = AT(const words, running + i);
        const words positions = larger_words(systematic_positions(&tile, sums), passed) - passed;
        AT(words, ends + i) = smaller_words(positions | (words)(sums == tile.sum), most);
    }
    return count;
}

/* The parents of `count` draws that all belong to the tile whose first particle is `first`. `ends`
 * count from the first of those draws. */
MOTES_FUNCTION void fill_parents(const uint32_t *ends, uint32_t count, uint32_t first,
                                 uint8_t *marks, uint32_t *parents) {
    /* One particle's end is the next one's start. */
#pragma GCC unroll 256
    for (int i = 1; i < MOTES_TILE; ++i) marks[ends[i - 1]] = (uint8_t)i;
    marks[count] = 0; /* It is the next tile's. */

    bytes before = {0};
    for (size_t i = 0; i < count; i += sizeof(bytes)) {
        const bytes places = running_max(AT(const bytes, marks + i));
        widen_bytes(larger_bytes(places, before), first, parents + i);
        before = larger_bytes(last_byte(places), before);
    }
}

/* Ancestors are written sixteen at a time. */
enum { ROOM_FOR_PARENTS = MOTES_CPU_RUN + sizeof(bytes) };

static void mark_ancestors(const motes_cpu *cpu, const motes_comb *comb, motes_span draws,
                           uint32_t parents[ROOM_FOR_PARENTS]) {
    uint8_t marks[ROOM_FOR_PARENTS];
    memset(marks, 0, draws.count + sizeof(bytes));
    const uint32_t tiles = motes_tiles_for(cpu->span.count), stop = draws.first + draws.count;
    uint32_t t = motes_tile_of_draw(comb, cpu->bases, tiles, draws.first);
    for (uint32_t reached = draws.first; reached < stop; ++t) {
        TILE_ARRAY(uint32_t, ends);
        const motes_span left = {reached, stop - reached};
        const uint32_t count = find_ends(cpu, comb, t, left, ends), done = reached - draws.first;
        if (count > 0) fill_parents(ends, count, t * MOTES_TILE, marks + done, parents + done);
        reached += count;
    }
}

static void find_ancestors(const motes_cpu *cpu, const motes_comb *comb, motes_span draws,
                           uint32_t *parents) {
    uint32_t found[ROOM_FOR_PARENTS];
    mark_ancestors(cpu, comb, draws, found);
    memcpy(parents, found, draws.count * sizeof *parents);
}

#endif
