// The help, and what a terminal is shown.
#include "filters/option_list.h"
#include "support/support.h"

#include <algorithm>
#include <sstream>

namespace {

using namespace motes_test;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;

std::vector<std::string> lines_of(const std::string &text) {
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);) lines.push_back(line);
    return lines;
}

bool begins_entry(const std::string &line) { return line.rfind("  --", 0) == 0; }

TEST(Help, HasExamplesAndShortListsOfWholeSentences) {
    for (const char *command : {"demo", "localize", "run", "bench", "info"}) {
        SCOPED_TRACE(command);
        const std::string help = run_motes({command, "--help"}).out;
        EXPECT_THAT(help, HasSubstr(std::string("Examples:\n  motes ") + command));
        const std::vector<std::string> lines = lines_of(help + "\n");
        size_t listed = 0;
        for (size_t k = 0; k < lines.size(); ++k) {
            EXPECT_LE(lines[k].size(), 80U) << lines[k];
            if (listed > 0 && (lines[k].empty() || begins_entry(lines[k]))) {
                EXPECT_THAT(lines[k - 1], EndsWith("."));
            }
            listed = lines[k].empty() ? 0 : listed + begins_entry(lines[k]);
            EXPECT_LE(listed, 10U) << lines[k];
        }
    }
}

TEST(Help, ListsEachFlagOfTheOptionsOnceWithItsDefault) {
    const std::string help = run_motes({"run", "--help"}).out;
    for (size_t k = 0; k < motes_filter_options.count; ++k) {
        const motes_option &option = motes_filter_options.options[k];
        std::string flag = std::string("\n  --") + option.name + " ";
        std::replace(flag.begin(), flag.end(), '_', '-');
        EXPECT_EQ(help.find(flag) != std::string::npos, option.flag != nullptr) << flag;
        EXPECT_EQ(help.find(flag), help.rfind(flag)) << flag;
    }
    EXPECT_THAT(help, HasSubstr("2.326348."));
    EXPECT_THAT(run_motes({"localize", "--help"}).out, Not(HasSubstr("--ukf-alpha")));
    EXPECT_EQ(run_motes({"localize", "--map", "m", "log", "--ukf-alpha", "1"}).exit_code, 2);
}

// Whether the rows appear when standard output is a terminal, which script(1) provides.
bool shows_rows(const Scratch &scratch, const std::string &arguments, const std::string &row) {
    const std::string line =
        "cd '" + scratch.path("") + "' && '" + motes_command() + "' " + arguments;
    const Outcome outcome = run_program({"script", "-qec", line, "/dev/null"});
    EXPECT_EQ(outcome.exit_code, 0) << outcome.out << outcome.err;
    const bool shows = outcome.out.find(row) != std::string::npos;
    EXPECT_NE(shows, outcome.out.find("the rows are not shown") != std::string::npos);
    return shows;
}

TEST(Terminal, GetsNoRowsOfARunThatMakesAReport) {
    const Scratch scratch;
    scratch.write("m.yaml", "type: linear_gaussian\ntransition: [[1]]\nobservation: [[1]]\n"
                            "process_noise: [[1]]\nobservation_noise: [[1]]\ninitial_mean: [0]\n"
                            "initial_covariance: [[1]]\nobserved: [y]\n");
    scratch.write("d.csv", "y\n3\n");
    EXPECT_TRUE(shows_rows(scratch, "run m.yaml d.csv", "step,mean"));
    EXPECT_FALSE(shows_rows(scratch, "run m.yaml d.csv --report r.html", "step,mean"));
    EXPECT_TRUE(shows_rows(scratch, "run m.yaml d.csv --report r.html --out -", "step,mean"));
    EXPECT_TRUE(shows_rows(scratch, "run m.yaml d.csv --report r.html | cat", "step,mean"));
}

TEST(Terminal, GetsNoPosesOfALocalizationThatMakesAReport) {
    const Scratch scratch;
    scratch.write("map.pgm", "P2 4 3 255\n0 0 0 0\n0 254 254 0\n0 0 0 0\n");
    scratch.write("map.yaml", "image: map.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n"
                              "occupied_thresh: 0.65\nfree_thresh: 0.196\n");
    scratch.write("log.clf", "FLASER 3 0.5 1.5 0.5 0 0 0 0 0 0 12345.5 host 12345.5\n");
    const std::string localize = "localize --map map.yaml log.clf --particles 100";
    EXPECT_TRUE(shows_rows(scratch, localize, "12345.5"));
    EXPECT_FALSE(shows_rows(scratch, localize + " --report r.html", "12345.5"));
    EXPECT_TRUE(shows_rows(scratch, localize + " --report r.html | cat", "12345.5"));
}

} // namespace
