// The nonlinear built-in models, and simulation.
#include "models/runs.h"

#include <sstream>

namespace {
using namespace motes_test;

Values diagonal(const Values &variances) {
    Values matrix(variances.size() * variances.size());
    for (size_t k = 0; k < variances.size(); ++k) matrix[k * (variances.size() + 1)] = variances[k];
    return matrix;
}

struct Scene {
    Model model;
    Steps steps;
};

// Each scene lies around (`east`, `north`).
Scene beacon_scene(double east = 0, double north = 0) {
    Model model = builtin("beacons");
    set(model, "beacons", {east + 20, north, east, north + 20, east - 15, north - 15});
    set(model, "initial_mean", {east + 1, north + 2});
    set(model, "initial_covariance", diagonal({0.02, 0.02}));
    Steps steps = simulate(model, 6, Values{0.3, -0.1});
    steps[2].observation[1] = NAN;
    return {std::move(model), steps};
}

Scene landmark_scene(double east = 0, double north = 0) {
    Model model = builtin("landmarks");
    set(model, "landmarks", {east + 12, north, east - 10, north + 1, east, north + 15});
    set(model, "initial_mean", {east, north, 3}); // The heading crosses pi.
    set(model, "initial_covariance", diagonal({0.01, 0.01, 0.001}));
    set(model, "outlier_share", {0});
    Steps steps = simulate(model, 8, [](int step) {
        return Values{0.5, 0.1, 0.5, step % 4 - 1.0};
    });
    steps[4].observation[0] = steps[5].observation[1] = NAN;
    return {std::move(model), steps};
}

// The sensor circles, which makes the range observable. The bearing crosses pi.
Scene bearing_scene(double east = 0, double north = 0) {
    Model model = builtin("bearings_only");
    set(model, "initial_mean", {east - 30, north + 2, 0.2, -0.3});
    set(model, "initial_covariance", diagonal({1, 1, 0.01, 0.01}));
    set(model, "bearing_variance", {1e-3});
    const Steps steps = simulate(model, 12, [=](int step) {
        return Values{east + 8 * std::cos(step / 2.0), north + 8 * std::sin(step / 2.0)};
    });
    return {std::move(model), steps};
}

using SceneMaker = Scene (*)(double, double);
const SceneMaker SCENES[] = {beacon_scene, landmark_scene, bearing_scene};

TEST(Builtin, EveryBackendGivesOneHash) {
    for (const char *name : {"growth", "stochastic_volatility"}) {
        const Model model = builtin(name);
        expect_one_hash(model, MOTES_PARTICLE, simulate(model, 5));
    }
    for (const SceneMaker make : SCENES) {
        const Scene scene = make(0, 0);
        expect_one_hash(scene.model, MOTES_PARTICLE, scene.steps);
    }
    const Scene tracking = bearing_scene(), robust = landmark_scene();
    expect_one_hash(tracking.model, MOTES_RAO_BLACKWELLISED, tracking.steps);
    set(robust.model, "outlier_share", {0.1});
    expect_one_hash(robust.model, MOTES_PARTICLE, robust.steps);
}

// The scenes are nearly linear over their beliefs, and keep a twentieth of the particles effective.
TEST(Builtin, ParticlesAgreeWithTheUnscentedFilter) {
    for (const SceneMaker make : SCENES) {
        const Scene scene = make(0, 0);
        expect_agreement(run(scene.model, sized_options(MOTES_PARTICLE, 50000), scene.steps),
                         run(scene.model, default_options(MOTES_UKF), scene.steps),
                         states_of(scene.model), 5 / std::sqrt(2500));
    }
}

// A float steps by half a metre at this northing.
TEST(Builtin, UtmCoordinatesGiveTheSameTrackShifted) {
    const double shift[4] = {683214.25, 5412876.5};
    for (const SceneMaker make : SCENES) {
        const Scene home = make(0, 0), away = make(shift[0], shift[1]);
        const size_t states = states_of(home.model);
        for (const motes_filter_kind kind : {MOTES_PARTICLE, MOTES_EKF}) {
            motes_options options = sized_options(kind, 2000);
            options.resample_policy = MOTES_RESAMPLE_NEVER; // Keeps the two runs' draws paired.
            const Values wanted = estimate_of(run(home.model, options, home.steps), states).mean;
            const Values found = estimate_of(run(away.model, options, away.steps), states).mean;
            for (size_t k = 0; k < states; ++k) EXPECT_NEAR(found[k] - shift[k], wanted[k], 1e-3);
        }
    }
}

TEST(Builtin, RaoBlackwellisedTrackingAgreesWithALargeBootstrapFilter) {
    const Scene scene = bearing_scene();
    expect_agreement(run(scene.model, sized_options(MOTES_RAO_BLACKWELLISED, 20000), scene.steps),
                     run(scene.model, sized_options(MOTES_PARTICLE, 400000), scene.steps), 4,
                     5 / std::sqrt(2000));
}

TEST(Builtin, BeaconsGiveARingThenTwoModesThenOne) {
    const Model model = builtin("beacons");
    set(model, "beacons", {0, 0, 8, 0, 4, 9});
    motes_options options = sized_options(MOTES_PARTICLE, 400000);
    options.bin_size[0] = options.bin_size[1] = 0.5;
    const Filter filter = make_filter(model, options);
    const double lower[] = {-7, -7}, upper[] = {7, 7};
    ASSERT_OK(motes_filter_reset_box(filter.get(), lower, upper));
    const double ranges[3][3] = {{5, NAN, NAN}, {NAN, 5, NAN}, {NAN, NAN, 6}}; // From (4, 3).
    motes_mode modes[2];
    size_t count = 0;

    ASSERT_OK(motes_filter_update(filter.get(), ranges[0]));
    EXPECT_THAT(estimate_of(filter, 2).covariance,
                ::testing::Pointwise(::testing::DoubleNear(0.3), diagonal({12.5, 12.5})));

    ASSERT_OK(motes_filter_update(filter.get(), ranges[1]));
    ASSERT_OK(motes_filter_modes(filter.get(), modes, 2, &count));
    ASSERT_EQ(count, 2U);
    for (const motes_mode &mode : modes) {
        EXPECT_NEAR(mode.mass, 0.5, 0.1);
        EXPECT_LT(std::hypot(mode.mean[0] - 4, std::abs(mode.mean[1]) - 3), 0.05);
    }

    ASSERT_OK(motes_filter_update(filter.get(), ranges[2]));
    ASSERT_OK(motes_filter_modes(filter.get(), modes, 2, &count));
    EXPECT_GT(modes[0].mass, 0.999);
    EXPECT_LT(std::hypot(modes[0].mean[0] - 4, modes[0].mean[1] - 3), 0.05);
}

TEST(Builtin, ParticlesShrugOffAWildSighting) {
    Scene scene = landmark_scene();
    const auto final_x = [&] {
        const Filter filter = run(scene.model, sized_options(MOTES_PARTICLE, 20000), scene.steps);
        return estimate_of(filter, 3).mean[0];
    };
    scene.steps.resize(2);
    const Values wild = {scene.steps[1].observation[0] + 2, scene.steps[1].observation[1]};
    scene.steps[1].observation = {NAN, NAN};
    const double unseen = final_x();
    // Of those 2 m, a gain of P / (P + R) takes 0.43; with an outlier's 100 R it takes 0.005.
    scene.steps[1].observation = wild;
    EXPECT_GT(std::abs(final_x() - unseen), 0.2);
    set(scene.model, "outlier_share", {0.05});
    EXPECT_LT(std::abs(final_x() - unseen), 0.02);
}

TEST(Builtin, VolatilityOfThePoundHasTheKnownLikelihood) {
    SKIP_WITHOUT_DATA();
    std::istringstream lines(read_file(data_path("series/GBP_vs_USD_9798.txt")));
    Steps steps;
    double previous = 0, rate = 0;
    for (std::string line; std::getline(lines, line);) {
        if (std::sscanf(line.c_str(), "%*d %*s %*s %lf", &rate) != 1) continue;
        if (previous > 0) steps.push_back({{}, {100 * std::log(rate / previous)}, {}});
        previous = rate;
    }
    ASSERT_EQ(steps.size(), 750U);
    const Model model = builtin("stochastic_volatility");
    set(model, "mu", {2 * std::log(0.5992)});
    set(model, "rho", {0.9702});
    set(model, "sigma", {0.178});
    const Filter filter = run(model, sized_options(MOTES_PARTICLE, 1000000), steps);
    EXPECT_NEAR(diagnostics_of(filter).log_evidence, -492.399431, 0.05);
    RecordProperty("log_evidence", std::to_string(diagnostics_of(filter).log_evidence));
}

TEST(Builtin, AWrongSettingIsRefusedAndChangesNothing) {
    const struct {
        const char *model, *name;
        Values values;
        const char *message;
    } wrong[] = {{"growth", "process_variance", {-1}, "process_variance"},
                 {"growth", "gain", {1}, "it has initial_variance"},
                 {"stochastic_volatility", "rho", {1}, "rho"},
                 {"beacons", "beacons", {1, 2, 3}, "beacons must have"},
                 {"beacons", "beacons", Values(66), "32"},
                 {"beacons", "initial_covariance", {1, 2, 2, 1}, "initial covariance"},
                 {"landmarks", "landmarks", {0, INFINITY}, "landmarks[1]"},
                 {"landmarks", "initial_mean", {0, 0}, "3 values"},
                 {"bearings_only", "bearing_variance", {0}, "bearing_variance"}};
    for (const auto &each : wrong) {
        const Model model = builtin(each.model);
        const Values before = simulate(model, 1, Values(4))[0].observation;
        EXPECT_REFUSED(
            motes_model_set(model.get(), each.name, each.values.data(), each.values.size()),
            MOTES_ERR_ARGUMENT, each.message);
        EXPECT_EQ(simulate(model, 1, Values(4))[0].observation, before);
    }
    motes_model *none = nullptr;
    EXPECT_REFUSED(motes_model_create_builtin("grow", &none), MOTES_ERR_ARGUMENT, "bearings_only");
}

TEST(Builtin, ParametersCanBeReadBack) {
    const Model model = builtin("beacons");
    set(model, "range_variance", {0.25});
    double value = 0;
    ASSERT_OK(motes_model_parameter(model.get(), "range_variance", &value));
    EXPECT_EQ(value, 0.25);
    EXPECT_REFUSED(motes_model_parameter(model.get(), "beacons", &value), MOTES_ERR_ARGUMENT,
                   "no parameter 'beacons'");
}

TEST(Builtin, WhatCannotWorkIsRefused) {
    motes_filter *none = nullptr;
    const motes_options ekf = default_options(MOTES_EKF);
    EXPECT_EQ(motes_filter_create(builtin("stochastic_volatility").get(), &ekf, &none),
              MOTES_ERR_UNSUPPORTED);
    const Scene scene = landmark_scene();
    const Filter filter = make_filter(scene.model, ekf);
    for (const double landmark : {-1.0, 0.5, 3.0, 1e300}) {
        const double control[] = {0, 0, 1, landmark}, sighting[] = {1, 0};
        EXPECT_REFUSED(motes_filter_step(filter.get(), control, sighting), MOTES_ERR_ARGUMENT,
                       "not a row of landmarks");
    }
}

TEST(Simulation, DrivesAnExactArcWithoutNoise) {
    const Model model = builtin("landmarks");
    for (const char *name : {"forward_variance", "sideways_variance", "turn_variance"}) {
        set(model, name, {0});
    }
    const double quarter_circle[] = {M_PI, M_PI / 2, 1, -1};
    Values pose(3), sighting(2);
    double reward = 1;
    ASSERT_OK(motes_simulate_step(model.get(), 0, 1, quarter_circle, pose.data(), sighting.data(),
                                  &reward));
    EXPECT_THAT(pose, ::testing::Pointwise(::testing::DoubleNear(1e-12), Values{2, 2, M_PI / 2}));
    EXPECT_TRUE(std::isnan(sighting[0]) && std::isnan(sighting[1]));
    EXPECT_EQ(reward, 0);
}

TEST(Simulation, DependsOnTheSeedAndTheStepAlone) {
    const Model model = builtin("stochastic_volatility");
    const auto next = [&](uint64_t seed, uint64_t step) {
        double state = 0;
        check(motes_simulate_step(model.get(), seed, step, nullptr, &state, nullptr, nullptr));
        return state;
    };
    EXPECT_EQ(next(7, 1), next(7, 1));
    EXPECT_NE(next(7, 1), next(8, 1));
    EXPECT_NE(next(7, 1), next(7, 2));
    double state = NAN;
    EXPECT_REFUSED(motes_simulate_step(model.get(), 0, 1, nullptr, &state, nullptr, nullptr),
                   MOTES_ERR_ARGUMENT, "state[0]");
}

} // namespace
