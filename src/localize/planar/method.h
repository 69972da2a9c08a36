/* All that the option `laser_model` decides. Other files ask for a trait, never for the model. */
#ifndef MOTES_LOCALIZE_PLANAR_METHOD_H
#define MOTES_LOCALIZE_PLANAR_METHOD_H

#include <motes/localize.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum motes_sensor {
    MOTES_SENSOR_COSTS,     /* Looks up a cost at the end of each beam. */
    MOTES_SENSOR_DISTANCES, /* Looks up the distance from there to an obstacle. */
    MOTES_SENSOR_RAYS       /* Casts each beam through the map. */
} motes_sensor;

/* How `max_beams` are picked from a scan's readings. */
typedef enum motes_thinning {
    MOTES_THIN_ALONG_SURFACES,
    MOTES_THIN_TO_AT_LEAST, /* By nav2's stride that rounds down, */
    MOTES_THIN_TO_AT_MOST   /* or by the one that rounds up. */
} motes_thinning;

/* What the localizer does, besides filtering, to find the robot and to notice its loss. */
typedef struct motes_tactics {
    /* While lost, an update waits for this many times the usual motion. A search learns from new
     * views, not from more of the same, and each of its updates is dear. */
    double search_stride;
    bool softens_search;     /* A scan counts for less while lost, so that rival poses live on. */
    bool watches_at_rest;    /* Scans that contradict a robot at rest force an update. */
    bool takes_densest_spot; /* It stands in for the mean of a mode that is too wide. */
} motes_tactics;

typedef struct motes_method {
    motes_sensor sensor;
    motes_thinning thinning;
    bool beams_multiply; /* Only then can beams be skipped. */
    const motes_tactics *tactics;
} motes_method;

/* For options that have been checked. */
const motes_method *motes_method_of(const motes_localizer_options *options);

#ifdef __cplusplus
}
#endif
#endif
