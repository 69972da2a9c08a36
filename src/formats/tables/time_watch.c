#include "formats/tables/time_watch.h"

#include <inttypes.h>
#include <stdio.h>

enum { SEARCHED_ROWS = 16, NAMES_SIZE = 512 };

typedef struct motes_watched_scale watched_scale;
typedef struct motes_styled_pace styled_pace;

typedef struct finding {
    motes_time_verdict verdict;
    uint64_t line;
} finding;

/* The latest fault in a style that can read `text`. It stands if no style without one is left. */
static finding find_fault(const watched_scale *scale, const char *text) {
    finding latest = {MOTES_TIME_EVEN, 0};
    for (motes_time_style style = 0; style < MOTES_TIME_STYLES; ++style) {
        const styled_pace *tried = &scale->styles[style];
        motes_date time;
        if (tried->fault_line > latest.line && motes_read_time(text, style, &time))
            latest = (finding){tried->fault, tried->fault_line};
    }
    return latest;
}

static finding add_time(watched_scale *scale, const char *text, const motes_time_place *place,
                        uint64_t line) {
    unsigned unable = 0;
    finding found = {MOTES_TIME_EVEN, 0};
    for (motes_time_style style = 0; style < MOTES_TIME_STYLES; ++style) {
        styled_pace *tried = &scale->styles[style];
        motes_date time;
        if (scale->dropped_styles >> style & 1) continue;
        if (!motes_read_time(text, style, &time)) {
            unable |= 1U << style;
            continue;
        }
        const motes_time_verdict verdict = motes_pace_add(&tried->pace, time, place);
        if (verdict == MOTES_TIME_EVEN || verdict == MOTES_TIME_REPEATS) {
            found = (finding){verdict, line};
        } else {
            *tried = (styled_pace){.fault = verdict, .fault_line = line};
            scale->dropped_styles |= 1U << style;
        }
    }
    if (found.line == 0) return find_fault(scale, text); /* There is none in a missing time. */
    scale->dropped_styles |= unable;
    return found;
}

static void warn(const motes_csv *csv, const motes_time_scale *scale, finding found) {
    static const char *const faults[] = {
        [MOTES_TIME_REPEATS] = "this time is the same as the one before",
        [MOTES_TIME_FALLS] = "this time is earlier than the one before",
        [MOTES_TIME_UNEVEN] = "the gap before this time differs from the earlier gaps"};
    char names[NAMES_SIZE];
    for (size_t i = 0, length = 0; i < scale->count; ++i) {
        length += (size_t)snprintf(names + length, sizeof names - length, "%s%s", i > 0 ? ", " : "",
                                   motes_header_label(&csv->header, scale->pieces[i].column).text);
    }
    motes_warn(&csv->warnings,
               "%s:%" PRIu64
               ": %s: %s, but the rows are filtered as even steps, in the file's order",
               csv->header.file, found.line, names, faults[found.verdict]);
}

void motes_watch_times(motes_time_watch *watch, const motes_csv *csv, const bool *taken,
                       const double *controls, size_t control_count) {
    if (watch->has_ended) return;
    motes_time_columns *columns = &watch->columns;
    if (columns->count == 0) motes_find_time_columns(&csv->header.names, &csv->row, taken, columns);
    watch->has_ended = ++watch->rows == SEARCHED_ROWS && columns->count == 0;

    /* Only the coarsest scale that has moved is judged, since finer ones may start again. */
    bool has_moved = false;
    for (size_t i = 0; i < columns->count && !watch->has_ended; ++i) {
        const motes_time_scale *scale = &columns->scales[i];
        const motes_time_place place = {watch->rows, scale->periods, controls, control_count};
        for (size_t style = 0; has_moved && style < MOTES_TIME_STYLES; ++style)
            watch->scales[i].styles[style].pace.has_previous = false;
        char text[MOTES_TIME_TEXT_SIZE];
        const finding found =
            add_time(&watch->scales[i], motes_time_text(scale, &csv->row, text), &place, csv->line);
        has_moved |= found.verdict == MOTES_TIME_EVEN;
        const bool is_finest = i + 1 == columns->count;
        if (found.verdict == MOTES_TIME_EVEN || (found.verdict == MOTES_TIME_REPEATS && !is_finest))
            continue;
        warn(csv, scale, found);
        watch->has_ended = true;
    }
}
