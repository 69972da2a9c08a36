#include "filters/options.h"

#include "base/sized.h"
#include "filters/option_list.h"

motes_status motes_options_defaults(motes_options *options, size_t size) {
    motes_options defaults;
    motes_option_list_defaults(&motes_filter_options, &defaults);
    return motes_write_defaults(options, size, &defaults, sizeof defaults, "options");
}

motes_status motes_options_read(const motes_options *given, motes_options *whole) {
    motes_option_list_defaults(&motes_filter_options, whole);
    return given ? motes_read_sized(whole, sizeof *whole, given, "options") : MOTES_OK;
}

motes_status motes_options_check(const motes_options *options) {
    MOTES_TRY(motes_option_list_check(&motes_filter_options, options));
    if (options->backend != MOTES_BACKEND_CUDA || motes_kind_has_particles(options->filter))
        return MOTES_OK;
    return motes_fail(MOTES_ERR_UNSUPPORTED, "backend is cuda, which runs only particle filters");
}
