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

// What a block adds up for a pair of groups: one whose features are rows of the covariance, and one
// whose features are its columns.
template <typename Real, uint32_t width>
struct Sums {
    Real weight;
    Real deviations[width]; // Of the rows.
    Real products[width][width];

    __device__ Sums operator+(Sums other) const {
        other.weight += weight;
        MOTES_UNROLL for (uint32_t a = 0; a < width; ++a) {
            other.deviations[a] += deviations[a];
            MOTES_UNROLL for (uint32_t b = 0; b < width; ++b) other.products[a][b] +=
                products[a][b];
        }
        return other;
    }
};

// One number among the Sums.
struct Entry {
    enum Kind { weight, deviation, product } kind;
    uint32_t a, b;

    static constexpr uint32_t count(uint32_t width) { return 1 + width + width * width; }

    __device__ static Entry numbered(uint32_t number, uint32_t width) {
        if (number == 0) return {weight, 0, 0};
        if (number <= width) return {deviation, number - 1, 0};
        return {product, (number - 1) / width - 1, (number - 1) % width};
    }

    template <typename Real, uint32_t width>
    __device__ Real of(const Sums<Real, width> &sums) const {
        return kind == weight      ? sums.weight
               : kind == deviation ? sums.deviations[a]
                                   : sums.products[a][b];
    }
};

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
struct Pair {
    uint32_t row, column;

    __device__ bool is_diagonal() const { return row == column; }
};

// Pairs count along the rows of a lower triangle, or for means along its diagonal.
__device__ Pair find_pair(const Layout &layout, uint32_t number) {
    uint32_t row = layout.order == MOTES_COVARIANCES ? 0 : number;
    for (; layout.order == MOTES_COVARIANCES && number > row; ++row) number -= row + 1;
    return {row * layout.width, number * layout.width};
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

struct MomentsJob {
    Layout layout;
    const motes_feature *features;
    const void *states, *log_weights;
    size_t stride;
    uint32_t count;
    const Totals *totals;
    void *partial_sums;     // The Sums of each block.
    double *pivots;         // One for each feature.
    motes_moments *moments; // About the pivots.
};

template <typename Real, uint32_t width>
__global__ void __launch_bounds__(block_size) sum_kernel(const MomentsJob job) {
    using Reduce = cub::BlockReduce<Sums<Real, width>, block_size>;
    __shared__ typename Reduce::TempStorage storage;
    __shared__ Group<Real, width> groups[2];
    __shared__ Real peak;
    const auto *states = static_cast<const Real *>(job.states);
    const uint32_t blocks = job.layout.blocks_a_pair, block = blockIdx.x % blocks;
    const Pair pair = find_pair(job.layout, blockIdx.x / blocks);
    if (threadIdx.x < 2) {
        Group<Real, width> &group = groups[threadIdx.x];
        const uint32_t first = threadIdx.x == 0 ? pair.row : pair.column;
        group.count = job.layout.features - first < width ? job.layout.features - first : width;
        for (uint32_t k = 0; k < width; ++k)
            group.features[k] = job.features[first + (k < group.count ? k : 0)];
        group.read(states + ~job.totals->heaviest_reverse, job.stride, group.pivots);
        if (threadIdx.x == 0) peak = static_cast<Real>(order_to_peak(job.totals->peak_order));
        if (threadIdx.x == 0 && block == 0 && pair.is_diagonal()) {
            for (uint32_t k = 0; k < group.count; ++k) job.pivots[first + k] = group.pivots[k];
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
        if (!pair.is_diagonal()) groups[1].deviations(states + i, job.stride, second);
        sums.weight += weight;
        MOTES_UNROLL for (uint32_t a = 0; a < width; ++a) {
            const Real weighted = weight * first[a];
            sums.deviations[a] += weighted;
            MOTES_UNROLL for (uint32_t b = 0; b < width; ++b) {
                sums.products[a][b] = motes_fma(weighted, second[b], sums.products[a][b]);
            }
        }
    }
    sums = Reduce(storage).Sum(sums);
    if (threadIdx.x == 0) static_cast<Sums<Real, width> *>(job.partial_sums)[blockIdx.x] = sums;
}

// Where an entry of a pair belongs among the moments. Null if another pair has it, or nobody.
__device__ double *place_of(const MomentsJob &job, Pair pair, Entry entry) {
    const uint32_t features = job.layout.features;
    const uint32_t row = pair.row + entry.a, column = pair.column + entry.b;
    double *means = job.moments + MOTES_MOMENT_MEANS, *products = means + features;
    if (row >= features) return nullptr;
    if (entry.kind == Entry::weight) return row == 0 ? &job.moments[MOTES_MOMENT_WEIGHT] : nullptr;
    if (entry.kind == Entry::deviation) return pair.is_diagonal() ? &means[row] : nullptr;
    const bool is_wanted = job.layout.order == MOTES_COVARIANCES && column <= row;
    return is_wanted ? &products[motes_triangle(row, column)] : nullptr;
}

// One block, of one warp, for each entry of each pair.
constexpr uint32_t finishers = 32;

template <typename Real, uint32_t width>
__global__ void finish_kernel(const MomentsJob job, uint32_t entries) {
    using Reduce = cub::BlockReduce<double, finishers>;
    __shared__ typename Reduce::TempStorage storage;
    const uint32_t pair = blockIdx.x / entries, blocks = job.layout.blocks_a_pair;
    const Entry entry = Entry::numbered(blockIdx.x % entries, width);
    double *place = place_of(job, find_pair(job.layout, pair), entry);
    if (!place) return;
    const auto *parts =
        static_cast<const Sums<Real, width> *>(job.partial_sums) + size_t{pair} * blocks;
    double sum = 0;
    for (uint32_t block = threadIdx.x; block < blocks; block += finishers)
        sum += entry.of(parts[block]);
    sum = Reduce(storage).Sum(sum);
    if (threadIdx.x == 0) *place = sum * (1 << MOTES_WEIGHT_BITS);
}

struct Kernels {
    void (*sum)(MomentsJob);
    void (*finish)(MomentsJob, uint32_t);
};

template <typename Real>
Kernels kernels_for(uint32_t width) {
    if (width == 1) return {sum_kernel<Real, 1>, finish_kernel<Real, 1>};
    return {sum_kernel<Real, widest_group>, finish_kernel<Real, widest_group>};
}

// The pivots and then the moments share an array, so that one copy brings both to the host.
motes_moments *moments_after(double *pivots, uint32_t features) { return pivots + features; }

size_t sums_size(uint32_t features, motes_order order) {
    return features + motes_moments_size(features, order);
}

} // namespace

void Engine::allocate_moments() {
    const uint32_t features = plan_.feature_count;
    const motes_order order = motes_highest_order(features);
    const Layout layout = lay_out(features, order, plan_.capacity);
    allocate(features_, features);
    allocate(partial_sums_, size_t{std::max(layout.pairs, most_blocks)} *
                                Entry::count(layout.width) * plan_.code->value_size);
    allocate(sums_, sums_size(features, order));
    allocate(host_sums_, sums_size(features, order));
    fill(sums_.get(), 0, sums_size(features, order) * sizeof(double));
    copy(features_.get(), plan_.features, features * sizeof(motes_feature), cudaMemcpyHostToDevice);
}

void Engine::queue_moments(motes_order order) {
    if (span_.count == 0) return;
    const Layout layout = lay_out(plan_.feature_count, order, span_.count);
    const MomentsJob job = {layout,        features_.get(),
                            states_.get(), log_weights_,
                            stride_,       span_.count,
                            totals_.get(), partial_sums_.get(),
                            sums_.get(),   moments_after(sums_.get(), layout.features)};
    const Kernels kernels =
        in_double() ? kernels_for<double>(layout.width) : kernels_for<float>(layout.width);
    const uint32_t entries = Entry::count(layout.width);
    run("estimating", kernels.sum, layout.pairs * layout.blocks_a_pair, block_size, job);
    run("estimating", kernels.finish, layout.pairs * entries, finishers, job, entries);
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
    std::copy_n(moments_after(host_sums_.get(), features), motes_moments_size(features, order),
                moments);
    moments[MOTES_MOMENT_PEAK] = order_to_peak(host_totals_->peak_order);
    if (moments[MOTES_MOMENT_WEIGHT] == 0) return;
    motes_moments_centre(moments, host_sums_.get(), features, order);
}

} // namespace motes_gpu
