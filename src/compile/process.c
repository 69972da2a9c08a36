#include "compile/process.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_WORDS = 128 };

static void add_text(motes_command *command, const char *text, size_t length) {
    if (command->size + length >= sizeof command->words) {
        command->is_too_long = true;
        return;
    }
    memcpy(command->words + command->size, text, length);
    command->words[command->size + length] = '\0';
    command->size += length + 1;
}

void motes_add_word(motes_command *command, const char *word) {
    add_text(command, word, strlen(word));
}

void motes_add_words(motes_command *command, const char *text) {
    for (size_t length = 0; *(text += strspn(text, " ")); text += length) {
        length = strcspn(text, " ");
        add_text(command, text, length);
    }
}

/* Returns an errno. */
static int spawn(char *const *words, const char *folder, const char *log, pid_t *process) {
    posix_spawn_file_actions_t steps;
    posix_spawn_file_actions_init(&steps);
    int error = posix_spawn_file_actions_addchdir_np(&steps, folder);
    /* Standard input may be the user's data. */
    if (!error) error = posix_spawn_file_actions_addopen(&steps, 0, "/dev/null", O_RDONLY, 0);
    if (!error) error = posix_spawn_file_actions_addopen(&steps, 1, log, O_WRONLY | O_CREAT, 0600);
    if (!error) error = posix_spawn_file_actions_adddup2(&steps, 1, 2);
    if (!error) error = posix_spawn(process, words[0], &steps, NULL, words, environ);
    posix_spawn_file_actions_destroy(&steps);
    return error;
}

motes_status motes_start_command(const motes_command *command, const char *folder, const char *log,
                                 pid_t *process) {
    char *words[MOST_WORDS + 1] = {(char *)command->words};
    size_t place = 0;
    for (size_t count = 0; place < command->size && count < MOST_WORDS; ++count) {
        words[count] = (char *)command->words + place;
        place += strlen(words[count]) + 1;
    }
    const bool fits = place == command->size && !command->is_too_long;
    const int error = fits ? spawn(words, folder, log, process) : E2BIG;
    if (!error) return MOTES_OK;
    return motes_fail(error == ENOMEM ? MOTES_ERR_MEMORY : MOTES_ERR_IO, "cannot run %s: %s",
                      command->words, strerror(error));
}

int motes_finish_command(pid_t process) {
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR) continue;
    return status;
}
