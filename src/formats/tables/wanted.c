#include "formats/tables/wanted.h"

#include "base/status.h"
#include "formats/tables/cell.h"

size_t motes_wanted_column(const motes_wanted *wanted, size_t index, const motes_cells *header) {
    const char *const *match = NULL;
    if (motes_match_name(header->sorted, header->count, wanted->names[index], &match) == 0)
        return header->count;
    return (size_t)(match - (const char *const *)header->items);
}

size_t motes_count_wanted(const motes_wanted *wanted, const motes_cells *header) {
    size_t count = 0;
    for (size_t i = 0; i < wanted->count; ++i)
        count += motes_wanted_column(wanted, i, header) < header->count;
    return count;
}

motes_content motes_weigh_cell(const motes_wanted *wanted, const char *cell) {
    for (size_t i = 0; i < MOTES_COUNT_OF(wanted->words); ++i) {
        const motes_names *words = wanted->words[i];
        const char *const *match = NULL;
        if (words && words->items && motes_match_name(words->sorted, words->count, cell, &match))
            return MOTES_SOME_DATA;
    }
    if (motes_cell_is_numeric(cell)) return MOTES_SOME_DATA;
    return motes_cell_is_missing(cell) ? MOTES_MISSING_DATA : MOTES_NO_DATA;
}

motes_content motes_weigh_row(const motes_wanted *wanted, const motes_cells *header,
                              const motes_cells *row, size_t skipped) {
    const size_t width = header->count + skipped;
    if (row->count < width || motes_cells_filled(row) > width) return MOTES_NO_DATA;
    const bool is_named = wanted->count > 0;
    motes_content most = MOTES_NO_DATA;
    for (size_t i = 0; i < (is_named ? wanted->count : header->count); ++i) {
        const size_t column = is_named ? motes_wanted_column(wanted, i, header) : i;
        if (column == header->count) return MOTES_NO_DATA;
        const motes_content content = motes_weigh_cell(wanted, row->items[skipped + column]);
        if (is_named && content == MOTES_NO_DATA) return MOTES_NO_DATA;
        if (content > most) most = content;
    }
    return most;
}
