// YAML and .pomdp models.
#include "formats/files.h"
#include "formats/models/samples.h"

#include <cmath>

namespace {

using namespace motes_test;
using namespace std::string_literals;
using ::testing::DoubleNear;

using ::testing::Pointwise;
using Values = std::vector<double>;

class ModelFile : public Files {
  protected:
    ~ModelFile() override { motes_model_file_destroy(file); }

    motes_status load(const std::string &name, const std::string &content) {
        motes_model_file_destroy(file);
        return motes_model_file_load(scratch.write(name, content).c_str(), &warnings, &file);
    }

    void expect_fault(const std::string &name, const std::string &content, const char *text) {
        EXPECT_REFUSED(load(name, content), MOTES_ERR_FORMAT, text);
    }

    // The belief after steps of an action and an observation each.
    Values belief_after(const std::vector<Values> &steps) {
        motes_options options;
        motes_filter *filter = nullptr;
        size_t states = 0;
        motes_model_file_names(file, MOTES_NAMES_STATES, &states);
        Values belief(states);
        EXPECT_OK(motes_model_file_options(file, &options, sizeof options));
        EXPECT_OK(motes_filter_create(motes_model_file_model(file), &options, &filter));
        for (const Values &step : steps) EXPECT_OK(motes_filter_step(filter, &step[0], &step[1]));
        EXPECT_OK(motes_filter_probabilities(filter, belief.data(), states));
        motes_filter_destroy(filter);
        return belief;
    }

    double reward_of(double action, double state) {
        double observation = 0, reward = 0;
        EXPECT_OK(motes_simulate_step(motes_model_file_model(file), 0, 1, &action, &state,
                                      &observation, &reward));
        return reward;
    }

    motes_model_file *file = nullptr;
};

auto near(const Values &values) { return Pointwise(DoubleNear(1e-6), values); }

TEST_F(ModelFile, BothFormatsGiveTheCryingBaby) {
    for (const auto &[name, content] : {std::pair{"m.yaml", BABY_YAML}, {"m.POMDP", BABY_POMDP}}) {
        ASSERT_OK(load(name, content));
        EXPECT_THAT(belief_after({{1, 0}}), near({0.092784, 0.907216}));
        EXPECT_THAT(belief_after({{1, 0}, {0, 1}}), near({1, 0}));
        EXPECT_EQ(reward_of(1, 1), -10);
        size_t count = 0;
        EXPECT_STREQ(motes_model_file_names(file, MOTES_NAMES_ACTIONS, &count)[1], "ignore");
        EXPECT_STREQ(motes_model_file_names(file, MOTES_NAMES_OBSERVED_COLUMNS, &count)[0],
                     "observation");
    }
}

const char *const THREE_STATES = "states: a T c actions: 2 observations: 3\n";

TEST_F(ModelFile, PomdpHasEveryFormOfStart) {
    const std::pair<const char *, Values> starts[] = {
        {"", {1 / 3., 1 / 3., 1 / 3.}},
        {"start: uniform", {1 / 3., 1 / 3., 1 / 3.}},
        {"start: 0.2 0 0.8", {0.2, 0, 0.8}},
        {"start: 0 1 0", {0, 1, 0}},
        {"start: 2", {0, 0, 1}},
        {"start: T", {0, 1, 0}},
        {"start: a c", {0.5, 0, 0.5}},
        {"start include: 1 c", {0, 0.5, 0.5}},
        {"start exclude: a", {0, 0.5, 0.5}},
        {"start: 0.333 0.333 0.333", {1 / 3., 1 / 3., 1 / 3.}}};
    for (const auto &[start, belief] : starts) {
        ASSERT_OK(load("m.pomdp", THREE_STATES + (start + "\nT:* identity O:* uniform"s)));
        EXPECT_THAT(belief_after({}), near(belief)) << start;
    }
}

TEST_F(ModelFile, PomdpStatementsOverwriteEarlierOnes) {
    ASSERT_OK(load("m.pomdp", THREE_STATES + R"(start: 0.25 0.75 0
        T: * uniform   T:0:a reset   T:0:T:* 0   T:0:T:c
        1.0 # a comment
        T:1 identity   T:1:a:a 0.5   T:1:a:c 5e-1
        O: * identity  O:0:* uniform
        R: 0 : T  1 1 1  2 2 2  -3 - 3 -3
        R: 1 : c : c  4 5 +6)"s));
    EXPECT_THAT(belief_after({{0, 0}}), near({0.0625, 0.1875, 0.75}));
    EXPECT_THAT(belief_after({{1, NAN}}), near({0.125, 0.75, 0.125}));
    EXPECT_THAT(belief_after({{1, 2}}), near({0, 0, 1}));
    EXPECT_EQ(reward_of(0, 1), -3);
    EXPECT_EQ(reward_of(1, 2), 6);
}

TEST_F(ModelFile, PomdpFaultsHaveTheirLine) {
    const char *const faults[][3] = {
        {"0.9 0.1", "0.9 0.2", "m.pomdp:8: T: ignore : sated: the probabilities sum to 1.1"},
        {"0.8 0.2", "1.8 -0.8", "m.pomdp:11: O: 1.8 is not a probability"},
        {"0 1\n", "0\n", "m.pomdp:10: T: expected a number, found \"O\""},
        {"0 1\n", "0 1 0\n", "m.pomdp:9: T: it has too many numbers"},
        {"* : sated 1", "* : full 1", "m.pomdp:6: T: \"full\" is no state"},
        {"T: feed : *", "T: feed : sated", "T: feed : hungry: no line gives these probabilities"},
        {"sated hungry", "sated sated", "m.pomdp:3: \"sated\" stands twice"},
        {"observations: crying quiet", "", "`observations:` is missing"},
        {"sated hungry", "4000000000", "m.pomdp:3: states: there must be some, and fewer than"}};
    for (const auto &[old, fresh, text] : faults)
        expect_fault("m.pomdp", edited(BABY_POMDP, old, fresh), text);
    expect_fault("m.pomdp", "states: 50000 actions: 1 observations: 1 T:* uniform O:* uniform",
                 "more entries than the limit");
}

TEST_F(ModelFile, YamlFaultsHaveTheirLineAndKey) {
    const char *const faults[][4] = {
        {LOCAL_LEVEL, "[[1]]", "[[1, 0]]", "m.yaml:2: transition: the matrix must be 1 by 1"},
        {LOCAL_LEVEL, "[0]", "[0, 0]", "m.yaml:6: initial_mean: expected a list of 1 number"},
        {LOCAL_LEVEL, "15099", "-1", "m.yaml:5: observation_noise: "},
        {LOCAL_LEVEL, "15099", ".inf", "m.yaml:5: observation_noise: .inf is not finite"},
        {LOCAL_LEVEL, "process_noise", "proces_noise", "m.yaml:4: proces_noise: unknown key"},
        {LOCAL_LEVEL, "initial_mean: [0]", "", "the key `initial_mean` is missing"},
        {LOCAL_LEVEL, "[volume]", "[a, b]", "m.yaml:8: observed: the model needs 1 name here"},
        {LOCAL_LEVEL, "[volume]", "v\nstate_angles: [1]", "m.yaml:9: state_angles: "},
        {LOCAL_LEVEL, "[volume]", "v\noptions: {resampler: best}", "m.yaml:9: resampler: takes"},
        {LOCAL_LEVEL, "linear_gaussian", "linear", "m.yaml:1: type: \"linear\" is no type"},
        {BABY_YAML, "0.8, 0.2", "0.8, 0.3", "m.yaml:10: observation: the probabilities sum to 1.1"},
        {BABY_YAML, "[0, 1]", "[2, -1]", "m.yaml:6: transition: -1 is not a probability"},
        {BABY_YAML, "  feed:", "  food:", "m.yaml:5: transition: the key `feed` is missing"},
        {BABY_YAML, "discount: 0.9", "initial_belief: [1, 1]", "m.yaml:12: initial_belief: "},
        {"type: growth\nprocess_variance: 1", "process", "proces", "m.yaml:2: proces_variance: "},
        {"type: stochastic_volatility\nrho: 0.9", "0.9", "1.5", "m.yaml:2: rho: "},
        {"type: beacons\nbeacons: [[0, 0]]", "0, 0", "0, 0, 1, 1", "m.yaml:2: beacons: "},
        {"type: beacons\nbeacons: [[0, 0]]\ninitial_covariance: [[1, 0], [0, 1]]",
         "[[1, 0], [0, 1]]", "[[1, 2], [2, 1]]", "m.yaml:3: initial_covariance: "}};
    for (const auto &[model, old, fresh, text] : faults) {
        ASSERT_OK(load("m.yaml", model));
        expect_fault("m.yaml", edited(model, old, fresh), text);
    }
}

TEST_F(ModelFile, CarriesFilterSettings) {
    ASSERT_OK(load("m.yaml", "type: growth\nfilter: histogram\noptions:\n  seed: 7\n"
                             "  grid_cells: [1e3]\n  grid_lower: -30\n  resampler: residual\n"));
    motes_options options;
    ASSERT_OK(motes_model_file_options(file, &options, sizeof options));
    EXPECT_TRUE(options.filter == MOTES_HISTOGRAM && options.resampler == MOTES_RESIDUAL);
    EXPECT_TRUE(options.seed == 7 && options.grid_cells[0] == 1000 && options.grid_lower[0] == -30);
    EXPECT_REFUSED(load("m.yaml", "type: mine.c"), MOTES_ERR_IO, "mine.c: No such file");
}

} // namespace
