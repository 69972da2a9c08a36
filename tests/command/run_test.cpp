// The command line, and `motes run` from end to end.
#include "formats/files.h"
#include "formats/models/samples.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <random>
#include <sstream>

namespace {

using namespace motes_test;
using namespace std::string_literals;
using ::testing::HasSubstr;
using ::testing::StartsWith;
using Words = std::vector<std::string>;

// The numbers under `key` in a summary: one, or those of a list up to its first ']'.
std::vector<double> numbers_in(const std::string &json, const std::string &key) {
    const size_t start = json.find('"' + key + "\": ");
    if (start == std::string::npos) throw std::runtime_error("no " + key + " in " + json);
    const char *next = json.c_str() + start + key.size() + 4;
    std::vector<double> numbers;
    for (char *end = nullptr;; next = end) {
        next += strspn(next, "[,");
        const double number = strtod(next, &end);
        if (end == next) return numbers;
        numbers.push_back(number);
    }
}

long count_lines(const std::string &text) { return std::count(text.begin(), text.end(), '\n'); }

class Run : public Files {
  protected:
    Outcome run(const std::string &model_path, const std::string &data, Words flags = {}) {
        flags.insert(flags.begin(), {"run", model_path, "-"});
        return run_motes(flags, data);
    }

    std::string summary(const std::string &model_path, const std::string &data, Words flags = {}) {
        flags.emplace_back("--json");
        const Outcome outcome = run(model_path, data, flags);
        EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
        return outcome.out;
    }

    double evidence(const std::string &model_path, const std::string &data,
                    const Words &flags = {}) {
        return numbers_in(summary(model_path, data, flags), "log_evidence").at(0);
    }

    // Runs a script in the scratch folder, in which `motes` is the command.
    Outcome shell(const std::string &script) {
        return run_program({"bash", "-c", "cd \"$1\"; PATH=${0%/*}:$PATH; " + script,
                            motes_command(), scratch.path("")});
    }

    const std::string level = scratch.write("level.yaml", LOCAL_LEVEL);
    const std::string growth = scratch.write("growth.yaml", "type: growth\n");
};

TEST(Command, BadUsageExitsWithTwo) {
    const std::pair<Words, const char *> cases[] = {
        {{}, "Commands:"},
        {{"walk"}, "not a command"},
        {{"run", "m"}, "too few arguments"},
        {{"info", "more"}, "unexpected argument"},
        {{"run", "m", "d", "--fast"}, "has no option --fast"},
        {{"run", "m", "d", "--out"}, "--out needs a value"},
        {{"run", "m", "d", "--particles", "9:3"}, "--particles takes"},
        {{"run", "m", "d", "--particles=0"}, "--particles takes"},
        {{"run", "m", "d", "--seed", "-1"}, "--seed takes"},
        {{"run", "m", "d", "--backend", "gpu"}, "auto|cpu|cuda"},
        {{"run", "m", "d", "--resample-below", "half"}, "--resample-below takes a number"}};
    for (const auto &[words, text] : cases) {
        const Outcome outcome = run_motes(words);
        EXPECT_TRUE(outcome.exit_code == 2 && outcome.out.empty()) << text;
        EXPECT_THAT(outcome.err, HasSubstr(text));
    }
}

TEST(Command, DescribesItself) {
    EXPECT_THAT(run_motes({"run", "--help"}).out, HasSubstr("--resample-policy ess|always"));
    EXPECT_EQ(run_motes({"--version"}).out, "motes "s + motes_version() + "\n");
    EXPECT_THAT(run_motes({"info"}).out, HasSubstr("CPU level"));
    EXPECT_GE(numbers_in(run_motes({"info", "--json"}).out, "threads").at(0), 1);
}

TEST_F(Run, WritesARowForEachRow) {
    const std::string model = scratch.write("m.yaml", R"({type: linear_gaussian, transition: 1,
        control: [[1]], observation: 1, process_noise: 1, observation_noise: 2, initial_mean: 0,
        initial_covariance: 1, states: ["a,b"]})");
    const Outcome outcome = run(model, "Date,y,u\nMon,,3\n,,\n=Tue,11,1\n", {"--keep", "date"});
    EXPECT_THAT(outcome.out,
                ::testing::MatchesRegex(
                    "step,date,\"mean_a,b\",\"variance_a,b\",log_evidence\n"
                    "1,Mon,3,2,0\n2,'=Tue,8.(2|19999)[0-9]*,1.(2|19999)[0-9]*,-6.6236[0-9]*\n"));
}

TEST_F(Run, TakesTheOnlyColumnsThatFit) {
    const double expected = evidence(growth, "z\n1\n4\n", {"--filter", "ukf"});
    for (const char *data :
         {"1\n4\n", "Title\nyear;z\n1;1\n2;4\n", "x,y\n9,1\n9,4\n", ",z\n0,1\n1,4\n"}) {
        EXPECT_EQ(evidence(growth, data, {"--filter", "ukf"}), expected) << data;
    }
    EXPECT_EQ(evidence(growth, "a,b\n0,1\n0,4\n", {"--filter", "ukf", "--observed", "b"}),
              expected);
    EXPECT_THAT(run(growth, "a,b\n0,1\n").err, HasSubstr("cannot tell which column to use"));
}

TEST_F(Run, TellsDataFromTheRowsAroundThem) {
    const auto steps = [&](const char *data) {
        return numbers_in(summary(growth, data, {"--filter", "ekf"}), "steps").at(0);
    };
    EXPECT_EQ(steps("Report,\n,\nyear,z\n,-\n1,1\n2,\n,\nTotal,1\n"), 2);
    EXPECT_EQ(steps("Report\n\"\"\nz\n[m]\n1\n"), 1);
    EXPECT_EQ(steps("z\n\"\"\n\"\"\n1\nNA\n"), 4);
    EXPECT_THAT(run(growth, "z\nlots\n2\n").err,
                HasSubstr(":2: this line is taken for the header"));
}

TEST_F(Run, TellsUnitsFromADiscreteModelsNames) {
    const std::string model =
        scratch.write("m.yaml", R"({type: discrete, states: 1, actions: [a, b],
        observations: ["+", "-"], transition: [[1]], observation: [[0.25, 0.75]]})");
    const std::string header = "step,action,observation\n";
    EXPECT_DOUBLE_EQ(evidence(model, header + "-,,\n1,a,+\n"), std::log(0.25));
    EXPECT_DOUBLE_EQ(evidence(model, header + "[s],[name],[sign]\n1,a,-\n"), std::log(0.75));
    EXPECT_THAT(run(model, header + ",,-\n").err, HasSubstr("is no action"));
}

TEST_F(Run, TakesManyActionsInAnyOrder) {
    std::string model = "type: discrete\nstates: 1\nactions: 100000\nobservations: 2\n"
                        "transition: [[1]]\nobservation:\n";
    for (int i = 99999; i >= 0; --i) {
        model += "  " + std::to_string(i) + (i == 7 ? ": [[0.25, 0.75]]\n" : ": [[1, 0]]\n");
    }
    EXPECT_DOUBLE_EQ(evidence(scratch.write("m.yaml", model), "action,observation\n7,0\n8,0\n"),
                     std::log(0.25));
}

TEST_F(Run, BadInputExitsWithOneAndNamesItsPlace) {
    const std::string bad = scratch.write("bad.yaml", edited(LOCAL_LEVEL, "1469.1", "-1"));
    const std::pair<Outcome, const char *> cases[] = {
        {run(bad, "volume\n1\n"), "bad.yaml:4: process_noise: "},
        {run(level, "volume\n1\nlots\n"), "standard input:3: volume: \"lots\" is not a number"},
        {run(level, ""), "the file is empty"},
        {run(scratch.path("none.yaml"), ""), "none.yaml: No such file"},
        {run(growth, "y\n1\n", {"--filter", "kalman"}), "linear"},
        {run(level, "volume\n1\n", {"--out", level}), "it is an input of this run"},
        {run(scratch.write("m.pomdp", BABY_POMDP), "action,observation\nsing,quiet\n"),
         "standard input:2: action: \"sing\" is no action: the model has \"feed\", \"ignore\""}};
    for (const auto &[outcome, text] : cases) {
        EXPECT_EQ(outcome.exit_code, 1) << text;
        EXPECT_THAT(outcome.err, HasSubstr(text));
    }
}

TEST_F(Run, WarnsOfWhatItWouldOtherwisePassOver) {
    EXPECT_THAT(run(growth, "y\n1\n", {"--injection-share=0.5"}).err,
                HasSubstr("--injection-share has no effect without fixed injection"));
    EXPECT_THAT(run(growth, "y\n1\n", {"--filter=ekf", "--particles=9"}).err,
                HasSubstr("--particles has no effect"));
    EXPECT_THAT(run(growth, "y\n1\n", {"--injection=fixed", "--injection-share=0.5"}).err,
                ::testing::Not(HasSubstr("no effect")));
    EXPECT_THAT(run(growth, "id,y\na,1\n#2,3\n").err, HasSubstr(":3: a row that begins with #"));
}

TEST_F(Run, RefusesWhatItWouldOtherwiseGetWrong) {
    EXPECT_THAT(run(scratch.write("moved.yaml", "type: growth\norigin: [100]\n"), "y\n1\n").err,
                HasSubstr("takes no origin"));
    const std::string landmarks =
        scratch.write("marks.yaml", "type: landmarks\nlandmarks: [[5, 0]]\n");
    const std::string header = "speed,turn_rate,duration,landmark,range,bearing\n";
    EXPECT_EQ(run(landmarks, header + "1,0,1,,,\n", {"--filter=ekf"}).exit_code, 0);
    EXPECT_EQ(run(landmarks, header + "1,0,1,,4,0\n", {"--filter=ekf"}).exit_code, 1);
}

TEST_F(Run, AModelInCCannotForgetAMacroInSilence) {
    const std::string model = R"(#define MOTES_STATES 1
#define MOTES_OBSERVATIONS 1
#include <motes/model.h>
#define C const motes_context *c
MOTES_FUNCTION void initial(C, motes_rng *rng, motes_real *x) { x[0] = 0; }
MOTES_FUNCTION void transition(C, motes_draws *draws, motes_real *x) { x[0] += draws->normal[0]; }
MOTES_FUNCTION motes_real log_likelihood(C, const motes_real *x) { return -x[0] * x[0]; }
)";
    scratch.write("draws.c", model);
    scratch.write("prepares.c", model + "static const char *prepare(C) { return 0; }\n");
    const auto errors_of = [&](const std::string &file) {
        return shell("printf 'y\\nNA\\n' | XDG_CACHE_HOME=$PWD motes run --backend cpu " + file +
                     " -")
            .err;
    };
    EXPECT_THAT(errors_of("draws.c"), HasSubstr(":2: state 0 of some particles is NaN"));
    EXPECT_THAT(errors_of("prepares.c"), HasSubstr("MOTES_HAS_PREPARE"));
}

TEST_F(Run, GoesOnAfterAnImpossibleObservation) {
    const std::string model = scratch.write("m.pomdp", edited(BABY_POMDP, "0.1 0.9", "0 1"));
    for (const char *filter : {"discrete", "particle", "rejection"}) {
        const Outcome outcome = run(model, "action,observation\nfeed,crying\nFEED,1\nfeed,\n",
                                    {"--filter", filter, "--particles", "64"});
        EXPECT_EQ(outcome.exit_code, 0);
        EXPECT_THAT(outcome.err, HasSubstr("warning: standard input:2: "));
        EXPECT_THAT(outcome.out, HasSubstr("\n3,1,0,")) << filter;
    }
}

TEST_F(Run, AResumedRunEqualsTheUnbrokenOne) {
    const std::string checkpoint = scratch.path("checkpoint"), data = "y\n1\n4\n9\n2\n";
    const std::string whole = summary(growth, data, {"--particles", "1e3"});
    EXPECT_THAT(whole, ::testing::ContainsRegex("\"state_hash\": \"[0-9a-f]{16}\""));
    summary(growth, "y\n1\n4\n", {"--particles", "1e3", "--save", checkpoint});
    EXPECT_EQ(summary(growth, data, {"--particles", "1e3", "--resume", checkpoint, "--skip", "2"}),
              whole);
    EXPECT_NE(summary(growth, data, {"--particles", "1e3", "--seed", "1"}), whole);
}

TEST_F(Run, AFullDiskKeepsTheOldFileAndTheRowsSoFar) {
    scratch.write("data", "volume\n" + repeated("1000\n", 5000));
    scratch.write("out", "old\n");
    const Outcome limited = shell("ulimit -f 20; motes run level.yaml data --out out");
    EXPECT_EQ(limited.exit_code, 1);
    EXPECT_THAT(limited.err, HasSubstr("out.partial, and out is unchanged"));
    EXPECT_EQ(read_file(scratch.path("out")), "old\n");
    const std::string partial = read_file(scratch.path("out.partial"));
    EXPECT_TRUE(count_lines(partial) > 100 && partial.back() == '\n');
    EXPECT_THAT(shell("motes run level.yaml data --out /dev/stdout").out, StartsWith(partial));
    for (const char *command : {"run level.yaml data", "run level.yaml data --json", "info"}) {
        const Outcome full = shell("motes "s + command + " >/dev/full");
        EXPECT_EQ(full.exit_code, 1);
        EXPECT_THAT(full.err, HasSubstr("No space left"));
    }
}

TEST_F(Run, AClosedPipeEndsAnEndlessRun) {
    const Outcome outcome =
        shell("(echo volume; yes 1) | motes run level.yaml - | head -n 3; exit ${PIPESTATUS[1]}");
    EXPECT_TRUE(outcome.exit_code == 1 && count_lines(outcome.out) == 3);
    EXPECT_THAT(outcome.err, HasSubstr("the pipe was closed"));
}

// The rows come through a FIFO that stays open, so they must be answered as they arrive.
TEST_F(Run, CtrlCKeepsTheRowsSoFarAndACheckpoint) {
    scratch.write("out", "old\n");
    const Outcome outcome = shell(R"(mkfifo data; exec 3<>data; printf 'volume\n1\n2\n' >&3; set -m
        motes run level.yaml data --out out --save checkpoint & set +m
        until grep -qs ^2, out.partial || ! kill -0 $!; do sleep 0.02; done; sleep 0.1
        kill -INT $!; wait $!)");
    EXPECT_EQ(outcome.exit_code, 130);
    EXPECT_THAT(outcome.err, HasSubstr("interrupted; go on with --resume checkpoint --skip 2"));
    EXPECT_EQ(read_file(scratch.path("out")), "old\n");
    EXPECT_EQ(count_lines(read_file(scratch.path("out.partial"))), 3);
    EXPECT_EQ(summary(level, "volume\n3\n", {"--resume", scratch.path("checkpoint")}),
              summary(level, "volume\n1\n2\n3\n"));
}

TEST_F(Run, NileHasItsPublishedLikelihood) {
    SKIP_WITHOUT_DATA();
    const std::string data = read_file(data_path("series/nile.csv"));
    for (const char *filter : {"kalman", "ekf", "ukf"}) {
        const std::string json = summary(level, data, {"--filter", filter});
        EXPECT_NEAR(numbers_in(json, "log_evidence").at(0), -641.585578, 1e-6);
        EXPECT_NEAR(numbers_in(json, "mean").at(0), 798.370293, 1e-6);
        EXPECT_NEAR(numbers_in(json, "covariance").at(0), 4032.157942, 1e-6);
    }
    EXPECT_NEAR(evidence(level, data, {"--particles", "1e6", "--backend", "cpu"}), -641.585578,
                0.05);
}

TEST_F(Run, ExchangeRatesHaveTheGridFiltersLikelihood) {
    SKIP_WITHOUT_DATA();
    std::istringstream rates(read_file(data_path("series/GBP_vs_USD_9798.txt")));
    std::ostringstream returns("return\n", std::ios::ate);
    returns.precision(17);
    double previous = 0;
    for (std::string line; std::getline(rates, line);) {
        if (line.rfind("245", 0) != 0) continue;
        const double rate = std::stod(line.substr(line.rfind(' ')));
        if (previous > 0) returns << 100 * std::log(rate / previous) << "\n";
        previous = rate;
    }
    const std::string model = scratch.write(
        "m.yaml", "{type: stochastic_volatility, mu: -1.024319693, rho: 0.9702, sigma: 0.178}");
    EXPECT_NEAR(evidence(model, returns.str(), {"--particles", "1e6", "--backend", "cpu"}),
                -492.399431, 0.05);
}

std::string simulate(const std::string &path, int steps) {
    motes_model_file *file = nullptr;
    EXPECT_OK(motes_model_file_load(path.c_str(), nullptr, &file));
    size_t actions = 1;
    motes_model_file_names(file, MOTES_NAMES_ACTIONS, &actions);
    std::mt19937 random(1);
    std::ostringstream data("action,observation\n", std::ios::ate);
    double state = 0, observation = 0;
    EXPECT_OK(motes_simulate_initial(motes_model_file_model(file), 1, &state));
    for (int step = 1; file && step <= steps; ++step) {
        const auto action = double(random() % actions);
        EXPECT_OK(motes_simulate_step(motes_model_file_model(file), 1, step, &action, &state,
                                      &observation, nullptr));
        data << action << "," << observation << "\n";
    }
    motes_model_file_destroy(file);
    return data.str();
}

TEST_F(Run, SampledBeliefsApproachTheExactOneOnEveryPublicPomdp) {
    SKIP_WITHOUT_DATA();
    int files = 0;
    for (const auto &entry : std::filesystem::directory_iterator(data_path("pomdp"))) {
        const std::string data = simulate(entry.path(), 6);
        const std::vector<double> exact = numbers_in(summary(entry.path(), data), "belief");
        for (const char *filter : {"particle", "rejection"}) {
            const Words flags = {"--filter", filter, "--particles", "1e5", "--backend", "cpu"};
            // A probability's deviation is at most 0.5 / sqrt(N) a step: allow five of six steps'.
            EXPECT_THAT(
                numbers_in(summary(entry.path(), data, flags), "belief"),
                ::testing::Pointwise(::testing::DoubleNear(2.5 * std::sqrt(6 / 1e5)), exact))
                << entry.path() << " " << filter;
        }
        ++files;
    }
    EXPECT_EQ(files, 15);
}

} // namespace
