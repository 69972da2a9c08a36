/* Between UTF-8 and the other encodings in which text is saved. */
#ifndef MOTES_FORMATS_TEXT_UNICODE_H
#define MOTES_FORMATS_TEXT_UNICODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_REPLACEMENT_CHARACTER = 0xFFFD };

/* The length of the character that begins the NUL-terminated `text`; 0 if it is malformed. */
size_t motes_utf8_decode(const char *text, uint32_t *character);
/* Returns the number of bytes written. */
size_t motes_utf8_encode(uint32_t character, char *bytes);

/* The character that a byte from 0x80 stands for in Windows-1252, and so in Latin-1. */
uint32_t motes_decode_legacy(unsigned char byte);

typedef struct motes_encoding {
    size_t unit; /* Bytes: 1 for UTF-8 or a code page, 2 for UTF-16, 4 for UTF-32. */
    bool big_endian;
} motes_encoding;

/* By the byte-order mark, or by where the zeros of ASCII text fall. */
motes_encoding motes_detect_encoding(const unsigned char *bytes, size_t size);
/* The length of the UTF-16 or UTF-32 character that begins `bytes`; 0 if `size` cuts it off. */
size_t motes_decode_wide(motes_encoding encoding, const unsigned char *bytes, size_t size,
                         uint32_t *character);

#ifdef __cplusplus
}
#endif
#endif
