// Same seed, same bits; and the settings that a particle filter refuses.
#include "filters/particle/scripted.h"

#include <functional>
#include <thread>

using namespace motes_test;

namespace {

struct Result {
    uint64_t hash;
    Values estimates;
};

// Some of everything: steps, a lone predict and a lone update, with and without estimates.
Result run(const Model &model, const motes_options &options, size_t states) {
    const Filter filter = make_filter(model, options);
    Result result{};
    int step = 0;
    for (const double observation : {0.4, 2.5, 1.0, 3.0, 0.1, 1.5}) {
        if (++step == 3) {
            check(motes_filter_predict(filter.get(), nullptr));
            check(motes_filter_update(filter.get(), &observation));
        } else {
            check(motes_filter_step(filter.get(), nullptr, &observation));
        }
        if (step == 2) continue;
        const Estimate estimate = estimate_of(filter, states);
        result.estimates.push_back(estimate.mean[0]);
        result.estimates.push_back(estimate.covariance.back());
    }
    result.hash = hash_of(filter);
    return result;
}

void expect_one_hash(const motes_model_definition &definition, size_t states, uint64_t count,
                     const std::function<void(motes_options &)> &adjust) {
    const Model model = make_model(definition);
    Result first{}, on_one_thread{};
    for (const Backend &backend : all_backends()) {
        motes_options options = backend.options(count);
        options.seed = 0x1234567890ABCDEF;
        options.injection = MOTES_INJECT_FIXED;
        options.injection_share = 0.1;
        adjust(options);
        const Result result = run(model, options, states);
        if (first.estimates.empty()) first = result;
        if (backend.threads == 1) on_one_thread = result;
        SCOPED_TRACE(backend.name + ", " + std::to_string(count) + " particles");
        EXPECT_EQ(result.hash, first.hash);
        EXPECT_EQ(result.estimates, on_one_thread.estimates);
        EXPECT_THAT(result.estimates, near(first.estimates, 2e-3)); // Float sums of up to 1000.
    }
}

TEST(SameBits, AtEveryCount) {
    for (const uint64_t count : {1, 31, 256, 1025, 100003}) {
        expect_one_hash(motes_growth_definition, 1, count, [](motes_options &) {});
    }
}

TEST(SameBits, WithEveryResampler) {
    for (const auto resampler :
         {MOTES_SYSTEMATIC, MOTES_STRATIFIED, MOTES_MULTINOMIAL, MOTES_RESIDUAL}) {
        const auto adjust = [&](motes_options &options) { options.resampler = resampler; };
        expect_one_hash(motes_growth_definition, 1, 9001, adjust);
        expect_one_hash(motes_wanderer_definition, 3, 1025, adjust);
    }
}

TEST(SameBits, WithCarriedWeightsAdaptiveInjectionAndAnAdaptiveCount) {
    expect_one_hash(motes_wanderer_definition, 3, 5003, [](motes_options &options) {
        options.resample_below = 0.2;
        options.injection = MOTES_INJECT_ADAPTIVE;
        options.injection_nu = 1;
        options.min_particle_count = 100;
        options.bin_size[0] = options.bin_size[1] = options.bin_size[2] = 1.5;
    });
}

class Seeds : public BackendTest {
  protected:
    Filter seeded(uint64_t seed) const {
        motes_options settings = options(500);
        settings.seed = seed;
        return make_filter(model, settings);
    }
    static uint64_t stepped(const Filter &filter) {
        const double observation = 2;
        check(motes_filter_step(filter.get(), nullptr, &observation));
        return hash_of(filter);
    }
    Model model = make_model(motes_growth_definition);
};
ON_EVERY_BACKEND(Seeds);

TEST_P(Seeds, DecideTheRunAndNothingElseDoes) {
    const Filter alone = seeded(7), again = seeded(7), other = seeded(8);
    const std::vector<uint64_t> expected{stepped(alone), stepped(alone), stepped(alone)};
    for (const uint64_t hash : expected) {
        EXPECT_NE(stepped(other), hash);
        EXPECT_EQ(stepped(again), hash);
    }
    EXPECT_EQ(diagnostics_of(other).seed, 8);

    for (const Filter *filter : {&alone, &again, &other})
        ASSERT_OK(motes_filter_reset(filter->get()));
    EXPECT_EQ(hash_of(alone), hash_of(again));
    EXPECT_NE(hash_of(alone), hash_of(other));
}

TEST(Threads, EachFilterRunsAsIfAlone) {
    const Model model = make_model(motes_growth_definition);
    motes_options options = default_options();
    options.threads = 1;
    options.particle_count = 3000;
    std::vector<uint64_t> hashes(4);
    std::vector<std::thread> threads;
    threads.reserve(hashes.size());
    for (uint64_t &hash : hashes) threads.emplace_back([&] { hash = run(model, options, 1).hash; });
    for (std::thread &thread : threads) thread.join();
    EXPECT_THAT(hashes, ::testing::Each(run(model, options, 1).hash));
}

TEST(Settings, AreRefusedByName) {
    const Model model = make_model(motes_growth_definition);
    const auto refuses = [&](const char *name, const std::function<void(motes_options &)> &spoil,
                             motes_status status = MOTES_ERR_ARGUMENT) {
        motes_options options = default_options();
        options.injection = MOTES_INJECT_ADAPTIVE;
        spoil(options);
        motes_filter *filter = nullptr;
        EXPECT_REFUSED(motes_filter_create(model.get(), &options, &filter), status, name);
        EXPECT_EQ(filter, nullptr);
    };
    refuses("particle_count", [](auto &options) { options.particle_count = 0; });
    refuses("particle_count", [](auto &options) { options.particle_count = 1ULL << 40; });
    refuses("resample_below", [](auto &options) { options.resample_below = NAN; });
    refuses("alpha_slow", [](auto &options) { options.alpha_slow = 0.5; });
    refuses("injection_nu", [](auto &options) { options.injection_nu = 0.5; });
    refuses("bin_size", [](auto &options) { options.min_particle_count = 10; });
    refuses("struct_size", [](auto &options) { options.struct_size = 0; });
    refuses(
        "discrete observations", [](auto &options) { options.filter = MOTES_REJECTION; },
        MOTES_ERR_UNSUPPORTED);
    refuses(
        "backend is cuda, but",
        [](auto &options) { options.backend = MOTES_BACKEND_CUDA, options.device = 99; },
        MOTES_ERR_UNSUPPORTED);
}

TEST(Settings, OfAnOlderProgramTakeTheDefaultsForNewerFields) {
    const size_t older = offsetof(motes_options, kld_error);
    motes_options options;
    memset(&options, 0xFF, sizeof options);
    ASSERT_OK(motes_options_defaults(&options, older));
    options.backend = MOTES_BACKEND_CPU;
    const Model model = make_model(motes_growth_definition);
    EXPECT_EQ(hash_of(make_filter(model, options)), hash_of(make_filter(model, default_options())));
}

} // namespace
