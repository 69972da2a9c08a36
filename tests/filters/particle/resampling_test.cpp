// Resamplers, the policies that call them, injection and adaptive counts.
#include "filters/filter.h"
#include "filters/particle/particles.h"
#include "filters/particle/scripted.h"

#include <algorithm>
#include <numeric>

using namespace motes_test;

namespace {

using Indices = std::vector<uint32_t>;

class Resampling : public BackendTest {
  protected:
    static Indices resample(const Values &weights, size_t draws, motes_resampler resampler,
                            uint64_t seed) {
        motes_options settings = options(1);
        settings.resampler = resampler;
        settings.seed = seed;
        Indices ancestors(draws);
        check(motes_resample(&settings, weights.data(), weights.size(), ancestors.data(), draws));
        return ancestors;
    }

    // Systematic resampling with a chosen u, which the interface has no reason to offer.
    static Indices comb(const Values &weights, double offset) {
        const Scripted run(options(weights.size()));
        run.place(Values(3 * weights.size()), weights);
        const auto *particles = static_cast<motes_particles *>(run.filter->self);
        const auto count = static_cast<uint32_t>(weights.size());
        const motes_comb teeth = motes_particles_comb(particles, count, offset);
        Indices ancestors(count);
        check(particles->engine->ops->fetch(particles->engine, &teeth, {0, count}, ancestors.data(),
                                            nullptr));
        return ancestors;
    }

    static Values copies_in(const Indices &ancestors, size_t count) {
        Values copies(count);
        for (const uint32_t ancestor : ancestors) ++copies.at(ancestor);
        return copies;
    }

    static Indices in_order(size_t count) {
        Indices indices(count);
        std::iota(indices.begin(), indices.end(), 0);
        return indices;
    }

    static motes_options adaptive(uint64_t count, double slow, double fast, double nu) {
        motes_options settings = options(count);
        settings.injection = MOTES_INJECT_ADAPTIVE;
        settings.alpha_slow = slow;
        settings.alpha_fast = fast;
        settings.injection_nu = nu;
        return settings;
    }
};
ON_EVERY_BACKEND(Resampling);

TEST_P(Resampling, NeverRunsPastTheEndNorPicksZeroWeight) {
    EXPECT_EQ(comb(Values(4, 0.25), 1 - 0x1p-24), (Indices{0, 1, 2, 3}));
    EXPECT_EQ(comb({0, 0.5, 0.5, 0}, 0), (Indices{1, 1, 2, 2}));
    EXPECT_EQ(comb({0, 0.5, 0.5, 0}, 1 - 0x1p-32), (Indices{1, 1, 2, 2}));
    for (const double offset : {0.0, 1 - 0x1p-32})
        EXPECT_EQ(comb(Values(1025, 1), offset), in_order(1025));
}

TEST_P(Resampling, GivesAMillionEqualWeightsOneCopyEach) {
    const size_t count = 1000000;
    const Scripted run(options(count));
    ASSERT_OK(motes_filter_resample(run.filter.get(), 0, 0));
    const Values parents = run.column(0);
    EXPECT_TRUE(Indices(parents.begin(), parents.end()) == in_order(count));
    for (const motes_resampler resampler : {MOTES_SYSTEMATIC, MOTES_STRATIFIED, MOTES_RESIDUAL}) {
        EXPECT_TRUE(resample(Values(3001, 1), 3001, resampler, 1) == in_order(3001));
    }
}

TEST_P(Resampling, SystematicGivesTheFloorOrTheCeiling) {
    Values weights(3000);
    for (size_t i = 0; i < weights.size(); ++i) {
        const bool barren = (i >= 500 && i < 1300) || i % 7 == 0;
        weights[i] = barren ? 0 : std::exp(6 * std::sin(static_cast<double>(i * i)));
    }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (const size_t draws : {1, 77, 3000, 20011}) {
        const Values copies =
            copies_in(resample(weights, draws, MOTES_SYSTEMATIC, draws), weights.size());
        for (size_t i = 0; i < weights.size(); ++i) {
            ASSERT_LT(std::abs(copies[i] - static_cast<double>(draws) * weights[i] / total), 1)
                << i;
        }
    }
}

TEST_P(Resampling, GivesEveryDrawToAParticleThatHasAllTheWeight) {
    Values weights(5000);
    weights[4321] = 1e-300;
    for (const auto resampler :
         {MOTES_SYSTEMATIC, MOTES_STRATIFIED, MOTES_MULTINOMIAL, MOTES_RESIDUAL}) {
        EXPECT_TRUE(resample(weights, 9000, resampler, 3) == Indices(9000, 4321)) << resampler;
    }
}

// No resampler varies more than the multinomial, whose total over all rounds is binomial.
TEST_P(Resampling, EveryResamplerIsUnbiased) {
    Values weights(600);
    for (size_t k = 1; k <= 12; ++k) weights[k * 47] = static_cast<double>(k * k) / 650;
    const size_t draws = 7, rounds = 200;
    for (const auto resampler :
         {MOTES_SYSTEMATIC, MOTES_STRATIFIED, MOTES_MULTINOMIAL, MOTES_RESIDUAL}) {
        Indices all;
        for (size_t round = 0; round < rounds; ++round) {
            const Indices ancestors = resample(weights, draws, resampler, round);
            ASSERT_TRUE(std::is_sorted(ancestors.begin(), ancestors.end()));
            all.insert(all.end(), ancestors.begin(), ancestors.end());
        }
        const Values copies = copies_in(all, weights.size());
        for (size_t i = 0; i < weights.size(); ++i) {
            const double expected = draws * rounds * weights[i];
            EXPECT_NEAR(copies[i], expected, 4.5 * std::sqrt(expected * (1 - weights[i])))
                << resampler;
        }
    }
}

// Of n particles with equal weights, multinomial resampling leaves 1/e without offspring, with a
// variance of n (1/e - 2/e^2).
TEST_P(Resampling, MultinomialDrawsAreIndependent) {
    const size_t count = 20000;
    const Values copies = copies_in(resample(Values(count, 1), count, MOTES_MULTINOMIAL, 5), count);
    EXPECT_NEAR(std::count(copies.begin(), copies.end(), 0), count / M_E,
                4.5 * std::sqrt(count * 0.0972));
}

// Drift fixes one of two equal groups after 1.4 n generations on average.
TEST_P(Resampling, OnlyMultinomialLosesOneOfTwoRooms) {
    for (const motes_resampler resampler : {MOTES_SYSTEMATIC, MOTES_MULTINOMIAL}) {
        motes_options settings = options(10);
        settings.resampler = resampler;
        settings.resample_policy = MOTES_RESAMPLE_ALWAYS;
        const Scripted run(settings);
        for (int step = 0; step < 150; ++step) ASSERT_OK(run.update({}));
        const Values places = run.column(0);
        const auto in_first =
            std::count_if(places.begin(), places.end(), [](double x) { return x < 5; });
        EXPECT_EQ(in_first % 10, resampler == MOTES_SYSTEMATIC ? 5 : 0);
    }
}

TEST_P(Resampling, FollowsThePolicy) {
    const auto due_after = [](motes_resample_policy policy) {
        motes_options settings = options(4);
        settings.resample_policy = policy;
        settings.resample_interval = 2;
        const Scripted run(settings);
        std::vector<uint64_t> due;
        for (const Values &script :
             {Values{0, 0, 0, -1}, Values{}, Values{}, Values{0, -9, -9, -9}}) {
            check(run.update(script));
            due.push_back(run.diagnostics().resample_count);
        }
        return due;
    };
    EXPECT_THAT(due_after(MOTES_RESAMPLE_ALWAYS), ::testing::ElementsAre(4, 4, 4, 4));
    EXPECT_THAT(due_after(MOTES_RESAMPLE_NEVER), ::testing::ElementsAre(0, 0, 0, 0));
    EXPECT_THAT(due_after(MOTES_RESAMPLE_PERIODIC), ::testing::ElementsAre(0, 4, 0, 4));
    EXPECT_THAT(due_after(MOTES_RESAMPLE_ESS), ::testing::ElementsAre(0, 0, 0, 4));
}

TEST_P(Resampling, FixedInjectionUsesTheObservation) {
    motes_options settings = options(8);
    settings.injection = MOTES_INJECT_FIXED;
    settings.injection_share = 0.25;
    const Scripted run(settings);
    ASSERT_OK(run.update({0, 0, 0, -99, -99, -99, -99, -99}, 7));
    EXPECT_EQ(run.diagnostics().injected, 2);
    ASSERT_OK(run.update({}, 9));
    EXPECT_EQ(run.column(0), (Values{0, 0, 1, 1, 2, 2, -1, -1}));
    EXPECT_EQ(run.column(1), (Values{0, 0, 0, 0, 0, 0, 7, 7}));
}

TEST_P(Resampling, AdaptiveInjectionGoesAheadWhenAllWeightsAreZero) {
    motes_options settings = adaptive(16, 0.01, 0.3, 2);
    settings.initial_w_slow = settings.initial_w_fast = 1;
    const Scripted run(settings);
    for (const Values &expected :
         {Values{0.99, 0.7, 0}, Values{0.9801, 0.49, 0}, Values{0.970299, 0.343, 5}}) {
        EXPECT_EQ(run.update(Values(16, -INFINITY)), MOTES_ERR_DEGENERATE);
        const motes_diagnostics now = run.diagnostics();
        EXPECT_THAT((Values{std::exp(now.log_w_slow), std::exp(now.log_w_fast),
                            static_cast<double>(now.injected)}),
                    near(expected, 1e-12));
    }
    run.predict();
    EXPECT_THAT(run.column(0), ::testing::Contains(-1).Times(5));
}

TEST_P(Resampling, AveragesStartAtTheFirstLikelihoodHoweverSmall) {
    for (const double first : {0, -2048}) {
        const Scripted run(adaptive(10000, 0.001, 0.1, 1));
        EXPECT_TRUE(std::isnan(run.diagnostics().log_w_slow));
        ASSERT_OK(run.update({}, first));
        EXPECT_EQ(run.diagnostics().injected, 0);
        ASSERT_OK(run.update({}, first + std::log(0.1)));
        EXPECT_EQ(run.diagnostics().injected, 892);
    }
}

TEST_P(Resampling, AGrowingCountCausesNoInjection) {
    const Scripted run(adaptive(2000, 0.001, 0.1, 1));
    for (const size_t count : {500, 1000, 2000}) {
        ASSERT_OK(motes_filter_resample(run.filter.get(), count, 0));
        ASSERT_OK(run.update({}, -3));
        EXPECT_EQ(run.diagnostics().particle_count, count);
        EXPECT_EQ(run.diagnostics().injected, 0);
    }
}

TEST_P(Resampling, KldCountFollowsTheOccupiedBins) {
    const auto count_for = [](size_t bins, double quantile) {
        motes_options settings = options(5000);
        settings.resample_policy = MOTES_RESAMPLE_ALWAYS;
        settings.min_particle_count = 50;
        settings.kld_quantile = quantile;
        settings.bin_size[0] = 0.5;
        const Scripted run(settings);
        run.number(bins);
        check(run.update({}));
        EXPECT_EQ(run.diagnostics().occupied_bins, bins);
        run.predict();
        return run.diagnostics().particle_count;
    };
    EXPECT_EQ(count_for(100, 0.99), 1129);
    EXPECT_EQ(count_for(100, 2.326348), 1347);
    EXPECT_EQ(count_for(1, 2.326348), 50);
    EXPECT_EQ(count_for(1000, 2.326348), 5000);
}

TEST(OwnLoop, SeesAncestorsAndAddsItsOwnWeights) {
    motes_options settings = default_options();
    settings.particle_count = 4;
    const Scripted run(settings);
    motes_particle_view view{};
    view.struct_size = sizeof view;
    ASSERT_OK(motes_filter_view(run.filter.get(), &view));
    EXPECT_EQ(view.ancestors, nullptr);
    static_cast<float *>(view.states)[view.stride + 2] = 42;

    const float log_likelihoods[] = {-INFINITY, -INFINITY, -1, -INFINITY};
    ASSERT_OK(motes_filter_weigh(run.filter.get(), log_likelihoods));
    EXPECT_NEAR(run.diagnostics().log_evidence, -1 - std::log(4), 1e-12);
    ASSERT_OK(motes_filter_view(run.filter.get(), &view));
    EXPECT_EQ(Indices(view.ancestors, view.ancestors + 4), Indices(4, 2));
    EXPECT_EQ(run.column(1), Values(4, 42));

    ASSERT_OK(motes_filter_resample(run.filter.get(), 3, 1));
    ASSERT_OK(motes_filter_view(run.filter.get(), &view));
    EXPECT_EQ(view.count, 3);
    EXPECT_EQ(view.ancestors[2], UINT32_MAX);
}

} // namespace
