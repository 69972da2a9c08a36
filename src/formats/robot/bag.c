#include "formats/robot/bag.h"

#include "base/memory.h"
#include "base/message.h"
#include "base/status.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* The packets of python/motes/bag/stream.py. */
enum { READY = 0x4D420100, SCAN, WARNING, SKIPPED, ERROR, END };

typedef struct scan_packet {
    double stamp, progress;
    double odometry[3], mount[3];
    double angle_min, angle_increment, range_min, range_max;
    uint32_t laser, upside_down;
    double ranges[];
} scan_packet;

enum { LARGEST_PACKET = sizeof(scan_packet) + (sizeof(double) << 20) };

/* Never imports from the working folder, which holds whatever came with the bag. */
static const char program[] = "import sys\n"
                              "sys.path = [folder for folder in sys.path if folder]\n"
                              "try:\n"
                              "    from motes.bag.stream import main\n"
                              "except ModuleNotFoundError:\n"
                              "    sys.exit(127)\n"
                              "main()\n";
enum { EXIT_NOT_FOUND = 127 };

typedef struct bag_log {
    motes_scan_log log;
    const motes_warnings *warnings;
    const char *python;
    pid_t reader; /* 0 unless it is running. */
    FILE *stream;
    uint32_t kind, size; /* Of the latest packet. */
    void *content;       /* Its bytes, and a zero after them. */
    motes_scan_record record;
} bag_log;

bool motes_is_bag(const char *path) {
    static const char *const names[] = {"*.bag",       "*.bag.active", "*.mcap",        "*.db3",
                                        "*.mcap.zstd", "*.db3.zstd",   "*metadata.yaml"};
    static const char *const magics[] = {"#ROSBAG V", "\x89MCAP", "SQLite format 3"};
    struct stat facts;
    if (stat(path, &facts) != 0) return false;
    if (!S_ISREG(facts.st_mode)) return S_ISDIR(facts.st_mode);
    for (size_t i = 0; i < MOTES_COUNT_OF(names); ++i)
        if (fnmatch(names[i], path, 0) == 0) return true;

    char start[16] = "";
    FILE *file = fopen(path, "rbe");
    if (!file) return false;
    const size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    for (size_t i = 0; i < MOTES_COUNT_OF(magics); ++i)
        if (size == sizeof start && memcmp(start, magics[i], strlen(magics[i])) == 0) return true;
    return false;
}

/* ---- The reader's process ------------------------------------------------------------------- */

static motes_status reader_is_missing(const bag_log *bag, const char *cause) {
    return motes_fail(MOTES_ERR_UNSUPPORTED,
                      "%s: bags need the Python package of Motes with its reader (%s: %s).\n"
                      "In a copy of the Motes source, run\n"
                      "  python3 -m venv .venv && .venv/bin/pip install '.[bag]'\n"
                      "and then use .venv/bin/motes, or set MOTES_PYTHON to .venv/bin/python",
                      bag->log.name, bag->python, cause);
}

/* Returns an errno. In a process group of its own the reader never hears Ctrl-C, so it is always
 * this process that decides how a run ends. */
static int spawn(bag_log *bag, const char **words, int output) {
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    int error = posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    if (!error)
        error = posix_spawnp(&bag->reader, words[0], &files, &attributes, (char **)words, environ);
    if (error) bag->reader = 0;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

static motes_status start_reader(bag_log *bag, const char **words) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return motes_fail(MOTES_ERR_IO, "cannot make a pipe: %s", strerror(errno));
    bag->stream = fdopen(ends[0], "rb");
    const int error = bag->stream ? spawn(bag, words, ends[1]) : ENOMEM;
    if (!bag->stream) close(ends[0]);
    close(ends[1]);
    if (error == ENOMEM) return motes_fail(MOTES_ERR_MEMORY, "no memory to start the bag reader");
    return error ? reader_is_missing(bag, strerror(error)) : MOTES_OK;
}

/* Returns the reader's status, as waitpid() gives it. */
static int wait_for_reader(bag_log *bag) {
    int status = 0;
    while (bag->reader && waitpid(bag->reader, &status, 0) < 0 && errno == EINTR) continue;
    bag->reader = 0;
    return status;
}

static void close_bag(motes_scan_log *log) {
    bag_log *bag = (bag_log *)log;
    if (bag->stream) fclose(bag->stream);
    if (bag->reader && bag->kind != END && bag->kind != ERROR) kill(bag->reader, SIGTERM);
    wait_for_reader(bag);
    free(bag->content);
    free(bag);
}

/* ---- Its stream ----------------------------------------------------------------------------- */

static motes_status read_exactly(bag_log *bag, void *bytes, size_t size) {
    if (fread(bytes, 1, size, bag->stream) == size) return MOTES_OK;
    if (ferror(bag->stream))
        return motes_fail(MOTES_ERR_IO, "%s: %s", bag->log.name,
                          errno == EINTR ? "interrupted" : strerror(errno));
    const int status = wait_for_reader(bag);
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_NOT_FOUND)
        return reader_is_missing(bag, "motes or rosbags is not installed");
    return motes_fail(MOTES_ERR_IO, "%s: the bag reader stopped early, with %s %d", bag->log.name,
                      WIFEXITED(status) ? "exit code" : "signal",
                      WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
}

static motes_status not_understood(const bag_log *bag) {
    return motes_fail(MOTES_ERR_FORMAT, "%s: what %s sent is not from the bag reader of Motes %s",
                      bag->log.name, bag->python, motes_version());
}

static motes_status read_packet(bag_log *bag) {
    uint32_t head[2];
    MOTES_TRY(read_exactly(bag, head, sizeof head));
    bag->kind = head[0];
    bag->size = head[1];
    if (bag->kind < READY || bag->kind > END || bag->size > LARGEST_PACKET)
        return not_understood(bag);
    MOTES_TRY(read_exactly(bag, bag->content, bag->size));
    ((char *)bag->content)[bag->size] = '\0';
    return MOTES_OK;
}

/* Passes on warnings and errors, and stops at the first packet of another kind. */
static motes_status read_past_warnings(bag_log *bag) {
    for (;;) {
        MOTES_TRY(read_packet(bag));
        const char *text = bag->content;
        if (bag->kind == ERROR) return motes_fail_at(bag->log.name, 0, "%s", text);
        if (bag->kind != WARNING && bag->kind != SKIPPED) return MOTES_OK;
        bag->log.skipped += bag->kind == SKIPPED;
        if (*text) motes_warn(bag->warnings, "%s: %s", bag->log.name, text);
    }
}

static motes_status read_scan(motes_scan_log *log, const motes_scan_record **record) {
    bag_log *bag = (bag_log *)log;
    *record = NULL;
    if (bag->kind != END) MOTES_TRY(read_past_warnings(bag));
    if (bag->kind == END) return MOTES_OK;
    if (bag->kind != SCAN || bag->size < sizeof(scan_packet)) return not_understood(bag);

    const scan_packet *packet = bag->content;
    bag->record.stamp = packet->stamp;
    bag->record.scan = (motes_scan){.struct_size = sizeof(motes_scan),
                                    .laser = packet->laser,
                                    .upside_down = packet->upside_down,
                                    .count = (bag->size - sizeof *packet) / sizeof(double),
                                    .ranges = packet->ranges,
                                    .angle_min = packet->angle_min,
                                    .angle_increment = packet->angle_increment,
                                    .range_min = packet->range_min,
                                    .range_max = packet->range_max};
    ++bag->record.line;
    memcpy(bag->record.odometry, packet->odometry, sizeof packet->odometry);
    memcpy(bag->record.scan.mount, packet->mount, sizeof packet->mount);
    log->progress = packet->progress;
    *record = &bag->record;
    return MOTES_OK;
}

static motes_status connect_reader(bag_log *bag, const motes_bag_choice *choices, size_t count) {
    const char *const first_words[] = {bag->python, "-c", program, bag->log.name};
    bag->content = motes_allocate(LARGEST_PACKET + 1, 1, "a scan");
    if (!bag->content) return MOTES_ERR_MEMORY;
    const char **words =
        motes_allocate(MOTES_COUNT_OF(first_words) + 2 * count + 1, sizeof *words, "a command");
    if (!words) return MOTES_ERR_MEMORY;
    memcpy(words, first_words, sizeof first_words);
    for (size_t i = 0, word = MOTES_COUNT_OF(first_words); i < count; ++i) {
        words[word++] = choices[i].name;
        words[word++] = choices[i].value;
    }
    const motes_status status = start_reader(bag, words);
    free(words);
    MOTES_TRY(status);
    MOTES_TRY(read_past_warnings(bag));
    return bag->kind == READY ? MOTES_OK : not_understood(bag);
}

motes_status motes_bag_open(const char *path, const motes_bag_choice *choices, size_t choice_count,
                            const motes_warnings *warnings, motes_scan_log **out) {
    *out = NULL;
    bag_log *bag = motes_allocate(1, sizeof *bag, "a bag");
    if (!bag) return MOTES_ERR_MEMORY;
    const char *python = getenv("MOTES_PYTHON");
    bag->log = (motes_scan_log){.read = read_scan, .close = close_bag, .name = path};
    bag->python = python && *python ? python : "python3";
    bag->warnings = warnings;
    const motes_status status = connect_reader(bag, choices, choice_count);
    if (status == MOTES_OK) {
        *out = &bag->log;
    } else {
        close_bag(&bag->log);
    }
    return status;
}

const char *motes_bag_description(const motes_scan_log *log) {
    return ((const bag_log *)log)->content;
}
