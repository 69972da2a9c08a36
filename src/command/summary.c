#include "command/summary.h"

#include "base/status.h"
#include "command/console.h"
#include "command/ranks.h"
#include "engine/cpu/level.h"
#include "filters/option_list.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

motes_status cli_check_distinct(const char *const *outputs, size_t count) {
    for (size_t k = 0; k < count; ++k) {
        for (size_t other = 0; outputs[k] && other < k; ++other) {
            if (outputs[other] && strcmp(outputs[k], outputs[other]) == 0 &&
                strcmp(outputs[k], CLI_NOWHERE) != 0)
                return cli_usage_error("two outputs are both called %s", outputs[k]);
        }
    }
    return MOTES_OK;
}

bool cli_is_standard_output(const char *path) {
    return !path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

bool cli_wants_rows(const cli_common *common, const char *path, bool has_other_result) {
    if (path || common->json || !has_other_result || !isatty(STDOUT_FILENO)) return true;
    cli_note("the rows are not shown: --out FILE writes them, and --out - shows them");
    return false;
}

motes_status cli_open_results(const cli_common *common, const char *path, const char *const *inputs,
                              size_t input_count, motes_output **out) {
    *out = NULL;
    if (common->json && !path) return MOTES_OK;
    const bool is_standard = cli_is_standard_output(path);
    if (common->json && is_standard) {
        return cli_usage_error("--json and --out cannot both have standard output");
    }
    if (is_standard) cli_progress_yield();
    return motes_output_open(path, inputs, input_count, out);
}

motes_status cli_summary_begin(motes_json *json) {
    cli_progress_clear();
    *json = (motes_json){0};
    MOTES_TRY(motes_output_open(NULL, NULL, 0, &json->output));
    motes_json_begin_object(json, NULL);
    return MOTES_OK;
}

motes_status cli_summary_end(motes_json *json, motes_status status) {
    motes_json_end_object(json);
    motes_output_text(json->output, "\n");
    return motes_output_close(json->output, status);
}

motes_status cli_summarize_filter(motes_json *json, motes_filter *filter) {
    motes_diagnostics facts = {.struct_size = sizeof facts};
    MOTES_TRY(motes_filter_diagnostics(filter, &facts));
    motes_json_text(json, "filter", motes_filter_kind_name(facts.filter));
    motes_json_text(json, "backend", motes_backend_name(facts.backend));
    motes_json_count(json, "seed", facts.seed);
    motes_json_count(json, "steps", facts.steps);
    motes_json_count(json, "updates", facts.updates);
    motes_json_number(json, "log_evidence", facts.log_evidence);
    if (facts.particle_count == 0) return MOTES_OK;
    uint64_t hash = 0;
    MOTES_TRY(motes_filter_hash(filter, &hash));
    motes_json_count(json, "particles", facts.particle_count);
    motes_json_count(json, "ranks", facts.ranks);
    motes_json_number(json, "effective_sample_size", facts.effective_sample_size);
    motes_json_hash(json, "state_hash", hash);
    return MOTES_OK;
}

void cli_announce_backend(const cli_common *common, const motes_filter *filter) {
    motes_diagnostics facts = {.struct_size = sizeof facts};
    if (common->options.backend != MOTES_BACKEND_AUTO) return;
    if (motes_filter_diagnostics(filter, &facts) != MOTES_OK || facts.particle_count == 0) return;
    if (facts.backend == MOTES_BACKEND_CUDA) {
        cli_note("back end: cuda (device %" PRIu32 ")", common->options.device);
    } else {
        cli_note("back end: cpu (%s, %" PRIu32 " thread%s)", motes_cpu_level_name(facts.cpu_level),
                 facts.threads, facts.threads == 1 ? "" : "s");
    }
}
