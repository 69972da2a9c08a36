/* Writes JSON that is always valid UTF-8, and safe inside an HTML script element. */
#ifndef MOTES_FORMATS_TEXT_JSON_H
#define MOTES_FORMATS_TEXT_JSON_H

#include "formats/text/output.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Start with `motes_json json = {.output = output}`. */
typedef struct motes_json {
    motes_output *output; /* Borrowed. */
    bool needs_comma;
} motes_json;

/* `key` is NULL for the outermost value and for the items of an array. */
void motes_json_begin_object(motes_json *json, const char *key);
void motes_json_end_object(motes_json *json);
void motes_json_begin_array(motes_json *json, const char *key);
void motes_json_end_array(motes_json *json);

/* A NULL `text` is null. */
void motes_json_text(motes_json *json, const char *key, const char *text);
/* NaN and infinity are null. */
void motes_json_number(motes_json *json, const char *key, double value);
void motes_json_count(motes_json *json, const char *key, uint64_t count);
void motes_json_boolean(motes_json *json, const char *key, bool value);
/* Sixteen hexadecimal digits, as text: most readers would round a number so large. */
void motes_json_hash(motes_json *json, const char *key, uint64_t hash);
void motes_json_numbers(motes_json *json, const char *key, const double *values, size_t count);
/* An array of rows. */
void motes_json_matrix(motes_json *json, const char *key, const double *values, size_t rows,
                       size_t columns);

#ifdef __cplusplus
}
#endif
#endif
