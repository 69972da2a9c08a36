#include "formats/text/json.h"

#include "formats/text/unicode.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static bool needs_escape(uint32_t character) {
    return character < ' ' || character == '<' || character == '>' || character == '&' ||
           character == 0x7F || character == 0x2028 || character == 0x2029;
}

static void write_string(motes_output *output, const char *text) {
    motes_output_text(output, "\"");
    while (*text) {
        uint32_t character = 0;
        const size_t length = motes_utf8_decode(text, &character);
        if (length == 0) character = MOTES_REPLACEMENT_CHARACTER;
        if (length == 0 || needs_escape(character)) {
            motes_output_printf(output, "\\u%04" PRIx32, character);
        } else {
            if (character == '"' || character == '\\') motes_output_text(output, "\\");
            motes_output_write(output, text, length);
        }
        text += length == 0 ? 1 : length;
    }
    motes_output_text(output, "\"");
}

static void begin_value(motes_json *json, const char *key) {
    if (json->needs_comma) motes_output_text(json->output, key ? ", " : ",");
    json->needs_comma = true;
    if (!key) return;
    write_string(json->output, key);
    motes_output_text(json->output, ": ");
}

static void write_word(motes_json *json, const char *key, const char *word) {
    begin_value(json, key);
    motes_output_text(json->output, word);
}

static void open_bracket(motes_json *json, const char *key, const char *bracket) {
    write_word(json, key, bracket);
    json->needs_comma = false;
}

static void close_bracket(motes_json *json, const char *bracket) {
    motes_output_text(json->output, bracket);
    json->needs_comma = true;
}

void motes_json_begin_object(motes_json *json, const char *key) { open_bracket(json, key, "{"); }
void motes_json_end_object(motes_json *json) { close_bracket(json, "}"); }
void motes_json_begin_array(motes_json *json, const char *key) { open_bracket(json, key, "["); }
void motes_json_end_array(motes_json *json) { close_bracket(json, "]"); }

void motes_json_text(motes_json *json, const char *key, const char *text) {
    write_word(json, key, text ? "" : "null");
    if (text) write_string(json->output, text);
}

void motes_json_number(motes_json *json, const char *key, double value) {
    write_word(json, key, isfinite(value) ? "" : "null");
    if (isfinite(value)) motes_output_number(json->output, value);
}

void motes_json_count(motes_json *json, const char *key, uint64_t count) {
    begin_value(json, key);
    motes_output_printf(json->output, "%" PRIu64, count);
}

void motes_json_boolean(motes_json *json, const char *key, bool value) {
    write_word(json, key, value ? "true" : "false");
}

void motes_json_hash(motes_json *json, const char *key, uint64_t hash) {
    begin_value(json, key);
    motes_output_printf(json->output, "\"%016" PRIx64 "\"", hash);
}

void motes_json_numbers(motes_json *json, const char *key, const double *values, size_t count) {
    motes_json_begin_array(json, key);
    for (size_t i = 0; i < count; ++i) motes_json_number(json, NULL, values[i]);
    motes_json_end_array(json);
}

void motes_json_matrix(motes_json *json, const char *key, const double *values, size_t rows,
                       size_t columns) {
    motes_json_begin_array(json, key);
    for (size_t row = 0; row < rows; ++row) {
        motes_json_numbers(json, NULL, values + row * columns, columns);
    }
    motes_json_end_array(json);
}
