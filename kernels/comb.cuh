// A comb over one tile, for a block of MOTES_TILE_LANES threads.
#ifndef MOTES_KERNELS_COMB_CUH
#define MOTES_KERNELS_COMB_CUH

#include "engine/comb.h"
#include "weigh.cuh"

namespace motes_gpu {

struct Weights {
    const uint64_t *bases;
    const uint32_t *running;
    uint32_t tiles;
};

// For one thread to call: it is the only work in double.
__device__ inline motes_tile_comb comb_tile(const motes_comb &comb, const Weights &weights,
                                            uint32_t tile) {
    return motes_comb_tile(&comb, weights.bases[tile], weights.bases[tile + 1],
                           weights.running[tile * MOTES_TILE + MOTES_TILE - 1]);
}

// Fills `ends`, in shared memory, with the draws taken by each particle and all before it.
__device__ inline void find_ends(const motes_comb &comb, const motes_tile_comb &teeth,
                                 const Weights &weights, uint32_t tile, uint32_t *ends) {
    for (int k = 0; k < share; ++k) {
        const uint32_t running = weights.running[tile * MOTES_TILE + place_in_tile(k)];
        ends[place_in_tile(k)] = comb.stratified ? motes_stratified_end(&teeth, comb.noise, running)
                                                 : motes_systematic_end(&teeth, running);
    }
    __syncthreads();
}

} // namespace motes_gpu

#endif
