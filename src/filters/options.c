#include "filters/options.h"

#include "base/sized.h"

static const motes_options DEFAULTS = {
    .struct_size = sizeof(motes_options),
    .particle_count = 65536,
    .kld_error = 0.05,
    .kld_quantile = 2.326348,
    .resample_below = 0.5,
    .resample_interval = 1,
    .injection_share = 0.01,
    .alpha_slow = 0.001,
    .alpha_fast = 0.1,
    .injection_nu = 2,
    .rejection_tries = 1000000,
    .ukf_alpha = 1,
    .ukf_kappa = 2,
};

motes_status motes_options_defaults(motes_options *options, size_t size) {
    return motes_write_defaults(options, size, &DEFAULTS, sizeof DEFAULTS, "options");
}

motes_status motes_options_read(const motes_options *given, motes_options *whole) {
    *whole = DEFAULTS;
    if (given) MOTES_TRY(motes_read_sized(whole, sizeof *whole, given, "options"));
    MOTES_REQUIRE((unsigned)whole->filter <= MOTES_RAO_BLACKWELLISED, "unknown filter %d",
                  whole->filter);
    MOTES_REQUIRE((unsigned)whole->backend <= MOTES_BACKEND_CUDA, "unknown backend %d",
                  whole->backend);
    const motes_filter_kind kind = whole->filter;
    if (whole->backend == MOTES_BACKEND_CUDA && kind != MOTES_PARTICLE && kind != MOTES_REJECTION &&
        kind != MOTES_RAO_BLACKWELLISED) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "backend is cuda, which runs only particle filters");
    }
    return MOTES_OK;
}
