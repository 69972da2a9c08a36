#include "report/trace.h"

#include "report/base64.h"

#include <math.h>

void motes_trace_start(motes_trace *trace, size_t columns) {
    const size_t room = MOTES_TRACE_SPANS / columns / 2 * 2;
    trace->columns = columns;
    trace->capacity = room < MOTES_TRACE_ROWS ? room : MOTES_TRACE_ROWS;
    trace->stride = 1;
}

static motes_span merged(motes_span earlier, motes_span later) {
    return (motes_span){isnan(later.value) ? earlier.value : later.value,
                        fmin(earlier.low, later.low), fmax(earlier.high, later.high)};
}

static void halve(motes_trace *trace) {
    trace->rows /= 2;
    trace->stride *= 2;
    for (size_t column = 0; column < trace->columns; ++column) {
        motes_span *spans = trace->spans + column * trace->capacity;
        for (size_t row = 0; row < trace->rows; ++row)
            spans[row] = merged(spans[2 * row], spans[2 * row + 1]);
    }
}

void motes_trace_next_step(motes_trace *trace) {
    if (trace->steps++ % trace->stride != 0) return;
    if (trace->rows == trace->capacity) halve(trace);
    for (size_t column = 0; column < trace->columns; ++column)
        trace->spans[column * trace->capacity + trace->rows] = (motes_span){NAN, NAN, NAN};
    ++trace->rows;
}

void motes_trace_band(motes_trace *trace, size_t column, double value, double half_width) {
    if (!isfinite(value)) return;
    if (!isfinite(half_width)) half_width = 0;
    motes_span *span = &trace->spans[column * trace->capacity + trace->rows - 1];
    *span = merged(*span, (motes_span){value, value - half_width, value + half_width});
}

void motes_trace_value(motes_trace *trace, size_t column, double value) {
    motes_trace_band(trace, column, value, 0);
}

const motes_span *motes_trace_column(const motes_trace *trace, size_t column) {
    return trace->spans + column * trace->capacity;
}

void motes_trace_write(const motes_trace *trace, motes_json *json) {
    motes_json_count(json, "steps", trace->steps);
    motes_json_count(json, "stride", trace->stride);
    motes_json_begin_array(json, "columns");
    for (size_t column = 0; column < trace->columns; ++column)
        motes_write_base64(json, NULL, motes_trace_column(trace, column),
                           trace->rows * sizeof(motes_span));
    motes_json_end_array(json);
}
