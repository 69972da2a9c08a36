/* Tables, with and without names to look for. Every number must survive being written again. */
#include "support.h"

#include "formats/tables/time_watch.h"
#include "formats/text/number.h"

#include <math.h>
#include <stdlib.h>

static void check_round_trip(double value) {
    char text[MOTES_NUMBER_SIZE];
    double again = 0;
    motes_format_number(value, text);
    FUZZ_REQUIRE(motes_parse_number(text, &again) && again == value);
    FUZZ_REQUIRE(strtod(text, NULL) == value);
}

static void read_table(const char *path, size_t wanted_count) {
    static const char *const names[] = {"x", "y"};
    const motes_wanted wanted = {.names = names, .count = wanted_count};
    motes_time_watch watch = {0};
    motes_cells verbatim = {0};
    motes_csv csv;
    bool has_row = fuzz_succeeded(motes_csv_open(&csv, path, &fuzz_warnings, &wanted));
    bool *taken = has_row ? calloc(csv.header.names.count, sizeof *taken) : NULL;
    while (has_row && fuzz_succeeded(motes_csv_read(&csv, &has_row)) && has_row) {
        if (taken) motes_watch_times(&watch, &csv, taken, NULL, 0);
        if (fuzz_succeeded(motes_csv_verbatim(&csv, &verbatim)))
            FUZZ_REQUIRE(verbatim.count == csv.row.count);
        for (size_t column = 0; column < csv.header.names.count; ++column) {
            double value = 0;
            if (!fuzz_succeeded(motes_csv_number(&csv, column, &value)) || isnan(value)) continue;
            check_round_trip(value);
        }
    }
    free(taken);
    motes_cells_free(&verbatim);
    motes_csv_close(&csv);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = fuzz_write("table", data, size);
    for (size_t wanted_count = 0; wanted_count <= 2; ++wanted_count) read_table(path, wanted_count);
    return 0;
}
