/* A stored field is the length of its name (a byte), the name, the type's letter, the count of its
 * values (uint64_t), and the values. */
#include "base/archive.h"

#include "base/memory.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 128, MOST_FIELDS = 1 << 20 };

typedef char full_name[MOTES_LONGEST_FIELD_NAME + 1];

static size_t join(const motes_archive *archive, const char *name, full_name joined) {
    snprintf(joined, sizeof(full_name), "%s%s", archive->scope ? archive->scope : "", name);
    return strlen(joined);
}

size_t motes_field_type_size(motes_field_type type) {
    switch (type) {
    case MOTES_STORED_TEXT: return 1;
    case MOTES_STORED_UINT32:
    case MOTES_STORED_FLOAT: return 4;
    case MOTES_STORED_UINT64:
    case MOTES_STORED_DOUBLE: return 8;
    }
    return 0;
}

void motes_make_printable(char *text, size_t length) {
    for (size_t k = 0; k < length; ++k) {
        if (text[k] < ' ' || text[k] > '~') text[k] = '?';
    }
    text[length] = '\0';
}

void motes_archive_move(motes_archive *archive, void *bytes, size_t size) {
    if (archive->status != MOTES_OK || size == 0) return;
    archive->status = motes_archive_is_saving(archive)
                          ? archive->write(archive, bytes, size)
                          : archive->read(archive, archive->position, bytes, size);
    archive->position += size;
}

/* The same code writes and reads what comes before a field's values. */
static void move_heading(motes_archive *archive, motes_stored_field *field) {
    uint8_t length = (uint8_t)strlen(field->name), letter = (uint8_t)field->type;
    motes_archive_move(archive, &length, sizeof length);
    motes_archive_move(archive, field->name, length);
    motes_archive_move(archive, &letter, sizeof letter);
    motes_archive_move(archive, &field->count, sizeof field->count);
    field->type = (motes_field_type)letter;
}

/* ---- Reading a file ------------------------------------------------------------------------- */

static void make_room(motes_archive *archive) {
    if (archive->stored_count == MOST_FIELDS)
        MOTES_ARCHIVE_REFUSE(archive, "it has more than %d fields", MOST_FIELDS);
    if (archive->status != MOTES_OK || archive->stored_count < archive->capacity) return;
    const size_t capacity = archive->stored ? 2 * archive->capacity : FIRST_CAPACITY;
    motes_stored_field *larger = motes_allocate(capacity, sizeof *larger, "a checkpoint");
    if (!larger) {
        archive->status = MOTES_ERR_MEMORY;
        return;
    }
    if (archive->stored) memcpy(larger, archive->stored, archive->capacity * sizeof *larger);
    free(archive->stored);
    archive->stored = larger;
    archive->capacity = capacity;
}

void motes_archive_add(motes_archive *archive, const motes_stored_field *field, uint64_t end) {
    const size_t size = motes_field_type_size(field->type);
    if (size == 0) {
        MOTES_ARCHIVE_REFUSE(archive, "it has a type of field that this Motes does not know");
    } else if (field->offset > end || field->count > (end - field->offset) / size) {
        MOTES_ARCHIVE_REFUSE(archive, "it is truncated");
    }
    make_room(archive);
    if (archive->status == MOTES_OK) archive->stored[archive->stored_count++] = *field;
}

motes_status motes_archive_index(motes_archive *archive, uint64_t begin, uint64_t end) {
    for (archive->position = begin; archive->position < end && archive->status == MOTES_OK;) {
        motes_stored_field field = {0};
        move_heading(archive, &field);
        field.offset = archive->position;
        motes_archive_add(archive, &field, end);
        archive->position += field.count * motes_field_type_size(field.type);
    }
    return archive->status;
}

const motes_stored_field *motes_archive_find(motes_archive *archive, const char *name) {
    full_name wanted;
    join(archive, name, wanted);
    for (size_t k = 0; k < archive->stored_count && archive->status == MOTES_OK; ++k) {
        const size_t index = (archive->next + k) % archive->stored_count;
        motes_stored_field *field = &archive->stored[index];
        if (strcmp(field->name, wanted) != 0) continue;
        field->is_known = true;
        archive->next = index;
        archive->position = field->offset;
        return field;
    }
    return NULL;
}

void motes_archive_ignore(motes_archive *archive, const char *name) {
    full_name wanted;
    const size_t length = join(archive, name, wanted) + (name[0] != '\0'); /* With its end. */
    for (size_t k = 0; k < archive->stored_count; ++k) {
        if (strncmp(archive->stored[k].name, wanted, length) == 0)
            archive->stored[k].is_known = true;
    }
}

motes_status motes_archive_refuse_unknown(motes_archive *archive) {
    for (size_t k = 0; k < archive->stored_count && archive->status == MOTES_OK; ++k) {
        motes_stored_field *field = &archive->stored[k];
        if (field->is_known) continue;
        motes_make_printable(field->name, strlen(field->name));
        MOTES_ARCHIVE_REFUSE(archive,
                             "it has the unknown field '%s', so it is of another model or of a "
                             "later Motes",
                             field->name);
    }
    return archive->status;
}

void motes_archive_destroy(motes_archive *archive) { free(archive->stored); }

/* ---- Listing state -------------------------------------------------------------------------- */

static void check_stored(motes_archive *archive, const motes_stored_field *stored,
                         const motes_stored_field *wanted) {
    if (!stored) {
        MOTES_ARCHIVE_REFUSE(archive, "it lacks the field '%s'", wanted->name);
    } else if (stored->type != wanted->type || stored->count != wanted->count) {
        MOTES_ARCHIVE_REFUSE(
            archive, "its field '%s' has %" PRIu64 " values of type %c, not %" PRIu64 " of type %c",
            wanted->name, stored->count, stored->type, wanted->count, wanted->type);
    }
}

void motes_archive_begin(motes_archive *archive, const char *name, motes_field_type type,
                         uint64_t count) {
    motes_stored_field field = {.type = type, .count = count};
    join(archive, name, field.name);
    if (motes_archive_is_saving(archive)) {
        move_heading(archive, &field);
    } else {
        check_stored(archive, motes_archive_find(archive, name), &field);
    }
}

static void keep(motes_archive *archive, motes_field field, bool moves) {
    const size_t size = motes_field_type_size(field.type);
    const bool falls_back = field.fallback && !motes_archive_is_saving(archive) &&
                            !motes_archive_find(archive, field.name);
    if (!falls_back) motes_archive_begin(archive, field.name, field.type, field.count);
    if (!moves || archive->status != MOTES_OK) return;
    if (!falls_back) motes_archive_move(archive, field.values, field.count * size);
    for (size_t k = 0; falls_back && k < field.count; ++k) {
        memcpy((char *)field.values + k * size, field.fallback, size);
    }
}

void motes_archive_keep(motes_archive *archive, motes_field field) {
    keep(archive, field, !archive->rehearsing);
}

void motes_archive_keep_copy(motes_archive *archive, motes_field field) {
    keep(archive, field, true);
}
