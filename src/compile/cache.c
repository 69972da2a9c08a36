#include "compile/cache.h"

#include "base/message.h"
#include "base/status.h"
#include "compile/files.h"
#include "compile/inputs.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#define BUILD_PREFIX "build-"

/* A younger build may be under way on another host, where our lock is not seen. */
enum { SECONDS_KEPT = 3600 };
/* Inside a container, the owner of folders that belong to the host's root. */
enum { UNMAPPED_USER = 65534 };

static motes_status refuse(const char *path, const char *cause) {
    return motes_fail(MOTES_ERR_IO, "%s: %s", path, cause);
}

static motes_status make_folder(const char *path) {
    return mkdir(path, S_IRWXU) == 0 || errno == EEXIST ? MOTES_OK : refuse(path, strerror(errno));
}

/* Whoever may change a folder above the cache could put another cache in its place. */
static motes_status check_folders_above(const char *cache) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s", cache);
    for (char *slash; (slash = strrchr(path, '/')) && slash != path;) {
        *slash = '\0';
        struct stat facts;
        if (stat(path, &facts) != 0) return refuse(path, strerror(errno));
        const uid_t owner = facts.st_uid;
        const mode_t foreign = facts.st_gid == getegid() ? S_IWOTH : S_IWOTH | S_IWGRP;
        if ((owner != 0 && owner != UNMAPPED_USER && owner != geteuid()) ||
            (facts.st_mode & foreign && !(facts.st_mode & S_ISVTX))) {
            return refuse(path, "other users can change it");
        }
    }
    return MOTES_OK;
}

/* Code from the cache runs with the user's rights. */
static motes_status check_cache(const char *path) {
    struct stat facts;
    struct statvfs system;
    if (stat(path, &facts) != 0 || statvfs(path, &system) != 0 || access(path, W_OK) != 0)
        return refuse(path, strerror(errno));
    if (facts.st_uid != geteuid()) return refuse(path, "it belongs to another user");
    if (facts.st_mode & (S_IRWXG | S_IRWXO))
        return refuse(path, "other users have access to it; remove it, or give it the mode 700");
    if (system.f_flag & ST_NOEXEC) return refuse(path, "its file system does not run code");
    return check_folders_above(path);
}

static motes_status find_cache(char cache[PATH_MAX]) {
    char in_home[PATH_MAX], path[PATH_MAX];
    const char *parent = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (!parent || parent[0] != '/') {
        if (!home || home[0] != '/') return refuse("HOME", "it is not set");
        motes_join_path(home, ".cache", in_home);
        parent = in_home;
    }
    motes_join_path(parent, "motes", path);
    MOTES_TRY(make_folder(parent));
    MOTES_TRY(make_folder(path));
    return realpath(path, cache) ? check_cache(cache) : refuse(path, strerror(errno));
}

static motes_status open_lasting_entry(uint64_t key, motes_cache_entry *entry) {
    char path[PATH_MAX], name[32];
    MOTES_TRY(find_cache(path));
    snprintf(name, sizeof name, "%016" PRIx64, key);
    motes_join_path(path, name, entry->folder);
    MOTES_TRY(make_folder(entry->folder));
    MOTES_TRY(check_cache(entry->folder));

    /* The lock only saves work, so a file system without locks will do. */
    motes_join_path(entry->folder, "lock", path);
    entry->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (entry->lock >= 0) flock(entry->lock, LOCK_EX);
    return MOTES_OK;
}

static motes_status make_unique_folder(const char *parent, const char *pattern,
                                       char folder[PATH_MAX]) {
    if (motes_join_path(parent, pattern, folder) && mkdtemp(folder)) return MOTES_OK;
    return motes_fail(MOTES_ERR_IO, "cannot make a folder in %s: %s", parent, strerror(errno));
}

motes_status motes_open_cache_entry(uint64_t key, const motes_warnings *warnings,
                                    motes_cache_entry *entry) {
    *entry = (motes_cache_entry){.lock = -1};
    if (open_lasting_entry(key, entry) == MOTES_OK) return MOTES_OK;
    motes_warn(warnings, "compiling the model without a cache (%s)", motes_error_message());
    const char *parent = getenv("TMPDIR");
    entry->is_temporary = true;
    return make_unique_folder(parent && parent[0] == '/' ? parent : "/tmp", "motes-XXXXXX",
                              entry->folder);
}

void motes_close_cache_entry(motes_cache_entry *entry) {
    if (entry->is_temporary) motes_remove_folder(entry->folder);
    if (entry->lock < 0) return;
    flock(entry->lock, LOCK_UN); /* A child that another thread has forked shares the lock. */
    close(entry->lock);
}

static void remove_if_old(const char *folder) {
    struct stat facts;
    if (stat(folder, &facts) == 0 && time(NULL) - facts.st_mtime > SECONDS_KEPT)
        motes_remove_folder(folder);
}

bool motes_find_build(const motes_cache_entry *entry, char folder[PATH_MAX]) {
    DIR *listing = opendir(entry->folder);
    if (!listing) return false;
    bool found = false;
    for (const struct dirent *item; !found && (item = readdir(listing));) {
        if (strncmp(item->d_name, BUILD_PREFIX, strlen(BUILD_PREFIX)) != 0) continue;
        found = motes_join_path(entry->folder, item->d_name, folder) && motes_is_current(folder);
        if (!found) remove_if_old(folder);
    }
    closedir(listing);
    return found;
}

motes_status motes_new_build(const motes_cache_entry *entry, char folder[PATH_MAX]) {
    return make_unique_folder(entry->folder, BUILD_PREFIX "XXXXXX", folder);
}
