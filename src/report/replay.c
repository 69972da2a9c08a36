#include "report/replay.h"

#include "base/status.h"
#include "localize/planar/scan.h"
#include "report/base64.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LARGEST_FRAME = 2 * MOTES_REPLAY_BEAMS + 3 * MOTES_REPLAY_SAMPLES, /* Words. */
    EVENTFUL_UPDATES = 16, /* How long a start or a recovery stays worth watching. */
    EVENTFUL_RANKS = 3     /* Such updates are kept 2^3 times as densely as others. */
};

static const double finest_cell = 0.02; /* Metres. */

static size_t words_of(const motes_frame *frame) { return 2 * frame->beams + 3 * frame->cells; }

/* Every second update has a rank of 1 or more, every fourth 2 or more, and so on, so that the
 * frames above any rank are evenly spaced. */
static int rank_next_update(motes_replay *replay, bool lost) {
    const uint64_t update = replay->updates++;
    replay->calm_updates = lost ? 0 : replay->calm_updates + 1;
    if (update == 0) return INT_MAX;
    return __builtin_ctzll(update) + (replay->calm_updates < EVENTFUL_UPDATES ? EVENTFUL_RANKS : 0);
}

static void thin(motes_replay *replay) {
    const size_t frame_count = replay->frame_count;
    const uint16_t *words = replay->words;
    ++replay->least_rank;
    replay->frame_count = replay->word_count = 0;
    for (size_t i = 0; i < frame_count; ++i) {
        const motes_frame frame = replay->frames[i];
        if (frame.rank >= replay->least_rank) {
            memmove(replay->words + replay->word_count, words, words_of(&frame) * sizeof *words);
            replay->frames[replay->frame_count++] = frame;
            replay->word_count += words_of(&frame);
        }
        words += words_of(&frame);
    }
}

static void record_beams(motes_frame *frame, const motes_scan *scan, uint16_t *words) {
    const size_t stride = scan->count / (MOTES_REPLAY_BEAMS + 1) + 1;
    for (size_t beam = 0; beam < scan->count && frame->beams < MOTES_REPLAY_BEAMS; beam += stride) {
        double end[2];
        if (!motes_scan_end_point(scan, beam, end)) continue;
        if (!(hypot(end[0], end[1]) * 100 < INT16_MAX)) continue;
        for (int axis = 0; axis < 2; ++axis) *words++ = (uint16_t)lround(end[axis] * 100);
        ++frame->beams;
    }
}

/* Lays a grid of at most 2^16 cells a side over the samples. */
static void place_grid(motes_frame *frame, const double *poses, size_t count) {
    frame->cell_size = finest_cell;
    for (int axis = 0; axis < 2; ++axis) {
        double low = INFINITY;
        double high = -INFINITY;
        for (size_t i = 0; i < count; ++i) {
            low = fmin(low, poses[3 * i + axis]);
            high = fmax(high, poses[3 * i + axis]);
        }
        frame->corner[axis] = low;
        frame->cell_size = fmax(frame->cell_size, (high - low) / UINT16_MAX);
    }
}

static uint32_t cell_along(const motes_frame *frame, const double *pose, int axis) {
    const double cell = round((pose[axis] - frame->corner[axis]) / frame->cell_size);
    return (uint32_t)fmin(fmax(cell, 0), UINT16_MAX);
}

static int compare_cells(const void *first, const void *second) {
    const uint32_t left = *(const uint32_t *)first;
    const uint32_t right = *(const uint32_t *)second;
    return (left > right) - (left < right);
}

static void record_density(motes_replay *replay, motes_frame *frame, size_t samples,
                           uint16_t *words) {
    uint32_t *cells = replay->sampled_cells;
    place_grid(frame, replay->poses, samples);
    for (size_t i = 0; i < samples; ++i) {
        const double *pose = replay->poses + 3 * i;
        cells[i] = cell_along(frame, pose, 1) << 16 | cell_along(frame, pose, 0);
    }
    qsort(cells, samples, sizeof *cells, compare_cells);
    for (size_t first = 0, end = 0; first < samples; first = end, ++frame->cells) {
        while (end < samples && cells[end] == cells[first]) ++end;
        *words++ = (uint16_t)cells[first];
        *words++ = (uint16_t)(cells[first] >> 16);
        *words++ = (uint16_t)(end - first);
    }
}

motes_status motes_replay_add(motes_replay *replay, motes_localizer *localizer,
                              const motes_moment *moment, const motes_scan *scan) {
    motes_frame frame = {*moment, .rank = rank_next_update(replay, moment->estimate.lost)};
    while (replay->frame_count == MOTES_REPLAY_FRAMES ||
           replay->word_count + LARGEST_FRAME > MOTES_REPLAY_WORDS)
        thin(replay);
    if (frame.rank < replay->least_rank) return MOTES_OK;

    const uint64_t particles = moment->estimate.particle_count;
    const size_t samples = particles < MOTES_REPLAY_SAMPLES ? particles : MOTES_REPLAY_SAMPLES;
    MOTES_TRY(motes_localizer_sample(localizer, samples, replay->poses));
    uint16_t *words = replay->words + replay->word_count;
    if (scan) record_beams(&frame, scan, words);
    record_density(replay, &frame, samples, words + 2 * frame.beams);
    replay->frames[replay->frame_count++] = frame;
    replay->word_count += words_of(&frame);
    return MOTES_OK;
}

static void write_frame(const motes_frame *frame, const uint16_t *words, motes_json *json) {
    const motes_localization *estimate = &frame->moment.estimate;
    motes_json_begin_object(json, NULL);
    motes_json_count(json, "step", frame->moment.step);
    motes_json_number(json, "time", frame->moment.time);
    motes_json_count(json, "update", estimate->updates);
    motes_json_count(json, "particles", estimate->particle_count);
    motes_json_boolean(json, "lost", estimate->lost);
    motes_json_numbers(json, "pose", estimate->pose, 3);
    motes_json_numbers(json, "corner", frame->corner, 2);
    motes_json_number(json, "cellSize", frame->cell_size);
    motes_write_base64(json, "beams", words, 2 * frame->beams * sizeof *words);
    motes_write_base64(json, "cells", words + 2 * frame->beams, 3 * frame->cells * sizeof *words);
    motes_json_end_object(json);
}

void motes_replay_write(const motes_replay *replay, motes_json *json) {
    const uint16_t *words = replay->words;
    motes_json_begin_array(json, "frames");
    for (size_t i = 0; i < replay->frame_count; ++i) {
        write_frame(&replay->frames[i], words, json);
        words += words_of(&replay->frames[i]);
    }
    motes_json_end_array(json);
}
