/* Numbers as text, the same in every locale. */
#ifndef MOTES_FORMATS_TEXT_NUMBER_H
#define MOTES_FORMATS_TEXT_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Reads all of `text` as a correctly rounded decimal number, "inf" or "nan". */
bool motes_parse_number(const char *text, double *value);
/* The same, with a point or a comma as the decimal mark: for fields that programs print. */
bool motes_parse_printed_number(const char *text, double *value);
/* Reads a whole number from 0: "12", and also "12.0" or "1e6". */
bool motes_parse_count(const char *text, uint64_t *count);
bool motes_parse_count32(const char *text, uint32_t *count);

enum { MOTES_NUMBER_SIZE = 32 };

/* Writes the fewest digits that read back as `value`, or "nan", "inf" or "-inf", and a NUL.
 * Returns the length. */
size_t motes_format_number(double value, char text[MOTES_NUMBER_SIZE]);

#ifdef __cplusplus
}
#endif
#endif
