#include "formats/tables/records.h"

#include "base/status.h"
#include "formats/tables/split.h"
#include "formats/text/storage.h"

#include <stdlib.h>
#include <string.h>

typedef struct joined_lines {
    char *text;
    size_t size, capacity; /* The size counts the NUL. */
} joined_lines;

typedef struct motes_held_record {
    joined_lines clean;
    joined_lines verbatim; /* Empty while it would be the same. */
    uint64_t line, blank_line;
} held_record;

static motes_status join(joined_lines *lines, char joint, const char *line) {
    const size_t size = strlen(line) + 1;
    char *text = motes_grow(lines->text, &lines->capacity, lines->size + size, 1, "a row");
    if (!text) return MOTES_ERR_MEMORY;
    lines->text = text;
    if (lines->size > 0) text[lines->size - 1] = joint;
    memcpy(text + lines->size, line, size);
    lines->size += size;
    return MOTES_OK;
}

static motes_status add_line(held_record *record, const char *line, const char *verbatim) {
    const bool is_first = record->clean.size == 0;
    if (!is_first && record->verbatim.size == 0)
        MOTES_TRY(join(&record->verbatim, '\n', record->clean.text));
    if (!is_first || verbatim != line) MOTES_TRY(join(&record->verbatim, '\n', verbatim));
    return join(&record->clean, ' ', line);
}

/* A title may have a lone quote after a space, so spaces count only in a line such as `"a" "b"`. */
static const char *likely_separators(const char *line) {
    static const char marks[] = "\t;,|";
    const char *closing = *line == '"' ? strchr(line + 1, '"') : NULL;
    const bool is_spaced =
        closing && closing[1] == ' ' && !strchr(marks, closing[1 + strspn(closing + 1, " ")]);
    return is_spaced ? " \t" : marks;
}

static motes_status add_lines(const motes_records *records, char *line, held_record *record) {
    const char known[] = {records->separator, records->separator == ' ' ? '\t' : '\0', '\0'};
    const char *separators = records->knows_separator ? known : likely_separators(line);
    MOTES_TRY(add_line(record, line, motes_text_verbatim(records->text)));
    if (motes_is_comment(line)) return MOTES_OK;
    for (motes_quoting quoting = {0}; motes_follow_quotes(&quoting, line, separators);) {
        MOTES_TRY(motes_text_read_line(records->text, &line));
        if (!line || record->clean.size > MOTES_TEXT_LINE_LIMIT) {
            return motes_fail_at(motes_text_name(records->text), record->line,
                                 "a quote opens here and is never closed");
        }
        MOTES_TRY(add_line(record, line, motes_text_verbatim(records->text)));
    }
    return MOTES_OK;
}

static motes_status make_room(motes_records *records) {
    const size_t before = records->capacity;
    if (records->count < before) return MOTES_OK;
    held_record *held =
        motes_grow(records->held, &records->capacity, before + 1, sizeof *held, "a table's rows");
    if (!held) return MOTES_ERR_MEMORY;
    memset(held + before, 0, (records->capacity - before) * sizeof *held);
    records->held = held;
    return MOTES_OK;
}

/* Holds one more record, unless the file has ended. */
static motes_status hold_another(motes_records *records) {
    MOTES_TRY(make_room(records));
    held_record *record = &records->held[records->count];
    record->clean.size = record->verbatim.size = record->blank_line = 0;
    char *line = NULL;
    for (;;) {
        MOTES_TRY(motes_text_read_line(records->text, &line));
        if (!line) return MOTES_OK;
        record->line = motes_text_line_number(records->text);
        if (line[strspn(line, records->separator == '\t' ? " " : " \t")] != '\0') break;
        if (record->blank_line == 0) record->blank_line = record->line;
    }
    MOTES_TRY(add_lines(records, line, record));
    ++records->count;
    return MOTES_OK;
}

static motes_record view(const motes_records *records, size_t index) {
    if (index >= records->count) return (motes_record){0};
    const held_record *held = &records->held[index];
    const joined_lines *verbatim = held->verbatim.size > 0 ? &held->verbatim : &held->clean;
    return (motes_record){held->clean.text, verbatim->text, held->line, held->blank_line};
}

motes_status motes_records_peek(motes_records *records, size_t index, motes_record *record) {
    while (records->count <= index && records->bytes_ahead / 2 <= MOTES_TEXT_LINE_LIMIT) {
        const size_t count = records->count;
        MOTES_TRY(hold_another(records));
        if (records->count == count) break;
        records->bytes_ahead += records->held[count].clean.size;
    }
    *record = view(records, index);
    return MOTES_OK;
}

void motes_records_begin(motes_records *records, size_t index, char separator) {
    records->next = index;
    records->separator = separator;
    records->knows_separator = true;
}

motes_status motes_records_next(motes_records *records, motes_record *record) {
    if (records->next >= records->count) {
        records->next = records->count = 0;
        MOTES_TRY(hold_another(records));
    }
    *record = view(records, records->next++);
    return MOTES_OK;
}

void motes_records_free(motes_records *records) {
    for (size_t i = 0; i < records->capacity; ++i) {
        free(records->held[i].clean.text);
        free(records->held[i].verbatim.text);
    }
    free(records->held);
}

bool motes_record_is_empty(const char *record) {
    return record[strspn(record, MOTES_SEPARATORS "\"")] == '\0';
}
