/* Maps in the format of ROS's map_server. */
#ifndef MOTES_FORMATS_ROBOT_MAP_FILE_H
#define MOTES_FORMATS_ROBOT_MAP_FILE_H

#include <motes/io.h>

#include <limits.h>

#ifdef __cplusplus
extern "C" {
#endif

/* motes_map_load(), which also tells the path of the image, so that no output replaces it. */
motes_status motes_map_load_naming_image(const char *path, const motes_warnings *warnings,
                                         motes_map **out, char image_path[PATH_MAX]);

#ifdef __cplusplus
}
#endif
#endif
