#include "command/run_results.h"

#include "base/path.h"
#include "base/status.h"
#include "command/arguments.h"
#include "command/console.h"
#include "command/summary.h"
#include "filters/option_list.h"
#include "report/report.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

enum { WARNING_LIMIT = 20 };

typedef struct settings {
    const char *out, *report, *save, *resume;
    const char *observed, *controls, *keep;
    int decimal;
    cli_count skip;
    bool covariance;
} settings;

#define CLI_SETTINGS settings
static const cli_flag flags[] = {
    CLI_SECTION("Input"),
    CLI_FLAG(observed, "A,B,...", "Take the observation from these columns."),
    CLI_FLAG(controls, "A,B,...", "Take the control from these columns."),
    CLI_FLAG(decimal, "auto|point|comma", "Read numbers with this decimal mark."),
    CLI_FLAG(skip, "ROWS", "Pass over the first rows of the data."),
    CLI_FLAG(resume, "FILE", "Go on from a checkpoint, with the rows after it."),
    CLI_SECTION("Output"),
    CLI_OUTPUT_FLAG(out, "FILE.csv", "Write the rows here, not to standard output."),
    CLI_OUTPUT_FLAG(report, "FILE.html", "Write a page that plots the estimates."),
    CLI_FLAG(keep, "A,B,...", "Copy these columns, such as a date, into the rows."),
    CLI_FLAG(covariance, NULL, "Write the covariances between states too."),
    CLI_FLAG(save, "FILE", "Write a checkpoint at the end, or on Ctrl-C."),
};

enum { MODEL_INPUT, DATA_INPUT, SOURCE_INPUT, RESUME_INPUT, INPUTS };

typedef struct session {
    const cli_common *common;
    const settings *given;
    const char *inputs[INPUTS];
    motes_model_file *file;
    motes_names kept;
    motes_series series;
    motes_filter *filter;
    motes_diagnostics facts; /* As of the latest step. */
    cli_results results;
    motes_output *output;
    motes_report *report;
    uint64_t rows;
    bool has_filter_warning; /* It is told once. */
    uint64_t troubled_steps; /* Those that went on with a warning. */
    uint64_t troubled_row;   /* The latest of them. */
} session;

/* ---- Setting up ----------------------------------------------------------------------------- */

static void warn_of_idle_flags(const cli_common *common, const motes_options *options) {
    cli_warn_of_idle_flags(common, &motes_filter_options, options);
    const char *lack = motes_option_lacks(MOTES_FILTER_OPTION(particle_count), options);
    if (lack && common->particles.most) cli_warn("--particles has no effect without %s", lack);
}

static motes_status split_names(motes_arena *arena, const char *flag, const char *list,
                                motes_names *names) {
    if (!list) return MOTES_OK;
    char *rest = motes_arena_copy(arena, list);
    const char **items = motes_arena_allocate(arena, strlen(list) + 1, sizeof *items);
    if (!rest || !items) return MOTES_ERR_MEMORY;
    size_t count = 0;
    while (rest) items[count++] = motes_trim(strsep(&rest, ","));
    const motes_status status = motes_names_set(names, arena, items, count);
    if (status != MOTES_ERR_ARGUMENT) return status;
    return cli_usage_error("--%s: %s", flag, motes_error_message());
}

static motes_status rename_columns(motes_model_file *file, motes_name_list list, const char *flag,
                                   const char *text) {
    motes_names *names = &file->names[list];
    const size_t expected = names->count;
    MOTES_TRY(split_names(&file->arena, flag, text, names));
    if (names->count == expected) return MOTES_OK;
    return cli_usage_error("--%s: the model takes %zu columns, not %zu", flag, expected,
                           names->count);
}

static motes_status open_inputs(session *self) {
    MOTES_TRY(motes_model_file_open(self->inputs[MODEL_INPUT], &cli_warnings,
                                    self->common->options.backend, &self->file));
    motes_model_file *file = self->file;
    self->inputs[SOURCE_INPUT] = file->source_path;
    if (file->names[MOTES_NAMES_OBSERVED_COLUMNS].count == 0)
        cli_warn("%s has no observations, so the data cannot inform it", self->inputs[MODEL_INPUT]);
    MOTES_TRY(
        rename_columns(file, MOTES_NAMES_OBSERVED_COLUMNS, "observed", self->given->observed));
    MOTES_TRY(rename_columns(file, MOTES_NAMES_CONTROL_COLUMNS, "controls", self->given->controls));
    MOTES_TRY(split_names(&file->arena, "keep", self->given->keep, &self->kept));
    MOTES_TRY(motes_series_open(&self->series, self->inputs[DATA_INPUT], file, &cli_warnings));
    self->series.csv.notation.mark = "\0.,"[self->given->decimal];
    return MOTES_OK;
}

static motes_status start_filter(session *self) {
    const cli_common *common = self->common;
    motes_options options = self->file->options;
    const bool wants_particles =
        common->particles.most || common->options.backend == MOTES_BACKEND_CUDA;
    if (wants_particles && !self->file->names_filter) options.filter = MOTES_PARTICLE;
    cli_apply_to_filter(common, &options);
    MOTES_TRY(motes_filter_create(self->file->model, &options, &self->filter));
    warn_of_idle_flags(common, &options);
    if (self->given->resume) MOTES_TRY(motes_filter_load(self->filter, self->given->resume));
    cli_announce_backend(common, self->filter);
    return motes_filter_diagnostics(self->filter, &self->facts);
}

/* A checkpoint that cannot be written should be known before the run, not after it. */
static motes_status check_save_path(const session *self) {
    if (!self->given->save) return MOTES_OK;
    MOTES_TRY(motes_protect_inputs(self->given->save, self->inputs, RESUME_INPUT));
    char folder[PATH_MAX];
    if (!motes_path_beside(self->given->save, ".", folder) || access(folder, W_OK) == 0)
        return MOTES_OK;
    return motes_fail(MOTES_ERR_IO, "cannot write %s: %s", self->given->save, strerror(errno));
}

static motes_status open_report(session *self) {
    const motes_names *states = self->results.states;
    const motes_names *observed = &self->file->names[MOTES_NAMES_OBSERVED_COLUMNS];
    const motes_names *outcomes = &self->file->names[MOTES_NAMES_OBSERVATIONS];
    const motes_report_file page = {self->given->report, motes_text_name(self->series.csv.text),
                                    self->inputs, INPUTS};
    const motes_report_estimate estimate = self->series.is_discrete  ? MOTES_REPORT_BELIEF
                                           : self->results.is_belief ? MOTES_REPORT_CELLS
                                                                     : MOTES_REPORT_MEAN;
    const motes_report_series series = {.states = states->count,
                                        .state_names = states->items,
                                        .estimate = estimate,
                                        .observations = observed->count,
                                        .observation_names = observed->items,
                                        .outcomes = outcomes->count,
                                        .outcome_names = outcomes->items};
    return motes_report_open_series(&page, &series, &self->report);
}

static motes_status close_report(session *self, motes_status status) {
    const motes_diagnostics *facts = &self->facts;
    motes_report_fact(self->report, "Filter", "%s", motes_filter_kind_name(facts->filter));
    if (facts->particle_count > 0)
        motes_report_fact(self->report, "Particles", "%" PRIu64, facts->particle_count);
    motes_report_fact(self->report, "Steps", "%" PRIu64, facts->steps);
    motes_report_fact(self->report, "Log-evidence", "%.6f", facts->log_evidence);
    return motes_report_close(self->report, status);
}

static motes_status open_results(session *self) {
    self->results =
        (cli_results){.filter = self->filter,
                      .states = &self->file->names[MOTES_NAMES_STATES],
                      .data = &self->series.csv,
                      .kept = &self->kept,
                      .is_belief = self->series.is_discrete || self->facts.filter == MOTES_BINARY,
                      .writes_covariance = self->given->covariance};
    MOTES_TRY(cli_results_start(&self->results));
    MOTES_TRY(check_save_path(self));
    if (!cli_wants_rows(self->common, self->given->out, self->given->report)) return MOTES_OK;
    MOTES_TRY(
        cli_open_results(self->common, self->given->out, self->inputs, INPUTS, &self->output));
    cli_results_write_header(&self->results, self->output, &self->facts);
    return MOTES_OK;
}

/* ---- Filtering ------------------------------------------------------------------------------ */

/* Fails with the row's line, unless the run can go on: then it only warns. */
static motes_status judge(session *self, motes_status status) {
    const motes_csv *csv = &self->series.csv;
    const bool goes_on = status == MOTES_ERR_DEGENERATE || status == MOTES_ERR_EXHAUSTED ||
                         (status == MOTES_ERR_NUMERIC && self->facts.particle_count > 0);
    if (!goes_on) return motes_locate(status, motes_text_name(csv->text), csv->line);
    if (self->troubled_row == self->rows) return MOTES_OK;
    self->troubled_row = self->rows;
    if (++self->troubled_steps <= WARNING_LIMIT) {
        cli_warn("%s:%" PRIu64 ": %s%s", motes_text_name(csv->text), csv->line,
                 motes_error_message(),
                 self->troubled_steps == WARNING_LIMIT ? "; any more are only counted" : "");
    }
    return MOTES_OK;
}

static void tell_filter_warning(session *self) {
    const char *warning = self->has_filter_warning ? NULL : motes_filter_warning(self->filter);
    if (!warning) return;
    const motes_csv *csv = &self->series.csv;
    cli_warn("%s:%" PRIu64 ": %s", motes_text_name(csv->text), csv->line, warning);
    self->has_filter_warning = true;
    self->troubled_steps += self->troubled_row != self->rows;
    self->troubled_row = self->rows;
}

static motes_status take_step(session *self) {
    const motes_series *series = &self->series;
    const motes_status status =
        motes_filter_step(self->filter, series->control, series->observation);
    MOTES_TRY(judge(self, status));
    /* The rejection filter has not moved, and the row's control still applies. */
    if (status == MOTES_ERR_EXHAUSTED)
        MOTES_TRY(motes_filter_predict(self->filter, series->control));
    tell_filter_warning(self);
    return motes_filter_diagnostics(self->filter, &self->facts);
}

static motes_status record_step(session *self) {
    if (!self->output && !self->report) return MOTES_OK;
    MOTES_TRY(judge(self, cli_results_estimate(&self->results)));
    motes_report_add_row(self->report, self->results.estimate, self->results.covariance,
                         self->series.observation, &self->facts);
    MOTES_TRY(cli_results_write_row(&self->results, self->output, &self->facts));
    return motes_text_may_wait(self->series.csv.text) ? motes_output_flush(self->output) : MOTES_OK;
}

static motes_status filter_rows(session *self) {
    for (;;) {
        bool has_row = false;
        MOTES_TRY(cli_check_interrupt());
        const motes_status status = motes_series_read(&self->series, &has_row);
        if (status != MOTES_OK || !has_row)
            MOTES_TRY(cli_check_interrupt()); /* Ctrl-C also ends a pipe. */
        MOTES_TRY(status);
        if (!has_row) break;
        if (++self->rows <= self->given->skip.value) continue;
        MOTES_TRY(take_step(self));
        MOTES_TRY(record_step(self));
        cli_progress(motes_text_progress(self->series.csv.text),
                     "row %" PRIu64 ", log-evidence %.6g", self->rows, self->facts.log_evidence);
    }
    if (self->rows <= self->given->skip.value) {
        cli_warn("%s has no rows to filter", motes_text_name(self->series.csv.text));
    }
    return MOTES_OK;
}

static motes_status save_after(session *self, motes_status status) {
    const bool was_interrupted = status != MOTES_OK && cli_check_interrupt() != MOTES_OK;
    if (!self->given->save || (status != MOTES_OK && !was_interrupted)) return status;
    MOTES_TRY(motes_filter_save(self->filter, self->given->save));
    if (!was_interrupted) return MOTES_OK;
    return motes_fail(status, "interrupted; go on with --resume %s --skip %" PRIu64,
                      self->given->save,
                      self->rows > self->given->skip.value ? self->rows : self->given->skip.value);
}

static motes_status summarize(session *self) {
    if (!self->common->json) {
        cli_note("%s filter, %" PRIu64 " steps, log-evidence %.6f",
                 motes_filter_kind_name(self->facts.filter), self->facts.steps,
                 self->facts.log_evidence);
        if (self->troubled_steps <= WARNING_LIMIT) return MOTES_OK;
        cli_warn("%" PRIu64 " steps had a warning", self->troubled_steps);
        return MOTES_OK;
    }
    MOTES_TRY(judge(self, cli_results_estimate(&self->results)));
    motes_json json;
    MOTES_TRY(cli_summary_begin(&json));
    const motes_status status = cli_summarize_filter(&json, self->filter);
    motes_json_count(&json, "steps_with_warnings", self->troubled_steps);
    cli_results_summarize(&self->results, &json);
    return cli_summary_end(&json, status);
}

static motes_status run_session(session *self) {
    cli_begin_loading();
    MOTES_TRY(open_inputs(self));
    MOTES_TRY(start_filter(self));
    MOTES_TRY(cli_end_loading());
    MOTES_TRY(open_results(self));
    motes_status status = open_report(self);
    if (status == MOTES_OK) status = save_after(self, filter_rows(self));
    MOTES_TRY(close_report(self, motes_output_close(self->output, status)));
    return summarize(self);
}

static motes_status run(const cli_common *common, const void *flagged) {
    const settings *given = flagged;
    const char *model = common->operands.values[0], *data = common->operands.values[1];
    const char *const outputs[] = {given->out, given->report, given->save};
    MOTES_TRY(cli_check_distinct(outputs, MOTES_COUNT_OF(outputs)));
    if (strcmp(model, "-") == 0 && strcmp(data, "-") == 0) {
        return cli_usage_error("the model and the data cannot both be standard input");
    }
    session self = {.common = common,
                    .given = given,
                    .inputs = {model, data, NULL, given->resume},
                    .facts = {.struct_size = sizeof self.facts}};
    const motes_status status = run_session(&self);
    cli_results_free(&self.results);
    motes_filter_destroy(self.filter);
    motes_series_close(&self.series);
    motes_model_file_destroy(self.file);
    return status;
}

const cli_command cli_run_command = {
    .name = "run",
    .usage = "MODEL DATA.csv",
    .summary = "Filter a data file with a model.",
    .details = "MODEL is a YAML file, a .pomdp file or a C file. Each row of DATA is one predict\n"
               "and one update, and gives one row of output; an empty cell is missing. DATA may\n"
               "be -, for standard input.\n\n"
               "Without --filter, a model gets its exact filter if it has one and --particles is\n"
               "absent, and otherwise particles.",
    .examples = "  motes run nile.yaml nile.csv --keep year --out level.csv\n"
                "  motes run model.c data.csv --particles 1e6 --report run.html",
    .least_operands = 2,
    .most_operands = 2,
    .flags = flags,
    .flag_count = MOTES_COUNT_OF(flags),
    .settings_size = sizeof(settings),
    .options = &motes_filter_options,
    .run = run};
