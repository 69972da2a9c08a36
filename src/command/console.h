/* The terminal: messages, progress, signals and the exit. */
#ifndef MOTES_COMMAND_CONSOLE_H
#define MOTES_COMMAND_CONSOLE_H

#include "base/message.h"

/* A failure that ends the program with exit code 2 and a pointer to the help. */
motes_status cli_usage_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* One line on standard error, after "motes: " or "motes: warning: ". */
void cli_note(const char *format, ...) __attribute__((format(printf, 1, 2)));
void cli_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Hands a reader's warnings to cli_warn(). */
extern const motes_warnings cli_warnings;

/* Draws a bar and a caption if standard error is a terminal, at most ten times a second. A negative
 * `share` draws the caption alone. Cheap enough for every step. */
void cli_progress(double share, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Erases the bar. Call it before printing to standard output. */
void cli_progress_clear(void);
/* Draws no more bars if standard output is a terminal: for results that stream there. */
void cli_progress_yield(void);

/* Fails once Ctrl-C has been pressed, or the process told to end: MOTES_TRY() it at every step. */
motes_status cli_check_interrupt(void);

/* Between these two nothing may be written, since Ctrl-C may end the program at any point. The
 * second fails as cli_check_interrupt() does. */
void cli_begin_loading(void);
motes_status cli_end_loading(void);

/* For main(): the first catches signals; the second reports `status` and gives the exit code. */
void cli_start(void);
int cli_finish(const char *command, motes_status status);

#endif
