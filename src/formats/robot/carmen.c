/* CARMEN logs. The lines that carry scans are
 *   FLASER, RLASER  n ranges... laser_pose robot_pose ipc_stamp host logger_stamp
 *   ROBOTLASER1, 2  type start fov step range accuracy mode n ranges... m remissions... laser_pose
 *                   robot_pose 4-or-5-motion-values ipc_stamp host logger_stamp */
#include "formats/robot/carmen.h"

#include "base/memory.h"
#include "base/status.h"
#include "formats/robot/carmen_laser.h"
#include "formats/text/number.h"
#include "formats/text/storage.h"
#include "formats/text/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FRONT, REAR, LASERS };
enum { READING_LIMIT = 100000, WARNING_LIMIT = 20, LONGEST_ENDING = 8 };

typedef struct message_kind {
    const char *name;
    uint32_t laser;
    bool states_angles;
} message_kind;

static const message_kind scan_kinds[] = {{"FLASER", FRONT, false},
                                          {"RLASER", REAR, false},
                                          {"ROBOTLASER0", FRONT, true},
                                          {"ROBOTLASER1", FRONT, true},
                                          {"ROBOTLASER2", REAR, true}};

typedef struct carmen_log {
    motes_scan_log base;
    motes_text *text;
    motes_warnings warnings;
    motes_carmen_laser lasers[LASERS];
    motes_scan_record record;
    double *ranges;
    size_t range_capacity;
    uint64_t scans;
    bool warned_of_angles;
} carmen_log;

/* ---- Fields. A fault is MOTES_ERR_FORMAT, with a message that lacks the place. --------------- */

#define BAD_RECORD(...) (motes_fail(MOTES_ERR_FORMAT, __VA_ARGS__), MOTES_ERR_FORMAT)

static motes_status read_numbers(char **cursor, const char *part, size_t count, double *values) {
    for (size_t i = 0; i < count; ++i) {
        const char *word = motes_next_word(cursor);
        if (!word) return BAD_RECORD("the line ends within its %s", part);
        if (!motes_parse_printed_number(word, &values[i])) {
            return BAD_RECORD("\"%.40s\" in its %s is not a number", word, part);
        }
    }
    return MOTES_OK;
}

static motes_status read_finite(char **cursor, const char *part, size_t count, double *values) {
    MOTES_TRY(read_numbers(cursor, part, count, values));
    for (size_t i = 0; i < count; ++i) {
        if (!(fabs(values[i]) < 1e12)) return BAD_RECORD("its %s holds %g", part, values[i]);
    }
    return MOTES_OK;
}

static motes_status read_count(char **cursor, uint64_t least, uint32_t *count) {
    const char *word = motes_next_word(cursor);
    uint64_t number = 0;
    if (!word) return BAD_RECORD("the line ends before a count of readings");
    if (!motes_parse_count(word, &number) || number < least || number > READING_LIMIT) {
        return BAD_RECORD("\"%.40s\" is not a count of readings from %" PRIu64
                          " to the limit of %d",
                          word, least, READING_LIMIT);
    }
    *count = (uint32_t)number;
    return MOTES_OK;
}

static motes_status read_ranges(carmen_log *log, char **cursor, motes_scan *scan) {
    MOTES_TRY(read_count(cursor, 1, &scan->count));
    double *ranges =
        motes_grow(log->ranges, &log->range_capacity, scan->count, sizeof *ranges, "a scan");
    if (!ranges) return MOTES_ERR_MEMORY;
    scan->ranges = log->ranges = ranges;
    return read_numbers(cursor, "ranges", scan->count, ranges);
}

static motes_status skip_remissions(char **cursor) {
    uint32_t count = 0;
    MOTES_TRY(read_count(cursor, 0, &count));
    for (double unused = 0; count > 0; --count) {
        MOTES_TRY(read_numbers(cursor, "remissions", 1, &unused));
    }
    return MOTES_OK;
}

/* The place of the host's name proves that no field before it was lost or added. */
static motes_status read_stamp(char **cursor, bool has_motion, double *stamp) {
    const char *words[LONGEST_ENDING + 1];
    size_t count = 0;
    while (count <= LONGEST_ENDING && (words[count] = motes_next_word(cursor))) ++count;
    const size_t longest = has_motion ? LONGEST_ENDING : 3;
    size_t host = 0;
    for (double unused = 0; host < count && motes_parse_printed_number(words[host], &unused);)
        ++host;
    if (host == count && count == longest) host = longest - 2; /* A host named by a number. */
    const bool is_in_place = host == longest - 2 || (has_motion && host == longest - 3);
    if (!is_in_place || host >= count || count > host + 2) {
        return BAD_RECORD("it is cut short, or its count of readings is wrong");
    }
    motes_parse_printed_number(words[host - 1], stamp);
    return isfinite(*stamp) ? MOTES_OK : BAD_RECORD("its stamp is not finite");
}

/* ---- Lines ---------------------------------------------------------------------------------- */

static void infer_beams(carmen_log *log, const motes_carmen_laser *laser) {
    if (motes_carmen_infer_beams(laser, &log->record.scan) || log->warned_of_angles) return;
    log->warned_of_angles = true;
    motes_warn(&log->warnings,
               "%s:%" PRIu64 ": the log gives no angles, so its %" PRIu32
               " beams are taken to span "
               "180 degrees; a line `PARAM laser_%s_laser_fov DEGREES` above them sets that",
               log->base.name, log->record.line, log->record.scan.count,
               laser->is_rear ? "rear" : "front");
}

static void place_laser(carmen_log *log, motes_carmen_laser *laser, const double *laser_pose) {
    const bool had_diverged = laser->poses_diverge;
    motes_carmen_place_laser(laser, laser_pose, &log->record);
    if (had_diverged || !laser->poses_diverge) return;
    motes_warn(&log->warnings,
               "%s:%" PRIu64 ": the laser's pose does not move with the robot's, so from here on "
               "the PARAM lines alone say where it is mounted",
               log->base.name, log->record.line);
}

static motes_status read_scan(carmen_log *log, const message_kind *kind, char *cursor,
                              bool *is_new) {
    enum { TYPE, START, FIELD_OF_VIEW, STEP, RANGE, ACCURACY, MODE, SETTINGS };
    motes_scan_record *record = &log->record;
    motes_scan *scan = &record->scan;
    *record = (motes_scan_record){.scan = {.struct_size = sizeof *scan, .laser = kind->laser},
                                  .line = motes_text_line_number(log->text)};
    double settings[SETTINGS] = {0}, laser_pose[3];
    if (kind->states_angles) MOTES_TRY(read_finite(&cursor, "settings", SETTINGS, settings));
    MOTES_TRY(read_ranges(log, &cursor, scan));
    if (kind->states_angles) MOTES_TRY(skip_remissions(&cursor));
    MOTES_TRY(read_finite(&cursor, "laser pose", 3, laser_pose));
    MOTES_TRY(read_finite(&cursor, "robot pose", 3, record->odometry));
    MOTES_TRY(read_stamp(&cursor, kind->states_angles, &record->stamp));

    motes_carmen_laser *laser = &log->lasers[kind->laser];
    if (kind->states_angles) {
        scan->angle_min = settings[START];
        scan->angle_increment = settings[STEP];
        scan->range_max = settings[RANGE];
        motes_carmen_note_beams(laser, scan, settings[FIELD_OF_VIEW]);
    }
    *is_new = !motes_carmen_is_repeat(laser, record, kind->states_angles);
    if (*is_new && !kind->states_angles) infer_beams(log, laser);
    if (*is_new) place_laser(log, laser, laser_pose);
    return MOTES_OK;
}

static void read_parameter(carmen_log *log, char *cursor) {
    const char *name = motes_next_word(&cursor);
    double value = 0;
    if (!name || read_finite(&cursor, "value", 1, &value) != MOTES_OK) return;
    for (int i = 0; i < LASERS; ++i) motes_carmen_set_parameter(&log->lasers[i], name, value);
}

static motes_status read_message(carmen_log *log, char *cursor, bool *is_new) {
    const char *name = motes_next_word(&cursor);
    if (!name) return MOTES_OK;
    if (strchr("0123456789-.", name[0])) return BAD_RECORD("it has no message name");
    for (size_t i = 0; i < MOTES_COUNT_OF(scan_kinds); ++i) {
        if (motes_same_name(name, scan_kinds[i].name)) {
            return read_scan(log, &scan_kinds[i], cursor, is_new);
        }
    }
    if (motes_same_name(name, "PARAM")) read_parameter(log, cursor);
    return MOTES_OK;
}

static void skip_record(carmen_log *log) {
    if (++log->base.skipped > WARNING_LIMIT) return;
    motes_warn(&log->warnings, "%s:%" PRIu64 ": skipped a bad record: %s%s", log->base.name,
               motes_text_line_number(log->text), motes_error_message(),
               log->base.skipped == WARNING_LIMIT ? "; any more are only counted" : "");
}

static motes_status read_record(motes_scan_log *base, const motes_scan_record **record) {
    carmen_log *log = (carmen_log *)base;
    *record = NULL;
    for (bool is_new = false; !is_new;) {
        char *line = NULL;
        motes_status status = motes_text_read_line(log->text, &line);
        if (status != MOTES_OK) {
            if (log->scans == 0 || !motes_text_is_cut_short(log->text)) return status;
            motes_warn(&log->warnings, "%s", motes_error_message()); /* The logger was killed. */
        }
        if (!line && log->scans > 0) return MOTES_OK;
        if (!line) {
            return motes_fail_at(base->name, 0,
                                 "no scans: a CARMEN log needs sound FLASER, RLASER, "
                                 "ROBOTLASER1 or ROBOTLASER2 lines");
        }
        status = read_message(log, line, &is_new);
        if (status != MOTES_ERR_FORMAT) MOTES_TRY(status);
        if (status == MOTES_ERR_FORMAT) skip_record(log);
    }
    ++log->scans;
    base->progress = motes_text_progress(log->text);
    *record = &log->record;
    return MOTES_OK;
}

static void close_log(motes_scan_log *base) {
    carmen_log *log = (carmen_log *)base;
    motes_text_close(log->text);
    free(log->ranges);
    free(log);
}

motes_status motes_carmen_open(const char *path, const motes_warnings *warnings,
                               motes_scan_log **out) {
    *out = NULL;
    carmen_log *log = motes_allocate(1, sizeof *log, "a log reader");
    if (!log) return MOTES_ERR_MEMORY;
    const motes_status status = motes_text_open(path, warnings, &log->text);
    if (status != MOTES_OK) {
        free(log);
        return status;
    }
    if (warnings) log->warnings = *warnings;
    log->lasers[REAR].is_rear = true;
    log->base = (motes_scan_log){read_record, close_log, motes_text_name(log->text), -1, 0};
    *out = &log->base;
    return MOTES_OK;
}
