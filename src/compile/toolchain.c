#include "compile/toolchain.h"

#include "base/path.h"
#include "compile/files.h"
#include "compile/recipe.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* ---- Compilers ------------------------------------------------------------------------------ */

static bool is_program(const char *path) {
    struct stat facts;
    return stat(path, &facts) == 0 && S_ISREG(facts.st_mode) && access(path, X_OK) == 0;
}

/* Leaves out the relative entries of PATH: the working folder holds whatever came with the data. */
static bool find_program(const char *name, char path[PATH_MAX]) {
    if (strchr(name, '/')) return motes_absolute_path(name, path) && is_program(path);
    const char *folders = getenv("PATH");
    if (!folders) folders = "/usr/bin:/bin";
    for (size_t length = 0; *(folders += strspn(folders, ":")); folders += length) {
        length = strcspn(folders, ":");
        const bool fits =
            snprintf(path, PATH_MAX, "%.*s/%s", (int)length, folders, name) < PATH_MAX;
        if (fits && path[0] == '/' && is_program(path)) return true;
    }
    return false;
}

/* `setting` is a program, perhaps with more words, as in "ccache gcc". */
static bool take_compiler(const char *setting, motes_command *compiler) {
    char name[PATH_MAX], path[PATH_MAX];
    const size_t length = is_program(setting) ? strlen(setting) : strcspn(setting, " ");
    snprintf(name, sizeof name, "%.*s", (int)length, setting);
    if (!find_program(name, path)) return false;
    motes_add_word(compiler, path);
    motes_add_words(compiler, setting + length);
    return true;
}

static motes_status find_compiler(const char *variable, const char *const *usual,
                                  const char *wanted, motes_command *compiler) {
    const char *setting = getenv(variable);
    if (setting && *setting) {
        if (take_compiler(setting, compiler)) return MOTES_OK;
        return motes_fail(MOTES_ERR_UNSUPPORTED, "%s is \"%s\", but there is no such program",
                          variable, setting);
    }
    for (; *usual; ++usual) {
        if (take_compiler(*usual, compiler)) return MOTES_OK;
    }
    return motes_fail(MOTES_ERR_UNSUPPORTED, "found no compiler: install %s, or set %s", wanted,
                      variable);
}

motes_status motes_find_c_compiler(motes_command *compiler) {
    static const char *const usual[] = {"cc", "gcc", "clang", NULL};
    return find_compiler("CC", usual, "gcc or clang", compiler);
}

motes_status motes_find_cuda_compiler(motes_command *compiler) {
    static const char *const usual[] = {"nvcc", "/usr/local/cuda/bin/nvcc", NULL};
    return find_compiler("CUDACXX", usual, "the CUDA toolkit's nvcc", compiler);
}

void motes_identify_compiler(const motes_command *compiler, motes_checksum *sum) {
    motes_checksum_add(sum, compiler->words, compiler->size);
    const char *end = compiler->words + compiler->size;
    for (const char *word = compiler->words; word < end; word += strlen(word) + 1) {
        char path[PATH_MAX];
        struct stat facts;
        if (!find_program(word, path) || stat(path, &facts) != 0) continue;
        motes_checksum_add(sum, &facts.st_size, sizeof facts.st_size);
        motes_checksum_add(sum, &facts.st_mtime, sizeof facts.st_mtime);
    }
}

/* ---- Headers -------------------------------------------------------------------------------- */

/* The program or library that holds this code. Unlike dladdr(), the kernel gives a path that is
 * absolute and has no links. */
static bool find_own_file(char path[PATH_MAX]) {
    FILE *mappings = fopen("/proc/self/maps", "re");
    if (!mappings) return false;
    const uintptr_t own = (uintptr_t)find_own_file;
    bool found = false;
    for (char line[2 * PATH_MAX]; !found && fgets(line, sizeof line, mappings);) {
        uintptr_t begin = 0, end = 0;
        const char *name = strchr(line, '/');
        found = name && sscanf(line, "%" SCNxPTR "-%" SCNxPTR, &begin, &end) == 2 && begin <= own &&
                own < end;
        if (found) snprintf(path, PATH_MAX, "%.*s", (int)strcspn(name, "\n"), name);
    }
    fclose(mappings);
    return found;
}

static bool has_headers(const char *candidate, char folder[PATH_MAX]) {
    char header[PATH_MAX];
    return realpath(candidate, folder) && motes_join_path(folder, "motes/model.h", header) &&
           access(header, R_OK) == 0;
}

motes_status motes_find_headers(char folder[PATH_MAX]) {
    const char *setting = getenv("MOTES_INCLUDE_DIR");
    if (setting && *setting) {
        if (has_headers(setting, folder)) return MOTES_OK;
        return motes_fail(MOTES_ERR_IO, "MOTES_INCLUDE_DIR is %s, which has no motes/model.h",
                          setting);
    }
    char own[PATH_MAX] = "this program", candidate[PATH_MAX];
    const bool is_known = find_own_file(own);
    for (const char *const *place = motes_include_folders; is_known && *place; ++place) {
        if (motes_path_beside(own, *place, candidate) && has_headers(candidate, folder))
            return MOTES_OK;
    }
    return motes_fail(MOTES_ERR_IO,
                      "the headers of Motes are not installed with %s: set MOTES_INCLUDE_DIR to "
                      "the folder that has motes/model.h",
                      own);
}
