// Finding ancestors. The draws are cut wherever a tile's draws begin and at every multiple of
// `segment`, and each piece has a block. No block therefore reads more than one tile or writes more
// than one segment, however the weight is distributed.
#include "comb.cuh"
#include "engine.cuh"

namespace motes_gpu {
namespace {

constexpr uint32_t segment = 1024;

__device__ uint32_t smaller(uint32_t a, uint32_t b) { return a < b ? a : b; }

// The first `weights.tiles` blocks take the pieces that begin with a tile, and the rest those that
// begin with a segment. parents[0] is for the first of `draws`.
__global__ void __launch_bounds__(MOTES_TILE_LANES)
    select_kernel(const motes_comb comb, const Weights weights, const motes_span draws,
                  uint32_t first_particle, uint32_t *parents) {
    __shared__ motes_tile_comb teeth;
    __shared__ uint32_t tile, begin, end, ends[MOTES_TILE];
    if (threadIdx.x == 0) {
        const bool by_tile = blockIdx.x < weights.tiles;
        const uint32_t start = draws.first + (blockIdx.x - weights.tiles) * segment;
        tile =
            by_tile ? blockIdx.x : motes_tile_of_draw(&comb, weights.bases, weights.tiles, start);
        teeth = comb_tile(comb, weights, tile);
        begin = by_tile ? teeth.begin : start;
        const uint32_t room = by_tile ? (draws.first - begin) % segment : segment;
        end = begin < draws.first
                  ? begin
                  : smaller(smaller(begin + room, teeth.end), draws.first + draws.count);
    }
    __syncthreads();
    if (begin >= end) return;

    find_ends(comb, teeth, weights, tile, ends);
    for (uint32_t draw = begin + threadIdx.x; draw < end; draw += MOTES_TILE_LANES) {
        uint32_t place = 0;
        MOTES_UNROLL for (uint32_t step = MOTES_TILE / 2; step > 0; step /= 2) {
            place += ends[place + step - 1] <= draw ? step : 0;
        }
        parents[draw - draws.first] = first_particle + tile * MOTES_TILE + place;
    }
}

template <typename Real>
__global__ void pack_kernel(const char *states, size_t stride, uint32_t rows,
                            const uint32_t *parents, uint32_t first_particle, uint32_t count,
                            char *packed) {
    const uint32_t draw = thread_index();
    if (draw >= count) return;
    const Real *from = reinterpret_cast<const Real *>(states) + (parents[draw] - first_particle);
    for (size_t row = 0; row < rows; ++row)
        reinterpret_cast<Real *>(packed)[row * count + draw] = from[row * stride];
}

} // namespace

void Engine::find_parents(const motes_comb &comb, motes_span draws, uint32_t *parents) {
    if (draws.count == 0) return;
    const uint32_t segments = (draws.count + segment - 1) / segment;
    run("resampling", select_kernel, tiles() + segments, MOTES_TILE_LANES, comb,
        Weights{bases_.get(), running_.get(), tiles()}, draws, span_.first, parents);
}

void Engine::select(const motes_selection *selection) {
    selection_ = *selection;
    selected_ = true;
    loan_.use = MOTES_FOR_ANCESTORS;
    const motes_span next = selection->next, part = motes_span_inside(selection->gathered, next);
    if (selection->keep_ancestors && part.count < next.count)
        fill(ancestors(), 0xFF, next.count * sizeof(uint32_t));
    find_parents(selection->comb, {next.first + part.first, part.count}, ancestors() + part.first);
}

void Engine::fetch(const motes_comb *comb, motes_span draws, uint32_t *parents, void *states) {
    find_parents(*comb, draws, batch_parents_.get());
    if (parents)
        copy(parents, batch_parents_.get(), draws.count * sizeof *parents, cudaMemcpyDeviceToHost);
    if (states) {
        run("packing particles", in_double() ? pack_kernel<double> : pack_kernel<float>,
            blocks_for(draws.count), block_size, states_.get(), stride_, plan_.rows,
            batch_parents_.get(), span_.first, draws.count, batch_states_.get());
        copy(states, batch_states_.get(), size_t{draws.count} * plan_.rows * plan_.code->value_size,
             cudaMemcpyDeviceToHost);
    }
    wait();
}

void Engine::deliver(motes_span span, const uint32_t *parents, const void *states) {
    const size_t size = plan_.code->value_size, place = span.first - selection_.next.first;
    for (size_t row = 0; row < plan_.rows; ++row) {
        copy(spare_.get() + (row * stride_ + place) * size,
             static_cast<const char *>(states) + row * span.count * size, span.count * size,
             cudaMemcpyHostToDevice);
    }
    if (selection_.keep_ancestors)
        copy(ancestors() + place, parents, span.count * sizeof *parents, cudaMemcpyHostToDevice);
    wait();
}

} // namespace motes_gpu
