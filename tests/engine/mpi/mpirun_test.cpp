// The command under mpirun. tests/engine/mpi/ranks_test.cpp has the protocol itself.
#include "support/support.h"

#include <regex>

using namespace motes_test;

namespace {

using ::testing::HasSubstr;
using Words = std::vector<std::string>;

class Mpirun : public ::testing::Test {
  protected:
    static Outcome on_ranks(int count, const Words &arguments) {
        return count == 1 ? run_motes(arguments) : launch(count, {motes_command()}, arguments);
    }

    // Each rank adds its number as the seed, and as the ending of the last argument.
    static Outcome as_farm(const Words &arguments) {
        const std::string script = "rank=${OMPI_COMM_WORLD_RANK-$PMI_RANK}; "
                                   "exec \"$0\" \"$@\"$rank --seed $rank";
        return launch(2, {"sh", "-c", script, motes_command()}, arguments);
    }

    static Outcome launch(int count, const Words &program, const Words &arguments) {
        // Open MPI keeps memory to the end, and wants leave to run as root or on too few cores.
        Words words{"env",
                    "ASAN_OPTIONS=detect_leaks=0",
                    "OMPI_ALLOW_RUN_AS_ROOT=1",
                    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
                    "OMPI_MCA_rmaps_base_oversubscribe=1",
                    "OMPI_MCA_btl=self,vader",
                    "OMPI_MCA_pml=ob1",
                    MOTES_MPIEXEC,
                    "-n",
                    std::to_string(count)};
        words.insert(words.end(), program.begin(), program.end());
        words.insert(words.end(), arguments.begin(), arguments.end());
        return run_program(words);
    }

    Words growth(const std::string &rows, const Words &more) const {
        Words words{"run",
                    scratch.write("model.yaml", "type: growth\n"),
                    scratch.write("data.csv", "y\n" + rows),
                    "--particles",
                    "5003",
                    "--injection",
                    "fixed",
                    "--threads",
                    "1",
                    "--json"};
        words.insert(words.end(), more.begin(), more.end());
        return words;
    }

    static std::string hash_in(const Outcome &outcome) {
        std::smatch match;
        EXPECT_TRUE(std::regex_search(outcome.out, match, std::regex("state_hash\": ?\"(\\w+)")))
            << outcome.err;
        return match.str(1);
    }

    Scratch scratch;
};

TEST_F(Mpirun, GivesOneHashAndOneOutputOnAnyNumberOfRanks) {
    const std::string rows = "3\n12\n0.5\n9\n", state = scratch.path("state"),
                      out = scratch.path("out.csv");
    const std::string alone = hash_in(on_ranks(1, growth(rows, {})));
    const Outcome on_two = on_ranks(2, growth(rows, {"--out", out}));
    EXPECT_EQ(hash_in(on_two), alone);
    EXPECT_EQ(on_two.out.find("state_hash"), on_two.out.rfind("state_hash"));
    EXPECT_THAT(on_two.out, ::testing::ContainsRegex("\"ranks\": ?2"));
    EXPECT_THAT(read_file(out), ::testing::Contains('\n').Times(5));

    ASSERT_EQ(on_ranks(2, growth("3\n12\n", {"--save", state})).exit_code, 0);
    EXPECT_EQ(hash_in(on_ranks(3, growth("0.5\n9\n", {"--resume", state}))), alone);
}

TEST_F(Mpirun, EndsOnAllRanksWhenOnlyTheFirstFails) {
    const Outcome outcome =
        on_ranks(2, growth("3\n12\n", {"--out", scratch.path("absent/out.csv")}));
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_THAT(outcome.err, HasSubstr("absent/out.csv"));
}

TEST_F(Mpirun, LetsEachRankOfAFarmRunItsOwnFilter) {
    const std::string out = scratch.path("out"), expected = scratch.path("expected");
    const Outcome farm = as_farm(growth("3\n12\n", {"--alone", "--out", out}));
    ASSERT_EQ(farm.exit_code, 0) << farm.err;
    EXPECT_THAT(farm.err, ::testing::Not(HasSubstr("warning")));
    for (const std::string rank : {"0", "1"}) {
        ASSERT_EQ(run_motes(growth("3\n12\n", {"--out", expected, "--seed", rank})).exit_code, 0);
        EXPECT_EQ(read_file(out + rank), read_file(expected));
    }
}

TEST_F(Mpirun, NamesTheFlagThatAFarmForgot) {
    const Outcome farm = as_farm(growth("3\n12\n", {"--out", scratch.path("out")}));
    EXPECT_EQ(farm.exit_code, 1);
    EXPECT_THAT(farm.err, ::testing::ContainsRegex("were given different.*--alone"));
}

} // namespace
