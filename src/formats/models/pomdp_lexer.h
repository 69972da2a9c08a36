/* The words of a .pomdp file. Line ends mean nothing, and a colon is a word of its own. */
#ifndef MOTES_FORMATS_MODELS_POMDP_LEXER_H
#define MOTES_FORMATS_MODELS_POMDP_LEXER_H

#include "formats/text/names.h"
#include "formats/text/text.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_pomdp_word {
    uint32_t line;
    char text[MOTES_NAME_LIMIT + 1]; /* Empty at the end of the file. */
} motes_pomdp_word;

typedef struct motes_pomdp_lexer {
    motes_text *text; /* Borrowed. */
    const char *cursor;
    const char *statement; /* The keyword of the one being read, for messages. */
    motes_pomdp_word current, next;
} motes_pomdp_lexer;

motes_status motes_pomdp_start(motes_pomdp_lexer *lexer, motes_text *text);
motes_status motes_pomdp_advance(motes_pomdp_lexer *lexer);

bool motes_pomdp_at(const motes_pomdp_lexer *lexer, const char *word);
/* Whether the current word begins a statement, such as `T:`, or the file has ended. */
bool motes_pomdp_at_statement(const motes_pomdp_lexer *lexer);
/* Moves past the current word, which must be a colon. */
motes_status motes_pomdp_colon(motes_pomdp_lexer *lexer);
/* Moves past a finite number, whose sign may stand apart. */
motes_status motes_pomdp_number(motes_pomdp_lexer *lexer, double *value);

/* motes_fail_at() for the current word. */
#define MOTES_POMDP_FAIL(lexer, ...)                                                               \
    motes_fail_at(motes_text_name((lexer)->text), (lexer)->current.line, __VA_ARGS__)

#ifdef __cplusplus
}
#endif
#endif
