#include "formats/text/output.h"

#include "base/memory.h"
#include "base/replacement.h"
#include "base/status.h"
#include "formats/text/number.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { BUFFER_SIZE = 1 << 16, PATIENCE_MILLISECONDS = 100 };

struct motes_output {
    int descriptor;
    int error;            /* The errno of the first failure. */
    uint64_t written;     /* Bytes that the system has taken, */
    uint64_t whole_lines; /* and those of them up to the last line end. */
    int64_t last_flush;   /* Milliseconds. */
    char name[PATH_MAX];  /* For messages. */
    /* A new file has no target: it is written in its place, and counts as the partial one. */
    motes_replacement file;
    size_t count;
    char buffer[BUFFER_SIZE];
};

static bool is_standard(const char *path) { return !path || strcmp(path, "-") == 0; }

static bool same_file(const struct stat *first, const struct stat *second) {
    return first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

motes_status motes_protect_inputs(const char *path, const char *const *inputs, size_t input_count) {
    struct stat output, input;
    if ((is_standard(path) ? fstat(STDOUT_FILENO, &output) : stat(path, &output)) != 0 ||
        !S_ISREG(output.st_mode)) {
        return MOTES_OK;
    }
    for (size_t i = 0; i < input_count; ++i) {
        if (!inputs[i]) continue;
        const int failed =
            is_standard(inputs[i]) ? fstat(STDIN_FILENO, &input) : stat(inputs[i], &input);
        MOTES_REQUIRE(failed || !same_file(&output, &input),
                      "cannot write %s: it is an input of this run, and would be overwritten",
                      is_standard(path) ? inputs[i] : path);
    }
    return MOTES_OK;
}

/* Each of the next three returns a descriptor, or -1 with errno set. */

static int share_descriptor(int descriptor) { return fcntl(descriptor, F_DUPFD_CLOEXEC, 0); }

static int create_new(motes_output *output, const char *path) {
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (descriptor >= 0 && !realpath(path, output->file.partial)) output->file.partial[0] = '\0';
    return descriptor;
}

static int open_path(motes_output *output, const char *path) {
    struct stat facts, stream;
    if (stat(path, &facts) != 0) return errno == ENOENT ? create_new(output, path) : -1;
    /* Names such as /dev/stdout stand for a descriptor, even if the shell tied it to a file. */
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; ++descriptor) {
        if (fstat(descriptor, &stream) == 0 && same_file(&facts, &stream)) {
            return share_descriptor(descriptor);
        }
    }
    if (S_ISREG(facts.st_mode) && strncmp(path, "/dev/fd/", 8) != 0) {
        return motes_replacement_open(&output->file, path);
    }
    return open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
}

static motes_status report(const motes_output *output) {
    if (!output || output->error == 0) return MOTES_OK;
    return motes_fail(MOTES_ERR_IO, "cannot write %s: %s", output->name,
                      output->error == EPIPE ? "the pipe was closed" : strerror(output->error));
}

motes_status motes_output_open(const char *path, const char *const *inputs, size_t input_count,
                               motes_output **out) {
    *out = NULL;
    MOTES_TRY(motes_protect_inputs(path, inputs, input_count));
    motes_output *output = motes_allocate(1, sizeof *output, "an output buffer");
    if (!output) return MOTES_ERR_MEMORY;
    snprintf(output->name, sizeof output->name, "%s", is_standard(path) ? "standard output" : path);
    output->descriptor =
        is_standard(path) ? share_descriptor(STDOUT_FILENO) : open_path(output, path);
    if (output->descriptor >= 0) {
        *out = output;
        return MOTES_OK;
    }
    output->error = errno;
    const motes_status status = report(output);
    free(output);
    return status;
}

static void drain(motes_output *output) {
    for (size_t sent = 0; sent < output->count && output->error == 0;) {
        const char *bytes = output->buffer + sent;
        const ssize_t count = write(output->descriptor, bytes, output->count - sent);
        if (count < 0) {
            output->error = errno;
            break;
        }
        const char *line_end = memrchr(bytes, '\n', (size_t)count);
        if (line_end) output->whole_lines = output->written + (uint64_t)(line_end + 1 - bytes);
        output->written += (uint64_t)count;
        sent += (size_t)count;
    }
    output->count = 0;
}

void motes_output_write(motes_output *output, const void *bytes, size_t size) {
    for (const char *next = bytes; output && size > 0;) {
        if (output->count == BUFFER_SIZE) drain(output);
        const size_t room = BUFFER_SIZE - output->count;
        const size_t part = size < room ? size : room;
        memcpy(output->buffer + output->count, next, part);
        output->count += part;
        next += part;
        size -= part;
    }
}

void motes_output_text(motes_output *output, const char *text) {
    motes_output_write(output, text, strlen(text));
}

void motes_output_printf(motes_output *output, const char *format, ...) {
    if (!output) return;
    for (int attempt = 0; attempt < 2; ++attempt) {
        const size_t room = BUFFER_SIZE - output->count;
        va_list arguments;
        va_start(arguments, format);
        const int length = vsnprintf(output->buffer + output->count, room, format, arguments);
        va_end(arguments);
        if (length >= 0 && (size_t)length < room) {
            output->count += (size_t)length;
            return;
        }
        drain(output);
    }
    if (output->error == 0) output->error = EMSGSIZE;
}

void motes_output_number(motes_output *output, double value) {
    char text[MOTES_NUMBER_SIZE];
    if (output) motes_output_write(output, text, motes_format_number(value, text));
}

motes_status motes_output_flush(motes_output *output) {
    if (output) drain(output);
    return report(output);
}

motes_status motes_output_end_line(motes_output *output) {
    if (!output) return MOTES_OK;
    motes_output_write(output, "\n", 1);
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
    const int64_t now = (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
    if (now - output->last_flush < PATIENCE_MILLISECONDS) return report(output);
    output->last_flush = now;
    return motes_output_flush(output);
}

/* Leaves the whole lines of a new file, and adds their place to the message of `status`. */
static motes_status keep_partial(motes_output *output, motes_status status) {
    if (output->file.partial[0] == '\0') return status;
    if (output->whole_lines == 0) {
        unlink(output->file.partial);
        return status;
    }
    if (truncate(output->file.partial, (off_t)output->whole_lines) != 0) return status;
    if (output->file.target[0] == '\0') {
        return motes_fail(status, "%s; the results so far are in %s", motes_error_message(),
                          output->name);
    }
    return motes_fail(status, "%s; the results so far are in %s, and %s is unchanged",
                      motes_error_message(), output->file.partial, output->name);
}

motes_status motes_output_close(motes_output *output, motes_status status) {
    if (!output) return status;
    drain(output);
    const bool replaces = output->file.target[0] != '\0' && status == MOTES_OK;
    if (output->error == 0 && replaces &&
        !motes_replacement_commit(&output->file, output->descriptor)) {
        output->error = errno;
    }
    if (close(output->descriptor) != 0 && output->error == 0) output->error = errno;
    if (status == MOTES_OK) status = report(output);
    if (status != MOTES_OK) status = keep_partial(output, status);
    free(output);
    return status;
}
