// A parameter out of range is named, with the part of the model that it spoils.
#include "models/runs.h"
#include "models/sample_models.h"

namespace {
using namespace motes_test;
using ::testing::AllOf;
using ::testing::HasSubstr;

// The message of the first failure in making a filter and taking a step.
std::string failure_of(const Model &model, const motes_options &options, double reading = 1) {
    motes_filter *made = nullptr;
    if (motes_filter_create(model.get(), &options, &made) != MOTES_OK) return motes_error_message();
    const Filter filter(made);
    return motes_filter_step(made, nullptr, &reading) != MOTES_OK ? motes_error_message() : "";
}

class Blame : public BackendTest {};
ON_EVERY_BACKEND(Blame);

TEST_P(Blame, FallsOnThePartAndTheParameter) {
    const struct {
        const motes_model_definition *model;
        const char *parameter;
        double value;
        const char *part, *cause;
    } faults[] = {
        {&motes_drifter_definition, "start_variance", -1, "initial()", "start_variance = -1,"},
        {&motes_drifter_definition, "step_variance", -2, "transition()", "step_variance = -2,"},
        {&motes_drifter_definition, "reading_variance", 0, "likelihood()", "reading_variance = 0,"},
        {&motes_epidemic_definition, "recovery_rate", -1, "transition()", "recovery_rate = -1,"},
        {&motes_epidemic_definition, "pupils", 763.5, "transition()", "pupils = 763.5,"},
        {&motes_epidemic_definition, "counted", -1, "likelihood()", "counted = -1,"}};
    for (const auto &fault : faults) {
        const Model model = make_model(*fault.model);
        set(model, fault.model == &motes_drifter_definition ? "start" : "contact_rate", {2});
        set(model, fault.parameter, {fault.value});
        const std::string message = failure_of(model, options(500));
        EXPECT_THAT(message, AllOf(HasSubstr(fault.part), HasSubstr(fault.cause)));
        EXPECT_EQ(message.find("likelihood") != std::string::npos, fault.part[0] == 'l') << message;
    }
}

TEST_P(Blame, ListsTheParametersIfNoOneIsTheCause) {
    const Model model = make_model(motes_epidemic_definition);
    set(model, "recovery_rate", {-1});
    set(model, "sickening_rate", {-2});
    EXPECT_THAT(failure_of(model, options(500)),
                HasSubstr("parameters: sickening_rate = -2, recovery_rate = -1, pupils = 763"));
}

TEST_P(Blame, ReachesAnEstimateAfterAPrediction) {
    const Model model = make_model(motes_drifter_definition);
    set(model, "step_variance", {-1});
    const Filter filter = make_filter(model, options(100));
    ASSERT_OK(motes_filter_predict(filter.get(), nullptr));
    double mean[2];
    EXPECT_REFUSED(motes_filter_estimate(filter.get(), mean, nullptr), MOTES_ERR_NUMERIC,
                   "step_variance = -1");
}

TEST(BlameOnTheHost, EveryFilterNamesTheParameter) {
    for (const motes_filter_kind kind : {MOTES_PARTICLE, MOTES_EKF, MOTES_UKF, MOTES_HISTOGRAM}) {
        motes_options options = sized_options(kind, 100);
        options.grid_lower[0] = -5;
        options.grid_upper[0] = 5;
        options.grid_cells[0] = 20;
        for (const std::string name :
             {"start_variance", "growth", "step_variance", "gain", "reading_variance"}) {
            const Model model = make_model(motes_grower_definition);
            set(model, name.c_str(), {-0.5});
            EXPECT_THAT(failure_of(model, options), HasSubstr("cause is " + name + " = -0.5"))
                << kind;
        }
    }
}

TEST(BlameOnTheHost, ASimulationNamesTheParameter) {
    const Model model = make_model(motes_drifter_definition);
    set(model, "start_variance", {-1});
    double state[2];
    EXPECT_REFUSED(motes_simulate_initial(model.get(), 0, state), MOTES_ERR_NUMERIC,
                   "start_variance = -1");
}

TEST(BlameOnTheHost, AnImpossibleReadingIsNoFaultOfTheParameters) {
    const Model model = make_model(motes_epidemic_definition);
    set(model, "contact_rate", {2});
    EXPECT_EQ(failure_of(model, sized_options(MOTES_PARTICLE, 100), -3),
              "the observation gave every particle zero weight");
}

TEST(BlameOnTheHost, BuiltInModelsRefuseAValueByName) {
    motes_model *made[3] = {};
    check(motes_model_create_linear(1, 0, 1, &made[0]));
    check(motes_model_create_discrete(1, 1, 1, &made[1]));
    check(motes_model_create_binary(1, &made[2]));
    const Model linear(made[0]), discrete(made[1]), binary(made[2]);
    const Model growth = builtin("growth"), volatility = builtin("stochastic_volatility");
    const Model beacons = builtin("beacons"), landmarks = builtin("landmarks");
    const Model bearings = builtin("bearings_only");
    const std::pair<const Model &, std::vector<const char *>> settings[] = {
        {linear, {"process_noise", "observation_noise", "initial_covariance"}},
        {discrete, {"transition", "observation", "initial_belief", "discount"}},
        {binary, {"prior", "sensor_accuracy"}},
        {growth, {"initial_variance", "process_variance", "observation_variance"}},
        {volatility, {"rho", "sigma"}},
        {beacons, {"process_variance", "range_variance"}},
        {landmarks,
         {"forward_variance", "sideways_variance", "turn_variance", "range_variance",
          "bearing_variance", "outlier_share", "outlier_spread"}},
        {bearings, {"time_step", "velocity_variance", "bearing_variance"}}};
    for (const auto &[model, names] : settings) {
        for (const char *name : names) {
            for (const double value : {-1.5, double{NAN}, double{INFINITY}}) {
                EXPECT_REFUSED(motes_model_set(model.get(), name, &value, 1), MOTES_ERR_ARGUMENT,
                               name);
            }
        }
    }
}

} // namespace
