/* Binning the particles that a comb would draw, without drawing them. */
#ifndef MOTES_ENGINE_CPU_SIMD_TALLY_H
#define MOTES_ENGINE_CPU_SIMD_TALLY_H

#include "engine/cpu/simd/ancestors.h"

static void tally_bins(motes_cpu *cpu, const motes_comb *comb, const motes_grid_axes *axes,
                       bool with_sums) {
    motes_bin_table_start(&cpu->bins, motes_most_bins(axes, cpu->span.count, comb->draws));
    for (uint32_t t = 0; t < motes_tiles_for(cpu->span.count); ++t) {
        TILE_ARRAY(uint32_t, ends);
        if (find_ends(cpu, comb, t, (motes_span){0, comb->draws}, ends) == 0) continue;

        uint32_t places[MOTES_TILE], draws[MOTES_TILE], survivors = 0;
        for (uint32_t i = 0, start = 0; i < MOTES_TILE; start = ends[i++]) {
            places[survivors] = t * MOTES_TILE + i;
            draws[survivors] = ends[i] - start;
            survivors += ends[i] != start;
        }
        for (uint32_t k = 0; k < survivors; ++k) {
            double state[MOTES_GRID_AXES] = {0};
            MOTES_UNROLL for (int axis = 0; axis < MOTES_GRID_AXES; ++axis) {
                if (axis < axes->count)
                    state[axis] = ((real *)cpu->states)[axis * cpu->stride + places[k]];
            }
            motes_bin_sums sums;
            const uint64_t key = motes_bin_of(axes, state, draws[k], &sums);
            motes_bin_table_add(&cpu->bins, key, with_sums ? &sums : NULL);
        }
    }
}

#endif
