#include "report/report.h"
#include "support/support.h"

#include <array>
#include <cmath>
#include <random>

namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr size_t size_limit = 10'000'000;
constexpr char hostile[] = "</script><img src=x onerror=alert(1)><b>\xff{{data}}";

class Report : public ::testing::Test {
  protected:
    motes_test::Scratch scratch;
    const std::string path = scratch.path("report.html");
    motes_report_file file{path.c_str(), "A title", nullptr, 0};
    motes_report *report = nullptr;
    motes_diagnostics diagnostics{};
    std::string shown; // What probe.js saw.

    // Checks the page's size, and fills `shown` unless there is no browser.
    void open_page() {
        std::string page = motes_test::read_file(path);
        EXPECT_LT(page.size(), size_limit);
#ifdef MOTES_BROWSER
        const std::string probe =
            motes_test::read_file(motes_test::source_path("tests/report/probe.js"));
        page.insert(page.find("</head>"), "<script>" + probe + "</script>");
        const motes_test::Outcome outcome = motes_test::run_program(
            {MOTES_BROWSER, "--headless", "--no-sandbox", "--disable-gpu",
             "--disable-background-networking", "--disable-component-update", "--no-first-run",
             "--window-size=1280,800", "--user-data-dir=" + scratch.path("profile"), "--dump-dom",
             "file://" + scratch.write("probed.html", page)});
        shown = outcome.out;
        ASSERT_THAT(shown, HasSubstr("\n0 injected elements")) << outcome.err;
        EXPECT_THAT(shown, Not(HasSubstr("error: ")));
#else
        GTEST_SKIP() << "no Chromium";
#endif
    }
};

TEST_F(Report, ShowsEstimatesAndKeepsNamesAsText) {
    const std::array<const char *, 2> names{"level", hostile};
    const motes_report_series series{2, names.data(), MOTES_REPORT_MEAN, 1, nullptr, 0, nullptr};
    file.title = hostile;
    ASSERT_OK(motes_report_open_series(&file, &series, &report));
    for (int row = 1; row <= 100; ++row) {
        const std::array<double, 2> mean{1.0 * row, 5};
        const std::array<double, 4> covariance{4, 0, 0, 0};
        const double observation = row % 7 == 0 ? NAN : row + 0.5;
        diagnostics.log_likelihood = row == 50 ? -INFINITY : -2.5;
        motes_report_add_row(report, mean.data(), covariance.data(), &observation, &diagnostics);
    }
    motes_report_fact(report, "Rows", "%d %s", 100, hostile);
    ASSERT_OK(motes_report_close(report, MOTES_OK));

    open_page();
    if (IsSkipped()) return;
    EXPECT_THAT(shown, HasSubstr("Rows100 &lt;/script&gt;&lt;img"));
    EXPECT_THAT(shown, HasSubstr("last: level = 100  (96.08 to 103.9)\n"));
    EXPECT_THAT(shown, HasSubstr("last: Log-likelihood of each row = -2.5\n"));
    EXPECT_THAT(shown, Not(HasSubstr("(blank)")));
    EXPECT_THAT(shown, Not(HasSubstr("Effective")));
}

TEST_F(Report, ThinsALongRunOfManyStates) {
    const motes_report_series series{1000, nullptr, MOTES_REPORT_BELIEF, 60, nullptr, 0, nullptr};
    ASSERT_OK(motes_report_open_series(&file, &series, &report));
    std::vector<double> belief(series.states);
    belief[997] = 1;
    const std::vector<double> observation(series.observations, 3);
    for (int row = 0; row < 16'000; ++row)
        motes_report_add_row(report, belief.data(), nullptr, observation.data(), &diagnostics);
    ASSERT_OK(motes_report_close(report, MOTES_OK));

    open_page();
    if (IsSkipped()) return;
    EXPECT_THAT(
        shown,
        HasSubstr("last: Belief = most likely state 997: 1\n  last of rows 15,969 to 16,000\n"));
    EXPECT_THAT(shown, HasSubstr("the first 48 of 60 observations"));
    EXPECT_THAT(shown, HasSubstr("stands for 32 rows"));
}

// The heaviest group does not hold the likeliest state, which changes in the very last row.
TEST_F(Report, NamesTheLikeliestStateOfTheLastRow) {
    std::vector<std::string> texts(1000);
    std::vector<const char *> names(texts.size());
    for (size_t i = 0; i < texts.size(); ++i)
        names[i] = (texts[i] = "s" + std::to_string(i)).c_str();
    const motes_report_series series{names.size(), names.data(), MOTES_REPORT_BELIEF, 1, nullptr, 0,
                                     nullptr};
    ASSERT_OK(motes_report_open_series(&file, &series, &report));
    for (int row = 1; row <= 2000; ++row) {
        std::vector<double> belief(series.states);
        belief[10] = belief[11] = belief[12] = 0.2;
        belief[row < 2000 ? 503 : 998] = 0.4;
        const double observation = row;
        motes_report_add_row(report, belief.data(), nullptr, &observation, &diagnostics);
    }
    ASSERT_OK(motes_report_close(report, MOTES_OK));

    open_page();
    if (IsSkipped()) return;
    EXPECT_THAT(shown,
                HasSubstr("Belief = most likely s998: 0.4\n  last of rows 1,997 to 2,000\n"));
    EXPECT_THAT(shown, HasSubstr("observation 0 = 2,000\n  last of rows"));
}

TEST_F(Report, TellsOfTiesAndShowsNoValueOfAnotherRow) {
    const motes_report_series series{401, nullptr, MOTES_REPORT_CELLS, 1, nullptr, 0, nullptr};
    ASSERT_OK(motes_report_open_series(&file, &series, &report));
    std::vector<double> cells(series.states, 0.5);
    cells[7] = cells[400] = 0.9;
    diagnostics.log_likelihood = -2.5;
    for (const double observation : {1.0, double(NAN)})
        motes_report_add_row(report, cells.data(), nullptr, &observation, &diagnostics);
    ASSERT_OK(motes_report_close(report, MOTES_OK));

    open_page();
    if (IsSkipped()) return;
    EXPECT_THAT(shown, HasSubstr("Belief = most likely cell 7: 0.9, tied with 1 more\n"));
    EXPECT_THAT(shown, HasSubstr("Log-likelihood of each row = –\n"));
}

TEST_F(Report, AFailedRunLeavesAnOldReportWhole) {
    scratch.write("report.html", "old");
    const motes_report_series series{1, nullptr, MOTES_REPORT_MEAN, 0, nullptr, 0, nullptr};
    const double one = 1;
    ASSERT_OK(motes_report_open_series(&file, &series, &report));
    motes_report_add_row(report, &one, &one, nullptr, &diagnostics);
    EXPECT_REFUSED(motes_report_close(report, motes_fail(MOTES_ERR_IO, "interrupted")),
                   MOTES_ERR_IO, "report.html.partial");
    EXPECT_EQ(motes_test::read_file(path), "old");
    EXPECT_THAT(motes_test::read_file(path + ".partial"), HasSubstr("\"complete\": false"));

    file.inputs = &file.path;
    file.input_count = 1;
    EXPECT_NE(motes_report_open_series(&file, &series, &report), MOTES_OK);
    EXPECT_EQ(report, nullptr);
}

TEST_F(Report, ComesFromMotesRun) {
    const std::string model = scratch.write("model.yaml", "type: growth\nobserved: [\"<b>y\"]\n");
    const std::string data = scratch.write("data.csv", "<b>y\n1\n2.5\n");
    const auto outcome = motes_test::run_motes({"run", model, data, "--report", path, "--json"});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    EXPECT_EQ(motes_test::run_motes({"run", model, data, "--report", data}).exit_code, 1);

    open_page();
    if (IsSkipped()) return;
    EXPECT_THAT(shown, HasSubstr("Steps2\n"));
    EXPECT_THAT(shown, HasSubstr("last: &lt;b&gt;y = 2.5\n"));
    EXPECT_THAT(shown, HasSubstr("last: Effective sample size = "));
}

TEST_F(Report, NamesADiscreteObservation) {
    const std::string model = scratch.write(
        "model.yaml",
        "{type: discrete, states: [fair, loaded], observations: [1, 2, 3], "
        "transition: [[1, 0], [0, 1]], observation: [[0.3, 0.4, 0.3], [0, 0.1, 0.9]]}");
    const auto outcome =
        motes_test::run_motes({"run", model, "-", "--report", path}, "observation\n3\n");
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;

    open_page();
    if (IsSkipped()) return;
    EXPECT_THAT(shown, HasSubstr("last: Belief = most likely loaded: 0.75\n"));
    EXPECT_THAT(shown, HasSubstr("last: observation = 3\n"));
}

// A robot that drives along x by odometry alone, on a map of noise that lies at UTM coordinates.
class LocalizationReport : public Report {
  protected:
    static constexpr double east = 500'000;
    static constexpr double north = 5'000'000;
    motes_map *map = nullptr;
    motes_localizer *localizer = nullptr;

    void TearDown() override {
        motes_localizer_destroy(localizer);
        motes_map_destroy(map);
    }

    void start(uint32_t side, uint64_t particles) {
        std::vector<int8_t> cells(size_t{side} * side);
        std::minstd_rand random(1);
        for (int8_t &cell : cells) cell = random() % 50 == 0 ? 100 : 0;
        const motes_grid grid{sizeof grid, side, side, 0.05, {east, north, 0.1}, cells.data()};
        ASSERT_OK(motes_map_create(&grid, &map));
        motes_localizer_options options;
        motes_options filter;
        ASSERT_OK(motes_localizer_defaults(&options, sizeof options, &filter, sizeof filter));
        options.z_hit = 1e-6; // Scans say almost nothing, so the cloud keeps its shape.
        options.max_beams = 4;
        options.update_min_d = 0.002;
        options.recovery = MOTES_RECOVERY_NONE;
        options.lost_below = 0;
        filter.backend = MOTES_BACKEND_CPU;
        filter.particle_count = particles;
        filter.min_particle_count = 0;
        ASSERT_OK(motes_localizer_create(map, &options, &filter, &localizer));
        ASSERT_OK(motes_report_open_localization(&file, map, &report));
    }

    void drive(int scans) {
        const std::vector<double> ranges(1000, 2.0);
        const motes_scan scan{sizeof scan, 0, 0, 1000, ranges.data(), -3, 0.006, 0.1, 10, {}};
        for (int i = 0; i < scans; ++i) {
            const std::array<double, 3> odometry{0.01 * i, 0, 0};
            const std::array<double, 3> reference{east + 3 + odometry[0], north + 7, 0};
            ASSERT_OK(motes_localizer_feed(localizer, odometry.data(), &scan));
            ASSERT_OK(motes_report_add_scan(report, localizer, 50 + i, &scan, reference.data()));
        }
        ASSERT_OK(motes_report_close(report, MOTES_OK));
    }
};

TEST_F(LocalizationReport, ReplaysARun) {
    ASSERT_NO_FATAL_FAILURE(start(300, 200));
    const std::array<double, 3> pose{east + 3, north + 5, 0};
    const std::array<double, 9> exactly{};
    ASSERT_OK(motes_localizer_reset(localizer, pose.data(), exactly.data()));
    ASSERT_NO_FATAL_FAILURE(drive(20));

    open_page();
    if (IsSkipped()) return;
    EXPECT_THAT(shown, ContainsRegex("first: x 500003.0. m · y 5000005.0. m"));
    EXPECT_THAT(shown, HasSubstr("first: Error = 2 m\n"));
    EXPECT_THAT(shown, HasSubstr("19.0 s · scan 20 · update 20"));
    EXPECT_THAT(shown, HasSubstr("last: Particles = 200\n"));
    EXPECT_THAT(shown, HasSubstr("first: map shows wall, scan, estimate"));
    EXPECT_THAT(shown, HasSubstr("last: map shows wall, scan, estimate"));
}

// Every frame is as large as one can be, and the picture nearly so.
TEST_F(LocalizationReport, StaysSmallWhileTheRobotIsLost) {
    ASSERT_NO_FATAL_FAILURE(start(2040, 9000));
    ASSERT_NO_FATAL_FAILURE(drive(300));
    const size_t size = motes_test::read_file(path).size();
    EXPECT_GT(size, 5'000'000);
    const size_t fullest_trace = size_t{10} * 4096 * 32;
    EXPECT_LT(size + fullest_trace, size_limit);
}

} // namespace
