#ifndef MOTES_REPORT_BASE64_H
#define MOTES_REPORT_BASE64_H

#include "formats/text/json.h"

/* Writes `size` bytes as an array of strings which, joined, are their base64 text. */
void motes_write_base64(motes_json *json, const char *key, const void *bytes, size_t size);

#endif
