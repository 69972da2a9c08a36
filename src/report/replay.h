/* Frames that show the particle density and the scan, at a thinning selection of updates. */
#ifndef MOTES_REPORT_REPLAY_H
#define MOTES_REPORT_REPLAY_H

#include "formats/text/json.h"

#include <motes/localize.h>

enum {
    MOTES_REPLAY_FRAMES = 800,
    MOTES_REPLAY_WORDS = 2000000,
    MOTES_REPLAY_SAMPLES = 8192, /* Particles drawn for a frame. */
    MOTES_REPLAY_BEAMS = 360
};

/* One moment of a run. */
typedef struct motes_moment {
    uint64_t step; /* Scans so far, this one included. */
    double time;   /* Seconds since the first. */
    motes_localization estimate;
} motes_moment;

typedef struct motes_frame {
    motes_moment moment;
    int rank;         /* Thinning drops the lowest first. */
    double corner[2]; /* Of the density's grid, in the map frame. */
    double cell_size; /* Metres. */
    /* Its words are first these beam ends, as signed centimetres in the robot's frame, */
    size_t beams;
    size_t cells; /* then these cells, as a column, a row and a count of samples. */
} motes_frame;

/* Starts as zeros. */
typedef struct motes_replay {
    uint64_t updates;
    uint64_t calm_updates; /* Since the start, or since the robot was last lost. */
    int least_rank;
    size_t frame_count;
    size_t word_count;
    motes_frame frames[MOTES_REPLAY_FRAMES];
    uint16_t words[MOTES_REPLAY_WORDS]; /* Frame after frame. */
    double poses[MOTES_REPLAY_SAMPLES * 3];
    uint32_t sampled_cells[MOTES_REPLAY_SAMPLES];
} motes_replay;

/* Offers the update that `scan` has just caused. Only one that is kept costs any time. */
motes_status motes_replay_add(motes_replay *replay, motes_localizer *localizer,
                              const motes_moment *moment, const motes_scan *scan);
void motes_replay_write(const motes_replay *replay, motes_json *json);

#endif
