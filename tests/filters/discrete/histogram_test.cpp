// The histogram filter, against exact answers.
#include "filters/cases.h"

using namespace motes_test;

namespace {

motes_options grid(size_t axes, double lower, double upper, uint64_t cells) {
    motes_options options = default_options(MOTES_HISTOGRAM);
    std::fill_n(options.grid_lower, axes, lower);
    std::fill_n(options.grid_upper, axes, upper);
    std::fill_n(options.grid_cells, axes, cells);
    return options;
}

TEST(Histogram, EqualsTheKalmanFilterInOneToThreeDimensions) {
    for (const auto &[states, cells, tolerance] :
         {std::tuple{1, 200, 1e-9}, std::tuple{2, 40, 1e-6}, std::tuple{3, 14, 3e-2}}) {
        SCOPED_TRACE(states);
        const Model model = random_linear(states, 2);
        const Steps steps = patchy_run(model, 2);
        const double reach = 10 - 2 * states; // What lies beyond is below the tolerance.
        expect_same_belief(run(model, grid(states, -reach, reach, cells), steps),
                           run(model, default_options(MOTES_KALMAN), steps), states, tolerance);
    }
}

TEST(Histogram, CountsWhatLiesOffTheGridInTheEvidence) {
    const Model model = linear(1, 0, 1, {{"initial_covariance", {1e4}}});
    const Steps steps{{{}, {1}, {}}, {{}, {}, {}}, {{}, {2}, {}}};
    expect_same_belief(run(model, grid(1, -15, 15, 150), steps),
                       run(model, default_options(MOTES_KALMAN), steps), 1, 1e-8);
}

TEST(Histogram, KeepsADriftOfLessThanACell) {
    const Model model =
        linear(1, 1, 1, {{"control", {1}}, {"process_noise", {0}}, {"initial_covariance", {0}}});
    const Filter filter = run(model, grid(1, -30, 30, 60), Steps(20, {{0.1}, {}, {}}));
    EXPECT_THAT(estimate_of(filter, 1).mean, Near({2}, 1e-12));
}

TEST(Histogram, AnAngleGoesRoundTheCircle) {
    const Model model = linear(1, 1, 1,
                               {{"control", {1}},
                                {"initial_mean", {3}},
                                {"initial_covariance", {0.04}},
                                {"process_noise", {0.01}},
                                {"observation_noise", {0.05}}});
    const uint32_t first = 0;
    ASSERT_OK(motes_model_set_angles(model.get(), &first, 1, &first, 1));
    const Steps steps{{{0.2}, {-3}, {}}, {{6}, {3.1}, {}}};
    const Filter filter = run(model, grid(1, 0, 6.28, 360), steps);
    expect_same_belief(filter, run(model, default_options(MOTES_KALMAN), steps), 1, 1e-8);
    expect_same_belief(run(model, grid(1, -3.14, 3.14, 360), steps), filter, 1, 1e-8);

    const Filter quarters = make_filter(model, grid(1, -M_PI, M_PI, 4));
    const Values across{0.75 * M_PI, 1.75 * M_PI}, whole{-10, 10};
    ASSERT_OK(motes_filter_reset_box(quarters.get(), &across[0], &across[1]));
    EXPECT_THAT(probabilities_of(quarters, 4), Near({0.5, 0.25, 0, 0.25}));
    ASSERT_OK(motes_filter_reset_box(quarters.get(), &whole[0], &whole[1]));
    EXPECT_THAT(probabilities_of(quarters, 4), Near(Values(4, 0.25)));
}

TEST(Histogram, ListsCellsWithTheLastAxisFastest) {
    const Model model = linear(2, 0, 1);
    const Filter filter = make_filter(model, grid(2, 0, 2, 2));
    const Values lower{0.2, 0.5}, upper{0.2, 2};
    ASSERT_OK(motes_filter_reset_box(filter.get(), lower.data(), upper.data()));
    EXPECT_THAT(probabilities_of(filter, 4), Near({1.0 / 3, 2.0 / 3, 0, 0}));
}

motes_status add_normal(void *, const motes_batch *batch, double *next) {
    for (uint32_t i = 0; i < batch->count; ++i) {
        next[i] = (batch->step > 0 ? batch->states[i] : 0) + batch->normals[i];
    }
    return MOTES_OK;
}

motes_status see_state(void *, const motes_batch *batch, double *observation) {
    std::copy_n(batch->states, batch->count, observation);
    return MOTES_OK;
}

TEST(Histogram, DrawsWhereAModelHasOnlySamplers) {
    motes_callbacks callbacks{};
    callbacks.states = callbacks.observations = callbacks.normals = 1;
    callbacks.initial = callbacks.transition = add_normal;
    callbacks.measurement = see_state;
    const Model model = from_callbacks(callbacks, {}), exact = linear(1, 0, 1);
    const Steps steps{{{}, {1}, {}}, {{}, {0.5}, {}}};
    expect_same_belief(run(model, grid(1, -8, 8, 160), steps),
                       run(exact, default_options(MOTES_KALMAN), steps), 1, 5 / sqrt(65536));
}

TEST(Histogram, SaysWhenTheGridIsWrong) {
    const Model model = linear(1, 1, 1, {{"control", {1}}});
    const auto refusal = MOTES_ERR_ARGUMENT;
    EXPECT_REFUSED(creation_status(model, grid(1, 0, 1, 0)), refusal, "grid_cells[0]");
    EXPECT_REFUSED(creation_status(model, grid(1, 1, 0, 5)), refusal, "not a range");
    EXPECT_REFUSED(creation_status(model, grid(1, 100, 101, 5)), refusal, "lies outside");
    const Filter filter = make_filter(model, grid(1, -2, 2, 4));
    EXPECT_REFUSED(step(filter, {1e300}, {0}), MOTES_ERR_DEGENERATE, "left the grid");
    EXPECT_THAT(probabilities_of(filter, 4), Near(Values(4, 0.25)));
}

TEST(Histogram, OnGrowthParticlesAgreeWithItAndBeatTheEkfAndTheUkf) {
    const Model model = builtin("growth");
    const Filter filters[] = {make_filter(model, grid(1, -40, 40, 640)),
                              make_filter(model, sized_options(MOTES_PARTICLE, 1 << 15)),
                              make_filter(model, MOTES_EKF), make_filter(model, MOTES_UKF)};
    Values squares(4);
    double disagreement = 0, variance = 0;
    for (const Step &row : simulate(model, 60)) {
        Values means;
        for (const Filter &filter : filters) {
            ASSERT_OK(step(filter, {}, row.observation));
            means.push_back(estimate_of(filter, 1).mean[0]);
            squares[means.size() - 1] += pow(means.back() - row.truth[0], 2);
        }
        disagreement += pow(means[1] - means[0], 2);
        variance += estimate_of(filters[0], 1).covariance[0] /
                    diagnostics_of(filters[1]).effective_sample_size;
    }
    EXPECT_LT(sqrt(disagreement), 4 * sqrt(variance));
    EXPECT_LT(squares[1], std::min(squares[2], squares[3]));
}

} // namespace
