#include "compile/process.h"

#include "base/interrupt.h"
#include "base/status.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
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
    /* To be stopped, a compiler and all that it starts need a process group. Without a check for
     * interrupts they stay in ours, where Ctrl-C reaches them. */
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    if (motes_hears_interrupts()) posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    int error = posix_spawn_file_actions_addchdir_np(&steps, folder);
    /* Standard input may be the user's data. */
    if (!error) error = posix_spawn_file_actions_addopen(&steps, 0, "/dev/null", O_RDONLY, 0);
    if (!error) error = posix_spawn_file_actions_addopen(&steps, 1, log, O_WRONLY | O_CREAT, 0600);
    if (!error) error = posix_spawn_file_actions_adddup2(&steps, 1, 2);
    if (!error) error = posix_spawn(process, words[0], &steps, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&steps);
    return error;
}

motes_status motes_start_command(const motes_command *command, const char *folder, const char *log,
                                 pid_t *process) {
    MOTES_TRY(motes_check_interrupt());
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
    static const struct timespec patience = {.tv_nsec = 5000000};
    int status = 0;
    while (motes_hears_interrupts() && motes_check_interrupt() == MOTES_OK) {
        if (waitpid(process, &status, WNOHANG) != 0) return status;
        nanosleep(&patience, NULL);
    }
    if (motes_hears_interrupts()) kill(-process, SIGTERM);
    while (waitpid(process, &status, 0) < 0 && errno == EINTR) continue;
    return status;
}
