#include "command/cli.h"

#include "base/status.h"

#include <inttypes.h>
#include <string.h>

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

motes_status cli_open_results(const cli_common *common, const char *path, const char *const *inputs,
                              size_t input_count, motes_output **out) {
    *out = NULL;
    if (common->json && !path) return MOTES_OK;
    const bool is_standard = !path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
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
    motes_json_text(json, "filter", motes_name_choice(MOTES_FILTER_CHOICES, facts.filter).text);
    motes_json_text(json, "backend", motes_name_choice(MOTES_BACKEND_CHOICES, facts.backend).text);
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
    if (common->backend != MOTES_BACKEND_AUTO) return;
    if (motes_filter_diagnostics(filter, &facts) != MOTES_OK || facts.particle_count == 0) return;
    if (facts.backend == MOTES_BACKEND_CUDA) {
        cli_note("back end: cuda (device %" PRIu32 ")", common->device);
    } else {
        cli_note("back end: cpu (%s, %" PRIu32 " thread%s)",
                 motes_name_choice(MOTES_CPU_LEVEL_CHOICES, facts.cpu_level).text, facts.threads,
                 facts.threads == 1 ? "" : "s");
    }
}
