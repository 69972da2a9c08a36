// Built-in models far from zero, however they get there. The unscented filter, which is in double,
// is the reference: every scene is nearly linear over its belief.
#include "engine/mpi/thread_ranks.h"
#include "models/runs.h"

namespace {
using namespace motes_test;

constexpr uint64_t COUNT = 10000;
constexpr double FAR = 5412876.3; // A float steps by half a metre here.

Values diagonal(const Values &variances) {
    Values matrix(variances.size() * variances.size());
    for (size_t k = 0; k < variances.size(); ++k) matrix[k * (variances.size() + 1)] = variances[k];
    return matrix;
}

uint64_t hash_of(const Filter &filter) {
    uint64_t hash = 0;
    check(motes_filter_hash(filter.get(), &hash));
    return hash;
}

uint32_t value_size_of(const Filter &filter) {
    motes_particle_view view{};
    view.struct_size = sizeof view;
    check(motes_filter_view(filter.get(), &view));
    return view.value_size;
}

void take(const Filter &filter, const Steps &steps) {
    for (const Step &step : steps) {
        check(motes_filter_step(filter.get(), step.control.data(), step.observation.data()));
    }
}

// A tenth of the particles stay effective.
void expect_right(const Filter &filter, const Filter &reference, size_t states) {
    expect_agreement(filter, reference, states, 5 / std::sqrt(COUNT / 10));
    EXPECT_EQ(motes_filter_warning(filter.get()), nullptr);
}

void expect_right(const Model &model, const Steps &steps, motes_filter_kind kind = MOTES_PARTICLE) {
    expect_right(run(model, sized_options(kind, COUNT), steps),
                 run(model, default_options(MOTES_UKF), steps), states_of(model));
}

// The first beacon, and with it the origin, is at zero. The others are around (FAR, FAR).
Model far_beacons(double start) {
    Model model = builtin("beacons");
    set(model, "beacons", {0, 0, FAR + 20, FAR, FAR, FAR + 20});
    set(model, "process_variance", {1e-4});
    set(model, "initial_mean", {start, start});
    set(model, "initial_covariance", diagonal({1e-3, 1e-3}));
    return model;
}

Steps jump_to_far_beacons(const Model &model) {
    Steps steps = simulate(model, 12, [](int step) {
        return step == 7 ? Values{FAR, FAR} : Values{0.01, 0};
    });
    for (int step = 0; step < 6; ++step) steps[step].observation = {NAN, NAN, NAN};
    return steps;
}

TEST(Far, ALinearLevelKeepsItsSmallSteps) {
    motes_model *made = nullptr;
    check(motes_model_create_linear(1, 0, 1, &made));
    const Model model(made);
    set(model, "initial_mean", {1e9});
    for (const char *name : {"initial_covariance", "process_noise", "observation_noise"}) {
        set(model, name, {1e-4});
    }
    expect_right(model, simulate(model, 10));
}

TEST(Far, ByTheInitialMean) {
    const Model model = far_beacons(FAR);
    expect_right(model, simulate(model, 10, {0.01, 0}));
}

TEST(Far, ByTheBeaconsAlone) { // As satellites are.
    const Model model = builtin("beacons");
    set(model, "beacons", {20, 0, 2e7, 1e7, -1e7, 2e7});
    set(model, "initial_covariance", diagonal({0.01, 0.01}));
    expect_right(model, simulate(model, 10, {0.1, 0}));
}

TEST(Far, ByAControl) {
    const Model model = far_beacons(0);
    expect_right(model, jump_to_far_beacons(model));
}

TEST(Far, ByAResetOrGivenParticles) {
    const Model there = far_beacons(FAR), model = far_beacons(0);
    const Steps steps = simulate(there, 10, {0.01, 0});
    const Filter reference = run(there, default_options(MOTES_UKF), steps);
    const Values mean = {FAR, FAR}, covariance = diagonal({1e-3, 1e-3});

    const Filter filter = make_filter(model, sized_options(MOTES_PARTICLE, COUNT));
    ASSERT_OK(motes_filter_reset_gaussian(filter.get(), mean.data(), covariance.data()));
    const Values particles = particles_of(filter, 2);
    take(filter, steps);
    expect_right(filter, reference, 2);

    ASSERT_OK(motes_filter_reset(filter.get()));
    ASSERT_OK(motes_filter_set_particles(filter.get(), COUNT, particles.data(), nullptr));
    take(filter, steps);
    expect_right(filter, reference, 2);

    const Values lower = {FAR, FAR}, upper = {FAR + 0.12, FAR + 0.12};
    ASSERT_OK(motes_filter_reset(filter.get()));
    ASSERT_OK(motes_filter_reset_box(filter.get(), lower.data(), upper.data()));
    EXPECT_NEAR(estimate_of(filter, 2).mean[0], FAR + 0.06, 5 * std::sqrt(0.0012 / COUNT));
}

TEST(Far, ByARingAroundAFarLandmark) {
    const Model model = builtin("landmarks");
    const Filter filter = make_filter(model, sized_options(MOTES_PARTICLE, 100));
    const Values landmark = {FAR, -FAR}, sighting = {3, 0}, variances = {1e-6, 1e-6};
    ASSERT_OK(
        motes_filter_reset_ring(filter.get(), landmark.data(), sighting.data(), variances.data()));
    const Values poses = particles_of(filter, 3);
    for (size_t k = 0; k < poses.size(); k += 3) {
        EXPECT_NEAR(std::hypot(poses[k] - FAR, poses[k + 1] + FAR), 3, 5e-3);
    }
}

TEST(Far, ByAMapWhoseFirstLandmarkIsElsewhere) {
    const Model model = builtin("landmarks");
    set(model, "landmarks", {0, 0, FAR + 12, FAR, FAR, FAR + 15});
    set(model, "initial_mean", {FAR, FAR, 0});
    set(model, "initial_covariance", diagonal({0.01, 0.01, 0.001}));
    set(model, "outlier_share", {0});
    expect_right(model, simulate(model, 8, [](int step) {
                     return Values{0.1, 0.1, 0.1, 1.0 + step % 2};
                 }));
}

TEST(Far, ByDriftingThere) {
    const Model model = builtin("bearings_only");
    const double speed = 300.3;
    set(model, "initial_mean", {30, 0, speed, 0});
    set(model, "initial_covariance", diagonal({0.01, 0.01, 1e-6, 1e-6}));
    set(model, "velocity_variance", {1e-6});
    const Steps steps = simulate(model, 600, [=](int step) {
        return Values{30 + speed * step + 50 * std::cos(step), 50 * std::sin(step)};
    });
    // Over so long a run the evidence scatters, so only the belief is compared.
    const Estimate wanted = estimate_of(run(model, default_options(MOTES_UKF), steps), 4);
    for (const motes_filter_kind kind : {MOTES_PARTICLE, MOTES_RAO_BLACKWELLISED}) {
        const Filter filter = run(model, sized_options(kind, COUNT), steps);
        const Estimate found = estimate_of(filter, 4);
        for (size_t k = 0; k < 4; ++k) {
            const double deviation = std::sqrt(wanted.covariance[5 * k]);
            EXPECT_NEAR(found.mean[k], wanted.mean[k], 5 * deviation / std::sqrt(COUNT / 20));
        }
        EXPECT_EQ(value_size_of(filter), sizeof(double));
    }
}

TEST(Far, AVolatilityThatBarelyForgetsHasItsStationaryVariance) {
    const Model model = builtin("stochastic_volatility");
    const double rho = 1 - 1e-9, sigma = 1e-5, variance = sigma * sigma / (1 - rho * rho);
    set(model, "rho", {rho});
    set(model, "sigma", {sigma});
    EXPECT_NEAR(
        estimate_of(make_filter(model, sized_options(MOTES_PARTICLE, COUNT)), 1).covariance[0],
        variance, 5 * variance * std::sqrt(2.0 / COUNT));
}

// Scaling the returns by s adds 2 log s to the state, and takes log s from each log-likelihood.
TEST(Far, VolatilityHasOneLikelihoodInAnyUnit) {
    const Model model = builtin("stochastic_volatility");
    const Steps steps = simulate(model, 10);
    const motes_options options = sized_options(MOTES_PARTICLE, COUNT);
    const double wanted = diagnostics_of(run(model, options, steps)).log_evidence;
    for (const double scale : {1e-25, 1e9, 1e25}) {
        Steps scaled = steps;
        for (Step &step : scaled) step.observation[0] *= scale;
        set(model, "mu", {2 * std::log(scale) - 1});
        EXPECT_NEAR(diagnostics_of(run(model, options, scaled)).log_evidence + 10 * std::log(scale),
                    wanted, 5 * std::sqrt(10.0 / COUNT));
    }
}

TEST(Far, CoarseStepsStayInFloatFromAPointOrGivenParticles) {
    const Model model = builtin("beacons");
    set(model, "process_variance", {100});
    set(model, "range_variance", {1e4});
    const Values point = {20000.3, 10000.3}, range = {22360};
    for (const bool is_given : {false, true}) {
        const Filter filter = make_filter(model, sized_options(MOTES_PARTICLE, 100));
        check(is_given ? motes_filter_set_particles(filter.get(), 1, point.data(), nullptr)
                       : motes_filter_reset_gaussian(filter.get(), point.data(), nullptr));
        take(filter, Steps(40, Step{{1, 1}, range, {}}));
        EXPECT_EQ(value_size_of(filter), sizeof(float)) << is_given;
    }
}

TEST(Far, ARobotThatStaysWithinAKilometreStaysInFloat) {
    const Model model = builtin("landmarks");
    set(model, "landmarks", {1000, 1000, 1005, 1000, 1000, 1005});
    set(model, "initial_mean", {1002, 1002, 1});
    set(model, "initial_covariance", diagonal({0.01, 0.01, 0.01}));
    const Steps steps = simulate(model, 600, [](int step) {
        return Values{1, 0.3, 0.01, step % 3 * 1.0};
    });
    EXPECT_EQ(value_size_of(run(model, sized_options(MOTES_PARTICLE, 1000), steps)), sizeof(float));
}

TEST(Far, EveryBackendTurnsToDoubleWithOneHash) {
    const Model model = far_beacons(0);
    expect_one_hash(model, MOTES_PARTICLE, jump_to_far_beacons(model));
}

class FarFilter : public BackendTest {
  protected:
    const Model model = far_beacons(0);
    const Steps steps = jump_to_far_beacons(model);
    const Steps near{steps.begin(), steps.begin() + 6}, far{steps.begin() + 6, steps.end()};
};
ON_EVERY_BACKEND(FarFilter);

TEST_P(FarFilter, StaysInFloatWhileNearAndReturnsToItWithANewRun) {
    const Filter filter = run(model, options(20000), steps); // Several batches.
    const uint64_t hash = hash_of(filter);
    ASSERT_OK(motes_filter_reset_seed(filter.get(), options(1).seed));
    take(filter, steps);
    EXPECT_EQ(hash_of(filter), hash);
    EXPECT_EQ(value_size_of(filter), sizeof(double));
    EXPECT_EQ(value_size_of(run(model, options(100), near)), sizeof(float));
}

TEST_P(FarFilter, TurnsWithAResamplingAndAnInjectionDue) {
    motes_options own = options(700);
    own.resample_policy = MOTES_RESAMPLE_ALWAYS;
    own.injection = MOTES_INJECT_FIXED;
    const Filter filter = run(model, own, near), eager = run(model, own, near);
    const Step heard = simulate(model, 1, {0, 0})[0];
    take(filter, {heard});
    take(eager, {heard});
    const motes_diagnostics due = diagnostics_of(filter);
    ASSERT_GT(due.injected, 0u);
    ASSERT_OK(motes_filter_resample(eager.get(), due.resample_count, due.injected));
    for (const Filter *each : {&filter, &eager}) {
        ASSERT_OK(motes_filter_predict(each->get(), far[0].control.data()));
    }
    const Values found = particles_of(filter, 2), wanted = particles_of(eager, 2);
    // The injected particles of one were drawn in double, and those of the other in float.
    for (size_t k = 0; k < 2 * (due.resample_count - due.injected); ++k) {
        ASSERT_EQ(found[k], wanted[k]) << k;
    }
    EXPECT_EQ(value_size_of(filter), sizeof(double));
}

TEST_P(FarFilter, TurnsOrWarnsAlikeOnAllRanks) {
    const uint64_t alone = hash_of(run(model, options(20000), steps));
    ThreadRanks::run(3, [&](motes_ranks *ranks) {
        motes_options own = options(20000);
        own.threads = 1;
        own.ranks = ranks;
        EXPECT_EQ(hash_of(run(model, own, steps)), alone);
        const Filter lent = run(model, own, near);
        value_size_of(lent);
        take(lent, far);
        EXPECT_NE(motes_filter_warning(lent.get()), nullptr);
    });
}

TEST_P(FarFilter, ResumesFromEitherSideOfTheTurn) {
    const Scratch scratch;
    const Filter filter = run(model, options(700), near),
                 resumed = make_filter(model, options(700));
    ASSERT_OK(motes_filter_save(filter.get(), scratch.path("near").c_str()));
    take(filter, far);
    ASSERT_OK(motes_filter_save(filter.get(), scratch.path("far").c_str()));

    ASSERT_OK(motes_filter_load(resumed.get(), scratch.path("far").c_str()));
    EXPECT_EQ(hash_of(resumed), hash_of(filter));
    ASSERT_OK(motes_filter_load(resumed.get(), scratch.path("near").c_str()));
    take(resumed, far);
    EXPECT_EQ(hash_of(resumed), hash_of(filter));
}

TEST_P(FarFilter, TurnsAtTheSameStepWhenSavedJustAfterANewSetting) {
    const Scratch scratch;
    set(model, "initial_mean", {500, 500});
    const Filter filter = run(model, options(100), Steps(10, near[0]));
    set(model, "process_variance", {1e-10});
    ASSERT_OK(motes_filter_save(filter.get(), scratch.path("run").c_str()));
    const Filter resumed = make_filter(model, options(100));
    ASSERT_OK(motes_filter_load(resumed.get(), scratch.path("run").c_str()));
    const Steps rest(1, Step{{1e-4, 0}, near[0].observation, {}});
    take(filter, rest);
    take(resumed, rest);
    EXPECT_EQ(hash_of(resumed), hash_of(filter));
    EXPECT_EQ(value_size_of(resumed), sizeof(double));
}

TEST_P(FarFilter, KeepsTheTypeOfAViewAndWarns) {
    const Filter filter = run(model, options(700), near);
    ASSERT_EQ(value_size_of(filter), sizeof(float));
    take(filter, far);
    EXPECT_EQ(value_size_of(filter), sizeof(float));
    ASSERT_NE(motes_filter_warning(filter.get()), nullptr);
}

} // namespace
