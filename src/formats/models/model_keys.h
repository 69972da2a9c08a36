/* The kinds of value that YAML models of every type are made of. */
#ifndef MOTES_FORMATS_MODELS_MODEL_KEYS_H
#define MOTES_FORMATS_MODELS_MODEL_KEYS_H

#include "formats/models/model_contents.h"
#include "formats/text/yaml.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Refuses a key that is neither common to all types nor one of `keys`, as in "prior|cells". */
motes_status motes_check_keys(const motes_yaml_node *root, const char *keys);

/* The number of items of a list; 1 for a single value; 0 for NULL. */
size_t motes_count_items(const motes_yaml_node *node);

/* Checks the shape alone, which is cheap at any size. One by one, a matrix needs no brackets. */
motes_status motes_check_matrix(const motes_yaml_node *node, size_t rows, size_t columns);
motes_status motes_read_matrix(const motes_yaml_node *node, size_t rows, size_t columns,
                               double *values);

/* motes_model_set() by the node's key, from a number, a list, or a list of equal rows. */
motes_status motes_set_from_yaml(motes_model *model, const motes_yaml_node *node);
/* The same for every key that is not a common one. */
motes_status motes_set_own_keys(motes_model *model, const motes_yaml_node *root);
/* Puts the node's file, line and key before the message of a failed `status`. */
motes_status motes_locate_key(const motes_yaml_node *node, motes_status status);

/* Fills one of the file's lists from a list of names, or from one name. Accepts NULL. */
motes_status motes_read_names(motes_model_file *file, motes_name_list list,
                              const motes_yaml_node *node);

#ifdef __cplusplus
}
#endif
#endif
