// Models in float: right where they can be, and with a warning where they cannot.
#include "models/runs.h"
#include "models/sample_models.h"

#include <map>

namespace {
using namespace motes_test;
using ::testing::AllOf;
using ::testing::HasSubstr;
using Settings = std::map<std::string, double>;

Model model_with(const motes_model_definition &definition, const Settings &settings) {
    Model model = make_model(definition);
    for (const auto &[name, value] : settings) set(model, name.c_str(), {value});
    return model;
}

std::string warning_of(const Filter &filter) {
    const char *warning = motes_filter_warning(filter.get());
    return warning ? warning : "";
}

// Predicts only, so that the transition alone is judged.
std::string warning_of_drift(const Settings &settings, int steps, double control = 0) {
    const Model model = model_with(motes_drifter_definition, settings);
    const Filter filter = make_filter(model, sized_options(MOTES_PARTICLE, 64));
    for (int step = 0; step < steps; ++step) check(motes_filter_predict(filter.get(), &control));
    return warning_of(filter);
}

TEST(Rounding, LostStepsAreWarnedOfWithTheStateAndTheRemedies) {
    const Settings losing[] = {
        {{"start", 1e6}, {"step_variance", 1e-4}},
        {{"start", -1e9}, {"step_variance", 1e-4}, {"start_variance", 0}},
        {{"start", 1e6}, {"step_variance", 0}, {"speed", 0.01}},
        {{"start", 1e6}, {"step_variance", 0}, {"speed", 0.3}, {"start_variance", 0}},
        {{"start", 1e6}, {"step_variance", 1e-4}, {"speed", 10}, {"start_variance", 0.01}},
        {{"start", 1e6}, {"step_variance", 0}, {"speed", 20}, {"slices", 1000}},
        {{"start", 1}, {"step_variance", 1e-16}, {"start_variance", 0}}};
    for (const Settings &settings : losing) {
        EXPECT_THAT(warning_of_drift(settings, 5),
                    AllOf(HasSubstr("state 0"), HasSubstr("origin"), HasSubstr("MOTES_DOUBLE")))
            << ::testing::PrintToString(settings);
    }
}

// In float, 1 - exp(-r) is 0 for the first rate, and a fifth too large for the second.
TEST(Rounding, AStepThatCancelsIsWarnedOfWithItsOwnRemedy) {
    for (const double rate : {1e-8, 1e-7, 1e-3}) {
        for (const double variance : {0.0, 0.01}) {
            const std::string warning = warning_of_drift(
                {{"rate", rate}, {"crowd", 1 / rate}, {"step_variance", variance}}, 5);
            EXPECT_EQ(warning.find("motes_expm1") != std::string::npos, rate < 1e-3)
                << rate << " " << warning;
        }
    }
}

TEST(Rounding, AModelThatTakesNoOriginIsNotToldToTakeOne) {
    const Model model = builtin("growth");
    set(model, "initial_variance", {0});
    set(model, "process_variance", {1e-16});
    const Filter filter = make_filter(model, sized_options(MOTES_PARTICLE, 64));
    for (int step = 0; step < 10; ++step) check(motes_filter_predict(filter.get(), nullptr));
    EXPECT_THAT(warning_of(filter),
                AllOf(HasSubstr("MOTES_DOUBLE"), ::testing::Not(HasSubstr("origin"))));
}

TEST(Rounding, AStateThatGoesFarInALongRunIsWarnedOfThen) {
    const Settings settings = {{"speed", 100}, {"step_variance", 1e-4}, {"start_variance", 0}};
    EXPECT_EQ(warning_of_drift(settings, 20), "");
    EXPECT_THAT(warning_of_drift(settings, 20000), HasSubstr("small steps"));
}

TEST(Rounding, AJumpOrANewSettingIsLookedAtAtOnce) {
    for (const bool jumps : {true, false}) {
        const Model model = model_with(motes_drifter_definition, {{"start", 1e3}});
        const Filter filter = make_filter(model, sized_options(MOTES_PARTICLE, 1));
        for (int step = 0; step < 70; ++step) check(motes_filter_predict(filter.get(), nullptr));
        const double jump = jumps ? 1e9 : 0;
        if (!jumps) set(model, "step_variance", {1e-12});
        check(motes_filter_predict(filter.get(), &jump));
        for (int step = 0; step < 4; ++step) check(motes_filter_predict(filter.get(), nullptr));
        EXPECT_THAT(warning_of(filter), HasSubstr("small steps")) << jumps;
    }
}

TEST(Rounding, HarmlessRoundingIsNotWarnedOf) {
    const Settings harmless[] = {
        {},
        {{"start", 1e6}, {"step_variance", 100}},
        {{"start", 1e9}, {"step_variance", 0}},                        // A constant.
        {{"step_variance", 0}, {"start_variance", 0}, {"speed", 0.1}}, // A clock.
        {{"step_variance", 0}, {"start_variance", 0}, {"speed", 1e3}}, // A count.
        {{"step_variance", 0}, {"speed", 0.37}, {"pull", 0.02}},       // It comes to rest,
        {{"step_variance", 0}, {"start_variance", 0}, {"speed", 3}, {"friction", 0.01}}, // twice.
        {{"step_variance", 0}, {"pull", 0.3}},       // It underflows.
        {{"start", 100}, {"step_variance", 1e-18}}}; // The belief is far wider.
    for (const Settings &settings : harmless) {
        EXPECT_EQ(warning_of_drift(settings, 5000), "") << ::testing::PrintToString(settings);
    }
    EXPECT_EQ(warning_of_drift({{"step_variance", 0}, {"start", 0.5}, {"start_variance", 0}}, 300,
                               std::cos(M_PI / 2)),
              "");
}

TEST(Rounding, AnOriginIsARemedy) {
    const Model model = model_with(motes_drifter_definition,
                                   {{"start", 1e9}, {"step_variance", 1e-4}, {"speed", 0.01}});
    ASSERT_OK(motes_model_set_origin(model.get(), Values{1e9, 0}.data()));
    const Filter filter = make_filter(model, sized_options(MOTES_PARTICLE, 1000));
    for (int step = 1; step <= 20; ++step) {
        const double reading = 1e9 + 0.01 * step;
        ASSERT_OK(motes_filter_step(filter.get(), nullptr, &reading));
    }
    EXPECT_EQ(warning_of(filter), "");
}

TEST(Rounding, ALikelihoodThatCancelsIsWarnedOfAndOursIsNot) {
    for (const double rate : {10.0, 1e3, 1e7, 1e9}) {
        for (const bool textbook : {false, true}) {
            const Model model =
                model_with(motes_counter_definition, {{"rate", rate}, {"textbook", textbook}});
            const Filter filter = run(model, sized_options(MOTES_PARTICLE, 500),
                                      Steps(300, Step{{}, {rate + 1}, {}}));
            EXPECT_EQ(warning_of(filter).find("likelihood") != std::string::npos,
                      textbook && rate > 1e6)
                << rate << " " << warning_of(filter);
        }
    }
}

// The chance of an infection starts at 5e-8 a slice, where 1 - exp(-r) is 0 or 6e-8 in float.
TEST(Rounding, AnEpidemicAmongMillionsGrowsAsInDouble) {
    const size_t count = 20000;
    Estimate found[2];
    for (const bool in_double : {false, true}) {
        const Model model =
            model_with(in_double ? motes_epidemic_double_definition : motes_epidemic_definition,
                       {{"pupils", 1e7}});
        const Filter filter = make_filter(model, sized_options(MOTES_PARTICLE, count));
        for (int day = 0; day < 2; ++day) check(motes_filter_predict(filter.get(), nullptr));
        found[in_double] = estimate_of(filter, 3);
        EXPECT_EQ(warning_of(filter), "");
    }
    EXPECT_NEAR(found[0].mean[1], found[1].mean[1],
                5 * std::sqrt(2 * found[1].covariance[4] / count));
}

TEST(Rounding, CountsAreWarnedOfOnlyPastTheWholeNumbersOfAFloat) {
    for (const double pupils : {763.0, 1e5, 1.6e7, 1e9}) {
        const Model model = model_with(motes_epidemic_definition, {{"pupils", pupils}});
        const Filter filter = make_filter(model, sized_options(MOTES_PARTICLE, 64));
        for (int day = 0; day < 300; ++day) check(motes_filter_predict(filter.get(), nullptr));
        EXPECT_EQ(warning_of(filter).empty(), pupils < 0x1p24) << warning_of(filter);
    }
}

class Warning : public BackendTest {};
ON_EVERY_BACKEND(Warning);

TEST_P(Warning, LastsThroughACheckpointAndEndsWithTheRun) {
    const Model model = model_with(motes_drifter_definition, {{"start", 1e9}});
    const Filter filter = make_filter(model, options(300)),
                 resumed = make_filter(model, options(300));
    EXPECT_EQ(motes_filter_warning(filter.get()), nullptr);
    ASSERT_OK(motes_filter_predict(filter.get(), nullptr));
    EXPECT_THAT(warning_of(filter), HasSubstr("drifter loses its small steps"));

    const Scratch scratch;
    ASSERT_OK(motes_filter_save(filter.get(), scratch.path("run").c_str()));
    ASSERT_OK(motes_filter_load(resumed.get(), scratch.path("run").c_str()));
    EXPECT_EQ(warning_of(resumed), warning_of(filter));
    ASSERT_OK(motes_filter_reset(filter.get()));
    EXPECT_EQ(motes_filter_warning(filter.get()), nullptr);
    EXPECT_EQ(motes_filter_warning(nullptr), nullptr);
}

} // namespace
