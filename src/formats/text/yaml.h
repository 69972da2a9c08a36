/* A YAML file as a tree whose nodes know their file, line and key. */
#ifndef MOTES_FORMATS_TEXT_YAML_H
#define MOTES_FORMATS_TEXT_YAML_H

#include "base/message.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum motes_yaml_kind { MOTES_YAML_SCALAR, MOTES_YAML_LIST, MOTES_YAML_MAP } motes_yaml_kind;

/* Aliases and merge keys are already resolved. Everything is owned by the document. */
typedef struct motes_yaml_node {
    motes_yaml_kind kind;
    uint32_t line;         /* Of its key, if it has one of its own. */
    uint32_t earlier_line; /* Where the same map has this key already; 0 if it does not. */
    uint32_t count;        /* Items of a list or map. */
    const struct motes_yaml_node *items;
    const char *text; /* Of a scalar; otherwise "". */
    const char *key;  /* A list's items have the list's key, and the root has "". */
    const char *file;
} motes_yaml_node;

/* NULL if `map` is NULL, is no map, or lacks `key`. */
const motes_yaml_node *motes_yaml_find(const motes_yaml_node *map, const char *key);
/* The same, but a missing key is an error. */
motes_status motes_yaml_require(const motes_yaml_node *map, const char *key,
                                const motes_yaml_node **node);

/* MOTES_ERR_FORMAT, with the message "file:line: key: ...". */
#define motes_yaml_fail(node, ...) (motes_yaml_describe_fault(node, __VA_ARGS__), MOTES_ERR_FORMAT)
void motes_yaml_describe_fault(const motes_yaml_node *node, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each of these refuses a value of another kind, and a key that stands twice. Given a NULL node
 * they leave the result as it is, so an optional key is motes_yaml_number(motes_yaml_find(...)). */

motes_status motes_yaml_expect(const motes_yaml_node *node, motes_yaml_kind kind);
motes_status motes_yaml_text(const motes_yaml_node *node, const char **text);
/* Infinity passes; NaN does not. */
motes_status motes_yaml_number(const motes_yaml_node *node, double *value);
motes_status motes_yaml_count(const motes_yaml_node *node, uint64_t limit, uint64_t *count);
/* true, false, yes, no, on, off, 1 or 0. */
motes_status motes_yaml_boolean(const motes_yaml_node *node, bool *value);
/* The position of the text among `choices`, as in "trinary|scale|raw". */
motes_status motes_yaml_choice(const motes_yaml_node *node, const char *choices, int *index);
/* A list of exactly `count` finite numbers. One number needs no brackets. */
motes_status motes_yaml_numbers(const motes_yaml_node *node, size_t count, double *values);

#ifdef __cplusplus
}
#endif
#endif
