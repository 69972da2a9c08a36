#include "formats/text/unicode.h"

#include <string.h>

enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATES_END = 0xE000 };

static bool is_character(uint32_t code) {
    return code < HIGH_SURROGATE || (code >= SURROGATES_END && code <= 0x10FFFF);
}

size_t motes_utf8_decode(const char *text, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *character = bytes[0];
    if (bytes[0] < 0x80) return 1;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8) return 0;
    const size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; ++i) {
        if ((bytes[i] & 0xC0) != 0x80) return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < least[length] || !is_character(code)) return 0;
    *character = code;
    return length;
}

size_t motes_utf8_encode(uint32_t character, char *bytes) {
    static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = 1U + (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    for (size_t i = length - 1; i > 0; --i) {
        bytes[i] = (char)(0x80 | (character & 0x3F));
        character >>= 6;
    }
    bytes[0] = (char)(lead[length] | character);
    return length;
}

uint32_t motes_decode_legacy(unsigned char byte) {
    static const uint16_t not_latin1[] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? not_latin1[byte - 0x80] : byte;
}

motes_encoding motes_detect_encoding(const unsigned char *bytes, size_t size) {
    unsigned char first[4] = {1, 1, 1, 1};
    memcpy(first, bytes, size < sizeof first ? size : sizeof first);
    const bool little_mark = first[0] == 0xFF && first[1] == 0xFE;
    const bool big_mark = first[0] == 0xFE && first[1] == 0xFF;
    if (first[0] && (little_mark || !first[1]) && !first[2] && !first[3]) {
        return (motes_encoding){4, false};
    }
    if (!first[0] && !first[1] && first[3]) return (motes_encoding){4, true};
    if (little_mark || (first[0] && !first[1] && !first[3])) return (motes_encoding){2, false};
    if (big_mark || (!first[0] && first[1] && !first[2])) return (motes_encoding){2, true};
    return (motes_encoding){1, false};
}

static uint32_t read_unit(motes_encoding encoding, const unsigned char *bytes) {
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit; ++i) {
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    }
    return unit;
}

size_t motes_decode_wide(motes_encoding encoding, const unsigned char *bytes, size_t size,
                         uint32_t *character) {
    if (size < encoding.unit) return 0;
    const uint32_t code = read_unit(encoding, bytes);
    if (encoding.unit == 2 && code >= HIGH_SURROGATE && code < LOW_SURROGATE) {
        if (size < 4) return 0;
        const uint32_t low = read_unit(encoding, bytes + 2);
        if (low >= LOW_SURROGATE && low < SURROGATES_END) {
            *character = 0x10000 + ((code - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
            return 4;
        }
    }
    *character = is_character(code) ? code : MOTES_REPLACEMENT_CHARACTER;
    return encoding.unit;
}
