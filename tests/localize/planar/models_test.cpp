// Maps, beams and the motion and sensor formulas, against values worked out from their definitions.
#include "localize/monitor.h"
#include "localize/planar/distance.h"
#include "localize/planar/laser_model.h"
#include "localize/planar/robot.h"

#include <random>

using namespace motes_test;

namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

const Backend cpu = {"cpu", MOTES_BACKEND_CPU, MOTES_CPU_AUTO, 1};
const Values certain(9, 0.0);

void expect_exact_distances(const Plan &plan) {
    std::vector<std::pair<long, long>> obstacles;
    for (size_t cell = 0; cell < plan.cells.size(); ++cell) {
        if (plan.cells[cell] == MOTES_CELL_OCCUPIED)
            obstacles.emplace_back(cell % plan.width, cell / plan.width);
    }
    const Map map = plan.map();
    for (size_t cell = 0; cell < plan.cells.size(); ++cell) {
        long least = MOTES_FAR_SQUARED;
        for (const auto &[column, row] : obstacles) {
            const long across = column - long(cell % plan.width),
                       up = row - long(cell / plan.width);
            least = std::min(least, across * across + up * up);
        }
        ASSERT_EQ(map->squared_distances[cell], least) << "cell " << cell << " of " << plan.width;
    }
}

TEST(Map, DistancesEqualThoseOfASearchOverEveryObstacle) {
    std::mt19937 generator(1);
    for (const auto &[width, height] :
         {std::pair{1U, 1U}, {1, 700}, {700, 1}, {37, 41}, {300, 280}}) {
        for (const int obstacles : {0, 1, 2, 9, 40}) {
            Plan plan(width, height, 0.05);
            for (int k = 0; k < obstacles; ++k) {
                plan.cells[generator() % plan.cells.size()] = -1;
                plan.cells[generator() % plan.cells.size()] = MOTES_CELL_OCCUPIED;
            }
            expect_exact_distances(plan);
        }
    }
}

TEST(Map, RefusesABadGridByName) {
    motes_map *map = nullptr;
    const Plan plan(2, 2, 1);
    motes_grid grid = plan.grid();
    grid.resolution = 0;
    EXPECT_REFUSED(motes_map_create(&grid, &map), MOTES_ERR_ARGUMENT, "resolution");
    grid = plan.grid();
    grid.origin[2] = NAN;
    EXPECT_REFUSED(motes_map_create(&grid, &map), MOTES_ERR_ARGUMENT, "origin");
    grid = plan.grid();
    grid.width = grid.height = 60000;
    EXPECT_REFUSED(motes_map_create(&grid, &map), MOTES_ERR_ARGUMENT, "limits");
    EXPECT_EQ(map, nullptr);
}

motes_beams beams_of(const motes_scan &scan, const Settings &settings) {
    motes_beams beams;
    motes_select_beams(&scan, &settings.localizer, room().map().get(), &beams);
    return beams;
}

TEST(Beams, AreThinnedAsNav2ThinsThem) {
    const auto count = [](size_t readings, motes_laser_model model) {
        return beams_of(scan_of(Values(readings, 1)), Settings(cpu, 1).nav2(model)).count;
    };
    EXPECT_EQ(count(100, MOTES_LASER_NAV2_FIELD), 100);
    EXPECT_EQ(count(100, MOTES_LASER_NAV2_FIELD_PROB), 50);
    EXPECT_EQ(count(1081, MOTES_LASER_NAV2_FIELD), 61);
    EXPECT_EQ(count(1081, MOTES_LASER_NAV2_FIELD_PROB), 57);
    EXPECT_EQ(count(10, MOTES_LASER_NAV2_BEAM), 10); // nav2's stride is 0 here.
    EXPECT_EQ(count(1081, MOTES_LASER_FIELD), 60);
}

TEST(Beams, ByDefaultFewGoToWhatIsNear) {
    Values ranges(300, 5);
    std::fill_n(ranges.begin(), 150, 0.5);
    const motes_beams beams = beams_of(scan_of(ranges), Settings(cpu, 1));
    ASSERT_EQ(beams.count, 30);
    const auto is_near = [](const motes_beam &beam) { return beam.range < 1; };
    EXPECT_EQ(std::count_if(beams.items, beams.items + beams.count, is_near), 3);
}

// nav2's recovery, fed log-likelihoods while the count changes. Returns the last share to inject.
double nav2_share(const Values &log_likelihoods) {
    Settings settings(cpu, 1);
    settings.localizer.recovery = MOTES_RECOVERY_NAV2;
    motes_monitor monitor = motes_monitor_start(true);
    motes_diagnostics diagnostics = {};
    motes_finding finding = {};
    finding.weighed = true;
    finding.diagnostics = &diagnostics;
    for (const double value : log_likelihoods) {
        diagnostics.log_likelihood = value;
        diagnostics.particle_count = diagnostics.resample_count += 500;
        motes_monitor_review(&monitor, &settings.localizer, &finding);
    }
    return monitor.injection_share;
}

TEST(Nav2Recovery, FollowsItsTwoAverages) {
    EXPECT_EQ(nav2_share({0}), 0);
    EXPECT_NEAR(nav2_share({0, std::log(0.1)}), 0.089180, 1e-6);
    EXPECT_NEAR(nav2_share({-5000, -5000 + std::log(0.1)}), 0.089180, 1e-6);
    EXPECT_EQ(nav2_share({-3, -3, -3, -3}), 0);
    EXPECT_EQ(nav2_share({0, std::log(0.1), std::log(0.01)}), 0); // Injection cleared them.
}

class LaserModels : public BackendTest {
  protected:
    // The factor by which `scan` multiplies the weight of a particle at `pose`.
    static double factor(const Plan &plan, motes_laser_model model, const Values &pose,
                         const motes_scan &scan) {
        const Map map = plan.map();
        Robot robot(map, Settings(GetParam(), 1).nav2(model));
        robot.start_at(pose, certain);
        robot.feed(&scan);
        return std::exp(robot.diagnostics().log_evidence);
    }

    // 8 by 1 m, with a wall whose cells' centres are at x = 4.05.
    const Plan corridor = Plan(80, 10, 0.1).fill(40, 0, 40, 9);
};
ON_EVERY_BACKEND(LaserModels);

TEST_P(LaserModels, Nav2FieldsGiveTheirFactors) {
    const Values ranges = {3, 2.8, 0.5}; // 0, 0.2 and over 2 m from the wall.
    const motes_scan scan = scan_of(ranges, 0, 1e-4);
    EXPECT_NEAR(factor(corridor, MOTES_LASER_NAV2_FIELD, {1.05, 0.55, 0}, scan), 1.210586, 2e-6);
    EXPECT_NEAR(factor(corridor, MOTES_LASER_NAV2_FIELD_PROB, {1.05, 0.55, 0}, scan), 0.0097148,
                2e-8);
}

TEST_P(LaserModels, BeamsThatLeaveTheMapOnAnySideGetTheCap) {
    const Plan walled = Plan(10, 10, 0.1, MOTES_CELL_OCCUPIED).fill(1, 1, 8, 8, MOTES_CELL_FREE);
    for (const double range : {0.58, 0.75, 9.0}) {
        EXPECT_NEAR(factor(walled, MOTES_LASER_NAV2_FIELD_PROB, {0.5, 0.5, 0},
                           scan_of(Values(4, range), 0, MOTES_PI / 2)),
                    std::pow(0.05, 4), 1e-10);
    }
}

TEST_P(LaserModels, TheBeamModelCastsRays) {
    const auto p = [&](const Plan &plan, const Values &pose, double range) {
        return std::cbrt(factor(plan, MOTES_LASER_NAV2_BEAM, pose, scan_of({range})) - 1);
    };
    EXPECT_NEAR(p(corridor, {2.05, 0.55, 0}, 1.9), 0.495383, 1e-5);
    EXPECT_NEAR(p(corridor, {6.05, 0.55, MOTES_PI}, 1.9), 0.495383, 1e-5);
    // Unknown cells stop a ray too, here 12 columns and 16 rows on.
    const Plan fogged = Plan(40, 40, 0.1).fill(0, 21, 39, 39, -1);
    EXPECT_NEAR(p(fogged, {0.55, 0.55, std::atan2(4, 3)}, 1.9), 0.495383, 1e-5);
    // No obstacle within reach, and no return: z_hit + z_max. A reading too short counts as none.
    EXPECT_NEAR(p(Plan(200, 3, 0.1), {0.55, 0.15, 0}, 10), 0.55, 1e-5);
    EXPECT_NEAR(p(Plan(200, 3, 0.1), {0.55, 0.15, 0}, 0.05), 0.55, 1e-5);
    EXPECT_EQ(p(corridor, {2.05, 0.55, 0}, INFINITY), 0);
}

// Bresenham's line, a cell at a time, from a cell's centre.
double range_by_steps(const Plan &plan, long column, long row, double bearing, double limit) {
    const long change[] = {std::lround(limit * std::cos(bearing) / plan.resolution),
                           std::lround(limit * std::sin(bearing) / plan.resolution)};
    const int major = std::abs(change[1]) > std::abs(change[0]), minor = 1 - major;
    long offset[] = {0, 0}, error = 0;
    while (std::abs(offset[major]) <= std::abs(change[major]) + 1) {
        const auto x = static_cast<size_t>(column + offset[0]),
                   y = static_cast<size_t>(row + offset[1]);
        if (x >= plan.width || y >= plan.height ||
            plan.cells[y * plan.width + x] != MOTES_CELL_FREE)
            return plan.resolution * std::hypot(offset[0], offset[1]);
        offset[major] += change[major] > 0 ? 1 : -1;
        error += std::abs(change[minor]);
        if (2 * error < std::abs(change[major])) continue;
        offset[minor] += change[minor] > 0 ? 1 : -1;
        error -= std::abs(change[major]);
    }
    return limit;
}

TEST_P(LaserModels, LeapingRaysEndWhereSteppingOnesDo) {
    std::mt19937 generator(2);
    Plan plan(120, 150, 0.125);
    for (int k = 0; k < 150; ++k) plan.cells[generator() % plan.cells.size()] = k % 2 ? -1 : 100;
    plan.fill(40, 70, 40, 70, MOTES_CELL_FREE);
    Values ranges(100); // Under 119 readings, nav2 uses them all.
    for (const double first : {0.0, 0.02, 0.04}) {
        double expected = 1;
        for (size_t k = 0; k < ranges.size(); ++k) {
            // A little over the true range, where p is steep: a ray one cell off would show.
            const double bearing = first + 0.063 * static_cast<double>(k);
            ranges[k] = range_by_steps(plan, 40, 70, bearing, 10) + 0.1;
            expected += std::pow(0.5 * std::exp(-0.125) + (ranges[k] < 10 ? 0.05 : 0), 3);
        }
        EXPECT_NEAR(factor(plan, MOTES_LASER_NAV2_BEAM, {40.5 / 8, 70.5 / 8, 0},
                           scan_of(ranges, first, 0.063)),
                    expected, 1e-3);
    }
}

TEST_P(LaserModels, OddRangesWeighNothing) {
    const Values odd = {2, NAN, INFINITY, -INFINITY, 0, -1, 10}, pose = {1.95, 0.55, 0};
    for (const auto model :
         {MOTES_LASER_FIELD, MOTES_LASER_NAV2_FIELD, MOTES_LASER_NAV2_FIELD_PROB}) {
        const double alone = factor(corridor, model, pose, scan_of({2}));
        EXPECT_NE(alone, 1);
        EXPECT_EQ(factor(corridor, model, pose, scan_of(odd)), alone);
        EXPECT_EQ(factor(corridor, model, pose, scan_of({odd.begin() + 1, odd.end()})), 1);
    }
}

TEST_P(LaserModels, BeamsStartAtTheMountAndTurnOverWithIt) {
    const Values ranges = {1};
    motes_scan scan = scan_of(ranges, MOTES_PI / 2);
    scan.mount[0] = 0.2;
    for (const uint32_t upside_down : {0, 1}) {
        scan.upside_down = upside_down;
        // Cell centres are at multiples of 0.1: the one obstacle is at (0, 2.2) or (2, 2.2).
        Plan plan = Plan(40, 40, 0.1).fill(10 + 20 * upside_down, 22, 10 + 20 * upside_down, 22);
        plan.origin = {-1.05, -0.05, 0};
        EXPECT_NEAR(factor(plan, MOTES_LASER_NAV2_FIELD_PROB, {1, 2, MOTES_PI / 2}, scan), 0.55,
                    1e-6);
        EXPECT_EQ(factor(plan, MOTES_LASER_FIELD, {1, 2, MOTES_PI / 2}, scan), 1);
    }
}

TEST_P(LaserModels, TheOriginsYawPlacesCellsForScoringAndForDrawing) {
    Plan plan = Plan(4, 4, 0.5).fill(2, 0, 2, 0);
    plan.origin = {1, 2, MOTES_PI / 2};
    EXPECT_NEAR(factor(plan, MOTES_LASER_NAV2_FIELD_PROB, {-0.25, 3.25, 0}, scan_of({1})), 0.55,
                1e-6);

    plan.fill(0, 0, 3, 3).fill(2, 0, 2, 0, MOTES_CELL_FREE);
    const Map map = plan.map();
    const Robot robot(map, Settings(GetParam(), 200));
    Values poses(3 * 200);
    ASSERT_OK(motes_localizer_sample(robot.localizer(), 200, poses.data()));
    for (size_t k = 0; k < poses.size(); k += 3) {
        ASSERT_NEAR(poses[k], 0.75, 0.25);
        ASSERT_NEAR(poses[k + 1], 3.25, 0.25);
    }
}

TEST_P(LaserModels, SkippingDropsTheBeamsThatNoParticleAgreesWith) {
    const Map map = corridor.map();
    Settings settings = Settings(GetParam(), 20).nav2(MOTES_LASER_NAV2_FIELD_PROB);
    settings.localizer.do_beamskip = 1;
    settings.localizer.max_beams = 4;
    const auto weigh = [&](const Values &ranges, double x_variance) {
        Robot robot(map, settings);
        robot.start_at({1.05, 0.55, 0}, {x_variance, 0, 0, 0, 0, 0, 0, 0, 0});
        const motes_scan scan = scan_of(ranges, 0, 1e-4);
        robot.feed(&scan);
        return std::exp(robot.diagnostics().log_evidence);
    };
    EXPECT_NEAR(weigh({3, 0.5, 3, 0.5}, 0), 0.55 * 0.55, 1e-6);
    EXPECT_NEAR(weigh({0.5, 0.5, 0.5, 0.5}, 0), std::pow(0.05, 4), 1e-10); // Too many to drop.
    EXPECT_LT(weigh({3, 0.2, 3, 0.2}, 0.25), 0.55 * 0.55 * 0.06 * 0.06);   // Not converged.
}

Values deviations(motes_motion_model model, double alpha, const Values &step) {
    Settings settings(cpu, 1);
    settings.localizer.motion_model = model;
    std::fill_n(settings.localizer.alpha, 5, alpha);
    double control[MOTES_LASER_CONTROLS];
    motes_laser_control(&settings.localizer, step.data(), false, control);
    return {control[MOTES_STEP_VEER_NOISE], control[MOTES_STEP_TRAVEL_NOISE],
            control[MOTES_STEP_TURN_NOISE]};
}

TEST(Motion, ReversingIsNoNoisierThanGoingForward) {
    for (const double ahead : {1, -1}) {
        EXPECT_THAT(deviations(MOTES_MOTION_DIFFERENTIAL, 0.2, {ahead, 0, 0}),
                    Pointwise(DoubleNear(1e-6), Values(3, 0.447214)));
    }
}

// The particles after one `step` from the pose 0.
Values moved(Settings settings, motes_motion_model model, const Values &alpha, motes_pose step) {
    settings.localizer.motion_model = model;
    std::copy(alpha.begin(), alpha.end(), settings.localizer.alpha);
    const Map map = room().map();
    Robot robot(map, settings);
    robot.start_at({0, 0, 0}, certain);
    robot.feed(nullptr);
    robot.odometry = motes_pose_compose(robot.odometry, step);
    const motes_scan blind = scan_of({});
    robot.feed(&blind);
    return robot.particles();
}

TEST_P(LaserModels, ATinyStepBackwardsGoesBackwards) {
    for (const auto model : {MOTES_MOTION_DIFFERENTIAL, MOTES_MOTION_OMNI}) {
        EXPECT_THAT(moved(Settings(GetParam(), 1), model, Values(5, 0), {-0.005, 0, 0.3}),
                    Pointwise(DoubleNear(1e-7), Values{-0.005, 0, 0.3}));
    }
}

// A sample variance of normal draws has the relative standard error sqrt(2 / n): allow 4 of them.
void expect_variances(const Values &poses, const Values &mean, const Values &variances) {
    const double count = static_cast<double>(poses.size()) / 3;
    for (size_t axis = 0; axis < 3; ++axis) {
        double sum = 0;
        for (size_t k = axis; k < poses.size(); k += 3) sum += std::pow(poses[k] - mean[axis], 2);
        EXPECT_NEAR(sum / count / variances[axis], 1, 4 * std::sqrt(2 / count)) << "axis " << axis;
    }
}

TEST_P(LaserModels, MotionNoiseHasNav2sVariances) {
    const Settings settings(GetParam(), 8000);
    const Values alpha = {1e-3, 2e-4, 3e-4, 4e-3, 5e-4}; // Small, so that veering is nearly linear.
    const double travel = 4, turn = 0.25;                // Squared.
    expect_variances(moved(settings, MOTES_MOTION_DIFFERENTIAL, alpha, {2, 0, 0.5}), {2, 0, 0.5},
                     {alpha[2] * travel + alpha[3] * turn, travel * alpha[1] * travel,
                      alpha[0] * turn + 2 * alpha[1] * travel});
    expect_variances(moved(settings, MOTES_MOTION_OMNI, alpha, {0, 2, 0.5}), {0, 2, 0.5},
                     {alpha[4] * travel + alpha[3] * turn, alpha[2] * travel + alpha[3] * turn,
                      alpha[0] * turn + alpha[1] * travel});
}

} // namespace
