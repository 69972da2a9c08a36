/* Results as a Markdown table that also lines up in a terminal. */
#include "bench/harness/bench.h"

#include "engine/cpu/level.h"

#include <inttypes.h>
#include <stdio.h>

const char *const motes_stage_names[MOTES_STAGES] = {"resample", "advance", "sum", "estimate"};

static void write_machine(const motes_bench *bench, motes_output *output) {
    const motes_cpu_level asked = bench->options.cpu_level;
    motes_output_printf(output, "Motes %s, compiler %s, seed %" PRIu64 "\n\n", motes_version(),
                        __VERSION__, bench->options.seed);
    motes_output_printf(output, "- CPU: %s, %s\n", bench->processor,
                        motes_cpu_level_name(asked ? asked : motes_cpu_best_level()));
    if (!bench->has_device) return;
    motes_output_printf(output, "- GPU: %s, sm_%" PRIu32 ", %" PRIu32 " multiprocessors%s\n",
                        bench->device.name, bench->device.capability, bench->device.multiprocessors,
                        bench->is_emulated ? ". It is emulated, so it is checked and not timed."
                                           : "");
}

void motes_bench_table_head(const motes_bench *bench, motes_output *output) {
    write_machine(bench, output);
    motes_output_text(
        output, "\n| workload        | particles | filter          |      ns | spread | cores "
                "|   M/s | x 1 thread | x peer |  resample advance sum estimate | held | moved "
                "| of copy | check |\n"
                "|-----------------|----------:|-----------------|--------:|-------:|------:"
                "|------:|-----------:|-------:|-------------------------------:|-----:|------:"
                "|--------:|-------|\n");
}

/* Three digits or more, and blank for NaN. */
static void write_figure(motes_output *output, int width, double value) {
    if (isnan(value)) {
        motes_output_printf(output, " %*s", width, "");
    } else {
        const int decimals = value >= 100 ? 0 : value >= 10 ? 1 : value >= 0.1 ? 2 : 3;
        motes_output_printf(output, " %*.*f", width, decimals, value);
    }
}

static void write_cell(motes_output *output, int width, double value) {
    write_figure(output, width, value);
    motes_output_text(output, " |");
}

static void write_whole(motes_output *output, int width, double value, const char *unit) {
    char text[32] = "";
    if (!isnan(value)) snprintf(text, sizeof text, "%.0f%s", value, unit);
    motes_output_printf(output, " %*s |", width, text);
}

static const char *outcome(const motes_bench_row *row) {
    if (row->is_wrong) return "WRONG";
    if (row->hashes_differ) return "HASH";
    return row->is_checked || row->hashes_agree ? "ok" : "";
}

static void write_row(const motes_bench_row *row, motes_output *output) {
    const double nanoseconds = 1e9 / (double)row->particles;
    const double rate = (double)row->particles / row->median;
    motes_output_printf(output, "| %-15s | %9" PRIu64 " | %-15s |", row->workload, row->particles,
                        motes_bench_name(row).text);
    write_cell(output, 7, row->median * nanoseconds);
    write_whole(output, 6, 100 * (row->most - row->least) / row->median, "%");
    write_cell(output, 5, row->busy_cores);
    write_cell(output, 5, rate / 1e6);
    write_cell(output, 10, row->over_one_thread);
    write_cell(output, 6, row->over_baseline);
    for (int stage = 0; stage < MOTES_STAGES; ++stage)
        write_figure(output, stage ? 6 : 9, row->stages[stage] * nanoseconds);
    motes_output_text(output, " |");
    write_whole(output, 4, row->held_bytes, "");
    write_whole(output, 5, row->moved_bytes, "");
    write_whole(output, 7, 100 * rate * row->moved_bytes / row->bandwidth, "%");
    motes_output_printf(output, " %-5s |\n", outcome(row));
}

void motes_bench_table_rows(const motes_bench *bench, size_t first, motes_output *output) {
    for (size_t k = first; k < bench->row_count; ++k) {
        if (!bench->rows[k].left_out) write_row(&bench->rows[k], output);
    }
}

/* Names each contender once, at the first count that it missed. */
static void write_omissions(const motes_bench *bench, size_t first, motes_output *output) {
    const motes_bench_row *begin = bench->rows + first;
    const motes_bench_row *end = bench->rows + motes_bench_workload_end(bench, first);
    bool any = false;
    for (const motes_bench_row *row = begin; row < end; ++row) {
        bool is_news = row->left_out != NULL;
        for (const motes_bench_row *earlier = begin; earlier < row; ++earlier)
            is_news &= !(earlier->left_out && motes_bench_same_lane(earlier, row));
        if (!is_news) continue;
        if (!any) motes_output_printf(output, "- Left out of %s:", row->workload);
        motes_output_printf(output, "%s %s from %" PRIu64 " (for want of %s)", any ? ";" : "",
                            motes_bench_name(row).text, row->particles, row->left_out);
        any = true;
    }
    if (any) motes_output_text(output, ".\n");
}

static void write_crossover(const motes_bench *bench, size_t first, motes_output *output) {
    const char *workload = bench->rows[first].workload;
    const double count = motes_bench_crossover(bench, first);
    if (isinf(count)) {
        motes_output_printf(output, "- On %s the GPU does not overtake the CPU.\n", workload);
    } else if (!isnan(count)) {
        motes_output_printf(output, "- On %s the GPU overtakes the CPU at %.0f particles.\n",
                            workload, count);
    }
}

void motes_bench_table_foot(const motes_bench *bench, motes_output *output) {
    motes_output_text(
        output,
        "\n- ns: the median for one particle's step. The stages, timed apart, are in the same "
        "unit.\n"
        "- spread: slowest less fastest repeat. cores: CPU time over wall time. M/s: million "
        "particles a second.\n"
        "- x: speed-ups, given only where hashes agree and answers hold. The peer is the first "
        "listed at that count.\n"
        "- held, moved: bytes a particle, of memory and of least traffic. of copy: that traffic's "
        "share of the bandwidth.\n");
    for (const motes_lane *lane = bench->lanes; lane < bench->lanes + bench->lane_count; ++lane) {
        if (!(lane->bandwidth > 0)) continue;
        const motes_bench_row row = {.contender = lane->threads ? "cpu" : "cuda",
                                     .backend = lane->backend,
                                     .threads = lane->threads};
        motes_output_printf(output, "- Bandwidth of a copy on %s: %.1f GB/s.\n",
                            motes_bench_name(&row).text, lane->bandwidth / 1e9);
    }
    for (size_t first = 0; first < bench->row_count;
         first = motes_bench_workload_end(bench, first)) {
        write_crossover(bench, first, output);
        write_omissions(bench, first, output);
    }
}
