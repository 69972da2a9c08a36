#include "formats/models/pomdp_lexer.h"

#include "base/status.h"
#include "formats/text/number.h"

#include <math.h>
#include <string.h>

static motes_status read_word(motes_pomdp_lexer *lexer, motes_pomdp_word *word) {
    word->text[0] = '\0';
    for (;;) {
        lexer->cursor += strspn(lexer->cursor, " \t");
        if (*lexer->cursor != '\0' && *lexer->cursor != '#') break;
        char *line = NULL;
        MOTES_TRY(motes_text_read_line(lexer->text, &line));
        lexer->cursor = line ? line : "";
        if (!line) return MOTES_OK;
    }
    word->line = (uint32_t)motes_text_line_number(lexer->text);
    const size_t length = *lexer->cursor == ':' ? 1 : strcspn(lexer->cursor, " \t:#");
    if (length >= sizeof word->text) {
        return MOTES_TEXT_FAIL(lexer->text, "a word is longer than the limit of %zu bytes",
                               sizeof word->text - 1);
    }
    *(char *)mempcpy(word->text, lexer->cursor, length) = '\0';
    lexer->cursor += length;
    return MOTES_OK;
}

motes_status motes_pomdp_advance(motes_pomdp_lexer *lexer) {
    lexer->current.line = lexer->next.line;
    memcpy(lexer->current.text, lexer->next.text, strlen(lexer->next.text) + 1);
    return read_word(lexer, &lexer->next);
}

motes_status motes_pomdp_start(motes_pomdp_lexer *lexer, motes_text *text) {
    *lexer = (motes_pomdp_lexer){.text = text, .cursor = "", .statement = ""};
    MOTES_TRY(motes_pomdp_advance(lexer));
    return motes_pomdp_advance(lexer);
}

bool motes_pomdp_at(const motes_pomdp_lexer *lexer, const char *word) {
    return strcmp(lexer->current.text, word) == 0;
}

bool motes_pomdp_at_statement(const motes_pomdp_lexer *lexer) {
    const char *next = lexer->next.text;
    if (motes_pomdp_at(lexer, "") || strcmp(next, ":") == 0) return true;
    return motes_pomdp_at(lexer, "start") &&
           (strcmp(next, "include") == 0 || strcmp(next, "exclude") == 0);
}

static motes_status refuse_word(const motes_pomdp_lexer *lexer, const char *expected) {
    if (motes_pomdp_at(lexer, "")) {
        return MOTES_POMDP_FAIL(lexer, "%s: expected %s, but the file ends", lexer->statement,
                                expected);
    }
    return MOTES_POMDP_FAIL(lexer, "%s: expected %s, found \"%.60s\"", lexer->statement, expected,
                            lexer->current.text);
}

motes_status motes_pomdp_colon(motes_pomdp_lexer *lexer) {
    return motes_pomdp_at(lexer, ":") ? motes_pomdp_advance(lexer) : refuse_word(lexer, "a colon");
}

motes_status motes_pomdp_number(motes_pomdp_lexer *lexer, double *value) {
    const bool negate = motes_pomdp_at(lexer, "-");
    if (negate || motes_pomdp_at(lexer, "+")) MOTES_TRY(motes_pomdp_advance(lexer));
    if (!motes_parse_printed_number(lexer->current.text, value) || !isfinite(*value)) {
        return refuse_word(lexer, "a number");
    }
    if (negate) *value = -*value;
    return motes_pomdp_advance(lexer);
}
