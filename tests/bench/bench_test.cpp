// What the harness runs, checks and prints. No test here depends on how long anything takes.
#include "bench/harness/bench.h"
#include "bench/harness/machine.h"
#include "support/support.h"

#include <array>
#include <cmath>

using motes_test::run_motes;
using testing::HasSubstr;
using testing::Not;

namespace {

// The textbook filter, on a clock that only its steps advance: step k takes k seconds.
struct Spy {
    static inline std::string turns;
    static inline double now, bias;

    template <char NAME>
    static motes_contender make() {
        motes_contender spy = motes_textbook_contender;
        spy.step = [](void *self, uint64_t number, double *estimate) {
            turns += NAME;
            now += static_cast<double>(number);
            const motes_status status = motes_textbook_contender.step(self, number, estimate);
            estimate[0] += bias;
            return status;
        };
        spy.clock = [](void *, double *seconds) { return *seconds = now, MOTES_OK; };
        return spy;
    }
};

class Harness : public testing::Test {
  protected:
    Harness() {
        Spy::turns.clear();
        Spy::bias = 0;
        motes_options_defaults(&bench.options, sizeof bench.options);
        bench.options.backend = MOTES_BACKEND_CPU;
        bench.options.threads = 1;
        bench.least_count = bench.most_count = 10000;
        bench.steps = bench.repeats = 3;
        bench.peers = peers.data();
        bench.peer_count = peers.size();
    }
    ~Harness() override { motes_bench_free(&bench); }

    motes_status run(const char *workload) {
        const motes_status status = motes_bench_start(&bench);
        return status ? status : motes_bench_run(&bench, motes_workload_named(workload));
    }

    motes_contender first = Spy::make<'a'>(), second = Spy::make<'b'>();
    std::array<const motes_contender *, 2> peers = {&first, &second};
    motes_bench bench{};
};

TEST_F(Harness, ContendersWarmUpAndThenTakeTurnsAtExactlyTheStepsAskedFor) {
    ASSERT_OK(run("growth"));
    EXPECT_OK(motes_bench_verdict(&bench));
    EXPECT_EQ(Spy::turns, "aabbaaabbbaaabbbaaabbb");
    ASSERT_EQ(bench.row_count, 3U);
    const motes_bench_row &ours = bench.rows[0], &spy = bench.rows[1];
    EXPECT_EQ(spy.least, 3); // Steps 2 to 4.
    EXPECT_EQ(spy.median, 6);
    EXPECT_EQ(spy.most, 9);
    EXPECT_EQ(spy.timed_seconds, 54);
    EXPECT_TRUE(spy.is_checked);
    EXPECT_EQ(ours.over_baseline, 6 / ours.median);
}

TEST_F(Harness, APeerWithWrongAnswersGivesNoSpeedUp) {
    Spy::bias = 3;
    ASSERT_OK(run("growth"));
    EXPECT_TRUE(std::isnan(bench.rows[0].over_baseline));
    EXPECT_REFUSED(motes_bench_verdict(&bench), MOTES_ERR_NUMERIC, "the answers are wrong");
}

TEST_F(Harness, ASweepLeavesOutWhatDoesNotFitButASingleCountFails) {
    second.create = [](const motes_script *, const motes_options *, void **) {
        return motes_fail(MOTES_ERR_MEMORY, "no room");
    };
    EXPECT_REFUSED(run("growth"), MOTES_ERR_MEMORY, "no room");
    bench.least_count = 1000;
    ASSERT_OK(motes_bench_run(&bench, motes_workload_named("growth")));
    ASSERT_EQ(bench.row_count, 6U);
    EXPECT_EQ(bench.rows[4].left_out, nullptr);
    EXPECT_STREQ(bench.rows[5].left_out, "memory");
}

TEST_F(Harness, ASpreadCloudStaysSpreadOverManyLaps) {
    bench.least_count = bench.most_count = 1000;
    bench.steps = 4 * MOTES_BENCH_LAP;
    ASSERT_OK(run("laser"));
    EXPECT_TRUE(bench.rows[0].is_checked);
    EXPECT_OK(motes_bench_verdict(&bench));
}

TEST(Drive, ChecksTellASpreadCloudFromAConvergedOne) {
    for (const bool spread : {true, false}) {
        motes_script script{};
        script.workload = motes_workload_named(spread ? "laser" : "laser-converged");
        script.measured_steps = script.steps = 1;
        ASSERT_OK(script.workload->write(&script));
        const double *truth = script.drive->poses[1];
        const auto holds = [&](double offset, double variance) {
            const double estimate[12] = {truth[0] + offset, truth[1], truth[2], variance, 0, 0, 0,
                                         variance};
            return script.workload->check(&script, {1000, 1, estimate}, {});
        };
        EXPECT_EQ(holds(0, 75), spread);
        EXPECT_EQ(holds(0, 1e-3), !spread);
        EXPECT_FALSE(holds(0.5, 1e-3));
        motes_script_free(&script);
    }
}

motes_bench_row timed_row(motes_backend backend, uint64_t particles, double seconds) {
    motes_bench_row row{};
    row.workload = "growth";
    row.contender = backend == MOTES_BACKEND_CPU ? "cpu" : "cuda";
    row.backend = backend;
    row.threads = backend == MOTES_BACKEND_CPU;
    row.particles = particles;
    row.median = seconds;
    row.has_hash = true;
    return row;
}

TEST(Comparison, HashesThatDifferWithholdEverySpeedUp) {
    motes_bench_row rows[] = {timed_row(MOTES_BACKEND_CPU, 10, 8),
                              timed_row(MOTES_BACKEND_CUDA, 10, 2)};
    motes_bench bench{};
    bench.rows = rows;
    bench.row_count = 2;
    motes_bench_compare(rows, 2);
    EXPECT_EQ(rows[1].over_one_thread, 4);
    EXPECT_EQ(motes_bench_crossover(&bench, 0), 10);

    rows[1].hash = 1;
    motes_bench_compare(rows, 2);
    EXPECT_TRUE(std::isnan(rows[0].over_one_thread) && std::isnan(rows[1].over_one_thread));
    EXPECT_TRUE(std::isnan(motes_bench_crossover(&bench, 0)));
    EXPECT_REFUSED(motes_bench_verdict(&bench), MOTES_ERR_NUMERIC, "hash differs");
}

TEST(Comparison, TheGpuOvertakesWhereItWinsForGood) {
    const auto crossover = [](const std::vector<double> &gpu_seconds) {
        std::vector<motes_bench_row> rows;
        for (size_t k = 0; k < gpu_seconds.size(); ++k) {
            rows.push_back(timed_row(MOTES_BACKEND_CPU, k + 1, 4));
            rows.push_back(timed_row(MOTES_BACKEND_CPU, k + 1, 2));
            rows.push_back(timed_row(MOTES_BACKEND_CUDA, k + 1, gpu_seconds[k]));
        }
        motes_bench bench{};
        bench.rows = rows.data();
        bench.row_count = rows.size();
        return motes_bench_crossover(&bench, 0);
    };
    EXPECT_EQ(crossover({1, 3, 1, 1}), 3);
    EXPECT_EQ(crossover({1, 3}), INFINITY);
    EXPECT_TRUE(std::isnan(crossover({NAN, NAN})));
}

motes_test::Outcome run_briefly(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(),
                     {"bench", "--particles", "1000", "--steps", "3", "--repeats", "2"});
    return run_motes(arguments);
}

TEST(Command, RunsEveryWorkloadAndDrawsThem) {
    const motes_test::Scratch scratch;
    const auto outcome =
        run_briefly({"--backend", "cpu", "--threads", "1", "--chart", scratch.path("chart.svg")});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    const std::string chart = motes_test::read_file(scratch.path("chart.svg"));
    for (size_t k = 0; motes_workload_at(k); ++k) {
        const std::string name = motes_workload_at(k)->name;
        EXPECT_THAT(outcome.out, HasSubstr("\n| " + name + " "));
        EXPECT_THAT(chart, HasSubstr(">" + name + "<"));
        EXPECT_THAT(run_motes({"bench", "--help"}).out, HasSubstr("  " + name + " "));
    }
    EXPECT_THAT(outcome.out, Not(HasSubstr("textbook")));
    EXPECT_THAT(outcome.out + chart, Not(HasSubstr("nan")));
    EXPECT_THAT(chart, testing::EndsWith("</svg>\n"));
}

TEST(Command, JsonHasTheStepsAndTheBaseline) {
    const auto outcome = run_briefly({"--workload", "growth", "--threads", "1", "--json"});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    EXPECT_THAT(outcome.out, testing::MatchesRegex("\\{[^\n]*\\}\n"));
    for (const char *part : {R"("particles": 1000, "steps": 3, "repeats": 2)", R"("state_hash": ")",
                             R"("backend": "textbook C")", R"("answers_hold": true)"})
        EXPECT_THAT(outcome.out, HasSubstr(part));
}

TEST(Command, TimesAModelFileOnItsOwnSimulationOrOnData) {
    const motes_test::Scratch scratch;
    const std::string model = scratch.write("a<b.yaml", "type: growth\n");
    const auto simulated = run_briefly({"--workload", model, "--chart", scratch.path("c.svg")});
    EXPECT_EQ(simulated.exit_code, 0) << simulated.err;
    EXPECT_THAT(motes_test::read_file(scratch.path("c.svg")), HasSubstr("a&#60;b.yaml"));

    // Data that are all missing leave no evidence.
    const std::string data = scratch.write("data.csv", "y\nNA\nNA\n");
    const auto read = run_briefly({"--workload", model, "--data", data, "--json"});
    EXPECT_THAT(read.out, HasSubstr(R"("log_evidence": 0,)")) << read.err;
    EXPECT_EQ(run_briefly({"--workload", model, "--chart", model}).exit_code, 1);
    EXPECT_EQ(motes_test::read_file(model), "type: growth\n");
}

TEST(Command, RefusalsNameTheirCause) {
    const struct {
        std::string flag, value, message;
        int exit_code;
    } cases[] = {{"--workload", "lazer", "neither a workload nor a file", 2},
                 {"--workload", "absent.yaml", "absent.yaml", 1},
                 {"--steps", "0", "--steps must be from 1", 2},
                 {"--repeats", "1e9", "--repeats must be from 1", 2},
                 {"--particles", "1e12", "--particles must be from 1", 2},
                 {"--data", "rows.csv", "needs a model file", 2},
                 {"--chart", "/absent/chart.svg", "/absent/chart.svg", 1}};
    for (const auto &bad : cases) {
        const auto outcome = run_motes({"bench", bad.flag, bad.value});
        EXPECT_EQ(outcome.exit_code, bad.exit_code) << bad.flag;
        EXPECT_THAT(outcome.err, HasSubstr(bad.message));
        EXPECT_EQ(outcome.out, "");
    }
}

TEST_F(Harness, ADeviceMatchesTheCpuAndIsTimedUnlessEmulated) {
    motes_device_info device;
    if (motes_cuda_describe(0, &device) != MOTES_OK) {
        bench.options.backend = MOTES_BACKEND_CUDA;
        EXPECT_REFUSED(run("growth"), MOTES_ERR_UNSUPPORTED, "backend is cuda, but");
        GTEST_SKIP() << "no CUDA device";
    }
    bench.options.backend = MOTES_BACKEND_AUTO;
    ASSERT_OK(run("growth"));
    ASSERT_OK(motes_bench_run(&bench, motes_workload_named("resample")));
    EXPECT_OK(motes_bench_verdict(&bench));
    const motes_bench_row &row = bench.rows[1];
    ASSERT_EQ(row.backend, MOTES_BACKEND_CUDA);
    EXPECT_TRUE(row.hashes_agree);
    const bool is_emulated = std::string(device.name).find("emulator") != std::string::npos;
    for (const double figure :
         {row.median, row.timed_seconds, row.stages[MOTES_STAGE_ADVANCE], row.over_one_thread,
          row.over_baseline, motes_bench_crossover(&bench, 0)})
        EXPECT_EQ(std::isnan(figure), is_emulated);
    // The SIMT shim has no runtime to measure these with.
    EXPECT_EQ(motes_device_bandwidth(0) > 0, motes_device_bytes_in_use(0) >= 0);
}

} // namespace
