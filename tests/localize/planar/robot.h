// Small maps, and a localizer with a simulated robot to feed it.
#ifndef MOTES_TESTS_LOCALIZE_PLANAR_ROBOT_H
#define MOTES_TESTS_LOCALIZE_PLANAR_ROBOT_H

#include "localize/planar/map.h"
#include "support/filters.h"

namespace motes_test {

using Map = std::unique_ptr<motes_map, decltype(&motes_map_destroy)>;

struct Plan {
    uint32_t width, height;
    double resolution;
    motes_pose origin = {0, 0, 0};
    std::vector<int8_t> cells;

    Plan(uint32_t columns, uint32_t rows, double cell_size, int8_t value = MOTES_CELL_FREE);
    // Sets columns and rows from the first to the last, both included.
    Plan &fill(uint32_t left, uint32_t bottom, uint32_t right, uint32_t top,
               int8_t value = MOTES_CELL_OCCUPIED);
    motes_grid grid() const;
    Map map() const;
};

// A room of 10 by 8 m without symmetry.
Plan room();

// Readings at even steps from `angle_min`, by a laser at the robot's centre that sees 0.1 to 10 m.
motes_scan scan_of(const Values &ranges, double angle_min = 0, double angle_increment = 0.01);

struct Settings {
    motes_localizer_options localizer;
    motes_options filter;

    Settings(const Backend &backend, uint64_t particle_count, uint64_t least = 0);
    // With the sensor settings that nav2 has by default, and no recovery.
    Settings &nav2(motes_laser_model model);
};

class Robot {
  public:
    Robot(const Map &map, const Settings &settings);

    motes_localizer *localizer() const { return localizer_.get(); }
    motes_filter *filter() const { return motes_localizer_filter(localizer()); }
    motes_localization estimate() const;
    motes_diagnostics diagnostics() const;
    uint64_t hash() const;
    Values particles() const; // In the map's own frame.
    void start_at(const Values &pose, const Values &covariance = {});
    void feed(const motes_scan *scan);

    // Moves the true pose and the odometry alike, and feeds the view from there.
    void drive(motes_pose step, int times = 1);
    void look(uint32_t laser = 0, motes_pose mount = {0, 0, 0});
    double error() const; // Metres.

    const motes_map *world;
    motes_pose truth = {5, 2, 0}; // In the world's own frame.
    motes_pose odometry = {100, -50, 1};

  private:
    std::unique_ptr<motes_localizer, decltype(&motes_localizer_destroy)> localizer_;
};

constexpr motes_pose round_the_room = {0.3, 0, 0.2}; // From where a Robot starts.

} // namespace motes_test

#endif
