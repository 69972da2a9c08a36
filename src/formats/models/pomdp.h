/* Models in Cassandra's .pomdp format. */
#ifndef MOTES_FORMATS_MODELS_POMDP_H
#define MOTES_FORMATS_MODELS_POMDP_H

#include "formats/models/model_contents.h"

#ifdef __cplusplus
extern "C" {
#endif

motes_status motes_read_pomdp(motes_model_file *file, const char *path,
                              const motes_warnings *warnings);

#ifdef __cplusplus
}
#endif
#endif
