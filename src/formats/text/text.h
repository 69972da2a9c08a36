/* The lines of a text file, however it was saved. Every text format is read through this. */
#ifndef MOTES_FORMATS_TEXT_TEXT_H
#define MOTES_FORMATS_TEXT_TEXT_H

#include "base/message.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MOTES_TEXT_LINE_LIMIT (32U << 20) /* Bytes. */

typedef struct motes_text motes_text;

/* Copies `warnings`, which may be NULL. */
motes_status motes_text_open(const char *path, const motes_warnings *warnings, motes_text **out);
/* Accepts NULL. */
void motes_text_close(motes_text *text);

/* The next line without its end, or NULL after the last: valid UTF-8 without colour codes, in which
 * no-break spaces and control characters, tabs apart, have become spaces. It may be changed in
 * place, and lasts until the next call. */
motes_status motes_text_read_line(motes_text *text, char **line);
/* The latest line with its no-break spaces and invisible marks, if cleaning changed only those;
 * otherwise the line that was read. It lasts as long as that does. */
const char *motes_text_verbatim(const motes_text *text);
/* Whether the next read might have to wait for a pipe: the moment to flush results. */
bool motes_text_may_wait(const motes_text *text);

/* Of the latest line, from 1. */
uint64_t motes_text_line_number(const motes_text *text);
const char *motes_text_name(const motes_text *text);
/* As their namesakes in source.h. */
double motes_text_progress(const motes_text *text);
bool motes_text_is_cut_short(const motes_text *text);

/* motes_fail_at() for the latest line. */
#define MOTES_TEXT_FAIL(text, ...)                                                                 \
    motes_fail_at(motes_text_name(text), motes_text_line_number(text), __VA_ARGS__)

/* Of ASCII, in any locale. */
static inline bool motes_is_digit(char character) { return character >= '0' && character <= '9'; }
static inline bool motes_is_letter(char character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

/* Cuts the next word, ended by spaces or tabs, from `*cursor`. NULL if there is none. */
char *motes_next_word(char **cursor);
/* Cuts spaces and tabs from both ends, in place. */
char *motes_trim(char *words);
/* Whether two names are equal but for ASCII letter case and the choice of ' ', '-' or '_'. */
bool motes_same_name(const char *first, const char *second);
/* An order in which such names are equal, given as by strcmp(). */
int motes_compare_names(const char *first, const char *second);

#ifdef __cplusplus
}
#endif
#endif
