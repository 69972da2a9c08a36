/* A table of values over time that stays small: when it fills, neighbouring rows merge. */
#ifndef MOTES_REPORT_TRACE_H
#define MOTES_REPORT_TRACE_H

#include "formats/text/json.h"

enum { MOTES_TRACE_SPANS = 1 << 17, MOTES_TRACE_ROWS = 4096 };

/* The last value of some steps, and their extremes, so that no spike is lost. NaN if none. */
typedef struct motes_span {
    double value;
    double low;
    double high;
} motes_span;

typedef struct motes_trace {
    size_t columns;
    size_t capacity; /* Rows; even. */
    size_t rows;
    uint64_t stride; /* Steps in a row. */
    uint64_t steps;
    motes_span spans[MOTES_TRACE_SPANS]; /* Column by column. */
} motes_trace;

/* `trace` starts as zeros. */
void motes_trace_start(motes_trace *trace, size_t columns);
void motes_trace_next_step(motes_trace *trace);

/* Both add to the latest step, and ignore values that are not finite. */
void motes_trace_value(motes_trace *trace, size_t column, double value);
void motes_trace_band(motes_trace *trace, size_t column, double value, double half_width);

/* Its `rows` spans. */
const motes_span *motes_trace_column(const motes_trace *trace, size_t column);
void motes_trace_write(const motes_trace *trace, motes_json *json);

#endif
