/* Results as SVG: a panel a workload, of time a particle against the count, both logarithmic. */
#include "bench/harness/bench.h"

#include "base/status.h"

enum { COLUMNS = 3, PANEL_WIDTH = 320, PANEL_HEIGHT = 250, LEGEND_WIDTH = 160, LINE = 20 };
enum { LEFT = 55, RIGHT = PANEL_WIDTH - 20, TOP = 35, BOTTOM = PANEL_HEIGHT - 45 };

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000"};

/* Powers of ten at the two ends. */
typedef struct axis {
    double low, high;
} axis;

typedef struct panel {
    const motes_bench_row *begin, *end;
    axis counts, times;
} panel;

/* The first timed row of each contender, which fixes its colour in all panels. */
typedef struct legend {
    const motes_bench_row *rows[MOTES_BENCH_MOST_LANES];
    size_t count;
} legend;

static bool is_timed(const motes_bench_row *row) { return row->median > 0 && !row->is_wrong; }

static double nanoseconds(const motes_bench_row *row, double seconds) {
    return 1e9 * seconds / (double)row->particles;
}

static void widen(axis *range, double value) {
    range->low = fmin(range->low, floor(log10(value)));
    range->high = fmax(range->high, fmax(ceil(log10(value)), range->low + 1));
}

static double x_of(const panel *plot, double count) {
    const axis range = plot->counts;
    return LEFT + (RIGHT - LEFT) * (log10(count) - range.low) / (range.high - range.low);
}

static double y_of(const panel *plot, double time) {
    const axis range = plot->times;
    return BOTTOM - (BOTTOM - TOP) * (log10(time) - range.low) / (range.high - range.low);
}

/* A workload may be named after a user's file. Whatever is not ASCII might not be UTF-8. */
static void write_escaped(motes_output *output, const char *text) {
    for (; *text; ++text) {
        const unsigned char byte = (unsigned char)*text;
        if (strchr("<>&", byte)) {
            motes_output_printf(output, "&#%d;", byte);
        } else {
            motes_output_write(output, byte >= ' ' && byte <= '~' ? text : "?", 1);
        }
    }
}

static void write_axes(const panel *plot, motes_output *output) {
    for (int power = (int)plot->counts.low; power <= (int)plot->counts.high; ++power) {
        const double x = x_of(plot, pow(10, power));
        motes_output_printf(output,
                            "<path d='M%.1f %dV%d' stroke='#ddd'/><text x='%.1f' y='%d'>10<tspan "
                            "dy='-5' font-size='9'>%d</tspan></text>\n",
                            x, TOP, BOTTOM, x, BOTTOM + 18, power);
    }
    for (int power = (int)plot->times.low; power <= (int)plot->times.high; ++power) {
        const double y = y_of(plot, pow(10, power));
        motes_output_printf(output,
                            "<path d='M%d %.1fH%d' stroke='#ddd'/><text x='%d' y='%.1f' "
                            "text-anchor='end'>%g</text>\n",
                            LEFT, y, RIGHT, LEFT - 6, y + 4, pow(10, power));
    }
    motes_output_printf(output,
                        "<text x='%d' y='%d'>particles</text><text transform='translate(14 %d) "
                        "rotate(-90)'>ns a particle-step</text><text x='%d' y='%d' "
                        "font-weight='bold'>",
                        (LEFT + RIGHT) / 2, BOTTOM + 35, (TOP + BOTTOM) / 2, (LEFT + RIGHT) / 2,
                        TOP - 12);
    write_escaped(output, plot->begin->workload);
    motes_output_text(output, "</text>\n");
}

static void begin_style(motes_output *output, size_t index) {
    const char *colour = colours[index % MOTES_COUNT_OF(colours)];
    motes_output_printf(output, "<g stroke='%s' fill='%s' stroke-width='1.5'%s>", colour, colour,
                        index < MOTES_COUNT_OF(colours) ? "" : " stroke-dasharray='4 3'");
}

/* A dot at each median, and a bar from the fastest repeat to the slowest. */
static void write_series(const panel *plot, const motes_bench_row *like, motes_output *output) {
    double last_x = NAN, last_y = NAN;
    for (const motes_bench_row *row = plot->begin; row < plot->end; ++row) {
        if (!is_timed(row) || !motes_bench_same_lane(row, like)) continue;
        const double x = x_of(plot, (double)row->particles);
        const double y = y_of(plot, nanoseconds(row, row->median));
        motes_output_printf(output, "<circle cx='%.1f' cy='%.1f' r='2'/><path d='M%.1f %.1fV%.1f",
                            x, y, x, y_of(plot, nanoseconds(row, row->least)),
                            y_of(plot, nanoseconds(row, row->most)));
        if (!isnan(last_x))
            motes_output_printf(output, "M%.1f %.1fL%.1f %.1f", last_x, last_y, x, y);
        motes_output_text(output, "'/>\n");
        last_x = x;
        last_y = y;
    }
}

static void write_panel(panel plot, const legend *key, motes_output *output) {
    plot.counts = plot.times = (axis){INFINITY, -INFINITY};
    for (const motes_bench_row *row = plot.begin; row < plot.end; ++row) {
        if (!is_timed(row)) continue;
        widen(&plot.counts, (double)row->particles);
        widen(&plot.times, nanoseconds(row, row->least > 0 ? row->least : row->median));
        widen(&plot.times, nanoseconds(row, row->most));
    }
    if (isinf(plot.counts.low)) return;
    write_axes(&plot, output);
    for (size_t k = 0; k < key->count; ++k) {
        begin_style(output, k);
        write_series(&plot, key->rows[k], output);
        motes_output_text(output, "</g>\n");
    }
}

static legend make_legend(const motes_bench *bench) {
    legend key = {.count = 0};
    for (size_t k = 0; k < bench->row_count && key.count < MOTES_BENCH_MOST_LANES; ++k) {
        bool is_new = is_timed(&bench->rows[k]);
        for (size_t seen = 0; seen < key.count; ++seen)
            is_new &= !motes_bench_same_lane(key.rows[seen], &bench->rows[k]);
        if (is_new) key.rows[key.count++] = &bench->rows[k];
    }
    return key;
}

static void write_legend(const legend *key, size_t left, motes_output *output) {
    for (size_t k = 0; k < key->count; ++k) {
        const size_t y = TOP + LINE * k;
        begin_style(output, k);
        motes_output_printf(output,
                            "<path d='M%zu %zuh20'/></g><text x='%zu' y='%zu' "
                            "text-anchor='start'>%s</text>\n",
                            left, y, left + 26, y + 4, motes_bench_name(key->rows[k]).text);
    }
}

void motes_bench_chart(const motes_bench *bench, motes_output *output) {
    const legend key = make_legend(bench);
    size_t panels = 0;
    for (size_t first = 0; first < bench->row_count; first = motes_bench_workload_end(bench, first))
        ++panels;
    const size_t width = PANEL_WIDTH * (panels < COLUMNS ? panels : COLUMNS);
    const double height =
        fmax(PANEL_HEIGHT * ceil((double)panels / COLUMNS), TOP + LINE * (double)key.count);
    motes_output_printf(output,
                        "<svg xmlns='http://www.w3.org/2000/svg' width='%zu' height='%.0f' "
                        "font-family='sans-serif' font-size='12' text-anchor='middle'>\n"
                        "<rect width='100%%' height='100%%' fill='white'/>\n",
                        width + LEGEND_WIDTH, height);
    for (size_t index = 0, first = 0; index < panels; ++index) {
        const size_t end = motes_bench_workload_end(bench, first);
        motes_output_printf(output, "<g transform='translate(%zu %zu)'>\n",
                            index % COLUMNS * PANEL_WIDTH, index / COLUMNS * PANEL_HEIGHT);
        write_panel((panel){.begin = bench->rows + first, .end = bench->rows + end}, &key, output);
        motes_output_text(output, "</g>\n");
        first = end;
    }
    write_legend(&key, width, output);
    motes_output_text(output, "</svg>\n");
}
