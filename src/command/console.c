#include "command/console.h"

#include "base/status.h"
#include "command/ranks.h"
#include "engine/mpi/ranks.h"
#include "formats/text/unicode.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

enum { EXIT_USAGE = 2, LINE_SIZE = 4096, BAR_WIDTH = 24, DEFAULT_COLUMNS = 80, ECHO_TENTHS = 5 };

static volatile sig_atomic_t caught_signal;
static volatile sig_atomic_t is_loading;
static bool usage_was_wrong;
static bool has_terminal;
static bool bar_is_shown;

/* ---- Messages ------------------------------------------------------------------------------- */

motes_status cli_usage_error(const char *format, ...) {
    char message[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    usage_was_wrong = true;
    return motes_fail(MOTES_ERR_ARGUMENT, "%s", message);
}

/* A name that a message quotes must not be able to steer the terminal. */
static void disarm(char *text) {
    while (*text) {
        uint32_t character = 0;
        const size_t length = motes_utf8_decode(text, &character);
        const bool is_control = (character < ' ' && character != '\n' && character != '\t') ||
                                (character >= 0x7F && character < 0xA0);
        if (length == 0 || is_control) *text = '?';
        text += length == 0 || is_control ? 1 : length;
    }
}

static void print_line(const char *label, const char *format, va_list arguments) {
    char line[LINE_SIZE];
    vsnprintf(line, sizeof line, format, arguments);
    disarm(line);
    cli_progress_clear();
    fprintf(stderr, "motes: %s%s\n", label, line);
}

void cli_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line("", format, arguments);
    va_end(arguments);
}

void cli_warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line("warning: ", format, arguments);
    va_end(arguments);
}

static void report_warning(void *user, const char *message) {
    (void)user;
    cli_warn("%s", message);
}

const motes_warnings cli_warnings = {report_warning, NULL};

/* ---- Progress ------------------------------------------------------------------------------- */

static int64_t tenths_of_a_second(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
    return (int64_t)time.tv_sec * 10 + time.tv_nsec / 100000000;
}

static bool is_time_to_draw(void) {
    static int64_t last_tenth;
    const int64_t tenth = tenths_of_a_second();
    const bool is_due = last_tenth != 0 && tenth != last_tenth;
    last_tenth = tenth;
    return is_due;
}

void cli_progress(double share, const char *format, ...) {
    if (!has_terminal || !is_time_to_draw()) return;
    char line[LINE_SIZE];
    int length = 0;
    if (share >= 0) {
        char bar[BAR_WIDTH + 1] = "";
        for (int i = 0; i < BAR_WIDTH; ++i) bar[i] = i + 0.5 < share * BAR_WIDTH ? '#' : '.';
        length = snprintf(line, sizeof line, "[%s] %3.0f%% ", bar, share < 1 ? 100 * share : 100);
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + length, sizeof line - (size_t)length, format, arguments);
    va_end(arguments);
    struct winsize window = {0};
    const bool is_sized = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    fprintf(stderr, "\r%.*s\033[K", (is_sized ? window.ws_col : DEFAULT_COLUMNS) - 1, line);
    bar_is_shown = true;
}

void cli_progress_clear(void) {
    if (bar_is_shown) fputs("\r\033[K", stderr);
    bar_is_shown = false;
}

void cli_progress_yield(void) {
    if (isatty(STDOUT_FILENO)) has_terminal = false;
}

/* ---- Signals and the exit ------------------------------------------------------------------- */

static void end_by_signal(int number) {
    signal(number, SIG_DFL);
    raise(number);
}

/* Calls are not restarted, so a signal breaks a wait on a pipe. */
static void handle_signal(int number, void (*handler)(int)) {
    const struct sigaction action = {.sa_handler = handler};
    sigaction(number, &action, NULL);
}

/* A load has nothing to keep, so one that has not stopped by itself is cut off. Otherwise this only
 * breaks any wait that began after the signal. */
static void insist(int number) {
    static const char message[] = "motes: interrupted\n";
    (void)number;
    if (!is_loading) return;
    const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    end_by_signal(caught_signal);
}

/* A second Ctrl-C ends the program at once; but `timeout` sends its one signal twice. */
static void remember_signal(int number) {
    static _Atomic int64_t first_heard;
    static const struct itimerval soon_and_often = {{.tv_usec = 100000}, {.tv_usec = 400000}};
    if (!caught_signal) {
        first_heard = tenths_of_a_second();
        handle_signal(SIGALRM, insist);
        setitimer(ITIMER_REAL, &soon_and_often, NULL);
    }
    caught_signal = number;
    if (tenths_of_a_second() - first_heard > ECHO_TENTHS) end_by_signal(number);
}

motes_status cli_check_interrupt(void) {
    const motes_status status = caught_signal ? motes_fail(MOTES_ERR_IO, "interrupted") : MOTES_OK;
    return motes_ranks_agree(cli_ranks(), status, 0); /* They must all stop at the same step. */
}

void cli_begin_loading(void) { is_loading = true; }

motes_status cli_end_loading(void) {
    MOTES_TRY(cli_check_interrupt());
    is_loading = false;
    return MOTES_OK;
}

static int is_interrupted(void *user) {
    (void)user;
    return caught_signal;
}

static void catch_signal(int number) {
    struct sigaction action = {0};
    if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
        handle_signal(number, remember_signal);
}

void cli_start(void) {
    const char *terminal = getenv("TERM");
    has_terminal = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    catch_signal(SIGINT);
    catch_signal(SIGTERM);
    catch_signal(SIGHUP);
    motes_set_interrupt_check(is_interrupted, NULL);
    /* The write then fails, and is reported like any other. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

int cli_finish(const char *command, motes_status status) {
    is_loading = false;
    cli_progress_clear();
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == MOTES_OK) {
        status = motes_fail(MOTES_ERR_IO, "cannot write standard output: %s", strerror(errno));
    }
    status = motes_ranks_leave(cli_ranks(), status);
    if (status != MOTES_OK) cli_note("%s%s", caught_signal ? "" : "error: ", motes_error_message());
    cli_part_from_ranks();
    if (status == MOTES_OK) return EXIT_SUCCESS;
    /* Ending by the signal tells a shell to stop its script too. */
    if (caught_signal) end_by_signal(caught_signal);
    if (!usage_was_wrong) return EXIT_FAILURE;
    fprintf(stderr, "See `motes %s%s--help`.\n", command ? command : "", command ? " " : "");
    return EXIT_USAGE;
}
