/* Small helpers for paths and files. */
#ifndef MOTES_COMPILE_FILES_H
#define MOTES_COMPILE_FILES_H

#include <motes/motes.h>

#include <limits.h>
#include <stdbool.h>

/* Writes `folder`/`name`. If that is too long it gives false and "", which names no file. */
bool motes_join_path(const char *folder, const char *name, char path[PATH_MAX]);

/* Resolves the folder, but not a link in the last component: programs and includes go by the name
 * that they were given. False, with errno, if there is no such folder. */
bool motes_absolute_path(const char *path, char absolute[PATH_MAX]);

motes_status motes_write_file(const char *folder, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Removes a folder with its content, as far as it can. Follows no link. */
void motes_remove_folder(const char *folder);

#endif
