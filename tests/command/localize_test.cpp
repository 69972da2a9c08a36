// nav2's parameter files, and `motes localize` and `motes demo` as people run them.
#include "support/support.h"

#include <cmath>
#include <motes/io.h>
#include <sstream>

using namespace motes_test;

namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Words = std::vector<std::string>;

struct Nav2 {
    motes_localizer_options options = {};
    motes_options filter = {};
    double start[3] = {};
    Words warnings;
    motes_status status;

    explicit Nav2(const std::string &content) {
        const Scratch scratch;
        const motes_warnings listener = {[](void *user, const char *message) {
                                             static_cast<Words *>(user)->emplace_back(message);
                                         },
                                         &warnings};
        motes_localizer_defaults(&options, sizeof options, &filter, sizeof filter);
        status = motes_nav2_load(scratch.write("nav2.yaml", content).c_str(), &listener, &options,
                                 &filter, start);
    }
};

TEST(Nav2File, SetsWhatItNamesAndNamesWhatItDoesNotUse) {
    const Nav2 file("amcl:\n"
                    "  ros__parameters:\n"
                    "    alpha3: 0.05\n"
                    "    base_frame_id: base_footprint\n"
                    "    robot_model_type: \"nav2_amcl::OmniMotionModel\"\n"
                    "    laser_model_type: likelihood_field_prob\n"
                    "    do_beamskip: True\n"
                    "    min_particles: 3000\n"
                    "    set_initial_pose: true\n"
                    "    initial_pose: {x: 1.5, z: 0.0, yaw: -1.0}\n"
                    "    initial_pose.y: 2.0\n"
                    "    sigma_hti: 0.1\n"
                    "controller_server:\n"
                    "  ros__parameters:\n"
                    "    alpha1: 9.0\n");
    ASSERT_OK(file.status);
    EXPECT_THAT(file.options.alpha, ElementsAre(0.2, 0.2, 0.05, 0.2, 0.2));
    EXPECT_EQ(file.options.motion_model, MOTES_MOTION_OMNI);
    EXPECT_EQ(file.options.laser_model, MOTES_LASER_NAV2_FIELD_PROB);
    EXPECT_EQ(file.options.do_beamskip, 1);
    EXPECT_EQ(file.filter.particle_count, 3000); // Raised to the minimum.
    EXPECT_EQ(file.filter.kld_quantile, 0.99);
    EXPECT_THAT(file.start, ElementsAre(1.5, 2, -1));
    EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("nav2.yaml:4: base_frame_id is not used"),
                                           HasSubstr(":10: initial_pose.z is not used"),
                                           HasSubstr(":12: sigma_hti is not used")));
}

TEST(Nav2File, MayHaveNamespacesWildcardsOrBareSettings) {
    for (const char *content : {"/robot1/amcl: {ros__parameters: {max_beams: 90}}",
                                "robot1: {amcl: {ros__parameters: {max_beams: 90}}}",
                                "/**: {ros__parameters: {max_beams: 90}}", "max_beams: 90"}) {
        const Nav2 file(content);
        ASSERT_OK(file.status);
        EXPECT_EQ(file.options.max_beams, 90) << content;
        EXPECT_TRUE(std::isnan(file.start[0]));
    }
}

TEST(Nav2File, IsRefusedWithItsLineAndSetting) {
    EXPECT_REFUSED(Nav2("z_hit: 1\npf_err: 0").status, MOTES_ERR_FORMAT, ":2: pf_err");
    EXPECT_REFUSED(Nav2("z_hit: much").status, MOTES_ERR_FORMAT, ":1: z_hit");
    EXPECT_REFUSED(Nav2("robot_model_type: Ackermann").status, MOTES_ERR_FORMAT,
                   "robot_model_type");
    EXPECT_REFUSED(Nav2("planner: {ros__parameters: {a: 1}}").status, MOTES_ERR_FORMAT, "amcl");
}

// The text after the last `key` of a JSON summary.
std::string field(const Outcome &outcome, const std::string &key) {
    const size_t start = outcome.out.rfind('"' + key + "\":");
    if (start == std::string::npos) throw std::runtime_error("no " + key + ": " + outcome.err);
    const std::string rest = outcome.out.substr(start + key.size() + 3);
    return rest.substr(0, rest.find_first_of(",}"));
}

double number(const Outcome &outcome, const std::string &key) { return stod(field(outcome, key)); }

TEST(Demo, FindsTheRobotTwice) {
    const Outcome outcome = run_motes({"demo", "--json", "--backend=cpu"});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    EXPECT_LE(number(outcome, "lost_at_update"), 5);
    EXPECT_LE(number(outcome, "found_at_update"), 30);
    EXPECT_LT(number(outcome, "rmse"), 0.06);
}

// A robot that drives at the end of a blind alley.
class LocalizeCommand : public ::testing::Test {
  protected:
    LocalizeCommand() {
        std::string image = "P2 12 3 255\n";
        for (int cell = 0; cell < 36; ++cell) image += cell > 12 && cell < 23 ? "254 " : "0 ";
        scratch.write("map.pgm", image);
        for (int scan = 0; scan < 6; ++scan) {
            const double x = 0.5 * scan;
            std::ostringstream line;
            line << "FLASER 3 0.4 " << 4.6 - x << " 0.4 " << x << " 0 0 " << x << " 0 0 " << scan
                 << " host 0\n";
            lines.push_back(line.str());
        }
    }

    Outcome run(const Words &more) const {
        Words words = {"localize", "--map", map, "-", "--particles=500", "--backend=cpu"};
        words.insert(words.end(), more.begin(), more.end());
        std::string log;
        for (const std::string &line : lines) log += line;
        return run_motes(words, log);
    }

    const Scratch scratch;
    const std::string map =
        scratch.write("map.yaml", "{image: map.pgm, resolution: 0.5, origin: [0, 0, 0], negate: 0, "
                                  "occupied_thresh: 0.65, free_thresh: 0.196}");
    const std::string start = "--start=1,0.75,0";
    Words lines;
};

TEST_F(LocalizeCommand, WritesAPoseForEachScanAndARowForEachUpdate) {
    const Outcome outcome = run({start, "--status", scratch.path("status.csv")});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    EXPECT_EQ(std::count(outcome.out.begin(), outcome.out.end(), '\n'), 6);
    EXPECT_THAT(outcome.err, HasSubstr("6 scans, 6 updates"));
    EXPECT_THAT(read_file(scratch.path("status.csv")), HasSubstr("\n6,5,3."));
}

TEST_F(LocalizeCommand, SkipsAndCountsBadRecords) {
    lines[2] = "FLASER 3 0.4 oops\n";
    lines[4] = "FLASER 3 0.4 2.6 0.4 9e8 0 0 9e8 0 0 4 host 0\n";
    const Outcome outcome = run({start, "--json"});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    EXPECT_EQ(number(outcome, "skipped"), 2);
    EXPECT_EQ(number(outcome, "steps"), 4);
    EXPECT_THAT(outcome.err, HasSubstr(":3: "));
    EXPECT_THAT(outcome.err, HasSubstr(":5: "));
}

TEST_F(LocalizeCommand, InterpolatesOnlyADenseReference) {
    std::ostringstream dense;
    for (double t = -0.03; t < 5.1; t += 0.05)
        dense << t << ' ' << 1 + t / 2 << " 0.75 0 0 0 0 1\n";
    const auto matched = [&](const std::string &poses) {
        return number(run({start, "--json", "--reference", scratch.write("ref.tum", poses)}),
                      "matched");
    };
    EXPECT_EQ(matched(dense.str()), 6);
    EXPECT_EQ(matched("4 3 0.75 0 0 0 0 1\n0.5 1 0.75 0 0 0 0 1\n2 2 0.75 0 0 0 0 1\n"), 2);
}

TEST_F(LocalizeCommand, ResumesWhereItWasSaved) {
    const std::string checkpoint = scratch.path("checkpoint");
    ASSERT_EQ(run({start, "--updates=3", "--save", checkpoint}).exit_code, 0);
    EXPECT_EQ(field(run({"--resume", checkpoint, "--skip=3", "--json"}), "state_hash"),
              field(run({start, "--json"}), "state_hash"));
}

TEST_F(LocalizeCommand, NamesWhatIsWrong) {
    const auto expect_failure = [](const Outcome &outcome, int code, const char *text) {
        EXPECT_EQ(outcome.exit_code, code);
        EXPECT_THAT(outcome.err, HasSubstr(text));
    };
    expect_failure(run_motes({"localize", "log.clf"}), 2, "--map");
    expect_failure(run({"--start=1,2"}), 2, "X,Y,YAW");
    expect_failure(run({"--skip=6"}), 1, "--skip");
    expect_failure(run({"--out", scratch.path("map.pgm")}), 1, "map.pgm");
    expect_failure(run({"--params", scratch.write("nav2.yaml", "sigma_hit: 0")}), 1, "sigma_hit");
}

Outcome localize_in(const std::string &building, const Words &more) {
    const std::string folder = data_path("laser/" + building);
    Words words = {"localize",
                   "--map",
                   folder + "/map.yaml",
                   folder + "/log.clf",
                   "--reference",
                   folder + "/reference.tum",
                   "--json",
                   "--backend=cpu"};
    words.insert(words.end(), more.begin(), more.end());
    return run_motes(words);
}

TEST(RealLogs, AreFoundAndTrackedWithTheDefaults) {
    SKIP_WITHOUT_DATA();
    for (const auto &[building, limit] : {std::pair{"intel", 0.05}, {"csail", 0.04}}) {
        const Outcome outcome = localize_in(building, {});
        EXPECT_LE(number(outcome, "found_at_update"), 15) << building;
        EXPECT_LT(number(outcome, "rmse"), limit) << building;
        EXPECT_LT(number(outcome, "lost_updates"), 0.01 * number(outcome, "updates")) << building;
    }
}

TEST(RealLogs, AreTrackedWithNav2sFormulasAsNav2TracksThem) {
    SKIP_WITHOUT_DATA();
    const Scratch scratch;
    const std::string params =
        scratch.write("nav2.yaml", "laser_model_type: likelihood_field_prob");
    const Outcome outcome =
        localize_in("intel", {"--params", params, "--start=0.6,-0.032,-0.355", "--updates=300"});
    EXPECT_LT(number(outcome, "rmse_all"), 0.15);
}

} // namespace
