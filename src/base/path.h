/* Paths that one file gives for another. */
#ifndef MOTES_BASE_PATH_H
#define MOTES_BASE_PATH_H

#include <limits.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* `name` as seen from the folder of the file `path`. False if that is too long. */
bool motes_path_beside(const char *path, const char *name, char joined[PATH_MAX]);
/* In any letter case. */
bool motes_path_ends_in(const char *path, const char *ending);

#ifdef __cplusplus
}
#endif
#endif
