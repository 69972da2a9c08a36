/* Where results go, and the object that --json prints. */
#ifndef MOTES_COMMAND_SUMMARY_H
#define MOTES_COMMAND_SUMMARY_H

#include "command/command.h"
#include "formats/text/json.h"

/* Refuses a list of paths, some of them NULL, that has one twice. */
motes_status cli_check_distinct(const char *const *outputs, size_t count);

/* NULL is that too. */
bool cli_is_standard_output(const char *path);

/* False, with a note, if rows that --out did not ask for would fill a terminal while the user waits
 * for another result, such as a report. A pipe or a file always gets them. */
bool cli_wants_rows(const cli_common *common, const char *path, bool has_other_result);

/* Opens `path`, the value of --out. Without one, results go to standard output, or with --json
 * nowhere: `*out` is then NULL, which motes_output accepts. */
motes_status cli_open_results(const cli_common *common, const char *path, const char *const *inputs,
                              size_t input_count, motes_output **out);

/* Begin and end the one object that --json prints. The second takes the status of what came
 * between, as motes_output_close() does. */
motes_status cli_summary_begin(motes_json *json);
motes_status cli_summary_end(motes_json *json, motes_status status);
/* Adds filter, backend, seed, steps, updates and log_evidence, and for particles their count,
 * effective_sample_size and state_hash. */
motes_status cli_summarize_filter(motes_json *json, motes_filter *filter);

/* Says on standard error which back end a particle filter took, if that was left to `auto`. */
void cli_announce_backend(const cli_common *common, const motes_filter *filter);

#endif
