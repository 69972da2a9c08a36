// The discrete and binary filters, and their models.
#include "filters/cases.h"

using namespace motes_test;

namespace {

TEST(Discrete, FollowsTheCryingBaby) {
    const Model model = crying_baby();
    const Filter filter = make_filter(model, MOTES_DISCRETE);
    ASSERT_OK(step(filter, {IGNORE}, {CRYING}));
    EXPECT_THAT(probabilities_of(filter, 2), Near({0.092784, 0.907216}));
    EXPECT_NEAR(diagnostics_of(filter).log_evidence, log(0.485), 1e-12);
    expect_estimate(filter, {0.907216}, {0.092784 * 0.907216});
    ASSERT_OK(step(filter, {FEED}, {QUIET}));
    EXPECT_THAT(probabilities_of(filter, 2), Near({1, 0}));
    ASSERT_OK(step(filter, {SING}, {QUIET}));
    EXPECT_THAT(probabilities_of(filter, 2), Near({0.989011, 0.010989}));
}

TEST(Discrete, FollowsTheAircraft) {
    const Model model = discrete(2, 1, 2,
                                 {{"initial_belief", {0.95, 0.05}},
                                  {"transition", {0.95, 0.05, 0, 1}},
                                  {"observation", {0.01, 0.99, 0.7, 0.3}}});
    const Filter filter = make_filter(model, MOTES_DISCRETE);
    ASSERT_OK(step(filter, {}, {NAN}));
    EXPECT_THAT(probabilities_of(filter, 2), Near({0.9025, 0.0975}));
    ASSERT_OK(update(filter, {0}));
    EXPECT_THAT(probabilities_of(filter, 2), Near({0.116791, 0.883209}));
}

TEST(Discrete, AnImpossibleObservationGivesTheUniformBelief) {
    const Model model = crying_baby();
    set(model, "transition", {1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1});
    set(model, "initial_belief", {1, 0});
    const Filter filter = make_filter(model, MOTES_DISCRETE);
    EXPECT_REFUSED(step(filter, {SING}, {CRYING}), MOTES_ERR_DEGENERATE, "uniform");
    EXPECT_THAT(probabilities_of(filter, 2), Near({0.5, 0.5}));
    EXPECT_EQ(diagnostics_of(filter).steps, 1);
}

TEST(Discrete, ALargeSparseRingMovesByItsEntries) {
    const size_t states = 20000;
    Values entries{0, 0, 7, 0.5, 0, 0, 1, 0.9, 0, 0, 7, 0}; // Both places are overridden.
    for (size_t k = states; k-- > 0;) {
        const double state = k, next = (k + 1) % states, jump = (k + 100) % states;
        entries.insert(entries.end(), {0, state, jump, 0.25, 0, state, next, 0.75});
    }
    const Model model = discrete(states, 1, 1, {{"transition_entries", entries}});
    const Filter filter = make_filter(model, MOTES_DISCRETE);
    const double last = states - 1;
    ASSERT_OK(motes_filter_reset_gaussian(filter.get(), &last, nullptr));
    for (int k = 0; k < 2; ++k) ASSERT_OK(step(filter, {0}, {0}));
    Values expected(states);
    expected[1] = 0.5625, expected[100] = 0.375, expected[199] = 0.0625;
    EXPECT_EQ(probabilities_of(filter, states), expected);
}

TEST(Discrete, StartsFromProbabilitiesOrARange) {
    const Model model = discrete(3, 1, 1);
    const Filter filter = make_filter(model, MOTES_DISCRETE);
    const Values given{0.2, 0.3, 0.5}, wrong{0.2, 0.3, 0.4}, range{0.5, 7};
    ASSERT_OK(motes_filter_reset_probabilities(filter.get(), given.data(), 3));
    EXPECT_REFUSED(motes_filter_reset_probabilities(filter.get(), wrong.data(), 3),
                   MOTES_ERR_ARGUMENT, "sum to 0.9");
    EXPECT_REFUSED(motes_filter_reset_gaussian(filter.get(), &range[0], nullptr),
                   MOTES_ERR_ARGUMENT, "no state");
    EXPECT_THAT(probabilities_of(filter, 3), Near(given));
    ASSERT_OK(motes_filter_reset_box(filter.get(), &range[0], &range[1]));
    EXPECT_THAT(probabilities_of(filter, 3), Near({0, 0.5, 0.5}));
}

TEST(Discrete, EveryFilterRefusesWhatIsNotAnIndex) {
    const Model model = crying_baby();
    for (const motes_filter_kind kind : {MOTES_DISCRETE, MOTES_PARTICLE, MOTES_REJECTION}) {
        const Filter filter = make_filter(model, sized_options(kind, 100));
        const Values before = probabilities_of(filter, 2);
        for (const double index : {-1.0, 0.5, 1 + 1e-12, 3.0, 1e300}) {
            EXPECT_REFUSED(step(filter, {index}, {0}), MOTES_ERR_ARGUMENT, "of an action");
            EXPECT_REFUSED(step(filter, {0}, {index}), MOTES_ERR_ARGUMENT, "of an observation");
        }
        EXPECT_EQ(probabilities_of(filter, 2), before);
    }
}

TEST(DiscreteModel, TakesRoundedSumsAndRefusesWrongOnes) {
    const Model model = discrete(3, 2, 2, {{"initial_belief", {0.333, 0.333, 0.333}}});
    const auto refusal = MOTES_ERR_ARGUMENT;
    EXPECT_REFUSED(try_set(model, "initial_belief", {0.33, 0.33, 0.33}), refusal, "sums to 0.99");
    EXPECT_REFUSED(try_set(model, "initial_belief", {-0.5, 1, 0.5}), refusal, "not a probability");
    EXPECT_REFUSED(try_set(model, "transition", {1}), refusal, "transition must be 6 by 3");
    EXPECT_REFUSED(try_set(model, "observation", {1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 1}), refusal,
                   "observation: the probabilities for action 1 and state 2 sum to 2");
    EXPECT_REFUSED(try_set(model, "transition_entries", {0, 0, 1, 1}), refusal, "state 1 sum to 0");
    EXPECT_REFUSED(try_set(model, "transition_entries", {0, 0, 3, 1}), refusal, "index below 3");
    EXPECT_REFUSED(try_set(model, "reward_entries", {0, 0, 0, 1}), refusal, "rows of 5");
    EXPECT_REFUSED(try_set(model, "discount", {1.5}), refusal, "discount");
    EXPECT_REFUSED(try_set(model, "state_count", {9}), refusal, "no setting");
    const Filter filter = make_filter(model, MOTES_DISCRETE);
    ASSERT_OK(step(filter, {1}, {0}));
    EXPECT_THAT(probabilities_of(filter, 3), Near(Values(3, 1.0 / 3), 1e-15));
}

double reward_for(const Model &model, double state, double action) {
    double reward = NAN;
    check(motes_simulate_step(model.get(), 0, 1, &action, &state, nullptr, &reward));
    return reward;
}

TEST(DiscreteModel, SimulationPaysTheLatestRewardThatMatches) {
    const Model baby = crying_baby();
    EXPECT_EQ(reward_for(baby, 1, FEED), -15);
    EXPECT_EQ(reward_for(baby, 0, SING), -0.5);
    set(baby, "reward_entries",
        {FEED, 1, -1, -1, 9, FEED, -1, 0, -1, 2, FEED, 0, 0, -1, 3, FEED, 0, 0, -1, 4});
    EXPECT_EQ(reward_for(baby, 1, FEED), 2);
    EXPECT_EQ(reward_for(baby, 0, FEED), 4);
    EXPECT_EQ(reward_for(baby, 0, SING), 0);
}

Model binary(size_t cells, const Settings &settings) {
    motes_model *model = nullptr;
    check(motes_model_create_binary(cells, &model));
    return with_settings(model, settings);
}

TEST(Binary, AddsLogOddsAboveThePrior) {
    const Model model = binary(3, {{"prior", {0.5, 0.2, 0.3}}});
    const Filter filter = make_filter(model, MOTES_BINARY);
    for (int k = 0; k < 2; ++k) ASSERT_OK(step(filter, {}, {0.75, 0.5, NAN}));
    EXPECT_THAT(probabilities_of(filter, 3), Near({0.9, 0.8, 0.3}));
    expect_estimate(filter, {0.9, 0.8, 0.3}, {0.09, 0, 0, 0, 0.16, 0, 0, 0, 0.21});
    // The second readings agree with the first: p(z2 | z1) / p(z2) is 1.25 and 1.5625.
    EXPECT_NEAR(diagnostics_of(filter).log_evidence, log(1.25 * 1.5625), 1e-12);
    EXPECT_REFUSED(update(filter, {0.9, 0.9, 1.5}), MOTES_ERR_ARGUMENT, "observation[2]");
    EXPECT_THAT(probabilities_of(filter, 3), Near({0.9, 0.8, 0.3}));
    EXPECT_REFUSED(try_set(model, "prior", {1}), MOTES_ERR_ARGUMENT, "prior[0]");
}

TEST(Binary, ComesBackFromNearCertaintyAndReportsAContradiction) {
    const Model model = binary(2, {});
    const Filter filter = make_filter(model, MOTES_BINARY);
    for (int k = 0; k < 2000; ++k) ASSERT_OK(update(filter, {k < 1000 ? 0.9 : 0.1, 1}));
    EXPECT_THAT(probabilities_of(filter, 2), Near({0.5, 1}));
    EXPECT_REFUSED(update(filter, {0.8, 0}), MOTES_ERR_DEGENERATE, "cell 1");
    EXPECT_THAT(probabilities_of(filter, 2), Near({0.8, 0.5}));
    const Values given{0.1, 0};
    ASSERT_OK(motes_filter_reset_probabilities(filter.get(), given.data(), 2));
    EXPECT_THAT(probabilities_of(filter, 2), Near(given));
}

TEST(Binary, IsCalibratedOnItsOwnSimulation) {
    const size_t cells = 10000;
    const Model model = binary(cells, {{"prior", {0.2}}, {"sensor_accuracy", {0.7}}});
    const Steps steps = simulate(model, 4);
    const Values belief = probabilities_of(run(model, default_options(MOTES_BINARY), steps), cells);
    // A true posterior's error is uncorrelated with the posterior itself.
    double sum = 0, variance = 0;
    for (size_t k = 0; k < cells; ++k) {
        sum += (steps.back().truth[k] - belief[k]) * belief[k];
        variance += pow(belief[k], 3) * (1 - belief[k]);
    }
    EXPECT_LT(fabs(sum), 4 * sqrt(variance));
    EXPECT_GT(*std::max_element(belief.begin(), belief.end()), 0.85);
}

} // namespace
