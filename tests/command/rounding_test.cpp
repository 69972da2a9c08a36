// What `motes run` says of a model that loses its steps to rounding.
#include "support/support.h"

namespace {
using namespace motes_test;

TEST(RunWithRounding, WarnsOnceAndNamesTheState) {
    const Scratch scratch;
    const std::string model =
        scratch.write("model.yaml", "type: growth\ninitial_variance: 0\nprocess_variance: 1e-16\n");
    std::string data = "y\n";
    for (int row = 0; row < 40; ++row) data += "1\n";
    const Outcome outcome =
        run_motes({"run", model, scratch.write("data.csv", data), "--particles", "100", "--json"});
    EXPECT_EQ(outcome.exit_code, 0);
    const std::string warning = "loses its small steps to rounding: state 0 (x)";
    EXPECT_THAT(outcome.err, ::testing::HasSubstr(warning));
    EXPECT_EQ(outcome.err.find(warning), outcome.err.rfind(warning));
    EXPECT_THAT(outcome.out, ::testing::ContainsRegex("\"steps_with_warnings\": *1,"));
}

} // namespace
