// Maps, CARMEN logs and TUM tracks.
#include "formats/files.h"

#include "formats/robot/carmen.h"
#include "formats/robot/tum.h"

#include <png.h>

#include <cmath>

namespace {

using namespace motes_test;
using namespace std::string_literals;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr double DEGREE = M_PI / 180;
using Cells = std::vector<int>;

const char *const MAP = "image: image.pgm\nresolution: 0.5\norigin: [1, 2, 0.25]\nnegate: 0\n"
                        "occupied_thresh: 0.65\nfree_thresh: 0.196\n";

class Map : public Files {
  protected:
    motes_status load_path(const std::string &path) {
        motes_map *map = nullptr;
        const motes_status status = motes_map_load(path.c_str(), &warnings, &map);
        if (status != MOTES_OK) return status;
        motes_map_grid(map, &grid);
        cells.assign(grid.cells, grid.cells + size_t(grid.width) * grid.height);
        motes_map_destroy(map);
        return status;
    }

    motes_status load(const std::string &image, const std::string &yaml = MAP) {
        scratch.write("image.pgm", image);
        return load_path(scratch.write("map.yaml", yaml));
    }

    Cells cells_of(const std::string &image, const std::string &yaml = MAP) {
        EXPECT_OK(load(image, yaml));
        return cells;
    }

    motes_grid grid{sizeof grid, 0, 0, 0, {}, nullptr};
    Cells cells;
};

TEST_F(Map, ModesAndThresholdsAreMapServers) {
    const std::string image = "P2 3 2 255  128 205 206  0 89 90";
    EXPECT_EQ(cells_of(image), (Cells{100, 100, -1, -1, -1, 0}));
    EXPECT_TRUE(grid.width == 3 && grid.resolution == 0.5 && grid.origin[2] == 0.25);
    EXPECT_EQ(cells_of(image, MAP + "mode: scale"s), (Cells{100, 100, 99, 67, 0, 0}));
    EXPECT_EQ(cells_of(image, edited(MAP, "negate: 0", "negate: true")),
              (Cells{0, -1, -1, -1, 100, 100}));
    EXPECT_EQ(warned, "");
    EXPECT_EQ(cells_of(image, edited(MAP, "negate: 0", "negate: 1\nmode: raw")),
              (Cells{0, 89, 90, -1, -1, -1}));
    EXPECT_EQ(cells_of(image, edited(MAP, "0.196", "0.25")), (Cells{100, 100, -1, -1, 0, 0}));
    EXPECT_THAT(warned, HasSubstr("map.yaml:6: free_thresh: at 0.25, grey 205 is free"));
}

TEST_F(Map, ReadsEveryNetpbmKind) {
    for (const std::string &image :
         {"P1\n2 2\n10\n0 0"s, "P2 # note\n2 2 # note\n15\n0 15 15 15"s,
          "P3 2 2 9 0 0 0 9 9 9 9 9 9 9 9 9"s, "P4 2 2\n\x80\x00"s,
          "P5\r\n2 2\r\n255\r\n\n\xFE\xFE\xFE"s, "P5 2 2 65535\n\x00\xFF\xFF\x00\xFF\x00\xFF\x00"s,
          "P6 2 2 255\n\0\0\0"s + repeated("\xFE", 9)}) {
        EXPECT_EQ(cells_of(image), (Cells{0, 0, 100, 0})) << image;
    }
}

// 11 by 9 pixels, black where `is_black`; if there is an alpha channel, pixel 1 is not opaque.
bool is_black(int pixel) { return pixel % 7 < 3; }

std::string make_png(int colour, int depth, int interlace) {
    std::string file;
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(
        png, &file,
        [](png_structp self, png_bytep bytes, size_t size) {
            static_cast<std::string *>(png_get_io_ptr(self))->append(bytes, bytes + size);
        },
        nullptr);
    png_set_IHDR(png, info, 11, 9, depth, colour, interlace, 0, 0);
    const png_color palette[] = {{0, 0, 0}, {255, 255, 255}};
    if (colour == PNG_COLOR_TYPE_PALETTE) png_set_PLTE(png, info, palette, 2);
    png_write_info(png, info);
    png_set_packing(png);
    const int white = colour == PNG_COLOR_TYPE_PALETTE ? 1 : (1 << std::min(depth, 8)) - 1;
    const int channels = png_get_channels(png, info);
    std::vector<png_byte> samples;
    for (int i = 0; i < 11 * 9 * channels; ++i) {
        const bool is_alpha = channels % 2 == 0 && i % channels == channels - 1;
        const bool is_dark = is_alpha ? i / channels == 1 : is_black(i / channels);
        samples.insert(samples.end(), depth == 16 ? 2 : 1, is_dark ? 0 : white);
    }
    png_bytep rows[9];
    for (size_t row = 0; row < 9; ++row) rows[row] = &samples[row * samples.size() / 9];
    png_write_image(png, rows);
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    return file;
}

TEST_F(Map, ReadsEveryPngKind) {
    const std::pair<int, int> kinds[] = {{0, 1}, {0, 2}, {0, 4}, {0, 8}, {0, 16}, {2, 8}, {2, 16},
                                         {3, 1}, {3, 4}, {3, 8}, {4, 8}, {4, 16}, {6, 8}, {6, 16}};
    for (const auto &[colour, depth] : kinds) {
        Cells expected(99);
        for (int i = 0; i < 99; ++i) expected[(8 - i / 11) * 11 + i % 11] = is_black(i) ? 100 : 0;
        if (colour & PNG_COLOR_MASK_ALPHA) expected[8 * 11 + 1] = -1;
        for (const int interlace : {PNG_INTERLACE_NONE, PNG_INTERLACE_ADAM7}) {
            EXPECT_EQ(cells_of(make_png(colour, depth, interlace)), expected)
                << colour << " " << depth;
        }
    }
}

TEST_F(Map, FaultsNameTheirCause) {
    const std::string image = "P1 1 1 0";
    const auto refuses = [&](const std::string &pixels, const std::string &yaml, const char *text) {
        EXPECT_NE(load(pixels, yaml), MOTES_OK);
        EXPECT_THAT(motes_error_message(), HasSubstr(text));
    };
    refuses(image, edited(MAP, "0.5", "0"), "map.yaml:2: resolution: ");
    refuses(image, edited(MAP, ", 0.25", ""), "map.yaml:3: origin: expected 3 numbers, found 2");
    refuses(image, edited(MAP, "0.65", "65"), "map.yaml:5: occupied_thresh: ");
    refuses(image, edited(MAP, "negate: 0", ""), "`negate` is missing");
    refuses(image, edited(MAP, "image.pgm", "other.pgm"), "other.pgm: No such file");
    refuses("P5 2000000000 2000000000 255\n", MAP, "the limit is");
    refuses("P5 30000 30000 255\nabc", MAP, "cut short");
    refuses("P2 1 1 15 16", MAP, "above the image's largest level");
    refuses("GIF89a", MAP, "not a PNG, PGM");
    refuses(make_png(0, 8, 0).substr(0, 50), MAP, "cut short");
    EXPECT_OK(load(image, edited(MAP, "image.pgm", "/another/machine/image.pgm")));
    EXPECT_THAT(warned, HasSubstr("there is no /another/machine/image.pgm"));
}

TEST_F(Map, PublicMapsLoad) {
    SKIP_WITHOUT_DATA();
    const std::tuple<const char *, uint32_t, uint32_t> maps[] = {
        {"izs-carpark-top/map", 2420, 3347},
        {"basement_fixed.map", 1300, 1300},
        {"columbia", 435, 350},
        {"ac109_3", 480, 480},
        {"tb3_sandbox", 384, 384},
        {"depot_speed", 604, 307},
        {"testmap2", 12, 12}};
    for (const auto &[name, width, height] : maps) {
        ASSERT_OK(load_path(data_path("maps/"s + name + ".yaml")));
        EXPECT_TRUE(grid.width == width && grid.height == height) << name;
        EXPECT_GT(std::count(cells.begin(), cells.end(), 0), 0) << name;
    }
    EXPECT_EQ(warned, "");
}

class Carmen : public Files {
  protected:
    motes_status read_path(const std::string &path) {
        motes_scan_log *log = nullptr;
        motes_status status = motes_carmen_open(path.c_str(), &warnings, &log);
        if (status != MOTES_OK) return status;
        records.clear();
        const motes_scan_record *record = nullptr;
        while ((status = log->read(log, &record)) == MOTES_OK && record) records.push_back(*record);
        skipped = log->skipped;
        log->close(log);
        return status;
    }

    motes_status read(const std::string &content) {
        return read_path(scratch.write("log", content));
    }

    std::vector<motes_scan_record> records; // Their ranges are gone.
    uint64_t skipped = 0;
};

std::string flaser(int count, const std::string &poses = "1 2 0 1 2 0", int stamp = 7) {
    return "FLASER " + std::to_string(count) + repeated(" 1.5", count) + " " + poses + " " +
           std::to_string(stamp) + " host 0\n";
}

std::string robotlaser(const std::string &poses, int stamp) {
    return "ROBOTLASER1 0 -1 2 1 30 0.01 1 3 1.5 1.5 1.5 2 9 9 " + poses + " 0 0 0 0 0 " +
           std::to_string(stamp) + " host 0\n";
}

auto near_pose(double x, double y, double yaw) {
    return ElementsAre(DoubleNear(x, 1e-4), DoubleNear(y, 1e-4), DoubleNear(yaw, 1e-4));
}

TEST_F(Carmen, InfersBeamsFromTheirCountOrFromParameters) {
    ASSERT_OK(read(flaser(180) + flaser(181) + flaser(360) + flaser(361) + flaser(401) +
                   "PARAM laser_front_laser_fov 240\nPARAM robot_front_laser_max 5.6 h 0\n" +
                   flaser(481)));
    const double first[] = {-90, -90, -90, -90, -50, -120}, step[] = {1, 1, 0.5, 0.5, 0.25, 0.5};
    ASSERT_EQ(records.size(), 6U);
    for (size_t i = 0; i < 6; ++i) {
        EXPECT_NEAR(records[i].scan.angle_min, first[i] * DEGREE, 1e-12);
        EXPECT_NEAR(records[i].scan.angle_increment, step[i] * DEGREE, 1e-12);
        EXPECT_EQ(records[i].scan.range_max, i < 5 ? 80 : 5.6);
    }
    EXPECT_EQ(warned, "");
    ASSERT_OK(read(flaser(500)));
    EXPECT_THAT(warned, HasSubstr("log:1: the log gives no angles"));
}

TEST_F(Carmen, FindsTheMounts) {
    ASSERT_OK(read("PARAM robot_rearlaser_offset 0.3 h 0\n" +
                   flaser(180, "1 2.2 1.5708 1 2 1.5708") +
                   edited(flaser(180), "FLASER", "RLASER")));
    EXPECT_THAT(records.at(0).scan.mount, near_pose(0.2, 0, 0));
    EXPECT_THAT(records.at(0).odometry, near_pose(1, 2, 1.5708));
    EXPECT_THAT(records.at(1).scan.mount, near_pose(-0.3, 0, M_PI));
    EXPECT_EQ(records.at(1).scan.laser, 1U);

    ASSERT_OK(read("PARAM robot_frontlaser_offset 0.1 h 0\n" + flaser(180) +
                   flaser(180, "2.5 2 0.4 2 2 0")));
    EXPECT_THAT(records.at(0).scan.mount, near_pose(0.1, 0, 0));
    EXPECT_THAT(records.at(1).scan.mount, near_pose(0.1, 0, 0));
    EXPECT_THAT(warned, HasSubstr("log:3: the laser's pose does not move with the robot's"));
}

TEST_F(Carmen, AScanLoggedInTwoKindsComesOnce) {
    const std::string here = "1 2 0 1 2 0", there = "2 2 0 2 2 0";
    ASSERT_OK(read(robotlaser(here, 1) + flaser(3, here, 1) + flaser(3, here, 2) +
                   robotlaser(here, 2) + robotlaser(there, 3) + flaser(3, there, 3)));
    ASSERT_EQ(records.size(), 3U);
    for (size_t i = 0; i < 3; ++i) {
        EXPECT_EQ(records[i].stamp, i + 1);
        EXPECT_TRUE(records[i].scan.angle_min == -1 && records[i].scan.range_max == 30);
    }
}

TEST_F(Carmen, SkipsAndCountsBadRecords) {
    const std::string good = flaser(180);
    ASSERT_OK(read(edited(good, " 1.5", "") + edited(good, " 1.5", " 1 1") +
                   edited(good, "1.5", "x") + edited(good, "1.5", "1,5") +
                   edited(good, "180", "2000000000") + flaser(180, "1 2 0 nan 2 0") +
                   edited(good, " host 0", "")));
    EXPECT_TRUE(records.size() == 1 && records[0].line == 4 && skipped == 6);
    EXPECT_THAT(warned, HasSubstr("log:3: skipped a bad record: \"x\" in its ranges"));
    EXPECT_REFUSED(read("ODOM 0 0 0 0 0 0 1 h 1\n"), MOTES_ERR_FORMAT, "no scans");
}

TEST_F(Carmen, PublicLogsAreReadWhole) {
    SKIP_WITHOUT_DATA();
    const std::pair<const char *, size_t> logs[] = {{"intel/log.clf", 910},
                                                    {"csail/full.clf.bz2", 1988},
                                                    {"samples/csail-gmapping.clf", 28},
                                                    {"samples/killian-robotlaser1.clf", 100},
                                                    {"samples/fr-clinic-robotlaser1.clf", 100}};
    for (const auto &[name, scans] : logs) {
        ASSERT_OK(read_path(data_path("laser/"s + name)));
        EXPECT_EQ(records.size(), scans) << name;
    }
    EXPECT_EQ(warned, "");
    EXPECT_THAT(records.back().scan.mount, near_pose(0.22, 0, 0));
    EXPECT_EQ(records.at(1).scan.angle_min, -1.566433);
}

using Tum = Files;

TEST_F(Tum, ReadsWhatItWritesAndWhatPeopleSave) {
    const double pose[] = {500000.125, -2, -3};
    motes_output *output = nullptr;
    ASSERT_OK(motes_output_open(scratch.path("track").c_str(), nullptr, 0, &output));
    motes_output_text(output, "time x y z qx qy qz qw\n");
    ASSERT_OK(motes_tum_write(output, 976052890.244111, pose));
    motes_output_text(output,
                      "2,1.5,2,0,0,0,1,0\r\n\n3;1,5;2;0;0;0;1;0\n4, 1.5, 2, 0, 0, 0, 1, 0 # end");
    ASSERT_OK(motes_output_close(output, MOTES_OK));

    motes_stamped_pose *poses = nullptr;
    size_t count = 0;
    ASSERT_OK(motes_tum_load(scratch.path("track").c_str(), nullptr, &poses, &count));
    const std::vector<motes_stamped_pose> track(poses, poses + count);
    free(poses);
    ASSERT_EQ(track.size(), 4U);
    EXPECT_EQ(track[0].stamp, 976052890.244111);
    EXPECT_THAT(track[0].pose, near_pose(500000.125, -2, -3));
    for (size_t i = 1; i < 4; ++i) EXPECT_THAT(track[i].pose, near_pose(1.5, 2, M_PI));
    EXPECT_REFUSED(
        motes_tum_load(scratch.write("bad", "#\n1 2 3 4\n").c_str(), nullptr, &poses, &count),
        MOTES_ERR_FORMAT, "bad:2: expected the 8 numbers");
}

} // namespace
