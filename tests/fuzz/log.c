/* CARMEN logs and TUM tracks, and under them decompression, encodings and numbers. */
#include "support.h"

#include "formats/robot/carmen.h"
#include "formats/robot/tum.h"

#include <math.h>
#include <stdlib.h>

static void check_record(const motes_scan_record *record) {
    const motes_scan *scan = &record->scan;
    FUZZ_REQUIRE(scan->count > 0 && scan->laser < 2 && scan->range_max > 0);
    FUZZ_REQUIRE(isfinite(record->stamp) && isfinite(scan->angle_min + scan->angle_increment));
    for (int i = 0; i < 3; ++i) FUZZ_REQUIRE(isfinite(record->odometry[i] + scan->mount[i]));
    const volatile double last = scan->ranges[scan->count - 1];
    (void)last;
}

static void read_as_carmen(const char *path) {
    motes_scan_log *log = NULL;
    if (!fuzz_succeeded(motes_carmen_open(path, &fuzz_warnings, &log))) return;
    const motes_scan_record *record = NULL;
    while (fuzz_succeeded(log->read(log, &record)) && record) check_record(record);
    log->close(log);
}

static void read_as_tum(const char *path) {
    motes_stamped_pose *poses = NULL;
    size_t count = 0;
    if (!fuzz_succeeded(motes_tum_load(path, &fuzz_warnings, &poses, &count))) return;
    for (size_t i = 0; i < count; ++i) FUZZ_REQUIRE(fabs(poses[i].pose[2]) <= M_PI);
    free(poses);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = fuzz_write("log", data, size);
    read_as_carmen(path);
    read_as_tum(path);
    return 0;
}
