/* Results on their way to a file, a pipe or standard output.
 *
 * An existing file is replaced only by a complete result. Until then the new one grows beside it,
 * as FILE.partial, and stays there if the run ends early. */
#ifndef MOTES_FORMATS_TEXT_OUTPUT_H
#define MOTES_FORMATS_TEXT_OUTPUT_H

#include <motes/motes.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Every function accepts NULL, as an output that discards. */
typedef struct motes_output motes_output;

/* A `path` of NULL or "-" is standard output. Refuses to replace any of the `inputs`, a list of
 * paths that may have NULL entries. */
motes_status motes_output_open(const char *path, const char *const *inputs, size_t input_count,
                               motes_output **out);

/* A failure to write is remembered, and reported by the next call that gives a status. */
void motes_output_write(motes_output *output, const void *bytes, size_t size);
void motes_output_text(motes_output *output, const char *text);
void motes_output_printf(motes_output *output, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* As motes_format_number() writes it. */
void motes_output_number(motes_output *output, double value);

/* Ends a line, and sends what has waited a tenth of a second, so a slow run can be watched. */
motes_status motes_output_end_line(motes_output *output);
motes_status motes_output_flush(motes_output *output);

/* Ends the output of a run that gave `status`, frees it, and returns the first failure of the two.
 * After a failure the message also says where the results so far are. */
motes_status motes_output_close(motes_output *output, motes_status status);

/* The check of `inputs` alone, for a file that is written by other means. */
motes_status motes_protect_inputs(const char *path, const char *const *inputs, size_t input_count);

#ifdef __cplusplus
}
#endif
#endif
