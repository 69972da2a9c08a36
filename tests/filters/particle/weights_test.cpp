// Weights, evidence, estimates, modes and initial beliefs.
#include "filters/particle/scripted.h"

using namespace motes_test;

namespace {

constexpr double degree = M_PI / 180;

class Weights : public BackendTest {
  protected:
    static motes_options never(uint64_t count) {
        motes_options options = BackendTest::options(count);
        options.resample_policy = MOTES_RESAMPLE_NEVER;
        return options;
    }
    static motes_options binned(uint64_t count) {
        motes_options options = never(count);
        options.bin_size[0] = options.bin_size[1] = 0.5;
        options.bin_size[2] = 10 * degree;
        return options;
    }
    static std::vector<motes_mode> modes_of(const Scripted &run) {
        std::vector<motes_mode> modes(8);
        size_t count = 0;
        check(motes_filter_modes(run.filter.get(), modes.data(), modes.size(), &count));
        modes.resize(count);
        return modes;
    }
};
ON_EVERY_BACKEND(Weights);

TEST_P(Weights, SurviveLikelihoodsThatUnderflow) {
    const Scripted run(never(3));
    ASSERT_OK(run.update({-1000, -1001, -1002}));
    EXPECT_THAT(run.weights(), near({0.665241, 0.244728, 0.090031}));
    EXPECT_NEAR(run.diagnostics().log_evidence, -1000.691006, 1e-6);
    EXPECT_NEAR(run.diagnostics().effective_sample_size, 1.958699, 1e-6);
}

TEST_P(Weights, StayAsTheyWereWhenAllWouldBeZero) {
    const Scripted run(never(3));
    ASSERT_OK(run.update({-1000, -1001, -1002}));
    const Values before = run.weights();
    EXPECT_REFUSED(run.update({-INFINITY, -INFINITY, -INFINITY}), MOTES_ERR_DEGENERATE,
                   "zero weight");
    EXPECT_EQ(run.weights(), before);
    EXPECT_EQ(run.column(0), (Values{0, 1, 2}));
    EXPECT_EQ(run.diagnostics().log_likelihood, -INFINITY);
    ASSERT_OK(run.update({0, 1, 2}));
    EXPECT_THAT(run.weights(), near(Values(3, 1.0 / 3)));
}

TEST_P(Weights, ThatAreNotNumbersAreReportedAndReachNoOther) {
    for (const double bad : {NAN, INFINITY}) {
        const Scripted run(never(3));
        EXPECT_REFUSED(run.update({0, bad, std::log(3)}), MOTES_ERR_NUMERIC, "1 of 3 particles");
        EXPECT_THAT(run.weights(), near({0.25, 0, 0.75}));
        EXPECT_EQ(run.diagnostics().invalid_count, 1);
        EXPECT_NEAR(estimate_of(run.filter, 3).mean[0], 1.5, 1e-6);
    }
}

TEST_P(Weights, CarryOverBetweenResamplings) {
    const Scripted run(never(2));
    ASSERT_OK(run.update(logs_of({0.8, 0.2})));
    run.predict();
    ASSERT_OK(run.update(logs_of({0.5, 0.1})));
    EXPECT_THAT(run.weights(), near({0.952381, 0.047619}));
    EXPECT_NEAR(run.diagnostics().log_evidence, -1.560648, 1e-6);
    ASSERT_OK(motes_filter_resample(run.filter.get(), 0, 0));
    EXPECT_THAT(run.weights(), near({0.5, 0.5}, 1e-15));
}

TEST_P(Weights, GiveTheTextbookEstimate) {
    const Scripted run(never(5));
    Values states, log_likelihoods;
    for (const double x : {0.21, 0.42, 0.51, 0.72, 0.89}) {
        states.insert(states.end(), {static_cast<double>(log_likelihoods.size()), x, 0});
        log_likelihoods.push_back(-std::pow(x - 0.65, 2) / 0.02);
    }
    run.place(states, Values(5, 1));
    ASSERT_OK(run.update(log_likelihoods));
    EXPECT_THAT(run.weights(), near({0.000049, 0.055248, 0.292021, 0.609005, 0.043677}));
    EXPECT_NEAR(estimate_of(run.filter, 3).mean[1], 0.649502, 1e-6);
    EXPECT_NEAR(run.diagnostics().effective_sample_size, 2.168615, 1e-6);
    Values heaviest(3);
    ASSERT_OK(motes_filter_heaviest(run.filter.get(), heaviest.data()));
    EXPECT_THAT(heaviest, near({3, 0.72, 0}));
}

TEST_P(Weights, GiveTheSameMomentsAsPlainSumsFarFromZero) {
    const size_t count = 3001;
    const Scripted run(never(count));
    Values states, weights;
    for (size_t i = 0; i < count; ++i) {
        const double along = static_cast<double>(i % 97) / 64;
        states.insert(states.end(), {4096 + along, -8192 + along * static_cast<double>(i % 3), 0});
        weights.push_back(
            std::exp(std::sin(static_cast<double>(i)) - static_cast<double>(i) / 500));
    }
    run.place(states, weights);
    weights = run.weights();
    double mean[2] = {}, cross = 0;
    for (size_t i = 0; i < 2 * count; ++i)
        mean[i % 2] += weights[i / 2] * (states[i / 2 * 3 + i % 2] - states[i % 2]);
    for (size_t i = 0; i < count; ++i) {
        cross += weights[i] * (states[3 * i] - states[0] - mean[0]) *
                 (states[3 * i + 1] - states[1] - mean[1]);
    }
    const Estimate estimate = estimate_of(run.filter, 3);
    EXPECT_THAT(estimate.mean, near({states[0] + mean[0], states[1] + mean[1], 0}, 1e-5));
    EXPECT_NEAR(estimate.covariance[1], cross, 1e-5);
    EXPECT_EQ(estimate.covariance[1], estimate.covariance[3]);
}

TEST_P(Weights, RespectTheWrapOfHeadings) {
    const Scripted run(binned(4));
    run.place({0, 0, 179 * degree, 0, 0, -179 * degree}, {1, 1});
    const Estimate estimate = estimate_of(run.filter, 3);
    EXPECT_NEAR(std::abs(estimate.mean[2]), M_PI, 1e-6);
    EXPECT_NEAR(estimate.covariance[8], 3.04633e-4, 1e-8);
    const auto modes = modes_of(run);
    ASSERT_EQ(modes.size(), 1);
    EXPECT_NEAR(std::abs(modes[0].mean[2]), M_PI, 1e-6);
    EXPECT_NEAR(modes[0].covariance[8], 3.04633e-4, 1e-8);

    run.place({0, 0, 0.1, 0, 0, -0.1, 9, 0, 2, 0, 9, 2}, {1, 1, 1, 1});
    EXPECT_EQ(modes_of(run)[0].mass, 0.5);
    EXPECT_NEAR(modes_of(run)[0].covariance[8], 0.0100167, 1e-7);
}

TEST_P(Weights, KeepTwoModesApart) {
    const Scripted run(binned(2));
    run.place({10, 0, 0, 0, 0, 0}, {0.4, 0.6});
    const auto modes = modes_of(run);
    ASSERT_EQ(modes.size(), 2);
    EXPECT_NEAR(modes[0].mass, 0.6, 0x1p-16);
    EXPECT_NEAR(modes[0].mean[0], 0, 1e-6);
    EXPECT_NEAR(modes[1].mass, 0.4, 0x1p-16);
    EXPECT_NEAR(modes[1].mean[0], 10, 1e-6);
    const Estimate overall = estimate_of(run.filter, 3);
    EXPECT_NEAR(overall.mean[0], 4, 1e-5);
    EXPECT_NEAR(overall.covariance[0], 24, 1e-5);
}

TEST_P(Weights, HaveModesAnyNumberOfBinsFromTheOrigin) {
    for (const double x : {0x1p19, -0x1p19, -3e6}) { // The first two are where the bins wind round.
        const Scripted run(binned(4));
        run.place({x - 0.25, -x, 0, x + 0.25, -x, 0, x + 10, -x, 0}, {0.25, 0.5, 0.25});
        const auto modes = modes_of(run);
        ASSERT_EQ(modes.size(), 2);
        EXPECT_NEAR(modes[0].mean[0], x + 0.25 / 3, 1e-6);
        EXPECT_NEAR(modes[0].mean[1], -x, 1e-6);
        EXPECT_NEAR(modes[1].mean[0], x + 10, 1e-6);
    }
}

// With n draws a mean has the deviation s / sqrt(n), and a covariance at most s^2 sqrt(2 / n).
TEST_P(Weights, StartFromEachKindOfBelief) {
    const size_t count = 10000;
    const double five_sigma = 5 / std::sqrt(count);
    const Model model = make_model(motes_scripted_definition);
    const Values origin{500000, 4000000, 0}, mean{500001, 4000002, 3};
    ASSERT_OK(motes_model_set_origin(model.get(), origin.data()));
    const Filter filter = make_filter(model, binned(count));

    ASSERT_OK(motes_filter_reset_gaussian(filter.get(), mean.data(), nullptr));
    EXPECT_THAT(estimate_of(filter, 3).mean, near(mean));
    EXPECT_THAT(estimate_of(filter, 3).covariance, near(Values(9, 0)));

    const Values covariance{1, 0.3, 0.1, 0.3, 0.5, 0, 0.1, 0, 0.04};
    ASSERT_OK(motes_filter_reset_gaussian(filter.get(), mean.data(), covariance.data()));
    EXPECT_THAT(estimate_of(filter, 3).mean, near(mean, five_sigma));
    EXPECT_THAT(estimate_of(filter, 3).covariance, near(covariance, M_SQRT2 * five_sigma));
    motes_mode best;
    size_t found = 0;
    ASSERT_OK(motes_filter_modes(filter.get(), &best, 1, &found));
    EXPECT_THAT(best.mean, near(mean, five_sigma));
    EXPECT_THAT(best.covariance, near(covariance, M_SQRT2 * five_sigma));

    const Values lower{500000, 4000000, 0}, upper{500003, 4000000, 1};
    ASSERT_OK(motes_filter_reset_box(filter.get(), lower.data(), upper.data()));
    EXPECT_THAT(estimate_of(filter, 3).mean, near({500001.5, 4000000, 0.5}, five_sigma));
    EXPECT_NEAR(estimate_of(filter, 3).covariance[0], 0.75, five_sigma);

    const Values sighting{5, 0.3}, exact{0, 0};
    ASSERT_OK(motes_filter_reset_ring(filter.get(), mean.data(), sighting.data(), exact.data()));
    EXPECT_NEAR(estimate_of(filter, 3).covariance[0], 12.5, 12.5 * five_sigma);
    Values poses(3 * 20);
    ASSERT_OK(motes_filter_sample(filter.get(), 20, poses.data()));
    for (size_t i = 0; i < poses.size(); i += 3) {
        EXPECT_NEAR(poses[i] + 5 * std::cos(poses[i + 2] + 0.3), mean[0], 1e-5);
        EXPECT_NEAR(poses[i + 1] + 5 * std::sin(poses[i + 2] + 0.3), mean[1], 1e-5);
    }
}

TEST_P(Weights, AreLeftAloneByARefusedCall) {
    const Scripted run(never(3));
    ASSERT_OK(run.update({0, -1, -2}));
    const uint64_t before = hash_of(run.filter);
    motes_filter *filter = run.filter.get();
    const Values zeros(12), nothing(3, -INFINITY), broken{0, NAN, 0},
        indefinite{1, 2, 0, 2, 1, 0, 0, 0, 1};
    EXPECT_REFUSED(motes_filter_set_particles(filter, 4, zeros.data(), nullptr), MOTES_ERR_ARGUMENT,
                   "particle_count");
    EXPECT_REFUSED(motes_filter_set_particles(filter, 3, zeros.data(), nothing.data()),
                   MOTES_ERR_ARGUMENT, "zero weight");
    EXPECT_REFUSED(motes_filter_set_particles(filter, 1, broken.data(), nullptr),
                   MOTES_ERR_ARGUMENT, "particle 0");
    EXPECT_REFUSED(motes_filter_reset_gaussian(filter, zeros.data(), indefinite.data()),
                   MOTES_ERR_ARGUMENT, "semi-definite");
    EXPECT_REFUSED(motes_filter_update(filter, nothing.data()), MOTES_ERR_ARGUMENT,
                   "observation[0]");
    EXPECT_REFUSED(motes_filter_resample(filter, 3, 4), MOTES_ERR_ARGUMENT, "inject");
    EXPECT_OK(motes_filter_update(filter, &broken[1]));
    EXPECT_EQ(hash_of(run.filter), before);
}

} // namespace
