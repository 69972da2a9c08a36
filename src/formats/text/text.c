#include "formats/text/text.h"

#include "base/memory.h"
#include "base/status.h"
#include "formats/text/source.h"
#include "formats/text/storage.h"
#include "formats/text/unicode.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A byte of UTF-16 or of a code page becomes at most GROWTH bytes of UTF-8. */
enum { CHUNK_SIZE = 1 << 16, GROWTH = 3, SNIFFED_BYTES = 512, BYTE_ORDER_MARK = 0xFEFF };

struct motes_text {
    motes_source *source;
    motes_warnings warnings;
    motes_encoding encoding;
    uint64_t line_number;
    bool at_end;
    bool after_return; /* The latest line ended in '\r', so a '\n' that follows is part of that. */
    bool warned_of_legacy;

    char *buffer; /* Decoded from any wide encoding; lines from `start` to `end` wait. */
    size_t start, end, capacity;
    char *cleaned; /* The latest line, if it was not plain ASCII. */
    size_t cleaned_capacity;
    const char *verbatim;
    size_t raw_count;
    unsigned char raw[CHUNK_SIZE];
};

static void decode_raw(motes_text *text) {
    size_t used = 0;
    if (text->encoding.unit == 1) {
        used = text->raw_count;
        memcpy(text->buffer + text->end, text->raw, used);
        text->end += used;
    }
    while (used < text->raw_count) {
        uint32_t character = 0;
        const size_t length =
            motes_decode_wide(text->encoding, text->raw + used, text->raw_count - used, &character);
        if (length == 0) break;
        used += length;
        text->end += motes_utf8_encode(character, text->buffer + text->end);
    }
    text->raw_count -= used;
    memmove(text->raw, text->raw + used, text->raw_count);
}

static motes_status refill(motes_text *text) {
    text->end -= text->start;
    if (text->start > 0) memmove(text->buffer, text->buffer + text->start, text->end);
    text->start = 0;
    char *buffer = motes_grow(text->buffer, &text->capacity, text->end + GROWTH * CHUNK_SIZE + 1, 1,
                              "a line of text");
    if (!buffer) return MOTES_ERR_MEMORY;
    text->buffer = buffer;

    size_t count = 0;
    MOTES_TRY(motes_source_read(text->source, text->raw + text->raw_count,
                                CHUNK_SIZE - text->raw_count, &count));
    text->raw_count += count;
    text->at_end = count == 0;
    if (text->encoding.unit == 0) {
        text->encoding = motes_detect_encoding(text->raw, text->raw_count);
    }
    decode_raw(text);
    return MOTES_OK;
}

/* Stray NULs and terminal escapes turn up in text. The other control characters do not. */
static motes_status refuse_binary(const motes_text *text) {
    const size_t count = text->end < SNIFFED_BYTES ? text->end : SNIFFED_BYTES;
    size_t controls = 0;
    for (size_t i = 0; i < count; ++i) {
        const unsigned char byte = (unsigned char)text->buffer[i];
        controls += byte > 0 && byte < ' ' && !strchr("\t\n\v\f\r\x1A\x1B", byte);
    }
    if (controls < 4) return MOTES_OK;
    return motes_fail_at(motes_text_name(text), 0, "the file holds binary data, not text");
}

motes_status motes_text_open(const char *path, const motes_warnings *warnings, motes_text **out) {
    *out = NULL;
    motes_text *text = motes_allocate(1, sizeof *text, "a text buffer");
    if (!text) return MOTES_ERR_MEMORY;
    if (warnings) text->warnings = *warnings;
    motes_status status = motes_source_open(path, &text->source);
    if (status == MOTES_OK) status = refill(text);
    if (status == MOTES_OK) status = refuse_binary(text);
    if (status == MOTES_OK) {
        *out = text;
    } else {
        motes_text_close(text);
    }
    return status;
}

void motes_text_close(motes_text *text) {
    if (!text) return;
    motes_source_close(text->source);
    free(text->buffer);
    free(text->cleaned);
    free(text);
}

static bool is_invisible(uint32_t character) {
    return character == BYTE_ORDER_MARK || character == 0x200B || character == 0x200E ||
           character == 0x200F || character == 0x2060 || character == 0xFFFE || character == 0xFFFF;
}

static bool is_control(uint32_t character) {
    return (character < ' ' && character != '\t') || (character >= 0x7F && character < 0xA0);
}

static bool acts_as_space(uint32_t character) {
    return is_control(character) || character == 0xA0 ||
           (character >= 0x2000 && character <= 0x200A) || character == 0x2028 ||
           character == 0x2029 || character == 0x202F;
}

static uint32_t read_legacy(motes_text *text, char byte) {
    if (!text->warned_of_legacy) {
        motes_warn(&text->warnings,
                   "%s:%" PRIu64 ": the text is not UTF-8, and is read as Windows-1252",
                   motes_text_name(text), text->line_number);
    }
    text->warned_of_legacy = true;
    return motes_decode_legacy((unsigned char)byte);
}

/* The length of the terminal's colour code at `text`, as `grep --color` leaves them; or 0. */
static size_t colour_code_length(const char *text) {
    if (text[0] != '\x1B' || text[1] != '[') return 0;
    const size_t last = 2 + strspn(text + 2, "0123456789;:");
    return text[last] == 'm' || text[last] == 'K' ? last + 1 : 0;
}

static motes_status clean_line(motes_text *text, size_t length, char **line) {
    char *cleaned = motes_grow(text->cleaned, &text->cleaned_capacity, GROWTH * length + 1, 1,
                               "a line of text");
    if (!cleaned) return MOTES_ERR_MEMORY;
    text->cleaned = cleaned;
    bool is_sound = true; /* Fit to be copied as it is. */
    for (const char *next = *line; next < *line + length;) {
        const size_t code_length = colour_code_length(next);
        is_sound &= code_length == 0;
        next += code_length;
        if (code_length > 0) continue;
        uint32_t character = 0;
        const size_t size = motes_utf8_decode(next, &character);
        if (size == 0) character = read_legacy(text, *next);
        is_sound &= size > 0 && !is_control(character) && character != BYTE_ORDER_MARK;
        next += size == 0 ? 1 : size;
        if (is_invisible(character)) continue;
        cleaned += motes_utf8_encode(acts_as_space(character) ? ' ' : character, cleaned);
    }
    *cleaned = '\0';
    text->verbatim = is_sound ? *line : text->cleaned;
    *line = text->cleaned;
    return MOTES_OK;
}

/* Extends `*length` to the end of the line or of the buffer, and says whether it met the former. */
static bool scan_line(const motes_text *text, size_t *length, bool *is_plain) {
    const unsigned char *first = (const unsigned char *)text->buffer + text->start;
    const unsigned char *end = (const unsigned char *)text->buffer + text->end;
    const unsigned char *next = first + *length;
    for (; next < end; ++next) {
        if (*next >= ' ' && *next < 0x7F) continue;
        if (*next == '\n' || *next == '\r') break;
        if (*next != '\t') *is_plain = false;
    }
    *length = (size_t)(next - first);
    return next < end;
}

static motes_status find_line(motes_text *text, size_t *length, bool *is_plain) {
    for (;;) {
        if (text->after_return && text->start < text->end) {
            text->start += text->buffer[text->start] == '\n';
            text->after_return = false;
        }
        const bool is_whole = scan_line(text, length, is_plain);
        if (*length > MOTES_TEXT_LINE_LIMIT) {
            return motes_fail_at(motes_text_name(text), text->line_number + 1,
                                 "the line is longer than the limit of %u MiB",
                                 MOTES_TEXT_LINE_LIMIT >> 20);
        }
        if (is_whole || text->at_end) return MOTES_OK;
        MOTES_TRY(refill(text));
    }
}

/* Text is often pasted with its Markdown fence, as in ```yaml. */
static bool is_fence(const char *line) {
    if (strncmp(line, "```", 3) != 0) return false;
    line += strspn(line, "` ");
    while (motes_is_letter(*line)) ++line;
    return line[strspn(line, " \t")] == '\0';
}

motes_status motes_text_read_line(motes_text *text, char **line) {
    *line = NULL;
    size_t length = 0;
    bool is_plain = true;
    MOTES_TRY(find_line(text, &length, &is_plain));
    if (text->start == text->end) return MOTES_OK;

    char *found = text->buffer + text->start;
    text->start += length;
    if (text->start < text->end) text->after_return = text->buffer[text->start++] == '\r';
    found[length] = '\0';
    ++text->line_number;
    text->verbatim = found;
    if (!is_plain) MOTES_TRY(clean_line(text, length, &found));
    if (is_fence(found)) found[0] = '\0';
    *line = found;
    return MOTES_OK;
}

const char *motes_text_verbatim(const motes_text *text) { return text->verbatim; }

bool motes_text_may_wait(const motes_text *text) {
    if (text->at_end || motes_text_progress(text) >= 0) return false;
    /* Readers pass over blank lines, so only a whole line with something on it will do. */
    bool has_content = false;
    for (size_t i = text->start; i < text->end; ++i) {
        const char byte = text->buffer[i];
        if (has_content && (byte == '\n' || byte == '\r')) return false;
        has_content |= byte > ' ';
    }
    return true;
}

uint64_t motes_text_line_number(const motes_text *text) { return text->line_number; }

const char *motes_text_name(const motes_text *text) { return motes_source_name(text->source); }

double motes_text_progress(const motes_text *text) {
    return motes_source_progress(text->source, (text->end - text->start) * text->encoding.unit);
}

bool motes_text_is_cut_short(const motes_text *text) {
    return motes_source_is_cut_short(text->source);
}

static bool is_blank(char character) { return character == ' ' || character == '\t'; }

char *motes_next_word(char **cursor) {
    char *word = *cursor;
    while (is_blank(*word)) ++word;
    char *end = word;
    while (*end && !is_blank(*end)) ++end;
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return *word ? word : NULL;
}

char *motes_trim(char *words) {
    while (is_blank(*words)) ++words;
    size_t length = strlen(words);
    while (length > 0 && is_blank(words[length - 1])) --length;
    words[length] = '\0';
    return words;
}

static int fold(char character) {
    if (character == ' ' || character == '-') return '_';
    return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

int motes_compare_names(const char *first, const char *second) {
    while (*first && fold(*first) == fold(*second)) ++first, ++second;
    return fold(*first) - fold(*second);
}

bool motes_same_name(const char *first, const char *second) {
    return motes_compare_names(first, second) == 0;
}
