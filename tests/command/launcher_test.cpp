// The command where the environment tells of a launcher, but there are no other ranks to join.
#include "support/support.h"

using namespace motes_test;

namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using Words = std::vector<std::string>;

Outcome launched(const std::string &variable, Words words, const std::string &input = "") {
    // Open MPI keeps memory to the end.
    words.insert(words.begin(), {"env", "ASAN_OPTIONS=detect_leaks=0", variable, motes_command()});
    return run_program(words, input);
}

TEST(Launcher, ChangesNothingOfHelpVersionAndInfo) {
    for (const char *variable : {"PMI_SIZE=4", "OMPI_COMM_WORLD_SIZE=4"}) {
        for (const Words &words : {Words{"--version"}, {"help"}, {"run", "--help"}, {"info"}}) {
            const Outcome outcome = launched(variable, words);
            EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
            EXPECT_EQ(outcome.out, run_motes(words).out);
            EXPECT_EQ(outcome.err, "");
        }
    }
}

TEST(Launcher, LeavesARankItsOwnFilterWithAWarningUnlessThatWasAskedFor) {
    const Scratch scratch;
    const std::string model = scratch.write("model.yaml", "type: growth\n"), data = "y\n3\n12\n";
    Words words{"run", model, "-", "--particles=100", "--backend=cpu"};
    const std::string expected = run_motes(words, data).out;

    const Outcome unasked = launched("PMI_SIZE=4", words, data);
    EXPECT_EQ(unasked.exit_code, 0);
    EXPECT_EQ(unasked.out, expected);
    EXPECT_THAT(unasked.err, AllOf(HasSubstr("warning: started as one of 4 ranks"),
                                   HasSubstr("share no filter"), HasSubstr("--alone")));

    words.emplace_back("--alone");
    const Outcome asked = launched("PMI_SIZE=4", words, data);
    EXPECT_EQ(asked.out, expected);
    EXPECT_THAT(asked.err, ::testing::Not(HasSubstr("warning")));
}

} // namespace
