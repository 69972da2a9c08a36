#include "filters/discrete/strain.h"

#include "base/memory.h"
#include "base/status.h"

#include <stdlib.h>

motes_status motes_strain_create(motes_strain *strain, size_t count) {
    const char *purpose = "a histogram filter";
    MOTES_TRY(motes_check_memory(3.0 * (double)count * sizeof(double), purpose));
    double *block = motes_allocate(count, 3 * sizeof *block, purpose);
    if (!block) return MOTES_ERR_MEMORY;
    *strain = (motes_strain){count, block, {block + count, block + 2 * count, false}, 0};
    return MOTES_OK;
}

void motes_strain_destroy(motes_strain *strain) { free(strain->shares); }

void motes_strain_reset(motes_strain *strain) {
    memset(strain->shares, 0, strain->count * sizeof(double));
    strain->has_counted = 0;
}

void motes_strain_divide(motes_strain *strain, const motes_mass_array *predicted) {
    double *values = strain->arriving.values;
    for (size_t k = 0; k < strain->count; ++k) {
        if (values[k] == 0) continue;
        const motes_deep_mass whole = motes_mass_get(predicted, k);
        const double part = motes_deep_at(motes_mass_get(&strain->arriving, k), whole.level);
        values[k] = part < whole.value ? part / whole.value : 1;
    }
}

void motes_strain_keep(motes_strain *strain, bool predicted, const motes_mass_array *belief) {
    if (predicted) memcpy(strain->shares, strain->arriving.values, strain->count * sizeof(double));
    double share = 0;
    for (size_t k = 0; k < strain->count; ++k) {
        if (belief->levels[k] == 0) share += belief->values[k] * strain->shares[k];
    }
    if (share > MOTES_LEAST_STRAIN) strain->has_counted = 1;
}

void motes_strain_transfer(motes_strain *strain, motes_archive *archive) {
    static const double none = 0;
    static const uint32_t never = 0;
    archive->scope = "histogram.strain.";
    motes_archive_keep(archive, MOTES_VALUES("shares", strain->shares, strain->count, &none));
    motes_archive_keep(archive, MOTES_VALUES("has_counted", &strain->has_counted, 1, &never));
}
