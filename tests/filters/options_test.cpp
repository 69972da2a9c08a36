// What the list of options gives: defaults, ranges and the conditions for an effect.
#include "filters/option_list.h"
#include "filters/options.h"
#include "support/filters.h"

#include <cmath>

namespace {

using namespace motes_test;

TEST(OptionList, CoversTheStructInOrder) {
    size_t end = sizeof(uint32_t);
    for (size_t k = 0; k < motes_filter_options.count; ++k) {
        const motes_option &option = motes_filter_options.options[k];
        const size_t size = motes_option_size(&option);
        const size_t alignment = size / motes_option_value_count(&option);
        EXPECT_EQ(option.offset, (end + alignment - 1) / alignment * alignment) << option.name;
        EXPECT_LE(option.length, MOTES_OPTION_MOST_VALUES) << option.name;
        end = option.offset + size;
    }
    EXPECT_EQ((end + 7) / 8 * 8, sizeof(motes_options));
}

TEST(OptionList, HasDefaultsThatAreInRange) {
    const motes_options options = default_options();
    for (size_t k = 0; k < motes_filter_options.count; ++k)
        EXPECT_OK(motes_option_check(&motes_filter_options.options[k], &options));
    EXPECT_EQ(options.particle_count, 65536U);
    EXPECT_EQ(options.resample_interval, 1U);
    EXPECT_EQ(options.ukf_kappa, 2);
}

TEST(OptionList, SaysWhatAValueMustBe) {
    const auto expect_refused = [](double motes_options::*field, double value, const char *text) {
        motes_options options = default_options();
        options.min_particle_count = 1;
        options.*field = value;
        EXPECT_REFUSED(motes_options_check(&options), MOTES_ERR_ARGUMENT, text);
    };
    expect_refused(&motes_options::resample_below, 1.5,
                   "resample_below is 1.5, and must be at least 0 and at most 1");
    expect_refused(&motes_options::kld_error, 0, "kld_error is 0, and must be above 0");
    expect_refused(&motes_options::kld_error, INFINITY, "must be above 0 and finite");
    expect_refused(&motes_options::kld_quantile, NAN, "kld_quantile is nan, and must be finite");
}

TEST(OptionList, ChecksOnlyWhatHasAnEffect) {
    motes_options options = default_options();
    options.innovation_gate = -1;
    EXPECT_OK(motes_options_check(&options));
    EXPECT_FALSE(motes_option_shapes_results(MOTES_FILTER_OPTION(innovation_gate), &options));
    options.filter = MOTES_EKF;
    EXPECT_REFUSED(motes_options_check(&options), MOTES_ERR_ARGUMENT, "innovation_gate is -1");
    options.innovation_gate = INFINITY;
    EXPECT_OK(motes_options_check(&options));
    EXPECT_TRUE(motes_option_shapes_results(MOTES_FILTER_OPTION(innovation_gate), &options));
    EXPECT_FALSE(motes_option_shapes_results(MOTES_FILTER_OPTION(threads), &options));
}

} // namespace
