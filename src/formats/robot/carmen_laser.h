/* What a CARMEN log leaves unsaid about a laser: its beams, its reach and where it is mounted. */
#ifndef MOTES_FORMATS_ROBOT_CARMEN_LASER_H
#define MOTES_FORMATS_ROBOT_CARMEN_LASER_H

#include "formats/robot/scan_log.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_CARMEN_RECENT = 8 };

typedef struct motes_carmen_laser {
    bool is_rear;
    /* From PARAM lines; 0 where there was none. */
    double field_of_view; /* Radians. */
    double range_max;
    double offset[3];
    bool has_angular_offset;

    motes_scan stated;  /* The latest scan that came with its own angles. */
    bool has_mount;     /* `mount` is from the first pair of poses. */
    bool poses_diverge; /* Later pairs have shown that it is no mount. */
    double mount[3];

    /* Scans that the log may yet repeat as the other kind of message. */
    struct motes_carmen_sighting {
        bool is_pending, states_angles;
        double stamp, odometry[3];
    } recent[MOTES_CARMEN_RECENT];
    size_t sightings;
} motes_carmen_laser;

/* Takes a PARAM line if it is about this laser. */
void motes_carmen_set_parameter(motes_carmen_laser *laser, const char *name, double value);

/* Completes a scan that came with its angles and limit, and remembers them. */
void motes_carmen_note_beams(motes_carmen_laser *laser, motes_scan *scan, double field_of_view);
/* Gives angles and a limit to a scan that came with none. False if the angles are a mere guess. */
bool motes_carmen_infer_beams(const motes_carmen_laser *laser, motes_scan *scan);

/* Sets the record's mount, given the pose that its line gives the laser. */
void motes_carmen_place_laser(motes_carmen_laser *laser, const double *laser_pose,
                              motes_scan_record *record);

/* Whether the record was already seen as the other kind of message. */
bool motes_carmen_is_repeat(motes_carmen_laser *laser, const motes_scan_record *record,
                            bool states_angles);

#ifdef __cplusplus
}
#endif
#endif
