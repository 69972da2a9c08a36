// Multinomial and residual resampling. The numbers of offspring are counted in the array of the
// log-weights, which resampling makes useless.
#include "comb.cuh"
#include "engine.cuh"

namespace motes_gpu {
namespace {

// Counts each particle's whole copies, and makes the fractions its weight. One tile a block.
__global__ void __launch_bounds__(MOTES_TILE_LANES)
    split_kernel(const motes_comb comb, const Weights weights, uint32_t *offspring,
                 uint32_t *running, motes_tile_record *records, Totals *totals) {
    __shared__ motes_tile_comb teeth;
    if (threadIdx.x == 0) teeth = comb_tile(comb, weights, blockIdx.x);
    __syncthreads();

    uint32_t fractions[share];
    counter copies = 0;
    MOTES_UNROLL for (int k = 0; k < share; ++k) {
        const uint32_t place = place_of(k), before = place_in_tile(k) > 0 ? running[place - 1] : 0;
        copies += offspring[place] =
            motes_whole_copies(&teeth, running[place] - before, &fractions[k]);
    }
    if (copies > 0) atomicAdd(&totals->sum, copies);
    __syncthreads(); // All have read the old sums.
    publish_tile(fractions, {}, running, records, totals);
}

__global__ void scatter_kernel(const motes_comb comb, const Weights weights, uint32_t *offspring) {
    if (thread_index() >= comb.draws) return;
    const uint32_t parent = motes_scattered_parent(&comb, weights.bases, weights.tiles,
                                                   weights.running, thread_index());
    if (parent != UINT32_MAX) atomicAdd(&offspring[parent], 1U);
}

__global__ void __launch_bounds__(MOTES_TILE_LANES)
    adopt_kernel(const uint32_t *offspring, uint32_t *running, motes_tile_record *records,
                 Totals *totals) {
    uint32_t weights[share];
    MOTES_UNROLL for (int k = 0; k < share; ++k) weights[k] = offspring[place_of(k)];
    publish_tile(weights, {}, running, records, totals);
}

} // namespace

void Engine::split(const motes_comb *comb, bool residual, uint64_t *copies) {
    auto *offspring = static_cast<uint32_t *>(log_weights_);
    hold(span_); // The moments go with the weights.
    *copies = 0;
    if (!residual) {
        fill(offspring, 0, size_t{tiles()} * MOTES_TILE * sizeof *offspring);
        return;
    }
    clear_totals(0);
    run("resampling", split_kernel, tiles(), MOTES_TILE_LANES, *comb,
        Weights{bases_.get(), running_.get(), tiles()}, offspring, running_.get(), records_.get(),
        totals_.get());
    *copies = download_totals().sum;
}

void Engine::scatter(const motes_comb *comb) {
    auto *offspring = static_cast<uint32_t *>(log_weights_);
    run("resampling", scatter_kernel, blocks_for(comb->draws), block_size, *comb,
        Weights{bases_.get(), running_.get(), tiles()}, offspring);
    clear_totals(0);
    run("resampling", adopt_kernel, tiles(), MOTES_TILE_LANES, offspring, running_.get(),
        records_.get(), totals_.get());
}

} // namespace motes_gpu
