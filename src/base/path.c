#include "base/path.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

bool motes_path_beside(const char *path, const char *name, char joined[PATH_MAX]) {
    const char *slash = name[0] == '/' ? NULL : strrchr(path, '/');
    const int folder = slash ? (int)(slash + 1 - path) : 0;
    const char *guard = folder == 0 && strcmp(name, "-") == 0 ? "./" : "";
    return snprintf(joined, PATH_MAX, "%s%.*s%s", guard, folder, path, name) < PATH_MAX;
}

bool motes_path_ends_in(const char *path, const char *ending) {
    const size_t length = strlen(path), tail = strlen(ending);
    return length >= tail && strcasecmp(path + length - tail, ending) == 0;
}
