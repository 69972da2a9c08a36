#include "formats/robot/image_png.h"

#include "base/memory.h"
#include "base/message.h"
#include "base/status.h"

#include <png.h>
#include <stdlib.h>

typedef struct png_reader {
    motes_source *source;
    motes_status status; /* Why libpng jumped. */
    bool out_of_memory;
    png_structp png;
    png_infop info;
    uint8_t *row;
} png_reader;

static void on_error(png_structp png, png_const_charp cause) {
    png_reader *reader = png_get_error_ptr(png);
    const char *file = motes_source_name(reader->source);
    if (reader->out_of_memory) {
        reader->status = motes_fail(MOTES_ERR_MEMORY, "out of memory while reading %s", file);
    } else if (reader->status == MOTES_OK) {
        reader->status = motes_fail_at(file, 0, "the PNG image is damaged: %s", cause);
    }
    png_longjmp(png, 1);
}

/* Its warnings are about colour profiles and the like, which a map does not use. */
static void on_warning(png_structp png, png_const_charp cause) { (void)png, (void)cause; }

static png_voidp allocate(png_structp png, png_alloc_size_t size) {
    void *memory = malloc(size);
    if (!memory) ((png_reader *)png_get_mem_ptr(png))->out_of_memory = true;
    return memory;
}

static void supply_bytes(png_structp png, png_bytep bytes, size_t size) {
    png_reader *reader = png_get_io_ptr(png);
    size_t count = 0;
    reader->status = motes_source_fill(reader->source, bytes, size, &count);
    if (reader->status != MOTES_OK || count < size) png_error(png, "the file is cut short");
}

/* An interlaced image arrives as seven smaller ones, end to end. */
static motes_status weave_passes(motes_image *image) {
    int8_t *woven = motes_allocate(image->width, image->height, "the map's cells");
    if (!woven) return MOTES_ERR_MEMORY;
    const int8_t *next = image->cells;
    for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; ++pass) {
        for (size_t row = 0; row < PNG_PASS_ROWS(image->height, pass); ++row) {
            int8_t *cells = woven + PNG_ROW_FROM_PASS_ROW(row, pass) * image->width;
            for (size_t column = 0; column < PNG_PASS_COLS(image->width, pass); ++column) {
                cells[PNG_COL_FROM_PASS_COL(column, pass)] = *next++;
            }
        }
    }
    free(image->cells);
    image->cells = woven;
    image->capacity = image->count;
    return MOTES_OK;
}

static motes_status read_rows(png_reader *reader, motes_image *image, size_t columns, size_t rows) {
    const size_t channels = png_get_channels(reader->png, reader->info);
    for (size_t row = 0; row < rows && columns > 0; ++row) {
        png_read_row(reader->png, reader->row, NULL);
        MOTES_TRY(motes_image_append(image, reader->row, columns, channels));
    }
    return MOTES_OK;
}

static motes_status read_pixels(png_reader *reader, motes_image *image) {
    png_structp png = reader->png;
    png_set_read_fn(png, reader, supply_bytes);
    png_set_sig_bytes(png, MOTES_IMAGE_MAGIC_SIZE);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* Ours explain themselves. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); /* All but the pixels. */
    png_read_info(png, reader->info);
    MOTES_TRY(motes_image_set_size(image, motes_source_name(reader->source),
                                   png_get_image_width(png, reader->info),
                                   png_get_image_height(png, reader->info)));
    png_set_expand(png);
    png_set_scale_16(png);
    png_read_update_info(png, reader->info);
    reader->row = motes_allocate(png_get_rowbytes(png, reader->info), 1, "a row of pixels");
    if (!reader->row) return MOTES_ERR_MEMORY;

    if (png_get_interlace_type(png, reader->info) == PNG_INTERLACE_NONE) {
        return read_rows(reader, image, image->width, image->height);
    }
    for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; ++pass) {
        MOTES_TRY(read_rows(reader, image, PNG_PASS_COLS(image->width, pass),
                            PNG_PASS_ROWS(image->height, pass)));
    }
    return weave_passes(image);
}

/* Not inlined, so that `*reader` is no local of the function that calls setjmp(). */
__attribute__((noinline)) static motes_status catch_errors(png_reader *reader, motes_image *image) {
    if (setjmp(png_jmpbuf(reader->png))) return reader->status;
    return read_pixels(reader, image);
}

motes_status motes_png_read(motes_source *source, motes_image *image) {
    png_reader reader = {.source = source};
    reader.png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning,
                                          &reader, allocate, NULL);
    if (reader.png) reader.info = png_create_info_struct(reader.png);
    const motes_status status = reader.info
                                    ? catch_errors(&reader, image)
                                    : motes_fail(MOTES_ERR_MEMORY, "out of memory for libpng");
    png_destroy_read_struct(&reader.png, &reader.info, NULL);
    free(reader.row);
    return status;
}
