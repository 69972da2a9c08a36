/* What the fuzzers of the two model formats share. */
#ifndef MOTES_TESTS_FUZZ_MODELS_H
#define MOTES_TESTS_FUZZ_MODELS_H

#include "support.h"

#include "formats/models/series.h"

#include <string.h>

/* Loads the input as the model file `name`. What follows a form feed is its data file. */
static inline void fuzz_model_file(const char *name, const uint8_t *data, size_t size) {
    const uint8_t *feed = memchr(data, '\f', size);
    const size_t length = feed ? (size_t)(feed - data) : size;
    motes_model_file *file = NULL;
    if (!fuzz_succeeded(
            motes_model_file_load(fuzz_write(name, data, length), &fuzz_warnings, &file))) {
        return;
    }
    motes_series series;
    const char *path = fuzz_write("data", data + length, size - length);
    bool has_row = fuzz_succeeded(motes_series_open(&series, path, file, &fuzz_warnings));
    while (has_row && fuzz_succeeded(motes_series_read(&series, &has_row))) continue;
    motes_series_close(&series);
    motes_model_file_destroy(file);
}

#endif
