// The GPU baseline: a plain filter of separate Thrust calls, with a stored cuRAND state for each
// particle. The program runs it beside Motes on the CPU, checks its answers, and prints no time:
// it is there for ptxrun to count.
#include "peer.h"

#include "localize/planar/map.h"
#include "localize/planar/models/laser_inputs.h"

#include <curand_kernel.h>
#include <thrust/binary_search.h>
#include <thrust/device_vector.h>
#include <thrust/execution_policy.h>
#include <thrust/gather.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/scan.h>
#include <thrust/transform_reduce.h>

#include <algorithm>
#include <vector>

namespace plain {

struct Growth {
    using State = float;
    static constexpr int FEATURES = 1;
    struct Tables {
        explicit Tables(const motes_script &) {}
    };

    Growth(const motes_script &script, const Tables &, uint64_t step)
        : forcing(8 * std::cos(1.2 * static_cast<double>(step + 1))),
          observation(*motes_script_observation(&script, step)) {}

    __device__ State draw(curandState *random) const { return sqrtf(5) * curand_normal(random); }
    __device__ State move(State x, curandState *random) const {
        return x / 2 + 25 * x / (1 + x * x) + forcing + sqrtf(10) * curand_normal(random);
    }
    __device__ float weigh(State x) const {
        const float residual = observation - 0.05F * x * x;
        return -0.5F * residual * residual;
    }
    __device__ static void describe(State x, float *features) { features[0] = x; }
    static void estimate(const double *mean, const double *covariance, double *result) {
        result[0] = mean[0];
        result[1] = covariance[0];
    }

    float forcing, observation;
};

// Its field has a byte a cell and its beams are kernel arguments, so that its traffic differs from
// that of Motes only by the way in which the filter is put together.
struct Laser {
    using State = float3;
    static constexpr int FEATURES = 4;
    static constexpr float COSTS_A_NAT = 100;
    struct Tables {
        explicit Tables(const motes_script &script) : grid(script.drive->map->grid) {
            const motes_localizer_options &sensor = script.drive->options;
            std::vector<uint8_t> costs(static_cast<size_t>(grid.width) * grid.height);
            for (size_t cell = 0; cell < costs.size(); ++cell) {
                const double distance = std::sqrt(script.drive->map->squared_distances[cell]) *
                                        grid.resolution / sensor.sigma_hit;
                const double hit = sensor.z_hit * std::exp(-0.5 * distance * distance);
                costs[cell] = std::lround(-COSTS_A_NAT * std::log(hit + sensor.z_rand));
            }
            field = costs;
        }
        motes_grid grid;
        thrust::device_vector<uint8_t> field;
    };

    Laser(const motes_script &script, const Tables &tables, uint64_t step)
        : field(tables.field.data().get()), side(tables.grid.width),
          cells_a_metre(1 / tables.grid.resolution), power(script.drive->power) {
        std::copy_n(motes_script_control(&script, step), MOTES_LASER_CONTROLS, control);
        std::copy_n(motes_script_observation(&script, step) + MOTES_SCAN_BEAMS,
                    2 * MOTES_BENCH_BEAMS, beams);
    }

    __device__ State draw(curandState *random) const {
        const float metres = side / cells_a_metre;
        return {metres * curand_uniform(random), metres * curand_uniform(random),
                6.2831853F * curand_uniform(random)};
    }
    __device__ State move(State pose, curandState *random) const {
        const float heading = pose.z + control[MOTES_STEP_VEER_NOISE] * curand_normal(random);
        const float travel =
            control[MOTES_STEP_TRAVEL] + control[MOTES_STEP_TRAVEL_NOISE] * curand_normal(random);
        const float turn =
            control[MOTES_STEP_TURN] + control[MOTES_STEP_TURN_NOISE] * curand_normal(random);
        float sine, cosine;
        sincosf(heading + control[MOTES_STEP_BEARING], &sine, &cosine);
        return {pose.x + travel * cosine, pose.y + travel * sine, heading + turn};
    }
    __device__ float weigh(State pose) const {
        float sine, cosine;
        sincosf(pose.z, &sine, &cosine);
        int cost = 0;
        for (int k = 0; k < 2 * MOTES_BENCH_BEAMS; k += 2) {
            const int x = cell(pose.x + cosine * beams[k] - sine * beams[k + 1]);
            const int y = cell(pose.y + sine * beams[k] + cosine * beams[k + 1]);
            cost += field[y * side + x];
        }
        return -power / COSTS_A_NAT * cost;
    }
    __device__ int cell(float metres) const {
        return min(max(static_cast<int>(metres * cells_a_metre), 0), side - 1);
    }
    __device__ static void describe(State pose, float *features) {
        features[0] = pose.x;
        features[1] = pose.y;
        sincosf(pose.z, &features[2], &features[3]);
    }
    static void estimate(const double *mean, const double *covariance, double *result) {
        const double xx = covariance[0], xy = covariance[1], yy = covariance[FEATURES + 1];
        const double circular = -2 * std::log(std::hypot(mean[2], mean[3]));
        const double values[] = {
            mean[0], mean[1], std::atan2(mean[2], mean[3]), xx, xy, 0, xy, yy, 0, 0, 0, circular};
        std::copy(std::begin(values), std::end(values), result);
    }

    const uint8_t *field;
    int side;
    float cells_a_metre, power;
    float control[MOTES_LASER_CONTROLS], beams[2 * MOTES_BENCH_BEAMS];
};

template <class Model>
struct Draw {
    Model model;
    uint64_t seed;
    typename Model::State *states;
    curandState *generators;
    __device__ void operator()(int i) const {
        curand_init(seed << 32 | i, 0, 0, &generators[i]);
        states[i] = model.draw(&generators[i]);
    }
};

template <class Model>
struct Move {
    Model model;
    typename Model::State *states;
    curandState *generators;
    __device__ void operator()(int i) const {
        curandState random = generators[i];
        states[i] = model.move(states[i], &random);
        generators[i] = random;
    }
};

template <class Model>
struct Weigh {
    Model model;
    __device__ float operator()(typename Model::State state) const { return model.weigh(state); }
};

struct Larger {
    __host__ __device__ float operator()(float a, float b) const { return fmaxf(a, b); }
};

struct Exponentiate {
    float peak;
    __device__ float operator()(float log_weight) const { return expf(log_weight - peak); }
};

// Weighted sums of the features, and of their products.
template <int N>
struct Sums {
    float weight, first[N], second[N * N];
    __host__ __device__ Sums operator+(Sums other) const {
        other.weight += weight;
        for (int k = 0; k < N; ++k) other.first[k] += first[k];
        for (int k = 0; k < N * N; ++k) other.second[k] += second[k];
        return other;
    }
};

template <class Model>
struct Summand {
    static constexpr int N = Model::FEATURES;
    const typename Model::State *states;
    const float *weights;
    __device__ Sums<N> operator()(int i) const {
        float features[N];
        Model::describe(states[i], features);
        Sums<N> sums{weights[i], {}, {}};
        for (int k = 0; k < N; ++k) sums.first[k] = sums.weight * features[k];
        for (int k = 0; k < N * N; ++k) sums.second[k] = sums.first[k / N] * features[k % N];
        return sums;
    }
};

struct Position {
    float offset, spacing, total;
    __host__ __device__ float operator()(int i) const {
        return fminf((i + offset) * spacing, total);
    }
};

template <class Model>
class Filter {
  public:
    Filter(const motes_script &script, const motes_options &options)
        : script_(script), tables_(script), count_(options.particle_count), states_(count_),
          spare_(count_), generators_(count_), weights_(count_), ancestors_(count_) {
        thrust::for_each_n(thrust::device, indices_, count_,
                           Draw<Model>{{script_, tables_, 0},
                                       options.seed,
                                       states_.data().get(),
                                       generators_.data().get()});
    }

    void step(uint64_t number, double *result) {
        const Model model(script_, tables_, number);
        thrust::for_each_n(thrust::device, indices_, count_,
                           Move<Model>{model, states_.data().get(), generators_.data().get()});
        thrust::transform(states_.begin(), states_.end(), weights_.begin(), Weigh<Model>{model});
        const float peak = thrust::reduce(weights_.begin(), weights_.end(), -INFINITY, Larger{});
        thrust::transform(weights_.begin(), weights_.end(), weights_.begin(), Exponentiate{peak});
        estimate(result);
        resample(std::fmod(0.618034 * static_cast<double>(number + 1), 1));
    }

  private:
    void estimate(double *result) {
        constexpr int N = Model::FEATURES;
        const Sums<N> sums =
            thrust::transform_reduce(thrust::device, indices_, indices_ + count_,
                                     Summand<Model>{states_.data().get(), weights_.data().get()},
                                     Sums<N>{}, cuda::std::plus<>{});
        double mean[N], covariance[N * N];
        for (int k = 0; k < N; ++k) mean[k] = sums.first[k] / sums.weight;
        for (int k = 0; k < N * N; ++k)
            covariance[k] = sums.second[k] / sums.weight - mean[k / N] * mean[k % N];
        Model::estimate(mean, covariance, result);
    }

    void resample(float offset) {
        thrust::inclusive_scan(weights_.begin(), weights_.end(), weights_.begin());
        const float total = weights_.back();
        const auto positions =
            thrust::make_transform_iterator(indices_, Position{offset, total / count_, total});
        thrust::lower_bound(thrust::device, weights_.begin(), weights_.end() - 1, positions,
                            positions + count_, ancestors_.begin());
        thrust::gather(ancestors_.begin(), ancestors_.end(), states_.begin(), spare_.begin());
        states_.swap(spare_);
    }

    const motes_script &script_;
    typename Model::Tables tables_;
    int count_;
    thrust::counting_iterator<int> indices_{0};
    thrust::device_vector<typename Model::State> states_, spare_;
    thrust::device_vector<curandState> generators_;
    thrust::device_vector<float> weights_;
    thrust::device_vector<int> ancestors_;
};

} // namespace plain

int main(int count, char **words) {
    const motes_contender growth = make_peer<plain::Filter<plain::Growth>>("Thrust", "growth");
    const motes_contender laser = make_peer<plain::Filter<plain::Laser>>("Thrust", "laser");
    return run_peers(count, words, {&growth, &laser}, false);
}
