#include "bench/harness/bench.h"
#include "base/status.h"
#include "bench/harness/user.h"
#include "command/arguments.h"
#include "command/console.h"
#include "command/ranks.h"
#include "command/summary.h"
#include "filters/option_list.h"

#include <inttypes.h>
#include <unistd.h>

enum { MOST_STEPS = 1000000000, MOST_REPEATS = 1000000 };

typedef struct settings {
    cli_texts workload;
    const char *data, *out, *chart;
    cli_range particles;
    cli_count threads, steps, repeats;
} settings;

#define CLI_SETTINGS settings
static const cli_flag flags[] = {
    CLI_SECTION("What to time"),
    CLI_FLAG(workload, "NAME|MODEL",
             "Time one of the workloads above, or a model file. Repeat it for several. By default, "
             "all of those above are timed."),
    CLI_FLAG(data, "FILE.csv",
             "Feed a model file these rows. By default, the model simulates its own."),
    CLI_FLAG(particles, "N|MIN:MAX",
             "Use one count, or tenfold steps between two. By default, counts go from 1e3 to 1e8, "
             "as time and memory allow."),
    CLI_FLAG(threads, "T",
             "Use this many CPU threads. By default, use 1, 2, 4 and so on, up to all."),
    CLI_FLAG(steps, "K", "Time this many steps in each repeat. By default, about 20 ms of them."),
    CLI_FLAG(repeats, "R", "Repeat this often. Default 7, or 3 if steps are long."),
    CLI_SECTION("Output"),
    CLI_OUTPUT_FLAG(out, "FILE.md", "Write the table here, not to standard output."),
    CLI_OUTPUT_FLAG(chart, "FILE.svg", "Draw time against count."),
};

typedef struct selection {
    const motes_workload *workloads[CLI_LIST_LIMIT];
    size_t count;
    motes_user_workload files[CLI_LIST_LIMIT];
    size_t file_count;
    const char *inputs[2 * CLI_LIST_LIMIT + 1]; /* Which no output may replace. */
    size_t input_count;
} selection;

static motes_status add_model_file(selection *chosen, const char *path, const char *data_path) {
    if (!strpbrk(path, "./") && access(path, F_OK) != 0)
        return cli_usage_error("--workload: \"%s\" is neither a workload nor a file", path);
    motes_user_workload *user = &chosen->files[chosen->file_count++];
    MOTES_TRY(motes_model_file_load(path, &cli_warnings, &user->file));
    chosen->workloads[chosen->count++] = &user->workload;
    chosen->inputs[chosen->input_count++] = path;
    chosen->inputs[chosen->input_count++] = user->file->source_path;
    return motes_user_workload_open(user, path, data_path, &cli_warnings);
}

static motes_status select_workloads(const settings *given, selection *chosen) {
    for (size_t k = 0; given->workload.count == 0 && motes_workload_at(k); ++k)
        chosen->workloads[chosen->count++] = motes_workload_at(k);
    for (size_t k = 0; k < given->workload.count; ++k) {
        const motes_workload *built_in = motes_workload_named(given->workload.values[k]);
        if (built_in) {
            chosen->workloads[chosen->count++] = built_in;
        } else {
            MOTES_TRY(add_model_file(chosen, given->workload.values[k], given->data));
        }
    }
    chosen->inputs[chosen->input_count++] = given->data;
    if (given->data && chosen->file_count == 0)
        return cli_usage_error("--data needs a model file as the --workload");
    return MOTES_OK;
}

static void announce(const char *workload, uint64_t count) {
    cli_progress(-1, "%s, %" PRIu64 " particles", workload, count);
}

static motes_status print_rows(const motes_bench *bench, size_t first, void *table) {
    cli_progress_clear();
    if (first == 0) motes_bench_table_head(bench, table);
    motes_bench_table_rows(bench, first, table);
    return motes_output_flush(table);
}

static motes_status check_range(const char *flag, cli_count count, uint64_t least, uint64_t most) {
    if (!count.is_given || (count.value >= least && count.value <= most)) return MOTES_OK;
    return cli_usage_error("%s must be from %" PRIu64 " to %" PRIu64, flag, least, most);
}

static motes_status configure(const cli_common *common, const settings *given, motes_bench *bench) {
    static const motes_contender *const baseline[] = {&motes_textbook_contender};
    const cli_range counts = given->particles;
    MOTES_TRY(check_range("--steps", given->steps, 1, MOST_STEPS));
    MOTES_TRY(check_range("--repeats", given->repeats, 1, MOST_REPEATS));
    MOTES_TRY(check_range("--threads", given->threads, 0, UINT32_MAX));
    MOTES_TRY(check_range("--particles", (cli_count){counts.most > 0, counts.most}, 1,
                          MOTES_MOST_PARTICLES));
    if (cli_ranks() &&
        !(counts.most && given->workload.count && cli_gave(common, MOTES_FILTER_OPTION(backend))))
        return cli_usage_error("on several ranks, give --workload, --particles and --backend");
    *bench = (motes_bench){.least_count = counts.least ? counts.least : counts.most,
                           .most_count = counts.most,
                           .steps = given->steps.value,
                           .repeats = given->repeats.value,
                           .peers = baseline,
                           .peer_count = common->options.backend == MOTES_BACKEND_AUTO,
                           .check_interrupt = cli_check_interrupt,
                           .announce = announce,
                           .report = print_rows};
    MOTES_TRY(motes_options_defaults(&bench->options, sizeof bench->options));
    cli_apply_to_filter(common, &bench->options);
    bench->options.threads = (uint32_t)given->threads.value;
    return motes_bench_start(bench);
}

/* A run that ends early still gives the rows that it has. */
static motes_status measure(const cli_common *common, motes_bench *bench, const selection *chosen,
                            motes_output *chart) {
    motes_status status = MOTES_OK;
    for (size_t k = 0; k < chosen->count && status == MOTES_OK; ++k)
        status = motes_bench_run(bench, chosen->workloads[k]);
    if (status == MOTES_OK) status = motes_bench_verdict(bench);
    if (bench->row_count == 0) return status;
    cli_progress_clear();
    motes_bench_table_foot(bench, bench->user);
    motes_bench_chart(bench, chart);
    if (!common->json) return status;
    motes_json json;
    MOTES_TRY(cli_summary_begin(&json));
    motes_bench_json(bench, &json);
    return cli_summary_end(&json, status);
}

static motes_status run(const cli_common *common, const void *flagged) {
    const settings *given = flagged;
    motes_bench bench = {0};
    selection chosen = {0};
    motes_output *table = NULL, *chart = NULL;
    motes_status status = configure(common, given, &bench);
    if (status == MOTES_OK) status = select_workloads(given, &chosen);
    if (status == MOTES_OK)
        status = cli_open_results(common, given->out, chosen.inputs, chosen.input_count, &table);
    if (status == MOTES_OK && given->chart)
        status = cli_open_results(common, given->chart, chosen.inputs, chosen.input_count, &chart);
    bench.user = table;
    if (status == MOTES_OK) status = measure(common, &bench, &chosen, chart);
    status = motes_output_close(table, motes_output_close(chart, status));
    motes_bench_free(&bench);
    for (size_t k = 0; k < chosen.file_count; ++k) motes_user_workload_close(&chosen.files[k]);
    return status;
}

const cli_command cli_bench_command = {
    .name = "bench",
    .summary = "Time the filters on each back end, beside a textbook filter in C.",
    .details = "A step is propagate, weigh, resample and estimate. With no options the whole\n"
               "comparison takes about a minute. --backend runs that back end alone, without the\n"
               "textbook filter, for an outside tool to time.\n\n"
               "Workloads:\n"
               "  growth           one state, nonlinear\n"
               "  growth-peaked    the same, with all the weight on one particle\n"
               "  laser            60 beams in a likelihood field; the cloud spread over the map\n"
               "  laser-converged  the same, with the cloud around the robot\n"
               "  beam             60 rays cast, with the cloud around the robot\n"
               "  resample         from log-weights to resampled particles, and nothing else\n"
               "  kalman           the Kalman filter, with 4 states and 2 readings",
    .examples = "  motes bench --chart speed.svg\n"
                "  motes bench --workload model.yaml --particles 1e4:1e6",
    .flags = flags,
    .flag_count = MOTES_COUNT_OF(flags),
    .settings_size = sizeof(settings),
    .run = run};
