// Maps that cannot tell a robot where it is.
#include "formats/files.h"

#include <cmath>
#include <functional>

namespace {

using namespace motes_test;
using ::testing::HasSubstr;

constexpr int side = 200; // Cells of 5 cm.
using Painter = std::function<int(int column, int row)>;

// A square in the middle of the map, which reaches `half` cells each way, with a wall of one cell.
Painter room(int half, int inside, int wall, int outside) {
    return [=](int column, int row) {
        const int reach = std::max(std::abs(column - side / 2), std::abs(row - side / 2));
        return reach < half ? inside : reach == half ? wall : outside;
    };
}

template <class Cells>
Cells painted(const Painter &paint) {
    Cells cells;
    cells.reserve(size_t{side} * side);
    for (int i = 0; i < side * side; ++i)
        cells.push_back(static_cast<typename Cells::value_type>(paint(i % side, i / side)));
    return cells;
}

class MapFlaws : public Files {
  protected:
    std::string warning_of(const Painter &greys, const std::string &settings = "negate: 0") {
        scratch.write("map.pgm", "P5 200 200 255\n" + painted<std::string>(greys));
        const std::string path = scratch.write(
            "map.yaml",
            "{image: map.pgm, resolution: 0.05, origin: [0, 0, 0], occupied_thresh: 0.65, "
            "free_thresh: 0.196, " +
                settings + "}");
        motes_map *map = nullptr;
        warned.clear();
        EXPECT_OK(motes_map_load(path.c_str(), &warnings, &map));
        motes_map_destroy(map);
        return warned;
    }

    // Whether a robot that is told that it is in the middle, and sees nothing, is ever trusted.
    static bool is_trusted(const Painter &paint) {
        const auto cells = painted<std::vector<int8_t>>(paint);
        const motes_grid grid{sizeof grid, side, side, 0.05, {0, 0, 0}, cells.data()};
        motes_map *map = nullptr;
        motes_localizer *localizer = nullptr;
        EXPECT_OK(motes_map_create(&grid, &map));
        EXPECT_OK(motes_localizer_create(map, nullptr, nullptr, &localizer));
        const double pose[] = {5, 5, 0}, covariance[9] = {}, range = INFINITY;
        const motes_scan scan{sizeof scan, 0, 0, 1, &range, 0, 0.01, 0.1, 10, {}};
        EXPECT_OK(motes_localizer_reset(localizer, pose, covariance));
        bool trusted = false;
        for (int i = 0; i < 3; ++i) {
            motes_localization now{};
            now.struct_size = sizeof now;
            EXPECT_OK(motes_localizer_estimate(localizer, &now));
            trusted |= now.lost == 0;
            EXPECT_OK(motes_localizer_feed(localizer, pose, &scan));
        }
        motes_localizer_destroy(localizer);
        motes_map_destroy(map);
        return trusted;
    }
};

TEST_F(MapFlaws, AFileGetsAWarningThatSaysWhy) {
    EXPECT_EQ(warning_of(room(80, 254, 0, 205)), "");
    EXPECT_THAT(
        warning_of(room(80, 254, 100, 205)),
        HasSubstr("map.yaml: the map has no obstacle, so no pose on it is trusted: the image "
                  "has grey 100 to 254; with mode trinary, negate 0, occupied_thresh 0.65 "
                  "and free_thresh 0.196, grey 0 to 89 is occupied and grey 206 to 255 is free"));
    EXPECT_THAT(warning_of(room(80, 254, 0, 205), "negate: 0, mode: raw"),
                HasSubstr("grey 100 is occupied and grey 0 is free"));
    EXPECT_THAT(warning_of(room(80, 200, 0, 205)), HasSubstr("has no free cell"));
    EXPECT_THAT(warning_of(room(80, 254, 0, 205), "negate: 1"), HasSubstr("nearly all of the map"));
    EXPECT_THAT(warning_of(room(20, 254, 0, 0)), HasSubstr("most of the map is occupied"));
}

TEST_F(MapFlaws, NoPoseOnThemIsTrusted) {
    EXPECT_TRUE(is_trusted(room(80, 0, 100, -1)));
    EXPECT_TRUE(is_trusted(room(20, 0, 100, 100)));
    EXPECT_FALSE(is_trusted(room(80, 0, 99, -1)));
    EXPECT_FALSE(is_trusted(room(80, 100, 0, 100)));
    EXPECT_FALSE(is_trusted(room(9, 0, 100, 100)));
}

} // namespace
