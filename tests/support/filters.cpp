#include "support/filters.h"

#include "engine/cpu/level.h"
#include "engine/device.h"

namespace motes_test {

void check(motes_status status) {
    if (status != MOTES_OK) throw std::runtime_error(motes_error_message());
}

motes_options default_options(motes_filter_kind kind) {
    motes_options options;
    check(motes_options_defaults(&options, sizeof options));
    options.filter = kind;
    options.backend = MOTES_BACKEND_CPU;
    return options;
}

Model make_model(const motes_model_definition &definition) {
    motes_model *model = nullptr;
    check(motes_model_create(&definition, &model));
    return Model(model);
}

void set(const Model &model, const char *name, const Values &values) {
    check(motes_model_set(model.get(), name, values.data(), values.size()));
}

Filter make_filter(const Model &model, const motes_options &options) {
    motes_filter *filter = nullptr;
    check(motes_filter_create(model.get(), &options, &filter));
    return Filter(filter);
}

motes_diagnostics diagnostics_of(const Filter &filter) {
    motes_diagnostics diagnostics{};
    diagnostics.struct_size = sizeof diagnostics;
    check(motes_filter_diagnostics(filter.get(), &diagnostics));
    return diagnostics;
}

Estimate estimate_of(const Filter &filter, size_t states) {
    Estimate estimate{Values(states), Values(states * states)};
    check(motes_filter_estimate(filter.get(), estimate.mean.data(), estimate.covariance.data()));
    return estimate;
}

bool has_device() {
    motes_device_info info;
    return motes_cuda_describe(0, &info) == MOTES_OK;
}

motes_options Backend::options(uint64_t particle_count) const {
    motes_options options = default_options();
    options.backend = backend;
    options.cpu_level = level;
    options.threads = threads;
    options.particle_count = particle_count;
    return options;
}

bool Backend::available() const { return backend != MOTES_BACKEND_CUDA || has_device(); }

std::ostream &operator<<(std::ostream &stream, const Backend &backend) {
    return stream << backend.name;
}

std::vector<Backend> all_backends() {
    std::vector<Backend> backends;
    for (int number = MOTES_CPU_BASELINE; number <= motes_cpu_best_level(); ++number) {
        const auto level = static_cast<motes_cpu_level>(number);
        for (const uint32_t threads : {1, 2, 7}) {
            backends.push_back({motes_cpu_level_name(level) + (" on " + std::to_string(threads)),
                                MOTES_BACKEND_CPU, level, threads});
        }
    }
    if (has_device()) backends.push_back({"cuda", MOTES_BACKEND_CUDA, MOTES_CPU_AUTO, 1});
    return backends;
}

void BackendTest::SetUp() {
    if (!GetParam().available()) GTEST_SKIP() << motes_error_message();
}

} // namespace motes_test
