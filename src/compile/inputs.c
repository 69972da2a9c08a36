#include "compile/inputs.h"

#include "base/checksum.h"
#include "compile/files.h"
#include "compile/recipe.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SEAL "checksum"

typedef struct survey {
    const char *folder;
    motes_checksum sum;
    double latest_change; /* Of any input, in seconds. */
} survey;

static double change_time(const struct stat *facts) {
    return (double)facts->st_ctim.tv_sec + 1e-9 * (double)facts->st_ctim.tv_nsec;
}

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_MAX];
    if (name[0] == '/') return fopen(name, "re");
    return motes_join_path(folder, name, path) ? fopen(path, "re") : NULL;
}

static bool add_file(survey *self, const char *name) {
    FILE *file = open_in(self->folder, name);
    if (!file) return false;
    char block[1 << 14];
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;) {
        motes_checksum_add(&self->sum, block, size);
    }
    motes_checksum_add(&self->sum, name, strlen(name) + 1);
    struct stat facts;
    const bool is_read = !ferror(file) && fstat(fileno(file), &facts) == 0;
    if (is_read && change_time(&facts) > self->latest_change)
        self->latest_change = change_time(&facts);
    fclose(file);
    return is_read;
}

/* The next name in a rule for make. One that is misread names no file, so the model is only
 * compiled more often than it need be. */
static bool read_name(FILE *rule, char name[PATH_MAX]) {
    size_t length = 0;
    for (int letter; length < PATH_MAX - 1 && (letter = getc(rule)) != EOF;) {
        const bool is_escaped = letter == '\\' || letter == '$';
        if (is_escaped) letter = getc(rule);
        if (letter != '\n' && (letter != ' ' || is_escaped)) {
            name[length++] = (char)letter;
        } else if (length > 0) {
            break;
        }
    }
    name[length] = '\0';
    return length > 0;
}

static bool add_inputs_of(survey *self, const motes_pass *pass) {
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s.d", pass->name);
    FILE *rule = open_in(self->folder, name);
    if (!rule) return pass != motes_passes; /* Not every build has every pass. */
    while (read_name(rule, name) && !strchr(name, ':')) continue; /* The rule's target. */
    bool is_whole = true;
    while (is_whole && read_name(rule, name)) is_whole = add_file(self, name);
    fclose(rule);
    return is_whole;
}

static bool add_inputs(survey *self) {
    for (const motes_pass *pass = motes_passes; pass->name; ++pass) {
        if (!add_inputs_of(self, pass)) return false;
    }
    return true;
}

void motes_seal_build(const char *folder) {
    survey self = {folder, motes_checksum_start(), 0};
    char path[PATH_MAX];
    struct stat mark;
    if (motes_join_path(folder, MOTES_START_MARK, path) && stat(path, &mark) == 0 &&
        add_inputs(&self) && self.latest_change <= change_time(&mark) &&
        add_file(&self, MOTES_BUILT_LIBRARY)) {
        motes_write_file(folder, SEAL, "%016" PRIx64 "\n", motes_checksum_value(&self.sum));
    }
}

bool motes_is_current(const char *folder) {
    FILE *seal = open_in(folder, SEAL);
    if (!seal) return false;
    uint64_t sealed = 0;
    const bool is_read = fscanf(seal, "%" SCNx64, &sealed) == 1;
    fclose(seal);
    survey self = {folder, motes_checksum_start(), 0};
    return is_read && add_inputs(&self) && add_file(&self, MOTES_BUILT_LIBRARY) &&
           motes_checksum_value(&self.sum) == sealed;
}
