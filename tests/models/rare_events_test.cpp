// motes/random.h in float, where a sample would be too small to tell: every word is tried.
#include "support/support.h"

#include <cmath>
#include <motes/random.h>

namespace {

// The chance that `draw` gives more than 0, if only the highest `words` can lead to that.
template <typename Draw>
double chance_of_any(uint32_t words, uint32_t repeats, Draw draw) {
    double hits = 0;
    for (uint32_t k = 0; k < words; ++k) {
        for (uint32_t repeat = 0; repeat < repeats; ++repeat) {
            motes_rng rng = motes_rng_start({1, 0}, MOTES_FOR_TRANSITION, repeat);
            rng.used = 3;
            rng.waiting.word[0] = UINT32_MAX - k;
            hits += draw(&rng) > 0;
        }
    }
    return hits / repeats * 0x1p-32;
}

// One word alone is left to chance, and it has the weight 2^-32.
TEST(RareEvents, HappenAsOftenAsTheyShould) {
    for (const float mean : {1e-11F, 3e-10F, 1e-8F, 1e-7F, 1e-6F, 1e-5F}) {
        const auto words = static_cast<uint32_t>(2 + 2 * mean * 0x1p32);
        const uint32_t repeats = 1 + 100000 / words;
        const double wanted = -std::expm1(-mean), error = 5 * 0.5 / std::sqrt(repeats) * 0x1p-32;
        const auto poisson = [=](motes_rng *rng) { return motes_poisson(rng, mean); };
        const auto binomial = [=](motes_rng *rng) { return motes_binomial(rng, 64, mean / 64); };
        EXPECT_NEAR(chance_of_any(words, repeats, poisson), wanted, error) << mean;
        EXPECT_NEAR(chance_of_any(words, repeats, binomial), wanted, error) << mean;
    }
}

TEST(RareEvents, AGammaDensityReachesAllTheWayToZero) {
    for (const float shape : {1e-3F, 0.5F, 1.0F, 30.0F}) {
        const float x = 1e-37F, rate = 1e-9F;
        const double exact = shape * std::log(1.0 * rate) + (shape - 1.0) * std::log(1.0 * x) -
                             std::lgamma(1.0 * shape);
        EXPECT_NEAR(motes_gamma_log_density(x, shape, rate), exact, 2e-6 * (100 + std::abs(exact)));
    }
}

} // namespace
