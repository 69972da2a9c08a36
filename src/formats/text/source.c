#include "formats/text/source.h"

#include "base/interrupt.h"
#include "base/memory.h"
#include "base/message.h"
#include "base/status.h"

#include <bzlib.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { BUFFER_SIZE = 1 << 16, MAGIC_SIZE = 4, LARGEST_READ = 1 << 30, GZIP_ONLY = 16 };

typedef enum packing { PLAIN, GZIP, BZIP2 } packing;

struct motes_source {
    int descriptor;
    bool owns_descriptor;
    packing packing;
    bool in_stream; /* A decoder is open, and has not reached the end of its stream. */
    bool cut_short;
    z_stream gzip;
    bz_stream bzip2;
    uint64_t size;     /* Of a regular file; otherwise 0. */
    uint64_t consumed; /* Bytes read from the descriptor. */
    size_t start, end; /* The part of `buffer` that waits to be used. */
    unsigned char buffer[BUFFER_SIZE];
    char name[];
};

/* After a failed call. A program with no check of its own can only be heard if the call fails. */
static bool tries_again(void) { return errno == EINTR && motes_hears_interrupts(); }

static motes_status read_descriptor(motes_source *source, void *bytes, size_t capacity,
                                    size_t *count) {
    ssize_t got = 0;
    do {
        MOTES_TRY(motes_check_interrupt());
        got = read(source->descriptor, bytes, capacity);
    } while (got < 0 && tries_again());
    if (got < 0) {
        return motes_fail(MOTES_ERR_IO, "cannot read %s: %s", source->name, strerror(errno));
    }
    *count = (size_t)got;
    source->consumed += *count;
    return MOTES_OK;
}

static motes_status refuse_other_archives(const motes_source *source) {
    static const struct {
        const char *magic;
        const char *kind;
    } archives[] = {{"PK\3\4", "a zip archive or a spreadsheet"},
                    {"\xD0\xCF\x11\xE0", "an Office document"},
                    {"\xFD\x37\x7A\x58", "compressed with xz"},
                    {"\x28\xB5\x2F\xFD", "compressed with zstd"}};
    for (size_t i = 0; i < MOTES_COUNT_OF(archives); ++i) {
        if (memcmp(source->buffer, archives[i].magic, MAGIC_SIZE) != 0) continue;
        return motes_fail_at(source->name, 0, "the file is %s: unpack or export it first",
                             archives[i].kind);
    }
    return MOTES_OK;
}

static motes_status detect_packing(motes_source *source) {
    for (size_t count = 1; count > 0 && source->end < MAGIC_SIZE; source->end += count) {
        MOTES_TRY(read_descriptor(source, source->buffer + source->end, BUFFER_SIZE - source->end,
                                  &count));
    }
    const unsigned char *magic = source->buffer;
    if (magic[0] == 0x1F && magic[1] == 0x8B) source->packing = GZIP;
    if (memcmp(magic, "BZh", 3) == 0 && magic[3] >= '1' && magic[3] <= '9') source->packing = BZIP2;
    return refuse_other_archives(source);
}

static motes_status start_reading(motes_source *source, const char *path) {
    source->descriptor = source->owns_descriptor ? -1 : STDIN_FILENO;
    while (source->descriptor < 0) { /* Opening a named pipe waits for its writer. */
        MOTES_TRY(motes_check_interrupt());
        source->descriptor = open(path, O_RDONLY | O_CLOEXEC);
        if (source->descriptor < 0 && !tries_again()) break;
    }
    struct stat facts;
    if (source->descriptor < 0 || fstat(source->descriptor, &facts) != 0) {
        return motes_fail(MOTES_ERR_IO, "cannot open %s: %s", source->name, strerror(errno));
    }
    if (S_ISREG(facts.st_mode)) source->size = (uint64_t)facts.st_size;
    return detect_packing(source);
}

motes_status motes_source_open(const char *path, motes_source **out) {
    *out = NULL;
    const bool is_file = strcmp(path, "-") != 0;
    const char *name = is_file ? path : "standard input";
    const size_t name_size = strlen(name) + 1;
    motes_source *source = motes_allocate(1, sizeof *source + name_size, "an input buffer");
    if (!source) return MOTES_ERR_MEMORY;
    memcpy(source->name, name, name_size);
    source->owns_descriptor = is_file;
    const motes_status status = start_reading(source, path);
    if (status == MOTES_OK) {
        *out = source;
    } else {
        motes_source_close(source);
    }
    return status;
}

static void end_stream(motes_source *source) {
    if (source->in_stream && source->packing == GZIP) inflateEnd(&source->gzip);
    if (source->in_stream && source->packing == BZIP2) BZ2_bzDecompressEnd(&source->bzip2);
    source->in_stream = false;
}

void motes_source_close(motes_source *source) {
    if (!source) return;
    end_stream(source);
    if (source->owns_descriptor && source->descriptor >= 0) close(source->descriptor);
    free(source);
}

static motes_status fail_decoding(const motes_source *source, bool out_of_memory) {
    if (out_of_memory) {
        return motes_fail(MOTES_ERR_MEMORY, "out of memory while decompressing %s", source->name);
    }
    return motes_fail_at(source->name, 0, "the %s data are damaged",
                         source->packing == GZIP ? "gzip" : "bzip2");
}

static motes_status decode_gzip(motes_source *source, void *bytes, size_t capacity, size_t *count) {
    z_stream *stream = &source->gzip;
    if (!source->in_stream && inflateInit2(stream, MAX_WBITS + GZIP_ONLY) != Z_OK) {
        return fail_decoding(source, true);
    }
    source->in_stream = true;
    stream->next_in = source->buffer + source->start;
    stream->avail_in = (uInt)(source->end - source->start);
    stream->next_out = bytes;
    stream->avail_out = (uInt)capacity;
    const int result = inflate(stream, Z_NO_FLUSH);
    source->start = source->end - stream->avail_in;
    *count = capacity - stream->avail_out;
    if (result == Z_STREAM_END) end_stream(source);
    if (result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR) return MOTES_OK;
    return fail_decoding(source, result == Z_MEM_ERROR);
}

static motes_status decode_bzip2(motes_source *source, void *bytes, size_t capacity,
                                 size_t *count) {
    bz_stream *stream = &source->bzip2;
    if (!source->in_stream && BZ2_bzDecompressInit(stream, 0, 0) != BZ_OK) {
        return fail_decoding(source, true);
    }
    source->in_stream = true;
    stream->next_in = (char *)source->buffer + source->start;
    stream->avail_in = (unsigned)(source->end - source->start);
    stream->next_out = bytes;
    stream->avail_out = (unsigned)capacity;
    const int result = BZ2_bzDecompress(stream);
    source->start = source->end - stream->avail_in;
    *count = capacity - stream->avail_out;
    if (result == BZ_STREAM_END) end_stream(source);
    if (result == BZ_OK || result == BZ_STREAM_END) return MOTES_OK;
    return fail_decoding(source, result == BZ_MEM_ERROR);
}

/* Files are often several streams end to end (pbzip2, `gzip >>`), perhaps padded with zeros. */
static motes_status decompress(motes_source *source, void *bytes, size_t capacity, size_t *count) {
    MOTES_TRY(motes_check_interrupt()); /* One read may unpack to gigabytes. */
    for (;;) {
        while (!source->in_stream && source->start < source->end &&
               source->buffer[source->start] == 0) {
            ++source->start;
        }
        if (source->in_stream || source->start < source->end) {
            MOTES_TRY(source->packing == GZIP ? decode_gzip(source, bytes, capacity, count)
                                              : decode_bzip2(source, bytes, capacity, count));
            if (*count > 0) return MOTES_OK;
        }
        if (source->start < source->end) continue;
        source->start = source->end = 0;
        MOTES_TRY(read_descriptor(source, source->buffer, BUFFER_SIZE, &source->end));
        if (source->end == 0) break;
    }
    source->cut_short = source->in_stream;
    if (!source->cut_short) return MOTES_OK;
    return motes_fail_at(source->name, 0, "the compressed data end early: the file is cut short");
}

motes_status motes_source_read(motes_source *source, void *bytes, size_t capacity, size_t *count) {
    *count = 0;
    if (capacity > LARGEST_READ) capacity = LARGEST_READ;
    if (source->packing != PLAIN) return decompress(source, bytes, capacity, count);
    const size_t waiting = source->end - source->start;
    if (waiting == 0) return read_descriptor(source, bytes, capacity, count);
    *count = waiting < capacity ? waiting : capacity;
    memcpy(bytes, source->buffer + source->start, *count);
    source->start += *count;
    return MOTES_OK;
}

motes_status motes_source_fill(motes_source *source, void *bytes, size_t capacity, size_t *count) {
    *count = 0;
    for (size_t got = 1; got > 0 && *count < capacity; *count += got) {
        MOTES_TRY(motes_source_read(source, (char *)bytes + *count, capacity - *count, &got));
    }
    return MOTES_OK;
}

const char *motes_source_name(const motes_source *source) { return source->name; }

double motes_source_progress(const motes_source *source, size_t unused) {
    if (source->size == 0) return -1;
    const size_t waiting = source->end - source->start + (source->packing == PLAIN ? unused : 0);
    const double share = ((double)source->consumed - (double)waiting) / (double)source->size;
    return share < 0 ? 0 : share > 1 ? 1 : share;
}

bool motes_source_is_cut_short(const motes_source *source) { return source->cut_short; }
