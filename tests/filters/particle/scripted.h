// Filters over models/scripted.c, and what tests read back from them.
#ifndef MOTES_TESTS_FILTERS_PARTICLE_SCRIPTED_H
#define MOTES_TESTS_FILTERS_PARTICLE_SCRIPTED_H

#include "support/filters.h"

#include <cmath>

extern "C" const motes_model_definition motes_scripted_definition, motes_wanderer_definition,
    motes_growth_definition;

namespace motes_test {

inline Values logs_of(Values values) {
    for (double &value : values) value = std::log(value);
    return values;
}

inline uint64_t hash_of(const Filter &filter) {
    uint64_t hash = 0;
    check(motes_filter_hash(filter.get(), &hash));
    return hash;
}

// Its particles start with x = 0, 1, 2 and so on, so that x tells where each came from.
struct Scripted {
    Model model = make_model(motes_scripted_definition);
    Filter filter;

    explicit Scripted(const motes_options &options) : filter(make_filter(model, options)) {
        number(options.particle_count);
    }

    void number(size_t count) const {
        Values states(3 * count);
        for (size_t i = 0; i < count; ++i) states[3 * i] = static_cast<double>(i);
        check(motes_filter_set_particles(filter.get(), count, states.data(), nullptr));
    }

    void place(const Values &states, const Values &weights) const {
        check(motes_filter_set_particles(filter.get(), weights.size(), states.data(),
                                         logs_of(weights).data()));
    }

    motes_status update(const Values &log_likelihoods, double common = 0) const {
        const std::vector<float> script(log_likelihoods.begin(), log_likelihoods.end());
        check(motes_model_set_bytes(model.get(), "script", script.data(),
                                    script.size() * sizeof(float)));
        return motes_filter_update(filter.get(), &common);
    }

    motes_diagnostics diagnostics() const { return diagnostics_of(filter); }

    Values weights() const {
        Values weights(diagnostics().particle_count);
        check(motes_filter_get_particles(filter.get(), 0, weights.size(), nullptr, weights.data()));
        for (double &weight : weights) weight = std::exp(weight);
        return weights;
    }

    Values column(size_t state) const {
        const size_t count = diagnostics().particle_count;
        Values states(3 * count), column(count);
        check(motes_filter_get_particles(filter.get(), 0, count, states.data(), nullptr));
        for (size_t i = 0; i < count; ++i) column[i] = states[3 * i + state];
        return column;
    }

    void predict() const { check(motes_filter_predict(filter.get(), nullptr)); }
};

inline auto near(const Values &expected, double tolerance = 1e-6) {
    return ::testing::Pointwise(::testing::DoubleNear(tolerance), expected);
}

} // namespace motes_test

#endif
