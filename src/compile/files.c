#include "compile/files.h"

#include "base/path.h"

#include <errno.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool motes_join_path(const char *folder, const char *name, char path[PATH_MAX]) {
    if (snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX) return true;
    path[0] = '\0';
    errno = ENAMETOOLONG;
    return false;
}

bool motes_absolute_path(const char *path, char absolute[PATH_MAX]) {
    char folder[PATH_MAX], resolved[PATH_MAX];
    const char *slash = strrchr(path, '/');
    errno = ENAMETOOLONG;
    return motes_path_beside(path, ".", folder) && realpath(folder, resolved) &&
           motes_join_path(resolved, slash ? slash + 1 : path, absolute);
}

motes_status motes_write_file(const char *folder, const char *name, const char *format, ...) {
    char path[PATH_MAX];
    FILE *file = motes_join_path(folder, name, path) ? fopen(path, "we") : NULL;
    if (file) {
        va_list arguments;
        va_start(arguments, format);
        const bool is_written = vfprintf(file, format, arguments) >= 0;
        va_end(arguments);
        if (fclose(file) == 0 && is_written) return MOTES_OK;
    }
    return motes_fail(MOTES_ERR_IO, "cannot write in %s: %s", folder, strerror(errno));
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
    (void)facts, (void)kind, (void)place;
    remove(path);
    return 0;
}

void motes_remove_folder(const char *folder) {
    enum { OPEN_FOLDERS = 4 };
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
