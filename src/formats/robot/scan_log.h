/* A recording of laser scans with odometry, read one scan at a time. */
#ifndef MOTES_FORMATS_ROBOT_SCAN_LOG_H
#define MOTES_FORMATS_ROBOT_SCAN_LOG_H

#include <motes/io.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_scan_record {
    double stamp;       /* Seconds. */
    double odometry[3]; /* The robot's pose at the scan. */
    motes_scan scan;
    uint64_t line; /* Where it stands in a text file, or its number among a bag's scans. */
} motes_scan_record;

/* A source makes this the first member of its own struct. */
typedef struct motes_scan_log motes_scan_log;
struct motes_scan_log {
    /* The next record, which lasts until the next call; NULL after the last. A log that has no
     * scan at all is an error. */
    motes_status (*read)(motes_scan_log *log, const motes_scan_record **record);
    void (*close)(motes_scan_log *log);

    /* Kept up to date by `read`. */
    const char *name; /* For messages. */
    double progress;  /* 0 to 1; negative if unknown. */
    uint64_t skipped; /* Bad records, passed over with a warning. */
};

#ifdef __cplusplus
}
#endif
#endif
