#include "compile/diagnostics.h"

#include "base/message.h"
#include "base/status.h"
#include "compile/files.h"

#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

enum { NAME_SIZE = 64, LINE_SIZE = 1024 };
enum { EXCERPT_SIZE = 1600 }; /* An excerpt must fit in a message. */

typedef struct excerpt {
    char text[EXCERPT_SIZE];
    size_t length;
    bool is_full;
} excerpt;

static FILE *open_log(const motes_build *build, const char *log) {
    char path[PATH_MAX];
    return motes_join_path(build->folder, log, path) ? fopen(path, "re") : NULL;
}

static void append(excerpt *self, const char *text, size_t length) {
    self->is_full = self->is_full || self->length + length >= sizeof self->text;
    if (self->is_full) return;
    memcpy(self->text + self->length, text, length);
    self->length += length;
}

/* Puts what each link stands for in place of its name. Takes the whole line or none of it. */
static void append_line(excerpt *self, const motes_build *build, const char *line) {
    const char *const links[][2] = {{MOTES_LINK_TO_MODEL, build->shown_path},
                                    {MOTES_LINK_TO_FOLDER, build->source_folder},
                                    {MOTES_LINK_TO_HEADERS, build->headers}};
    const size_t before = self->length;
    while (*line) {
        const char *name = strncmp(line, "./", 2) == 0 ? line + 2 : line;
        size_t i = 0;
        while (i < MOTES_COUNT_OF(links) && strncmp(name, links[i][0], strlen(links[i][0])) != 0)
            ++i;
        if (i < MOTES_COUNT_OF(links)) {
            append(self, links[i][1], strlen(links[i][1]));
            line = name + strlen(links[i][0]);
        } else {
            append(self, line++, 1);
        }
    }
    if (self->is_full) self->length = before;
}

/* As much of the log as fits, from the first line that has `start`. */
static excerpt read_log(const motes_build *build, const char *log, const char *start) {
    excerpt self = {.length = 0};
    FILE *file = open_log(build, log);
    if (!file) return self;
    bool has_started = false;
    for (char line[LINE_SIZE]; !self.is_full && fgets(line, sizeof line, file);) {
        has_started = has_started || strstr(line, start);
        const bool is_about_stub = strstr(line, "from " MOTES_STUB_PREFIX);
        if (has_started && !is_about_stub) append_line(&self, build, line);
    }
    fclose(file);
    if (self.length > 0 && self.text[self.length - 1] == '\n') --self.length;
    self.text[self.length] = '\0';
    return self;
}

motes_status motes_report_failure(const motes_build *build, int exit_status, const char *log,
                                  const char *failure) {
    if (WIFSIGNALED(exit_status)) {
        return motes_fail(MOTES_ERR_IO, "%s: the compiler was stopped (%s)", build->shown_path,
                          strsignal(WTERMSIG(exit_status)));
    }
    excerpt shown = read_log(build, log, "");
    if (shown.is_full && !strstr(shown.text, "error")) { /* Warnings have taken all the room. */
        const excerpt from_error = read_log(build, log, "error");
        if (from_error.length > 0) shown = from_error;
    }
    return motes_fail(MOTES_ERR_FORMAT, "%s %s:\n%s%s", build->shown_path, failure, shown.text,
                      shown.is_full ? "\n..." : "");
}

void motes_pass_on_warnings(const motes_build *build, const char *log) {
    const excerpt shown = read_log(build, log, "");
    if (shown.length > 0) motes_warn(build->warnings, "the compiler says:\n%s", shown.text);
}

/* A function that `function` calls, other than those that the compiler or the check put there. */
static bool find_call(const motes_build *build, const char *assembly, const char *function,
                      char callee[NAME_SIZE]) {
    FILE *file = open_log(build, assembly);
    if (!file) return false;
    const size_t length = strlen(function);
    bool is_inside = false, found = false;
    for (char line[LINE_SIZE], word[NAME_SIZE]; !found && fgets(line, sizeof line, file);) {
        if (strncmp(line, function, length) == 0 && line[length] == ':') is_inside = true;
        if (!is_inside || sscanf(line, "%63s%*[ \t*]%63[A-Za-z0-9_]", word, callee) != 2) continue;
        if (strcmp(word, ".size") == 0) break;
        const bool is_call = strncmp(word, "call", 4) == 0 || strcmp(word, "bl") == 0;
        found = is_call && strcmp(callee, "motes_scalar_loop") != 0 &&
                strncmp(callee, "mem", 3) != 0 && strcmp(callee, "__stack_chk_fail") != 0;
    }
    fclose(file);
    return found;
}

#define SCALAR                                                                                     \
    "%s: the %s did not vectorise, so on the CPU it is several times slower than it could be. "

void motes_warn_of_scalar_loops(const motes_build *build, const char *log, const char *assembly) {
    static const char *const parts[] = {"transition", "proposal", "likelihood"};
    for (size_t i = 0; i < MOTES_COUNT_OF(parts); ++i) {
        char function[NAME_SIZE], callee[NAME_SIZE];
        snprintf(function, sizeof function, "%s_did_not_vectorise", parts[i]);
        const excerpt mention = read_log(build, log, function);
        if (mention.length == 0 && !mention.is_full) continue;
        if (find_call(build, assembly, function, callee)) {
            motes_warn(build->warnings,
                       SCALAR "It calls %s(): use motes/math.h in place of libm, and mark your own "
                              "functions with MOTES_FUNCTION",
                       build->shown_path, parts[i], callee);
        } else {
            motes_warn(build->warnings,
                       SCALAR "Put MOTES_UNROLL before each of its loops of fixed length. A loop "
                              "whose length varies cannot vectorise, unless it is a likelihood "
                              "given as terms; nor can a varying index into a local array",
                       build->shown_path, parts[i]);
        }
    }
}
