#include "filters/checkpoint_file.h"

#include "base/memory.h"
#include "base/status.h"
#include "filters/checkpoint_v1.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are little-endian");

enum { VERSION = 2 };
enum { CHUNK = 1 << 18 }; /* Bytes that stay in the cache between their checksum and their copy. */

typedef struct header {
    char magic[8];
    uint64_t version;
} header;

/* The length comes last because a stream does not know it sooner. */
typedef struct trailer {
    uint64_t length;   /* Of the file. */
    uint64_t checksum; /* Of all before it. */
} trailer;

static const header HEADER = {{'M', 'O', 'T', 'E', 'S', 'C', 'K', 'P'}, VERSION};

static motes_status system_failure(void) {
    return motes_fail(errno == ENOMEM ? MOTES_ERR_MEMORY : MOTES_ERR_IO, "%s", strerror(errno));
}

static motes_status refuse_kind(void) {
    return motes_fail(MOTES_ERR_IO, "it is not a regular file");
}

static motes_status adopt(motes_checkpoint_file *file, int descriptor, const char *mode) {
    file->stream = descriptor < 0 ? NULL : fdopen(descriptor, mode);
    if (file->stream) return MOTES_OK;
    const motes_status status = system_failure();
    if (descriptor >= 0) close(descriptor);
    return status;
}

void motes_checkpoint_close(motes_checkpoint_file *file) {
    motes_archive_destroy(&file->archive);
    if (file->stream) fclose(file->stream);
    if (file->replacement.partial[0] != '\0') unlink(file->replacement.partial);
}

/* ---- Writing -------------------------------------------------------------------------------- */

static motes_status write_bytes(motes_archive *archive, const void *data, size_t size) {
    motes_checkpoint_file *file = (motes_checkpoint_file *)archive;
    for (size_t done = 0; done < size; done += CHUNK) {
        const size_t part = size - done < CHUNK ? size - done : CHUNK;
        motes_checksum_add(&file->checksum, (const char *)data + done, part);
        if (fwrite((const char *)data + done, 1, part, file->stream) != part)
            return system_failure();
    }
    return MOTES_OK;
}

motes_status motes_checkpoint_create(motes_checkpoint_file *file, const char *path) {
    *file = (motes_checkpoint_file){{.write = write_bytes}, .checksum = motes_checksum_start()};
    struct stat old;
    if (stat(path, &old) == 0 && !S_ISREG(old.st_mode)) return refuse_kind();
    MOTES_TRY(adopt(file, motes_replacement_open(&file->replacement, path), "w"));
    return write_bytes(&file->archive, &HEADER, sizeof HEADER);
}

motes_status motes_checkpoint_commit(motes_checkpoint_file *file) {
    trailer last = {.length = file->checksum.length + sizeof last};
    MOTES_TRY(write_bytes(&file->archive, &last.length, sizeof last.length));
    last.checksum = motes_checksum_value(&file->checksum);
    MOTES_TRY(write_bytes(&file->archive, &last.checksum, sizeof last.checksum));
    const bool in_place = fflush(file->stream) == 0 &&
                          motes_replacement_commit(&file->replacement, fileno(file->stream));
    return in_place ? MOTES_OK : system_failure();
}

/* ---- Reading -------------------------------------------------------------------------------- */

static motes_status read_bytes(motes_archive *archive, uint64_t offset, void *data, size_t size) {
    motes_checkpoint_file *file = (motes_checkpoint_file *)archive;
    if (offset <= file->end && size <= file->end - offset) {
        if (offset != file->place && fseeko(file->stream, (off_t)offset, SEEK_SET) != 0)
            return system_failure();
        file->place = offset + size;
        if (fread(data, 1, size, file->stream) == size) return MOTES_OK;
    }
    return ferror(file->stream) ? system_failure()
                                : motes_fail(MOTES_ERR_FORMAT, "it is truncated");
}

static motes_status check_ends(motes_checkpoint_file *file, header *first, trailer *last) {
    const uint64_t length = file->end;
    *first = HEADER; /* What a short file lacks of it is then no mismatch. */
    MOTES_TRY(
        read_bytes(&file->archive, 0, first, length < sizeof *first ? length : sizeof *first));
    if (memcmp(first->magic, HEADER.magic, sizeof first->magic) != 0) {
        return motes_fail(MOTES_ERR_FORMAT, "it is not a Motes checkpoint");
    }
    if (first->version < 1 || first->version > VERSION) {
        return motes_fail(MOTES_ERR_FORMAT,
                          "it has format version %" PRIu64
                          ", and this Motes reads versions 1 to %d",
                          first->version, VERSION);
    }
    if (length >= sizeof *first + sizeof *last) {
        MOTES_TRY(read_bytes(&file->archive, length - sizeof *last, last, sizeof *last));
        if (last->length == length) return MOTES_OK;
    }
    return motes_fail(MOTES_ERR_FORMAT, "it is truncated, or its end is damaged");
}

static motes_status sum_bytes(motes_checkpoint_file *file, uint64_t end) {
    void *chunk = motes_allocate_array(CHUNK, 1, "a checkpoint");
    motes_status status = chunk ? MOTES_OK : MOTES_ERR_MEMORY;
    for (uint64_t done = 0; status == MOTES_OK && done < end; done += CHUNK) {
        const size_t part = end - done < CHUNK ? end - done : CHUNK;
        status = read_bytes(&file->archive, done, chunk, part);
        if (status == MOTES_OK) motes_checksum_add(&file->checksum, chunk, part);
    }
    free(chunk);
    return status;
}

motes_status motes_checkpoint_open(motes_checkpoint_file *file, const char *path) {
    *file = (motes_checkpoint_file){{.read = read_bytes}, .checksum = motes_checksum_start()};
    /* Without O_NONBLOCK a named pipe would hang here instead of being refused. */
    MOTES_TRY(adopt(file, open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC), "r"));
    struct stat facts;
    if (fstat(fileno(file->stream), &facts) != 0) return system_failure();
    if (!S_ISREG(facts.st_mode)) return refuse_kind();
    file->end = (uint64_t)facts.st_size;
    header first;
    trailer last = {0};
    MOTES_TRY(check_ends(file, &first, &last));
    MOTES_TRY(sum_bytes(file, file->end - sizeof last.checksum));
    if (motes_checksum_value(&file->checksum) != last.checksum) {
        return motes_fail(MOTES_ERR_FORMAT, "it is damaged: its checksum does not match");
    }
    file->end -= sizeof last;
    return first.version == 1 ? motes_checkpoint_index_v1(&file->archive, sizeof first, file->end)
                              : motes_archive_index(&file->archive, sizeof first, file->end);
}
