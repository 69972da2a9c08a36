/* Running a compiler. No shell takes part. */
#ifndef MOTES_COMPILE_PROCESS_H
#define MOTES_COMPILE_PROCESS_H

#include <motes/motes.h>

#include <limits.h>
#include <stdbool.h>
#include <sys/types.h>

/* Starts as all zeros. The first word is an absolute path. */
typedef struct motes_command {
    char words[2 * PATH_MAX]; /* Each ended by a zero. */
    size_t size;
    bool is_too_long;
} motes_command;

void motes_add_word(motes_command *command, const char *word);
/* Splits `text` at spaces. */
void motes_add_words(motes_command *command, const char *text);

/* Runs in `folder`, with no input, and with both outputs in the file `log` there. */
motes_status motes_start_command(const motes_command *command, const char *folder, const char *log,
                                 pid_t *process);
/* Waits, and returns a status as waitpid() gives it; 0 if the host program has discarded it. An
 * interrupt ends the process. */
int motes_finish_command(pid_t process);

#endif
