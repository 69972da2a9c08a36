/* How version 1 knows a localizer's options and map, frozen. It has a checksum of the options, and
 * the settings of 1.0.0's laser models, which this works out without asking today's. */
#include "localize/planar/checkpoint_v1.h"

#include "base/archive_facts.h"
#include "base/checksum.h"
#include "localize/planar/option_list.h"

#include <string.h>

/* Public structs grow at the end, so 1.0.0's options are the first so many bytes of today's. */
enum { OPTION_BYTES = 200 };
static const uint64_t CHECKSUM_OF_DEFAULTS = 0x7E4025F90D4739FEu;

static uint64_t checksum_of_options(const motes_localizer_options *options) {
    motes_localizer_options old = *options;
    old.struct_size = OPTION_BYTES;
    return motes_checksum_of(&old, OPTION_BYTES);
}

/* The file names no option, so any that its checksum does not vouch for must have its default. A
 * run that was saved with the defaults goes on with the defaults, whatever they have become. */
static void match_options(motes_archive *archive, const motes_localizer_options *options) {
    uint64_t saved = 0;
    MOTES_KEEP_COPY(archive, "v1_options", &saved, 1);
    motes_option_list unvouched = motes_planar_options;
    if (saved == checksum_of_options(options)) {
        while (unvouched.count > 0 && unvouched.options->offset < OPTION_BYTES)
            ++unvouched.options, --unvouched.count;
    } else if (saved != CHECKSUM_OF_DEFAULTS) {
        MOTES_ARCHIVE_REFUSE(archive, "its localizer had other options");
    }
    archive->scope = "localizer.options.";
    motes_match_options(archive, &unvouched, options);
}

/* Of a bit for each cell, set if it is free, in words of 32. */
static uint64_t checksum_of_free_cells(const motes_grid *grid) {
    const size_t count = (size_t)grid->width * grid->height;
    motes_checksum sum = motes_checksum_start();
    for (size_t first = 0; first < count; first += 32) {
        uint32_t word = 0;
        for (size_t k = 0; k < 32 && first + k < count; ++k)
            word |= (uint32_t)(grid->cells[first + k] == 0) << k;
        motes_checksum_add(&sum, &word, sizeof word);
    }
    return motes_checksum_value(&sum);
}

static void match_map(motes_archive *archive, const motes_grid *grid) {
    const struct {
        const char *name;
        double value;
    } sizes[] = {
        {"width", grid->width}, {"height", grid->height}, {"resolution", grid->resolution}};
    archive->scope = "model.parameters.";
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; ++k) {
        double saved = 0;
        MOTES_KEEP_COPY(archive, sizes[k].name, &saved, 1);
        if (saved == sizes[k].value) continue;
        MOTES_ARCHIVE_REFUSE(archive, "it was saved with map_%s %.17g, not %.17g", sizes[k].name,
                             saved, sizes[k].value);
    }
    uint64_t saved = 0;
    archive->scope = "model.tables.";
    MOTES_KEEP_COPY(archive, "free_bits", &saved, 1);
    if (saved != checksum_of_free_cells(grid))
        MOTES_ARCHIVE_REFUSE(archive, "it was saved with other values of map_cells");
    archive->scope = "model.";
    motes_archive_ignore(archive, "");
}

bool motes_localizer_match_v1(motes_archive *archive, const motes_localizer_options *options,
                              const motes_grid *grid) {
    archive->scope = "localizer.";
    if (!motes_archive_find(archive, "v1_options")) return false;
    match_options(archive, options);
    match_map(archive, grid);
    return true;
}
