/** Maps and models from files. Link libmotes_io, which needs libyaml, libpng, zlib and libbz2.
 *
 *  Any file may be compressed with gzip or bzip2, and the path "-" is standard input. An error's
 *  message begins with the file and, where there is one, the line and key. */
#ifndef MOTES_IO_H
#define MOTES_IO_H

#include <motes/localize.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Where a reader reports what is odd but no error. Pass NULL to hear nothing. */
typedef struct motes_warnings {
    void (*report)(void *user, const char *message); /**< `message` lasts for the call. */
    void *user;
} motes_warnings;

/** Lets a program stop a long load, as on Ctrl-C. The readers that the calling thread runs then ask
 *  `is_interrupted(user)` often, and whenever a signal breaks a wait. Once that returns nonzero, as
 *  it must go on doing, they fail with MOTES_ERR_IO and leave nothing behind. NULL ends the asking.
 */
MOTES_API void motes_set_interrupt_check(int (*is_interrupted)(void *user), void *user);

/** Reads a map as ROS's map_server does: the YAML file at `path`, and the PNG, PGM, PPM or PBM
 *  image that it names. The caller owns `*out`, which is NULL on failure. */
MOTES_API motes_status motes_map_load(const char *path, const motes_warnings *warnings,
                                      motes_map **out);

/** Reads nav2_amcl's section of a ROS 2 parameter file into options that come from
 *  motes_localizer_defaults(). What the file leaves out takes nav2's default, and each setting that
 *  is not used gets a warning. `start` (which may be NULL) gets the initial pose, or NaN if the
 *  file does not set one; nav2 starts there with a covariance of zero. */
MOTES_API motes_status motes_nav2_load(const char *path, const motes_warnings *warnings,
                                       motes_localizer_options *options,
                                       motes_options *filter_options, double *start);

/** A model, with the names and the filter settings that its file gives it. */
typedef struct motes_model_file motes_model_file;

/** Reads a file in Cassandra's format if its name ends in .pomdp, compiles it if that ends in .c,
 *  and otherwise reads a YAML model. The caller owns `*out`, which is NULL on failure.
 *
 *  A model in C, which YAML can also name, is code that runs with the caller's rights. It needs gcc
 *  or clang, and nvcc to run on a GPU. The compiled code is kept in the user's cache. */
MOTES_API motes_status motes_model_file_load(const char *path, const motes_warnings *warnings,
                                             motes_model_file **out);
/** Accepts NULL. Destroys the model too, so destroy its filters first. */
MOTES_API void motes_model_file_destroy(motes_model_file *file);

/** Owned by `file`. NULL for NULL. */
MOTES_API motes_model *motes_model_file_model(motes_model_file *file);
/** As motes_options_defaults(), but with the file's settings, and the filter that it names or else
 *  the exact one for its model, if there is one. */
MOTES_API motes_status motes_model_file_options(const motes_model_file *file,
                                                motes_options *options, size_t size);

typedef enum motes_name_list {
    MOTES_NAMES_STATES = 0,       /**< A state's components, or a discrete model's states. */
    MOTES_NAMES_ACTIONS = 1,      /**< Of a discrete model. */
    MOTES_NAMES_OBSERVATIONS = 2, /**< Of a discrete model. */
    MOTES_NAMES_CONTROL_COLUMNS = 3,
    MOTES_NAMES_OBSERVED_COLUMNS = 4
} motes_name_list;

/** The names, in UTF-8 and owned by `file`, and in `*count` how many things they name. NULL if the
 *  file only numbers those things. */
MOTES_API const char *const *motes_model_file_names(const motes_model_file *file,
                                                    motes_name_list list, size_t *count);

#ifdef __cplusplus
}
#endif
#endif
