// The localizer as a robot's own program uses it, on a simulated drive.
#include "localize/planar/robot.h"

using namespace motes_test;

namespace {

const Backend cpu = {"cpu", MOTES_BACKEND_CPU, MOTES_CPU_AUTO, 1};

class Localizer : public ::testing::Test {
  protected:
    Robot tracking_robot(const Settings &chosen) const {
        Robot robot(map, chosen);
        robot.start_at({robot.truth.x, robot.truth.y, robot.truth.yaw});
        robot.look();
        return robot;
    }

    const Map map = room().map();
    Settings settings = Settings(cpu, 60000, 1000);
};

TEST_F(Localizer, FindsTheRobotAndThenNeedsFewParticles) {
    Robot robot(map, settings);
    EXPECT_TRUE(robot.estimate().lost);
    EXPECT_EQ(robot.estimate().particle_count, 60000);
    robot.drive(round_the_room, 30);
    const motes_localization now = robot.estimate();
    EXPECT_FALSE(now.lost);
    EXPECT_LT(robot.error(), 0.06);
    EXPECT_GT(now.fit, 0.9);
    EXPECT_GT(now.mass, 0.99);
    EXPECT_LT(now.particle_count, 2000);
}

TEST_F(Localizer, RepeatsARunOnceItsFilterIsResetToASeed) {
    Robot used = tracking_robot(settings);
    used.drive(round_the_room, 3);
    settings.filter.seed = 9;
    Robot fresh(map, settings);
    fresh.truth = used.truth;
    fresh.odometry = used.odometry;
    ASSERT_OK(motes_filter_reset_seed(used.filter(), 9));
    for (Robot *robot : {&used, &fresh}) {
        ASSERT_OK(motes_localizer_reset(robot->localizer(), nullptr, nullptr));
        robot->drive(round_the_room, 3);
    }
    EXPECT_EQ(used.hash(), fresh.hash());
}

TEST_F(Localizer, NoticesAKidnappingAndRecovers) {
    Robot robot = tracking_robot(settings);
    robot.drive(round_the_room, 5);
    ASSERT_FALSE(robot.estimate().lost);
    robot.truth = {3.5, 3.5, -MOTES_PI / 2};
    bool was_lost = false;
    uint64_t injected = 0;
    for (int scan = 0; scan < 30; ++scan) {
        robot.drive(round_the_room);
        was_lost |= scan < 5 && robot.estimate().lost;
        injected += robot.estimate().injected;
    }
    EXPECT_TRUE(was_lost);
    EXPECT_GT(injected, 0);
    EXPECT_FALSE(robot.estimate().lost);
    EXPECT_LT(robot.error(), 0.06);
}

TEST_F(Localizer, WithoutRecoveryItStillSaysThatItIsLost) {
    settings.localizer.recovery = MOTES_RECOVERY_NONE;
    Robot robot = tracking_robot(settings);
    robot.truth = {3.5, 3.5, -MOTES_PI / 2};
    robot.drive(round_the_room, 6);
    EXPECT_TRUE(robot.estimate().lost);
    EXPECT_EQ(robot.estimate().injected, 0);
}

TEST_F(Localizer, FollowsReversingThatIsReportedAsForward) {
    settings.filter.min_particle_count = 5000;
    Robot robot = tracking_robot(settings);
    for (int scan = 0; scan < 12; ++scan) {
        robot.truth.x -= 0.2;
        robot.odometry = motes_pose_compose(robot.odometry, {0.2, 0, 0});
        robot.look();
    }
    EXPECT_LT(robot.error(), 0.15);
}

TEST_F(Localizer, BetweenUpdatesOdometryCarriesThePose) {
    Robot robot = tracking_robot(settings);
    const uint64_t hash = robot.hash();
    const motes_pose before = motes_pose_read(robot.estimate().pose), step = {0.03, 0, 0.02};
    robot.look(); // Standing still.
    robot.drive(step);
    EXPECT_FALSE(robot.estimate().updated);
    EXPECT_EQ(robot.hash(), hash);
    EXPECT_NEAR(robot.estimate().pose[0], motes_pose_compose(before, step).x, 1e-9);
    EXPECT_NEAR(robot.estimate().pose[2], motes_pose_compose(before, step).yaw, 1e-9);
}

TEST_F(Localizer, AParkedRobotNoticesThatItWasCarriedOff) {
    Robot robot = tracking_robot(settings);
    robot.truth = {6, 6, 2};
    for (int scan = 0; scan < 15; ++scan) robot.look();
    EXPECT_TRUE(robot.estimate().lost);
}

TEST_F(Localizer, EachOfTwoLasersGetsItsUpdates) {
    Robot robot = tracking_robot(settings);
    for (int scan = 0; scan < 10; ++scan) {
        robot.drive(round_the_room);
        EXPECT_TRUE(robot.estimate().updated);
        robot.look(1, {-0.3, 0.1, MOTES_PI});
        EXPECT_TRUE(robot.estimate().updated);
    }
    EXPECT_EQ(robot.estimate().updates, 21);
    EXPECT_LT(robot.error(), 0.06);
}

TEST_F(Localizer, AnOriginInUtmGivesTheSameTrackMoved) {
    Plan far = room();
    far.origin = {691234.5, 5334567.25, 2};
    const Map far_map = far.map();
    Robot here(map, settings), there(far_map, settings);
    here.drive(round_the_room, 12);
    there.drive(round_the_room, 12);
    EXPECT_EQ(here.hash(), there.hash());
    EXPECT_NEAR(here.error(), there.error(), 1e-8);
}

TEST_F(Localizer, RanksModesInTheMapFrame) {
    Plan turned = room();
    turned.origin = {100, 200, MOTES_PI / 2};
    const Map turned_map = turned.map();
    const Robot robot(turned_map, settings);
    const Values poses = {10, 0, 0, -0.1, 0, 0.1, 0.1, 0, -0.1};
    const Values log_weights = {std::log(0.4), std::log(0.3), std::log(0.3)};
    ASSERT_OK(motes_filter_set_particles(robot.filter(), 3, poses.data(), log_weights.data()));
    motes_mode modes[3];
    size_t count = 0;
    ASSERT_OK(motes_localizer_modes(robot.localizer(), modes, 3, &count));
    ASSERT_EQ(count, 2);
    EXPECT_NEAR(modes[0].mass, 0.6, 1e-4);
    EXPECT_NEAR(modes[0].mean[1], 200, 1e-4);
    EXPECT_NEAR(modes[0].mean[2], MOTES_PI / 2, 1e-4);
    EXPECT_NEAR(modes[0].covariance[0], 0, 1e-5);
    EXPECT_NEAR(modes[0].covariance[4], 0.01, 1e-5);
    EXPECT_NEAR(modes[0].covariance[8], 0.0100167, 1e-5);
    EXPECT_NEAR(modes[1].mean[1], 210, 1e-4);
}

TEST_F(Localizer, KeepsItsBeliefOnANewMapWithAnotherOrigin) {
    Robot robot = tracking_robot(settings);
    robot.drive(round_the_room, 5);
    const Plan old = room();
    Plan wider(old.width + 40, old.height, old.resolution, -1);
    wider.origin.x = -2;
    for (size_t row = 0; row < old.height; ++row)
        std::copy_n(&old.cells[row * old.width], old.width, &wider.cells[row * wider.width + 40]);
    const Map next = wider.map();
    const double error = robot.error();
    ASSERT_OK(motes_localizer_set_map(robot.localizer(), next.get()));
    EXPECT_NEAR(robot.error(), error, 1e-9);
    robot.drive(round_the_room, 5);
    EXPECT_FALSE(robot.estimate().lost);
    EXPECT_LT(robot.error(), 0.06);
}

TEST_F(Localizer, RefusesAMapWithoutFreeCells) {
    const Map solid = Plan(5, 5, 1, -1).map();
    motes_localizer *none = nullptr;
    EXPECT_REFUSED(motes_localizer_create(solid.get(), nullptr, &settings.filter, &none),
                   MOTES_ERR_ARGUMENT, "no free cell");
    Robot robot = tracking_robot(settings);
    EXPECT_REFUSED(motes_localizer_set_map(robot.localizer(), solid.get()), MOTES_ERR_ARGUMENT,
                   "no free cell");
    robot.drive(round_the_room, 3);
    EXPECT_LT(robot.error(), 0.06);
}

TEST_F(Localizer, RefusesBadSettingsByName) {
    const auto expect_refused = [&](double &setting, double value, const char *name) {
        std::swap(setting, value);
        motes_localizer *none = nullptr;
        EXPECT_REFUSED(
            motes_localizer_create(map.get(), &settings.localizer, &settings.filter, &none),
            MOTES_ERR_ARGUMENT, name);
        setting = value;
    };
    expect_refused(settings.localizer.sigma_hit, 0, "sigma_hit");
    expect_refused(settings.localizer.alpha[2], -0.1, "alpha3");
    expect_refused(settings.localizer.laser_likelihood_max_dist, NAN, "laser_likelihood_max_dist");
    expect_refused(settings.filter.bin_size[2], 0, "bin_size");
}

TEST_F(Localizer, ARefusedScanChangesNothing) {
    Robot robot = tracking_robot(settings), twin = tracking_robot(settings);
    const Values ranges = {1, 2}, odometry = {0, 0, 0}, broken = {0, NAN, 0}, wild = {1e9, 0, 0};
    motes_scan scan = scan_of(ranges);
    EXPECT_REFUSED(motes_localizer_feed(robot.localizer(), broken.data(), &scan),
                   MOTES_ERR_ARGUMENT, "odometry");
    EXPECT_REFUSED(motes_localizer_feed(robot.localizer(), wild.data(), &scan), MOTES_ERR_ARGUMENT,
                   "odometry jumps");
    scan.range_max = 0;
    EXPECT_REFUSED(motes_localizer_feed(robot.localizer(), odometry.data(), &scan),
                   MOTES_ERR_ARGUMENT, "range_max");
    robot.drive(round_the_room);
    twin.drive(round_the_room);
    EXPECT_EQ(robot.hash(), twin.hash());
}

class Localizers : public BackendTest {
  protected:
    const Map map = room().map();
};
ON_EVERY_BACKEND(Localizers);

TEST_P(Localizers, InjectIntoTheFreeCellsOfTheLatestMap) {
    Robot robot(map, Settings(GetParam(), 300));
    robot.start_at({5, 2, 0});
    robot.look();
    const Map cupboard = Plan(200, 160, 0.05, -1).fill(110, 40, 119, 49, MOTES_CELL_FREE).map();
    ASSERT_OK(motes_localizer_set_map(robot.localizer(), cupboard.get()));
    ASSERT_OK(motes_filter_resample(robot.filter(), 0, 300));
    const Values poses = robot.particles();
    for (size_t k = 0; k < poses.size(); k += 3) {
        ASSERT_NEAR(poses[k], 5.75, 0.25);
        ASSERT_NEAR(poses[k + 1], 2.25, 0.25);
    }
}

TEST_P(Localizers, GoOnFromACheckpointBitForBit) {
    const Scratch scratch;
    const std::string path = scratch.path("robot.checkpoint");
    Robot unbroken(map, Settings(cpu, 1500, 200)), resumed(map, Settings(GetParam(), 1500, 200));
    unbroken.start_at({3.5, 3.5, 2}); // Wrong, so that it saves in the middle of a search.
    unbroken.drive(round_the_room, 4);
    ASSERT_TRUE(unbroken.estimate().lost);
    ASSERT_OK(motes_localizer_save(unbroken.localizer(), path.c_str()));
    ASSERT_OK(motes_localizer_load(resumed.localizer(), path.c_str()));
    resumed.truth = unbroken.truth;
    resumed.odometry = unbroken.odometry;
    unbroken.drive(round_the_room, 6);
    resumed.drive(round_the_room, 6);
    EXPECT_EQ(resumed.hash(), unbroken.hash());
    EXPECT_EQ(resumed.error(), unbroken.error());

    Settings other(GetParam(), 1500, 200);
    other.localizer.alpha[0] *= 2;
    EXPECT_REFUSED(motes_localizer_load(Robot(map, other).localizer(), path.c_str()),
                   MOTES_ERR_FORMAT, "alpha1 0.015, not 0.03");
}

TEST(EveryBackend, GivesTheSameBitsForEveryLaserModel) {
    const Map map = room().map();
    for (const auto model : {MOTES_LASER_FIELD, MOTES_LASER_NAV2_FIELD, MOTES_LASER_NAV2_FIELD_PROB,
                             MOTES_LASER_NAV2_BEAM}) {
        const auto run = [&](const Backend &backend) {
            Settings settings(backend, 1025, 100);
            settings.localizer.laser_model = model;
            settings.localizer.motion_model = static_cast<motes_motion_model>(model % 3);
            settings.localizer.max_beams = 8;
            settings.localizer.do_beamskip = model == MOTES_LASER_NAV2_FIELD_PROB;
            Robot robot(map, settings);
            robot.start_at({3.5, 3.5, 2});
            uint64_t injected = 0;
            for (int scan = 0; scan < 7; ++scan) {
                robot.drive(round_the_room);
                injected += robot.estimate().injected;
            }
            EXPECT_GT(injected, 0);
            return std::pair(robot.hash(), robot.error());
        };
        const auto expected = run(cpu);
        for (const Backend &backend : all_backends())
            EXPECT_EQ(run(backend), expected) << backend << ", model " << model;
    }
}

} // namespace
