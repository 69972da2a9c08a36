#include "localize/planar/robot.h"

namespace motes_test {

Plan::Plan(uint32_t columns, uint32_t rows, double cell_size, int8_t value)
    : width(columns), height(rows), resolution(cell_size), cells(size_t{columns} * rows, value) {}

Plan &Plan::fill(uint32_t left, uint32_t bottom, uint32_t right, uint32_t top, int8_t value) {
    for (uint32_t row = bottom; row <= top; ++row)
        for (uint32_t column = left; column <= right; ++column) cells[row * width + column] = value;
    return *this;
}

motes_grid Plan::grid() const {
    return {sizeof(motes_grid), width, height, resolution, {origin.x, origin.y, origin.yaw},
            cells.data()};
}

Map Plan::map() const {
    const motes_grid content = grid();
    motes_map *made = nullptr;
    check(motes_map_create(&content, &made));
    return {made, motes_map_destroy};
}

Plan room() {
    return Plan(200, 160, 0.05, MOTES_CELL_OCCUPIED)
        .fill(1, 1, 198, 158, MOTES_CELL_FREE)
        .fill(0, 110, 55, 159)
        .fill(150, 0, 151, 60)
        .fill(160, 120, 175, 130)
        .fill(30, 30, 36, 50)
        .fill(96, 66, 104, 72);
}

motes_scan scan_of(const Values &ranges, double angle_min, double angle_increment) {
    motes_scan scan = {};
    scan.struct_size = sizeof scan;
    scan.count = ranges.size();
    scan.ranges = ranges.data();
    scan.angle_min = angle_min;
    scan.angle_increment = angle_increment;
    scan.range_min = 0.1;
    scan.range_max = 10;
    return scan;
}

Settings::Settings(const Backend &backend, uint64_t particle_count, uint64_t least) {
    check(motes_localizer_defaults(&localizer, sizeof localizer, &filter, sizeof filter));
    filter.backend = backend.backend;
    filter.cpu_level = backend.level;
    filter.threads = backend.threads;
    filter.particle_count = particle_count;
    filter.min_particle_count = least;
    localizer.max_beams = 30;
}

Settings &Settings::nav2(motes_laser_model model) {
    localizer.laser_model = model;
    localizer.max_beams = 60;
    localizer.z_hit = localizer.z_rand = 0.5;
    localizer.sigma_hit = 0.2;
    localizer.laser_likelihood_max_dist = 2;
    localizer.recovery = MOTES_RECOVERY_NONE;
    return *this;
}

Robot::Robot(const Map &map, const Settings &settings)
    : world(map.get()), localizer_(nullptr, motes_localizer_destroy) {
    motes_localizer *made = nullptr;
    check(motes_localizer_create(world, &settings.localizer, &settings.filter, &made));
    localizer_.reset(made);
}

motes_localization Robot::estimate() const {
    motes_localization now = {};
    now.struct_size = sizeof now;
    check(motes_localizer_estimate(localizer(), &now));
    return now;
}

motes_diagnostics Robot::diagnostics() const {
    motes_diagnostics facts = {};
    facts.struct_size = sizeof facts;
    check(motes_filter_diagnostics(filter(), &facts));
    return facts;
}

uint64_t Robot::hash() const {
    uint64_t value = 0;
    check(motes_filter_hash(filter(), &value));
    return value;
}

Values Robot::particles() const {
    Values poses(3 * diagnostics().particle_count);
    check(motes_filter_get_particles(filter(), 0, poses.size() / 3, poses.data(), nullptr));
    return poses;
}

void Robot::start_at(const Values &pose, const Values &covariance) {
    check(motes_localizer_reset(localizer(), pose.data(),
                                covariance.empty() ? nullptr : covariance.data()));
}

void Robot::feed(const motes_scan *scan) {
    const double values[] = {odometry.x, odometry.y, odometry.yaw};
    check(motes_localizer_feed(localizer(), values, scan));
}

void Robot::drive(motes_pose step, int times) {
    for (int count = 0; count < times; ++count) {
        truth = motes_pose_compose(truth, step);
        odometry = motes_pose_compose(odometry, step);
        look();
    }
}

void Robot::look(uint32_t laser, motes_pose mount) {
    Values ranges(90);
    motes_scan scan = scan_of(ranges, -2.25, 0.05);
    scan.laser = laser;
    motes_pose_write(mount, scan.mount);
    const motes_pose eye = motes_pose_compose(truth, mount);
    for (size_t k = 0; k < ranges.size(); ++k) {
        const double bearing = scan.angle_min + static_cast<double>(k) * scan.angle_increment;
        ranges[k] = motes_map_trace(world, {eye.x, eye.y, eye.yaw + bearing}, 0, scan.range_max);
    }
    feed(&scan);
}

double Robot::error() const {
    const motes_pose placed = motes_pose_compose(motes_pose_read(world->grid.origin), truth);
    const motes_localization now = estimate();
    return std::hypot(now.pose[0] - placed.x, now.pose[1] - placed.y);
}

} // namespace motes_test
