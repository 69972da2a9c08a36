#include "base/archive_facts.h"

#include "base/checksum.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TEXT = UINT8_MAX };

typedef union word {
    uint64_t whole; /* Facts are equal if these bits are. */
    double real;
} word;

/* A fact that is a number, or a few. */
typedef struct numbers {
    const char *name;
    motes_field_type type;
    uint32_t count;
    word ours[MOTES_OPTION_MOST_VALUES];
    word saved[MOTES_OPTION_MOST_VALUES]; /* At first, what a file that lacks it had. */
    bool is_required;
    const motes_option *option; /* May be NULL. */
} numbers;

static void refuse_array(motes_archive *archive, const char *name) {
    MOTES_ARCHIVE_REFUSE(archive, "it was saved with other values of %s", name);
}

/* A file that has only a checksum can tell that an array differs, but not where. */
static void match_digest(motes_archive *archive, const numbers *fact, uint64_t size) {
    uint64_t saved = 0;
    motes_archive_move(archive, &saved, sizeof saved);
    if (size > fact->count * sizeof(word) || saved != motes_checksum_of(fact->ours, (size_t)size))
        refuse_array(archive, fact->name);
}

/* Saves the fact, or fills its `saved`. Returns the place of the first difference, or -1. */
static int compare(motes_archive *archive, numbers *fact) {
    const bool saving = motes_archive_is_saving(archive);
    const motes_stored_field *stored = saving ? NULL : motes_archive_find(archive, fact->name);
    if (stored && stored->digested > 0) {
        match_digest(archive, fact, stored->digested);
        return -1;
    }
    if (stored && stored->implied) {
        memcpy(fact->saved, stored->implied, sizeof(word));
    } else if (saving || stored || fact->is_required) {
        motes_archive_keep_copy(archive, (motes_field){fact->name, fact->type,
                                                       saving ? fact->ours : fact->saved,
                                                       fact->count, NULL});
    }
    for (uint32_t k = 0; k < fact->count && !saving && archive->status == MOTES_OK; ++k) {
        if (fact->saved[k].whole != fact->ours[k].whole) return (int)k;
    }
    return -1;
}

typedef struct shown {
    char text[64];
} shown;

static shown show(const numbers *fact, word value) {
    shown result;
    const bool may_be_word = fact->option && fact->option->words && value.whole <= INT32_MAX;
    const char *choice = may_be_word ? motes_option_word(fact->option, (int)value.whole) : NULL;
    if (choice) {
        snprintf(result.text, sizeof result.text, "'%s'", choice);
    } else if (fact->type == MOTES_STORED_DOUBLE) {
        snprintf(result.text, sizeof result.text, "%.15g", value.real);
        if (strtod(result.text, NULL) != value.real)
            snprintf(result.text, sizeof result.text, "%.17g", value.real);
    } else {
        snprintf(result.text, sizeof result.text, "%" PRIu64, value.whole);
    }
    return result;
}

static void match(motes_archive *archive, numbers *fact) {
    const int place = compare(archive, fact);
    if (place < 0) return;
    char index[16] = "";
    if (fact->option && fact->option->counts_from_one) {
        snprintf(index, sizeof index, "%d", place + 1);
    } else if (fact->count > 1) {
        snprintf(index, sizeof index, "[%d]", place);
    }
    const shown saved = show(fact, fact->saved[place]), ours = show(fact, fact->ours[place]);
    MOTES_ARCHIVE_REFUSE(archive, "it was saved with %s%s %s, not %s", fact->name, index,
                         saved.text, ours.text);
}

void motes_match_whole(motes_archive *archive, const char *name, uint64_t value) {
    match(archive,
          &(numbers){name, MOTES_STORED_UINT64, 1, {{.whole = value}}, .is_required = true});
}

void motes_match_real(motes_archive *archive, const char *name, double value,
                      const double *fallback) {
    numbers real = {name, MOTES_STORED_DOUBLE, 1, {{.real = value}}, .is_required = !fallback};
    if (fallback) real.saved[0].real = *fallback;
    match(archive, &real);
}

void motes_match_array(motes_archive *archive, const char *name, const void *data, size_t size) {
    numbers array = {.name = name, .type = MOTES_STORED_UINT64, .count = 1};
    array.ours[0].whole = motes_checksum_of(data, size);
    array.saved[0].whole = motes_checksum_of("", 0);
    if (compare(archive, &array) >= 0) refuse_array(archive, name);
}

void motes_match_text(motes_archive *archive, const char *name, const char *text) {
    char saved[LONGEST_TEXT + 1];
    const size_t length = strnlen(text, LONGEST_TEXT);
    memcpy(saved, text, length);
    const motes_stored_field *stored = motes_archive_find(archive, name);
    const size_t count = stored && stored->count <= LONGEST_TEXT ? (size_t)stored->count : length;
    motes_archive_keep_copy(archive, (motes_field){name, MOTES_STORED_TEXT, saved, count, NULL});
    if (archive->status != MOTES_OK || (count == length && memcmp(saved, text, length) == 0))
        return;
    motes_make_printable(saved, count);
    MOTES_ARCHIVE_REFUSE(archive, "it was saved with %s '%s', not '%s'", name, saved, text);
}

/* Whatever its type in memory, an option is stored as doubles or as uint64_t. */
static numbers fact_of(const motes_option *option, const void *options) {
    const bool is_real = option->type == MOTES_OPTION_NUMBER;
    numbers result = {option->name, is_real ? MOTES_STORED_DOUBLE : MOTES_STORED_UINT64,
                      motes_option_value_count(option), .option = option};
    const size_t size = motes_option_size(option) / result.count;
    for (uint32_t k = 0; k < result.count; ++k) {
        /* Checkpoints are little-endian, so this widens a smaller number. */
        memcpy(&result.ours[k], (const char *)options + option->offset + k * size, size);
        result.saved[k] = is_real ? (word){.real = option->initial[k]}
                                  : (word){.whole = (uint64_t)option->initial[k]};
    }
    return result;
}

void motes_match_options(motes_archive *archive, const motes_option_list *list,
                         const void *options) {
    for (size_t k = 0; k < list->count; ++k) {
        const motes_option *option = &list->options[k];
        if (motes_option_shapes_results(option, options)) {
            numbers values = fact_of(option, options);
            match(archive, &values);
        } else {
            motes_archive_ignore(archive, option->name);
        }
    }
}
