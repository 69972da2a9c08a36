#include "formats/tables/csv_write.h"

#include "formats/tables/cell.h"
#include "formats/text/text.h"

#include <string.h>

static const char spaces[] = " \t\r\n";

/* Whether text that begins as a number goes on to calculate, call or refer. +01:00, -5 m/s and
 * +1 (555) 010-0100 do not. */
static bool calculates(const char *text) {
    char before = '\0'; /* But for spaces. */
    for (; *text; ++text) {
        const bool leads_to_name = motes_is_letter(text[1]) || (text[1] && strchr("$('", text[1]));
        const bool is_exponent = (before == 'e' || before == 'E') && motes_is_digit(text[-2]);
        if (is_exponent && *text == '+' && motes_is_digit(text[1])) continue;
        if (strchr("+*^&|!=", *text) || (*text == '(' && motes_is_letter(before))) return true;
        if (strchr("-/<>", *text) && motes_is_digit(before) && leads_to_name) return true;
        if (*text == '(' && text[-1] != ' ') return true;
        if (!strchr(spaces, *text)) before = *text;
    }
    return false;
}

static bool is_formula(const char *text) {
    text += strspn(text, spaces);
    if (*text == '=') return text[1] != '\0';
    if (*text == '@') return strpbrk(text, "(|!") != NULL;
    if ((*text != '+' && *text != '-') || motes_cell_is_numeric(text) ||
        motes_cell_is_missing(text))
        return false;
    const char *operand = text + strspn(text, "+- \t\r\n.,<>");
    return motes_is_digit(*operand) ? calculates(operand) : *operand != '\0';
}

void motes_csv_write_text(motes_output *output, const char *prefix, const char *text) {
    const size_t length = strlen(text);
    const bool has_outer_space = length > 0 && (text[0] == ' ' || text[length - 1] == ' ');
    const bool needs_quotes = has_outer_space || strpbrk(text, ",;\"\t\r\n") != NULL;
    if (needs_quotes) motes_output_text(output, "\"");
    motes_output_text(output, *prefix == '\0' && is_formula(text) ? "'" : prefix);
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1) {
        motes_output_write(output, text, (size_t)(quote - text));
        motes_output_text(output, "\"\"");
    }
    motes_output_text(output, text);
    if (needs_quotes) motes_output_text(output, "\"");
}
