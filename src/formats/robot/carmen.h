/* Logs in CARMEN's text format. */
#ifndef MOTES_FORMATS_ROBOT_CARMEN_H
#define MOTES_FORMATS_ROBOT_CARMEN_H

#include "formats/robot/scan_log.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The front laser is number 0 and the rear one 1. */
motes_status motes_carmen_open(const char *path, const motes_warnings *warnings,
                               motes_scan_log **out);

#ifdef __cplusplus
}
#endif
#endif
