/* Reads a YAML file into a tree of nodes. */
#ifndef MOTES_FORMATS_TEXT_YAML_LOAD_H
#define MOTES_FORMATS_TEXT_YAML_LOAD_H

#include "formats/text/yaml.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_yaml motes_yaml;

/* Reads a file whose one document is a map. */
motes_status motes_yaml_load(const char *path, const motes_warnings *warnings, motes_yaml **out);
/* Accepts NULL. */
void motes_yaml_destroy(motes_yaml *document);
const motes_yaml_node *motes_yaml_root(const motes_yaml *document);

#ifdef __cplusplus
}
#endif
#endif
