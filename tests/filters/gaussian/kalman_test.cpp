// Linear models under the Kalman filter, and under the EKF and the UKF, which must equal it.
#include "filters/cases.h"
#include "filters/gaussian/blas.h"

using namespace motes_test;

namespace {

Model random_walk() {
    return linear(1, 0, 1, {{"process_noise", {0.25}}, {"initial_covariance", {4}}});
}

class Gaussian : public testing::TestWithParam<motes_filter_kind> {};
INSTANTIATE_TEST_SUITE_P(, Gaussian, testing::Values(MOTES_KALMAN, MOTES_EKF, MOTES_UKF));

TEST_P(Gaussian, FollowsTheTextbookRandomWalk) {
    const Model model = random_walk();
    const Filter filter = make_filter(model, GetParam());
    Values means;
    for (const double reading : {1.2, 0.1, 0.9, 0.5, 1.1}) {
        ASSERT_OK(step(filter, {}, {reading}));
        means.push_back(estimate_of(filter, 1).mean[0]);
    }
    EXPECT_THAT(means, Near({0.971429, 0.523121, 0.686405, 0.610741, 0.804538}));
    EXPECT_THAT(estimate_of(filter, 1).covariance, Near({0.396103}));
}

TEST_P(Gaussian, ReportsTheInnovationOfWhatIsPresent) {
    const Model model = linear(3, 0, 3, {{"observation_noise", {2, 1, 1, 1, 9, 0, 1, 0, 2}}});
    const Filter filter = make_filter(model, GetParam());
    ASSERT_OK(update(filter, {1, NAN, 3}));
    Values residual(3), covariance(9);
    ASSERT_OK(motes_filter_innovation(filter.get(), residual.data(), covariance.data()));
    EXPECT_THAT(residual, Near({1, NAN, 3}));
    EXPECT_THAT(covariance, Near({3, NAN, 1, NAN, NAN, NAN, 1, NAN, 3}));
    EXPECT_NEAR(diagnostics_of(filter).normalised_innovation, 3, 1e-12);
    EXPECT_NEAR(diagnostics_of(filter).log_evidence, -1.5 - log(2 * M_PI * sqrt(8)), 1e-12);
    EXPECT_THAT(estimate_of(filter, 3).mean, Near({0, 0, 1}));
}

TEST_P(Gaussian, AcceptsSingularCovariancesAndRefusesIndefiniteOnes) {
    const Model model = linear(2, 0, 2);
    const Filter filter = make_filter(model, GetParam());
    const Values mean{0, 5}, indefinite{1, 2, 2, 1}, singular{1, 0, 0, 0};
    EXPECT_REFUSED(motes_filter_reset_gaussian(filter.get(), mean.data(), indefinite.data()),
                   MOTES_ERR_ARGUMENT, "not positive semi-definite");
    expect_estimate(filter, {0, 0}, {1, 0, 0, 1}, 0);
    ASSERT_OK(motes_filter_reset_gaussian(filter.get(), mean.data(), singular.data()));
    ASSERT_OK(update(filter, {2, 2}));
    expect_estimate(filter, {1, 5}, {0.5, 0, 0, 0});
}

TEST_P(Gaussian, GoesOnAfterAnExactReading) {
    const Model model = linear(1, 0, 1, {{"process_noise", {0}}, {"observation_noise", {0}}});
    const Filter filter = make_filter(model, GetParam());
    for (int repeat = 0; repeat < 2; ++repeat) {
        ASSERT_OK(step(filter, {}, {2}));
        expect_estimate(filter, {2}, {0}, 1e-15);
        EXPECT_EQ(estimate_of(filter, 1).covariance[0], 0);
        EXPECT_NEAR(diagnostics_of(filter).log_evidence, -2 - log(2 * M_PI) / 2, 1e-12);
    }
    EXPECT_REFUSED(step(filter, {}, {3}), MOTES_ERR_DEGENERATE, "impossible");
    set(model, "process_noise", {1});
    ASSERT_OK(step(filter, {}, {3}));
    expect_estimate(filter, {3}, {0});
}

TEST_P(Gaussian, ARepeatedExactConstraintAddsNothing) {
    const Model model = linear(2, 0, 2,
                               {{"observation", {0.3, 0.7, 0.9, 2.1}},
                                {"observation_noise", {0, 0, 0, 0}},
                                {"initial_covariance", {2, 0.1, 0.1, 3}}});
    const Filter once = make_filter(model, GetParam()), often = make_filter(model, GetParam());
    ASSERT_OK(update(once, {1.1, NAN}));
    for (int repeat = 0; repeat < 5; ++repeat) ASSERT_OK(update(often, {1.1, 3.3}));
    expect_same_belief(often, once, 2, 1e-12);
}

TEST_P(Gaussian, KeepsATinyVarianceAfterAHugeOne) {
    const Model scalar =
        linear(1, 0, 1, {{"initial_covariance", {1e10}}, {"observation_noise", {1e-10}}});
    const Filter filter = make_filter(scalar, GetParam());
    ASSERT_OK(update(filter, {2}));
    EXPECT_THAT(estimate_of(filter, 1).covariance, Near({1e-10}, 1e-18));

    // Two readings fix a line: its end has the variance R, and its slope 2 R.
    const Model line = linear(2, 0, 1,
                              {{"transition", {1, 1, 0, 1}},
                               {"process_noise", {0, 0, 0, 0}},
                               {"observation_noise", {1e-10}},
                               {"initial_covariance", {1e10, 0, 0, 1e10}}});
    const Filter fit = make_filter(line, GetParam());
    for (const double reading : {1, 3}) ASSERT_OK(step(fit, {}, {reading}));
    EXPECT_THAT(estimate_of(fit, 2).mean, Near({3, 2}));
    EXPECT_THAT(estimate_of(fit, 2).covariance, Near({1e-10, 1e-10, 1e-10, 2e-10}, 1e-14));
}

// By the principal minors of the correlation matrix.
bool is_covariance(const double (&p)[3][3]) {
    if (p[0][1] != p[1][0] || p[0][2] != p[2][0] || p[1][2] != p[2][1]) return false;
    if (!(p[0][0] > 0 && p[1][1] > 0 && p[2][2] > 0)) return false;
    const double a = p[0][1] / sqrt(p[0][0] * p[1][1]), b = p[0][2] / sqrt(p[0][0] * p[2][2]),
                 c = p[1][2] / sqrt(p[1][1] * p[2][2]), rounding = 1e-14;
    return fmax(fabs(a), fmax(fabs(b), fabs(c))) <= 1 + rounding &&
           1 + 2 * a * b * c - a * a - b * b - c * c >= -rounding;
}

TEST_P(Gaussian, StaysPositiveSemiDefiniteOverAMillionBadlyConditionedSteps) {
    const Model model = linear(3, 0, 2,
                               {{"transition", {1, 1, 0.5, 0, 1, 1, 0, 0, 1}},
                                {"observation", {1, 1, 1, 1, 1, 1 + 1e-7}},
                                {"process_noise", {0, 0, 0, 0, 0, 0, 0, 0, 1e-8}},
                                {"observation_noise", {1e-14, 0, 0, 1e-14}},
                                {"initial_covariance", {1e12, 0, 0, 0, 1e12, 0, 0, 0, 1e12}}});
    const Filter filter = make_filter(model, GetParam());
    std::mt19937 generator(1);
    for (int k = 0; k < 1000000; ++k) {
        const double noise = 1e-7 * (generator() * 0x1p-31 - 1);
        const double reading[] = {noise, k % 7 ? -noise : NAN};
        double covariance[3][3];
        // In the gaps the variances grow by many orders of magnitude, to be cut again at once.
        check(motes_filter_step(filter.get(), nullptr, k % 1000 < 700 ? reading : nullptr));
        check(motes_filter_estimate(filter.get(), nullptr, covariance[0]));
        if (!is_covariance(covariance)) FAIL() << "at step " << k;
    }
}

TEST_P(Gaussian, WrapsAngles) {
    const Model model = linear(1, 0, 1, {{"initial_mean", {3}}, {"process_noise", {0}}});
    const uint32_t first = 0;
    ASSERT_OK(motes_model_set_angles(model.get(), &first, 1, &first, 1));
    const Filter filter = make_filter(model, GetParam());
    ASSERT_OK(step(filter, {}, {-2.8}));
    expect_estimate(filter, {0.1 - M_PI}, {0.5});

    set(model, "initial_covariance", {9}); // Sigma points lie more than half a turn away.
    ASSERT_OK(motes_filter_reset(filter.get()));
    ASSERT_OK(step(filter, {}, {}));
    expect_estimate(filter, {3}, {9});
}

TEST_P(Gaussian, AFloorKeepsAFilterAtRestListening) {
    const Model model = linear(2, 0, 1, {{"process_noise", {0, 0, 0, 0}}});
    motes_options options = default_options(GetParam());
    options.variance_floor = 0.25;
    const Filter filter = make_filter(model, options);
    for (int k = 0; k < 50; ++k) ASSERT_OK(step(filter, {}, {0}));
    ASSERT_OK(step(filter, {}, {5}));
    expect_estimate(filter, {1, 0}, {0.25, 0, 0, 1});
}

TEST_P(Gaussian, AGateTurnsAwayOutliers) {
    const Model model = random_walk();
    motes_options options = default_options(GetParam());
    options.innovation_gate = 9;
    const Filter filter = make_filter(model, options);
    ASSERT_OK(step(filter, {}, {10.5}));
    expect_estimate(filter, {0}, {4.25});
    EXPECT_NEAR(diagnostics_of(filter).normalised_innovation, 21, 1e-12);
    EXPECT_EQ(diagnostics_of(filter).log_evidence, 0);
    ASSERT_OK(step(filter, {}, {5.5}));
    EXPECT_THAT(estimate_of(filter, 1).mean, Near({4.5}));
    EXPECT_EQ(diagnostics_of(filter).gated, 1);
}

TEST_P(Gaussian, AStepThatOverflowsChangesNothing) {
    const Model model = random_walk();
    const Filter filter = make_filter(model, GetParam());
    set(model, "transition", {1e200});
    EXPECT_EQ(step(filter, {}, {1}), MOTES_ERR_NUMERIC);
    expect_estimate(filter, {0}, {4}, 0);
    EXPECT_EQ(diagnostics_of(filter).steps, 0);
}

TEST_P(Gaussian, StartsFromABoxOrAPoint) {
    const Model model = linear(2, 0, 1);
    const Filter filter = make_filter(model, GetParam());
    const Values lower{0, 1}, upper{6, 1};
    ASSERT_OK(motes_filter_reset_box(filter.get(), lower.data(), upper.data()));
    expect_estimate(filter, {3, 1}, {3, 0, 0, 0});
    ASSERT_OK(motes_filter_reset_gaussian(filter.get(), upper.data(), nullptr));
    ASSERT_OK(step(filter, {}, {8}));
    expect_estimate(filter, {7, 1}, {0.5, 0, 0, 1});
}

// The UKF shares no arithmetic with the covariance form. The sizes cover loops of fixed and of free
// length and BLAS, and the small noise sends the others to the root form.
TEST(Kalman, TheEkfAndTheUkfEqualItOnLinearModels) {
    const size_t sizes[][2] = {{1, 1}, {2, 1}, {2, 2}, {3, 1}, {3, 2},   {4, 1},
                               {4, 2}, {6, 3}, {7, 5}, {2, 9}, {40, 13}, {3, 30}};
    for (const auto &[states, observations] : sizes) {
        for (const double noise : {1.0, 1e-7}) {
            SCOPED_TRACE(testing::Message() << states << " by " << observations << ", " << noise);
            const Model model = random_linear(states, observations, noise);
            for (const Steps &steps : {simulate(model, 8, Values{-1}), patchy_run(model, 8)}) {
                const Filter kalman = run(model, default_options(MOTES_KALMAN), steps);
                expect_same_belief(run(model, default_options(MOTES_EKF), steps), kalman, states,
                                   0);
                expect_same_belief(run(model, default_options(MOTES_UKF), steps), kalman, states,
                                   1e-9);
            }
        }
    }
}

TEST(Kalman, AStepIsAPredictAndAnUpdateBitForBit) {
    const Model model = random_linear(4, 2);
    const Steps steps = simulate(model, 20, Values{1});
    const Filter apart = make_filter(model, MOTES_KALMAN);
    for (const Step &row : steps) {
        ASSERT_OK(motes_filter_predict(apart.get(), row.control.data()));
        ASSERT_OK(update(apart, row.observation));
    }
    expect_same_belief(apart, run(model, default_options(MOTES_KALMAN), steps), 4, 0);
}

TEST(Kalman, TwoHundredStatesEqualTheirScalarFilters) {
    EXPECT_EQ(motes_blas_for(4), nullptr);
    EXPECT_EQ(motes_blas_for(200) != nullptr, MOTES_HAS_BLAS);
    const Model model = linear(200, 0, 200);
    const Filter filter = make_filter(model, MOTES_KALMAN);
    Values readings(200), mean(200), covariance(200 * 200);
    for (size_t k = 0; k < 200; ++k) {
        readings[k] = 3.0 * k, mean[k] = 2.0 * k, covariance[k * 201] = 2.0 / 3;
    }
    ASSERT_OK(step(filter, {}, readings));
    expect_estimate(filter, mean, covariance, 1e-12);
}

TEST(SteadyState, IsWhereTheFilterSettles) {
    double gain = 0;
    ASSERT_OK(motes_steady_state(random_walk().get(), &gain, nullptr));
    EXPECT_NEAR(gain, 0.390388, 1e-6);

    for (const size_t states : {5, 14}) {
        const Model model = random_linear(states, 3);
        Values gains(states * 3), covariance(states * states), first_column;
        ASSERT_OK(motes_steady_state(model.get(), gains.data(), covariance.data()));
        for (size_t k = 0; k < states; ++k) first_column.push_back(gains[3 * k]);
        const Filter filter = make_filter(model, MOTES_KALMAN);
        for (int k = 0; k < 200; ++k) ASSERT_OK(step(filter, {}, {0, 0, 0}));
        ASSERT_OK(step(filter, {}, {1, 0, 0}));
        expect_estimate(filter, first_column, covariance, 1e-10);
    }
}

TEST(SteadyState, CoversSlowUnstableAndExactModels) {
    const auto gain_of = [](double transition, double process, double observation) {
        const Model model = linear(1, 0, 1,
                                   {{"transition", {transition}},
                                    {"process_noise", {process}},
                                    {"observation_noise", {observation}}});
        double gain = NAN;
        check(motes_steady_state(model.get(), &gain, nullptr));
        return gain;
    };
    EXPECT_NEAR(gain_of(1, 1e-12, 1), 1e-6 - 0.5e-12, 1e-14);
    EXPECT_NEAR(gain_of(2, 0, 1), 0.75, 1e-12);
    EXPECT_NEAR(gain_of(1, 1, 0), 1, 1e-12);
    EXPECT_NEAR(gain_of(1, 0, 1), 0, 1e-12);
    EXPECT_REFUSED(motes_steady_state(linear(2, 0, 1).get(), nullptr, nullptr), MOTES_ERR_NUMERIC,
                   "no steady state");
    EXPECT_REFUSED(motes_steady_state(builtin("growth").get(), nullptr, nullptr),
                   MOTES_ERR_UNSUPPORTED, "linear");
}

TEST(LinearModel, RefusesWrongSettingsByNameAndKeepsTheOldOnes) {
    const Model model = linear(2, 0, 1);
    const auto refusal = MOTES_ERR_ARGUMENT;
    EXPECT_REFUSED(try_set(model, "observation", {1}), refusal, "observation must be 1 by 2");
    EXPECT_REFUSED(try_set(model, "transition", {1, 0, INFINITY, 1}), refusal, "transition[2]");
    EXPECT_REFUSED(try_set(model, "process_noise", {1, 2, 2, 1}), refusal, "process_noise is not");
    EXPECT_REFUSED(try_set(model, "initial_covariance", {1, 0.5, 0, 1}), refusal, "not symmetric");
    EXPECT_REFUSED(try_set(model, "process_root", {1, 0, 0, 1}), refusal, "no setting");
    const Filter filter = make_filter(model, MOTES_KALMAN);
    ASSERT_OK(step(filter, {}, {}));
    expect_estimate(filter, {0, 0}, {2, 0, 0, 2});
    EXPECT_THROW(linear(0, 0, 1), std::runtime_error);
}

TEST(Pairings, ThatCannotWorkAreRefusedWithTheReason) {
    const auto expect_refusal = [](const Model &model, motes_filter_kind kind, const char *reason) {
        EXPECT_REFUSED(creation_status(model, default_options(kind)), MOTES_ERR_UNSUPPORTED,
                       reason);
    };
    expect_refusal(builtin("growth"), MOTES_KALMAN, "the ekf and the ukf can take it");
    expect_refusal(builtin("stochastic_volatility"), MOTES_UKF, "no Gaussian likelihood");
    expect_refusal(crying_baby(), MOTES_EKF, "no Gaussian transition");
    expect_refusal(crying_baby(), MOTES_HISTOGRAM, "continuous states");
    expect_refusal(crying_baby(), MOTES_BINARY, "binary cells");
    expect_refusal(random_walk(), MOTES_DISCRETE, "needs a discrete model");
    expect_refusal(random_walk(), MOTES_REJECTION, "discrete observations");
    expect_refusal(linear(4, 0, 1), MOTES_HISTOGRAM, "at most 3 states");
    expect_refusal(linear(33, 0, 1), MOTES_PARTICLE, "at most 32 states");
    EXPECT_REFUSED(
        creation_status(linear(1, 0, 1, {{"observation_noise", {0}}}), default_options()),
        MOTES_ERR_ARGUMENT, "singular observation_noise");
}

} // namespace
