#include "formats/robot/image_pnm.h"

#include "base/memory.h"
#include "base/message.h"
#include "base/status.h"

#include <inttypes.h>
#include <stdlib.h>

enum { BUFFER_SIZE = 1 << 14, END = -1, WHITE = 255, LARGEST_LEVEL = 65535 };

typedef struct pnm_reader {
    motes_source *source;
    const char *file;
    motes_status status; /* Of the source: after a failure its bytes are at an END. */
    bool is_text;
    bool is_bitmap;
    uint64_t white; /* The level that the header gives to it. */
    size_t start, end;
    uint8_t buffer[BUFFER_SIZE];
} pnm_reader;

static int peek(pnm_reader *reader) {
    if (reader->start == reader->end && reader->status == MOTES_OK) {
        reader->start = 0;
        reader->status =
            motes_source_read(reader->source, reader->buffer, BUFFER_SIZE, &reader->end);
    }
    return reader->start < reader->end ? reader->buffer[reader->start] : END;
}

static int take(pnm_reader *reader) {
    const int byte = peek(reader);
    reader->start += byte != END;
    return byte;
}

static motes_status fail_at_end(const pnm_reader *reader) {
    MOTES_TRY(reader->status);
    return motes_fail_at(reader->file, 0, "the image ends early: the file is cut short");
}

static void skip_comment(pnm_reader *reader) {
    if (peek(reader) != '#') return;
    for (int byte = '#'; byte != '\n' && byte != '\r' && byte != END; byte = peek(reader)) {
        take(reader);
    }
}

/* Reads at most `digits` digits: the pixels of a bitmap need no space between them. */
static motes_status read_number(pnm_reader *reader, int digits, uint64_t *number) {
    for (skip_comment(reader); peek(reader) != END && peek(reader) <= ' '; skip_comment(reader)) {
        take(reader);
    }
    if (peek(reader) == END) return fail_at_end(reader);
    if (peek(reader) < '0' || peek(reader) > '9') {
        return motes_fail_at(reader->file, 0, "the image has other text where a number belongs");
    }
    for (*number = 0; digits > 0 && peek(reader) >= '0' && peek(reader) <= '9'; --digits) {
        *number = 10 * *number + (uint64_t)(take(reader) - '0');
    }
    return MOTES_OK;
}

enum { ANY_DIGITS = 19 }; /* As many as 64 bits can hold. */

static motes_status read_header(pnm_reader *reader, motes_image *image) {
    uint64_t width = 0, height = 0;
    MOTES_TRY(read_number(reader, ANY_DIGITS, &width));
    MOTES_TRY(read_number(reader, ANY_DIGITS, &height));
    MOTES_TRY(motes_image_set_size(image, reader->file, width, height));
    reader->white = 1;
    if (!reader->is_bitmap) MOTES_TRY(read_number(reader, ANY_DIGITS, &reader->white));
    if (reader->white == 0 || reader->white > LARGEST_LEVEL) {
        return motes_fail_at(reader->file, 0, "the image's largest level is not from 1 to %d",
                             LARGEST_LEVEL);
    }
    /* One white-space byte ends the header; but a header written on Windows ends in two. */
    skip_comment(reader);
    if (take(reader) == '\r' && peek(reader) == '\n') take(reader);
    return MOTES_OK;
}

static motes_status read_level(pnm_reader *reader, uint64_t *level) {
    if (reader->is_text) return read_number(reader, reader->is_bitmap ? 1 : ANY_DIGITS, level);
    const int high = reader->white > WHITE ? take(reader) : 0;
    const int low = take(reader);
    if (high == END || low == END) return fail_at_end(reader);
    *level = (uint64_t)(high << 8 | low);
    return MOTES_OK;
}

static motes_status read_packed_row(pnm_reader *reader, uint8_t *row, size_t count) {
    int bits = 0;
    for (size_t i = 0; i < count; ++i) {
        if (i % 8 == 0 && (bits = take(reader)) == END) return fail_at_end(reader);
        row[i] = bits & (0x80 >> i % 8) ? 0 : WHITE;
    }
    return MOTES_OK;
}

static motes_status read_row(pnm_reader *reader, uint8_t *row, size_t count) {
    if (reader->is_bitmap && !reader->is_text) return read_packed_row(reader, row, count);
    const uint64_t white = reader->white;
    for (size_t i = 0; i < count; ++i) {
        uint64_t level = 0;
        MOTES_TRY(read_level(reader, &level));
        if (level > white) {
            return motes_fail_at(reader->file, 0,
                                 "a pixel is %" PRIu64 ", above the image's largest level %" PRIu64,
                                 level, white);
        }
        if (reader->is_bitmap) level = 1 - level; /* In a bitmap, 1 is ink. */
        row[i] = (uint8_t)(white == WHITE ? level : (level * WHITE + white / 2) / white);
    }
    return MOTES_OK;
}

motes_status motes_pnm_read(motes_source *source, int kind, motes_image *image) {
    pnm_reader reader = {.source = source,
                         .file = motes_source_name(source),
                         .is_text = kind <= 3,
                         .is_bitmap = kind % 3 == 1};
    MOTES_TRY(read_header(&reader, image));
    const size_t channels = kind % 3 == 0 ? 3 : 1;
    uint8_t *row = motes_allocate(image->width, channels, "a row of pixels");
    motes_status status = row ? MOTES_OK : MOTES_ERR_MEMORY;
    for (uint32_t i = 0; i < image->height && status == MOTES_OK; ++i) {
        status = read_row(&reader, row, image->width * channels);
        if (status == MOTES_OK) status = motes_image_append(image, row, image->width, channels);
    }
    free(row);
    return status;
}
