/* Checkpoints whose length and checksum have been made right, so that the reader goes all the way.
 * Whatever it then holds, the filter must answer every call without a fault. */
#include "support.h"

#include "../filters/specimen.h"
#include "base/checksum.h"
#include "filters/filter.h"

#include <stdlib.h>

enum { TRAILER = 16 };
/* Version 1 has the name of the kind at one place, and version 2 its number at another. */
enum { KIND_NAME_AT = 24, KIND_NUMBER_AT = 63 };

static void load_and_use(motes_filter *filter, motes_filter_kind kind, const char *path) {
    const bool loaded = fuzz_succeeded(motes_filter_load(filter, path));
    const double half[] = {0.5, 0.5};
    for (int k = 0; k < 3; ++k) {
        double first[SPECIMEN_MOST_STATES], second[SPECIMEN_MOST_STATES * SPECIMEN_MOST_STATES];
        motes_mode mode;
        size_t modes = 0;
        motes_filter_estimate(filter, first, second);
        motes_filter_innovation(filter, first, second);
        motes_filter_probabilities(filter, first, 2);
        motes_filter_modes(filter, &mode, 1, &modes);
        motes_filter_heaviest(filter, first);
        if (loaded && k == 0) motes_filter_update(filter, half);
        FUZZ_REQUIRE(specimen_step(filter, kind, k) == MOTES_OK || loaded);
    }
}

/* Made afresh for each input, so that a failure replays alone. */
static void use(motes_filter_kind kind, const char *path) {
    const motes_options options = specimen_options(kind);
    motes_model *model = NULL;
    motes_filter *filter = NULL;
    if (fuzz_succeeded(specimen_model(kind, &model)) &&
        fuzz_succeeded(motes_filter_create(model, &options, &filter)))
        load_and_use(filter, kind, path);
    motes_filter_destroy(filter);
    motes_model_destroy(model);
}

static motes_filter_kind kind_in(const uint8_t *data, size_t size) {
    for (motes_filter_kind kind = 0; (int)kind < SPECIMEN_KINDS; ++kind) {
        const char *name = motes_filter_kind_name(kind);
        if (size >= KIND_NAME_AT + strlen(name) &&
            memcmp(data + KIND_NAME_AT, name, strlen(name)) == 0) {
            return kind;
        }
    }
    return size > KIND_NUMBER_AT ? data[KIND_NUMBER_AT] % SPECIMEN_KINDS : MOTES_BINARY;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint8_t *bytes = malloc(size + 1);
    if (!bytes) return 0;
    memcpy(bytes, data, size);
    if (size >= TRAILER) {
        const uint64_t length = size;
        memcpy(bytes + size - TRAILER, &length, sizeof length);
        const uint64_t checksum = motes_checksum_of(bytes, size - sizeof checksum);
        memcpy(bytes + size - sizeof checksum, &checksum, sizeof checksum);
    }
    use(kind_in(bytes, size), fuzz_write("checkpoint", bytes, size));
    free(bytes);
    return 0;
}
