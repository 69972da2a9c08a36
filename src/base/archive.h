/* The content of a checkpoint: named fields, in any order. One function of each part of Motes
 * lists that part's fields, for saving and for loading alike.
 *
 * - To gain a field, list it with the value that an older file is taken to have had.
 * - To lose one, list it with motes_archive_ignore().
 * - A field that nobody lists is refused, since a run without it might go on wrongly.
 *
 * The first failure stays in `status` and later calls do nothing, so a list needs no checks. */
#ifndef MOTES_BASE_ARCHIVE_H
#define MOTES_BASE_ARCHIVE_H

#include <motes/motes.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_LONGEST_FIELD_NAME = UINT8_MAX };

/* The letters are stored, and are those of Python's struct module. */
typedef enum motes_field_type {
    MOTES_STORED_TEXT = 's',
    MOTES_STORED_UINT32 = 'I',
    MOTES_STORED_UINT64 = 'Q',
    MOTES_STORED_FLOAT = 'f',
    MOTES_STORED_DOUBLE = 'd'
} motes_field_type;

/* Bytes in one value; 0 for a letter that is no type. */
size_t motes_field_type_size(motes_field_type type);

/* A field in memory. */
typedef struct motes_field {
    const char *name; /* Within the archive's scope. It is stored, so it never changes. */
    motes_field_type type;
    void *values;
    size_t count;
    /* One value, which all of them take if a file lacks the field. With NULL that is refused. */
    const void *fallback;
} motes_field;

/* A field in a file. */
typedef struct motes_stored_field {
    char name[MOTES_LONGEST_FIELD_NAME + 1];
    motes_field_type type;
    uint64_t count;
    uint64_t offset; /* Of the values. */
    bool is_known;   /* Somebody has listed it. */

    /* For migrations. */
    const void *implied; /* Static values, where the file has them in another form; or NULL. */
    uint64_t digested;   /* If not 0, the file has only the checksum of the first so many bytes. */
} motes_stored_field;

typedef struct motes_archive {
    /* One of these is set. `write` appends. */
    motes_status (*write)(struct motes_archive *archive, const void *data, size_t size);
    motes_status (*read)(struct motes_archive *archive, uint64_t offset, void *data, size_t size);

    motes_status status;
    const char *scope; /* Goes before each name, such as "particles.". */
    /* A rehearsal of a load finds the fields and checks their sizes, and changes no state. */
    bool rehearsing;

    motes_stored_field *stored; /* Owned. */
    size_t stored_count, capacity;
    size_t next;       /* Where a search begins, since fields mostly come in their order. */
    uint64_t position; /* Of the next values to read. */
} motes_archive;

static inline bool motes_archive_is_saving(const motes_archive *archive) { return !archive->read; }

/* Whether listing a field changes it: this is a load that is past its rehearsal, and going well. */
static inline bool motes_archive_is_loading(const motes_archive *archive) {
    return archive->read && !archive->rehearsing && archive->status == MOTES_OK;
}

/* Gives the archive the status MOTES_ERR_FORMAT and a message, unless it has failed already. */
#define MOTES_ARCHIVE_REFUSE(archive, ...)                                                         \
    ((archive)->status = (archive)->status != MOTES_OK                                             \
                             ? (archive)->status                                                   \
                             : motes_fail(MOTES_ERR_FORMAT, __VA_ARGS__))

/* ---- Listing state -------------------------------------------------------------------------- */

/* Saves or loads a field. */
void motes_archive_keep(motes_archive *archive, motes_field field);
/* The same for a copy of the state, which a rehearsal reads too, so that it can be checked. */
void motes_archive_keep_copy(motes_archive *archive, motes_field field);

/* clang-format off */
#define MOTES_VALUES(name, values, count, fallback)                                                \
    ((motes_field){name, _Generic(*(values), uint32_t: MOTES_STORED_UINT32,                        \
                                  uint64_t: MOTES_STORED_UINT64, double: MOTES_STORED_DOUBLE),     \
                   values, count, fallback})
/* clang-format on */
#define MOTES_KEEP(archive, name, values, count)                                                   \
    motes_archive_keep(archive, MOTES_VALUES(name, values, count, NULL))
#define MOTES_KEEP_COPY(archive, name, values, count)                                              \
    motes_archive_keep_copy(archive, MOTES_VALUES(name, values, count, NULL))

/* For a field that is never whole in memory: begin it, and then move all its bytes in parts. */
void motes_archive_begin(motes_archive *archive, const char *name, motes_field_type type,
                         uint64_t count);
void motes_archive_move(motes_archive *archive, void *bytes, size_t size);

/* Lets a file have this field, or with a `name` of "" any field in the scope, to no effect. */
void motes_archive_ignore(motes_archive *archive, const char *name);

/* ---- Reading a file ------------------------------------------------------------------------- */

/* Finds the fields that lie between two offsets. */
motes_status motes_archive_index(motes_archive *archive, uint64_t begin, uint64_t end);
/* Adds one to those, for a file of another layout. Its values must lie before `end`. */
void motes_archive_add(motes_archive *archive, const motes_stored_field *field, uint64_t end);

/* The field of that name, which is then known, and next to be moved. NULL if the file lacks it, or
 * after a failure. */
const motes_stored_field *motes_archive_find(motes_archive *archive, const char *name);
/* Refuses the first field that nobody has listed. Returns the archive's status. */
motes_status motes_archive_refuse_unknown(motes_archive *archive);

/* Puts a question mark for each of `length` bytes that is not fit to print, and ends the text. */
void motes_make_printable(char *text, size_t length);

void motes_archive_destroy(motes_archive *archive);

#ifdef __cplusplus
}
#endif
#endif
