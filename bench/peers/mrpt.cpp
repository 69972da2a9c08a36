// MRPT's Monte Carlo localization, with the fastest settings that do the same work: its Gaussian
// motion model, its likelihood field with the cache filled beforehand, and systematic resampling.
#include "peer.h"

#include "localize/planar/models/laser_inputs.h"

#include <mrpt/maps/COccupancyGridMap2D.h>
#include <mrpt/maps/CSimplePointsMap.h>
#include <mrpt/obs/CActionCollection.h>
#include <mrpt/obs/CActionRobotMovement2D.h>
#include <mrpt/obs/CObservation2DRangeScan.h>
#include <mrpt/obs/CSensoryFrame.h>
#include <mrpt/random.h>
#include <mrpt/slam/CMonteCarloLocalization2D.h>

namespace {

using Grid = mrpt::maps::COccupancyGridMap2D;

Grid::Ptr make_map(const motes_bench_drive &drive) {
    motes_grid grid{};
    grid.struct_size = sizeof grid;
    motes_map_grid(drive.map, &grid);
    auto map = std::make_shared<Grid>(0, grid.width * grid.resolution, 0,
                                      grid.height * grid.resolution, grid.resolution);
    mrpt::maps::CSimplePointsMap every_cell;
    for (uint32_t row = 0; row < grid.height; ++row) {
        for (uint32_t column = 0; column < grid.width; ++column) {
            map->setCell(column, row, grid.cells[row * grid.width + column] == 0 ? 1 : 0);
            every_cell.insertPoint(map->idx2x(column), map->idx2y(row));
        }
    }
    auto &field = map->likelihoodOptions;
    field.likelihoodMethod = Grid::lmLikelihoodField_Thrun;
    field.enableLikelihoodCache = true;
    field.LF_decimation = 1; // By default it would use every fifth beam.
    field.LF_stdHit = drive.options.sigma_hit;
    field.LF_zHit = drive.options.z_hit;
    field.LF_zRandom = drive.options.z_rand;
    field.LF_maxRange = drive.range_max;
    field.LF_maxCorrsDistance = 5 * drive.options.sigma_hit;
    map->computeLikelihoodField_Thrun(&every_cell);
    return map;
}

mrpt::obs::CActionCollection make_odometry(const motes_script &script) {
    const double *control = script.controls, *odometry = script.drive->odometry;
    mrpt::obs::CActionRobotMovement2D::TMotionModelOptions noise;
    noise.gaussianModel = {
        0,
        0,
        0,
        0,
        control[MOTES_STEP_TRAVEL_NOISE],
        std::hypot(control[MOTES_STEP_VEER_NOISE], control[MOTES_STEP_TURN_NOISE])};
    mrpt::obs::CActionRobotMovement2D movement;
    movement.computeFromOdometry({odometry[0], odometry[1], odometry[2]}, noise);
    mrpt::obs::CActionCollection actions;
    actions.insert(movement);
    return actions;
}

mrpt::obs::CSensoryFrame make_scan(const motes_bench_drive &drive, const double *ranges) {
    auto scan = mrpt::obs::CObservation2DRangeScan::Create();
    scan->aperture = -2 * drive.first_bearing;
    scan->rightToLeft = true;
    scan->maxRange = drive.range_max;
    scan->resizeScan(MOTES_BENCH_BEAMS);
    for (size_t k = 0; k < MOTES_BENCH_BEAMS; ++k) {
        scan->setScanRange(k, ranges[k]);
        scan->setScanRangeValidity(k, true);
    }
    mrpt::obs::CSensoryFrame frame;
    frame.insert(scan);
    return frame;
}

class Localization {
  public:
    Localization(const motes_script &script, const motes_options &options)
        : odometry_(make_odometry(script)), particles_(options.particle_count) {
        const motes_bench_drive &drive = *script.drive;
        for (const auto &ranges : drive.ranges) scans_.push_back(make_scan(drive, ranges));
        settings_.resamplingMethod = mrpt::bayes::CParticleFilter::prSystematic;
        settings_.powFactor = drive.power;
        const Grid::Ptr map = make_map(drive);
        particles_.options.metricMap = map;

        auto &random = mrpt::random::getRandomGenerator();
        random.randomize(options.seed);
        if (drive.spread) {
            particles_.resetUniformFreeSpace(map.get());
            return;
        }
        for (auto &particle : particles_.m_particles) {
            for (int k = 0; k < 3; ++k)
                particle.d[k] = random.drawGaussian1D(drive.poses[0][k], drive.start_deviation);
        }
    }

    // What CParticleFilter::executeOn() does, less its test of whether to resample.
    void step(uint64_t number, double *estimate) {
        particles_.prediction_and_update(&odometry_, &scans_[number % scans_.size()], settings_);
        particles_.normalizeWeights();
        const auto [covariance, mean] = particles_.getCovarianceAndMean();
        // Without the count, MRPT 2.5 would leave the old weights on the new particles.
        particles_.performResampling(settings_, particles_.size());
        for (int k = 0; k < 3; ++k) estimate[k] = mean[k];
        for (int k = 0; k < 9; ++k) estimate[3 + k] = covariance(k / 3, k % 3);
    }

  private:
    mrpt::obs::CActionCollection odometry_;
    std::vector<mrpt::obs::CSensoryFrame> scans_;
    mrpt::bayes::CParticleFilter::TParticleFilterOptions settings_;
    mrpt::slam::CMonteCarloLocalization2D particles_;
};

} // namespace

extern const motes_contender mrpt_laser = make_peer<Localization>("MRPT", "laser|laser-converged");
