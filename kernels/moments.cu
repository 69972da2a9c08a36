// Weighted moments, summed about the heaviest particle in the model's own precision. Features are
// taken in groups, and each pair of groups has blocks of its own, whose sums a second kernel adds
// in double and in a fixed order: there are no floating-point atomics, so runs repeat exactly.
#include "engine.cuh"
#include "weigh.cuh"

#include <algorithm>
#include <cub/block/block_reduce.cuh>

namespace motes_gpu {
namespace {

constexpr uint32_t most_blocks = 512; // Fills any GPU, and leaves little for the second kernel.
constexpr uint32_t widest_group = 4;

// The weight, each deviation in the first group, and each product of the two groups.
constexpr uint32_t sums_for(uint32_t width) { return 1 + width + width * width; }

struct Layout {
    uint32_t features, width, pairs, blocks_a_pair;
    motes_order order;
};

Layout lay_out(uint32_t features, motes_order order, uint32_t count) {
    const uint32_t width = features == 1 ? 1 : widest_group,
                   groups = (features + width - 1) / width;
    const uint32_t pairs = order == MOTES_COVARIANCES ? motes_triangle(groups, 0) : groups;
    return {features, width, pairs,
            std::max(1U, std::min(blocks_for(count) / 4, most_blocks / pairs)), order};
}

// The first feature of each group of a pair.
__device__ void find_groups(const Layout &layout, uint32_t pair, uint32_t (&firsts)[2]) {
    uint32_t row = layout.order == MOTES_COVARIANCES ? 0 : pair;
    for (; layout.order == MOTES_COVARIANCES && pair > row; ++row) pair -= row + 1;
    firsts[0] = row * layout.width;
    firsts[1] = pair * layout.width;
}

template <typename Real, uint32_t width>
struct Group {
    motes_feature features[width];
    Real pivots[width];
    uint32_t count;

    __device__ void read(const Real *particle, size_t stride, Real (&values)[width]) const {
        Real sine = 0, cosine = 0;
        MOTES_UNROLL for (uint32_t k = 0; k < width; ++k) {
            const motes_feature_kind kind = features[k].kind;
            if (k >= count) {
                values[k] = 0;
            } else if (kind == MOTES_VALUE) {
                values[k] = particle[features[k].row * stride];
            } else {
                if (kind == MOTES_COSINE || k == 0)
                    motes_sincos(particle[features[k].row * stride], &sine, &cosine);
                values[k] = kind == MOTES_COSINE ? cosine : sine;
            }
        }
    }

    __device__ void deviations(const Real *particle, size_t stride, Real (&values)[width]) const {
        read(particle, stride, values);
        MOTES_UNROLL for (uint32_t k = 0; k < width; ++k) values[k] -= pivots[k];
    }
};

template <typename Real, uint32_t width>
struct Sums {
    Real sum[1 + width + width * width];

    __device__ Sums operator+(Sums other) const {
        MOTES_UNROLL for (uint32_t k = 0; k < 1 + width + width * width; ++k) other.sum[k] +=
            sum[k];
        return other;
    }
};

struct MomentsJob {
    Layout layout;
    const motes_feature *features;
    const void *states, *log_weights;
    size_t stride;
    uint32_t count;
    const Totals *totals;
    void *partial_sums;
    double *sums;
};

template <typename Real, uint32_t width>
__global__ void __launch_bounds__(block_size) sum_kernel(const MomentsJob job) {
    using Reduce = cub::BlockReduce<Sums<Real, width>, block_size>;
    __shared__ typename Reduce::TempStorage storage;
    __shared__ Group<Real, width> groups[2];
    __shared__ Real peak;
    const auto *states = static_cast<const Real *>(job.states);
    const uint32_t blocks = job.layout.blocks_a_pair, block = blockIdx.x % blocks;
    uint32_t firsts[2];
    find_groups(job.layout, blockIdx.x / blocks, firsts);
    if (threadIdx.x < 2) {
        Group<Real, width> &group = groups[threadIdx.x];
        const uint32_t first = threadIdx.x == 0 ? firsts[0] : firsts[1];
        group.count = job.layout.features - first < width ? job.layout.features - first : width;
        for (uint32_t k = 0; k < width; ++k)
            group.features[k] = job.features[first + (k < group.count ? k : 0)];
        group.read(states + ~job.totals->heaviest_reverse, job.stride, group.pivots);
        if (threadIdx.x == 0) peak = static_cast<Real>(order_to_peak(job.totals->peak_order));
        if (threadIdx.x == 0 && block == 0 && firsts[0] == firsts[1]) {
            for (uint32_t k = 0; k < group.count; ++k) job.sums[first + k] = group.pivots[k];
        }
    }
    __syncthreads();

    Sums<Real, width> sums{};
    for (uint32_t i = block * block_size + threadIdx.x; i < job.count; i += blocks * block_size) {
        const Real weight =
            motes_exp(static_cast<float>(static_cast<const Real *>(job.log_weights)[i] - peak));
        if (!(weight > 0)) continue; // Its state may be NaN.
        Real first[width], second[width];
        groups[0].deviations(states + i, job.stride, first);
        MOTES_UNROLL for (uint32_t k = 0; k < width; ++k) second[k] = first[k];
        if (firsts[0] != firsts[1]) groups[1].deviations(states + i, job.stride, second);
        sums.sum[0] += weight;
        MOTES_UNROLL for (uint32_t a = 0; a < width; ++a) {
            const Real weighted = weight * first[a];
            sums.sum[1 + a] += weighted;
            MOTES_UNROLL for (uint32_t b = 0; b < width; ++b) {
                Real &product = sums.sum[1 + width + a * width + b];
                product = motes_fma(weighted, second[b], product);
            }
        }
    }
    sums = Reduce(storage).Sum(sums);
    if (threadIdx.x == 0) static_cast<Sums<Real, width> *>(job.partial_sums)[blockIdx.x] = sums;
}

// Where sum number `entry` of a pair belongs among the moments; 0 if nowhere.
__device__ size_t moment_index(const Layout &layout, uint32_t pair, uint32_t entry) {
    uint32_t firsts[2];
    find_groups(layout, pair, firsts);
    if (entry == 0) return pair == 0 ? MOTES_MOMENT_WEIGHT : 0;
    if (entry <= layout.width) {
        const uint32_t feature = firsts[0] + entry - 1;
        return firsts[0] == firsts[1] && feature < layout.features ? MOTES_MOMENT_MEANS + feature
                                                                   : 0;
    }
    entry -= 1 + layout.width;
    const uint32_t row = firsts[0] + entry / layout.width,
                   column = firsts[1] + entry % layout.width;
    const bool wanted = layout.order == MOTES_COVARIANCES && row < layout.features && column <= row;
    return wanted ? MOTES_MOMENT_MEANS + layout.features + motes_triangle(row, column) : 0;
}

// One block, of one warp, for each sum of each pair.
constexpr uint32_t finishers = 32;

template <typename Real>
__global__ void finish_kernel(const MomentsJob job, uint32_t entries) {
    using Reduce = cub::BlockReduce<double, finishers>;
    __shared__ typename Reduce::TempStorage storage;
    const uint32_t pair = blockIdx.x / entries, entry = blockIdx.x % entries,
                   blocks = job.layout.blocks_a_pair;
    const size_t index = moment_index(job.layout, pair, entry);
    if (index == 0) return;
    double sum = 0;
    for (uint32_t block = threadIdx.x; block < blocks; block += finishers) {
        sum += static_cast<const Real *>(
            job.partial_sums)[(size_t{pair} * blocks + block) * entries + entry];
    }
    sum = Reduce(storage).Sum(sum);
    if (threadIdx.x == 0) job.sums[job.layout.features + index] = sum * (1 << MOTES_WEIGHT_BITS);
}

size_t sums_size(uint32_t features, motes_order order) {
    return features + motes_moments_size(features, order);
}

} // namespace

void Engine::allocate_moments() {
    const uint32_t features = plan_.feature_count;
    const motes_order order = motes_highest_order(features);
    const Layout layout = lay_out(features, order, plan_.capacity);
    allocate(features_, features);
    allocate(partial_sums_, size_t{std::max(layout.pairs, most_blocks)} * sums_for(layout.width) *
                                plan_.code->value_size);
    allocate(sums_, sums_size(features, order));
    allocate(host_sums_, sums_size(features, order));
    fill(sums_.get(), 0, sums_size(features, order) * sizeof(double));
    copy(features_.get(), plan_.features, features * sizeof(motes_feature), cudaMemcpyHostToDevice);
}

void Engine::queue_moments(motes_order order) {
    if (span_.count == 0) return;
    const Layout layout = lay_out(plan_.feature_count, order, span_.count);
    const MomentsJob job = {layout,     features_.get(), states_.get(), log_weights_,
                            stride_,    span_.count,     totals_.get(), partial_sums_.get(),
                            sums_.get()};
    void (*const kernels[2][2])(MomentsJob) = {
        {sum_kernel<float, 1>, sum_kernel<float, widest_group>},
        {sum_kernel<double, 1>, sum_kernel<double, widest_group>}};
    const uint32_t entries = sums_for(layout.width);
    run("estimating", kernels[in_double()][layout.width > 1], layout.pairs * layout.blocks_a_pair,
        block_size, job);
    run("estimating", in_double() ? finish_kernel<double> : finish_kernel<float>,
        layout.pairs * entries, finishers, job, entries);
    copy(host_sums_.get(), sums_.get(), sums_size(layout.features, order) * sizeof(double),
         cudaMemcpyDeviceToHost);
    moments_ready_ = order;
}

void Engine::moments(motes_order order, motes_moments *moments) {
    moments[MOTES_MOMENT_WEIGHT] = 0;
    if (span_.count == 0) return;
    if (moments_ready_ < order) {
        queue_moments(order);
        wait();
        moments_ready_ = MOTES_NO_MOMENTS; // The caller may hold a view, and change the states.
    }
    const uint32_t features = plan_.feature_count;
    std::copy_n(host_sums_.get() + features, motes_moments_size(features, order), moments);
    moments[MOTES_MOMENT_PEAK] = order_to_peak(host_totals_->peak_order);
    if (moments[MOTES_MOMENT_WEIGHT] == 0) return;
    motes_moments_centre(moments, host_sums_.get(), features, order);
}

} // namespace motes_gpu
