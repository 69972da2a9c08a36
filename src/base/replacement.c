#include "base/replacement.h"

#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PARTIAL_NAMES = 1000 };

static int create_partial(motes_replacement *replacement, mode_t mode) {
    for (int attempt = 0; attempt < PARTIAL_NAMES; ++attempt) {
        /* A precision of 0 prints nothing for 0. */
        snprintf(replacement->partial, sizeof replacement->partial, "%s.partial%.0d",
                 replacement->target, attempt);
        const int descriptor =
            open(replacement->partial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor >= 0) return descriptor;
        if (errno != EEXIST) break;
    }
    replacement->partial[0] = '\0';
    return -1;
}

int motes_replacement_open(motes_replacement *replacement, const char *path) {
    replacement->partial[0] = '\0';
    struct stat old;
    if (stat(path, &old) != 0) {
        if (errno != ENOENT) return -1;
        snprintf(replacement->target, sizeof replacement->target, "%s", path);
        return create_partial(replacement, 0666);
    }
    if (access(path, W_OK) != 0 || !realpath(path, replacement->target)) return -1;
    const int descriptor = create_partial(replacement, 0600);
    if (descriptor >= 0) fchmod(descriptor, old.st_mode & 0777);
    return descriptor;
}

/* Some file systems cannot, and the file is in place whether or not this works. */
static void sync_folder_of(const char *path) {
    char name[PATH_MAX];
    if (!motes_path_beside(path, ".", name)) return;
    const int folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) return;
    fsync(folder);
    close(folder);
}

bool motes_replacement_commit(motes_replacement *replacement, int descriptor) {
    if (fsync(descriptor) != 0 && errno != EINVAL) return false;
    if (rename(replacement->partial, replacement->target) != 0) return false;
    replacement->partial[0] = '\0';
    sync_folder_of(replacement->target);
    return true;
}
