// The portable math against the C library in long double, and the noise against its definition.
#include "support/support.h"

#include <motes/detail/noise.h>

#include <cmath>
#include <limits>
#include <random>

namespace {

template <typename Real>
class Math : public ::testing::Test {
  protected:
    // The largest error, in units in the last place, over arguments uniform in a range.
    template <typename Ours, typename Exact>
    static double worst_error(double lowest, double highest, Ours ours, Exact exact) {
        std::mt19937_64 generator(1);
        std::uniform_real_distribution<double> uniform(lowest, highest);
        double worst = 0;
        for (int k = 0; k < 40000; ++k) {
            const auto x = static_cast<Real>(uniform(generator));
            const long double wanted = exact(x);
            const long double unit = std::scalbn(1.0L, std::ilogb(wanted) + 1 - limits::digits);
            const auto error = static_cast<double>(std::abs(ours(x) - wanted) / unit);
            worst = error <= worst ? worst : std::isnan(error) ? INFINITY : error;
        }
        return worst;
    }
    using limits = std::numeric_limits<Real>;
    static constexpr bool is_float = sizeof(Real) == sizeof(float);
};
using Precisions = ::testing::Types<float, double>;
TYPED_TEST_SUITE(Math, Precisions, );

#define WORST_ERROR(function, lowest, highest)                                                     \
    this->worst_error(                                                                             \
        lowest, highest, [](TypeParam x) { return motes_##function(x); },                          \
        [](long double x) { return std::function(x); })

TYPED_TEST(Math, IsWithinItsStatedError) {
    const double exponents = this->is_float ? 87 : 708, angles = this->is_float ? 1e5 : 1e9;
    EXPECT_LT(WORST_ERROR(exp, -exponents, exponents), 2);
    for (const double scale : {2.0, 1e-30, 1e30, 1e3 * TestFixture::limits::min()}) {
        EXPECT_LT(WORST_ERROR(log, 0, scale), 2);
    }
    for (const double reach : {4.0, angles}) {
        EXPECT_LT(WORST_ERROR(sin, -reach, reach), 2);
        EXPECT_LT(WORST_ERROR(cos, -reach, reach), 2);
    }
    for (const TypeParam x : {-1.7, 0.3, 40.0}) {
        EXPECT_LT(this->worst_error(
                      -5, 5, [=](TypeParam y) { return motes_atan2(y, x); },
                      [=](long double y) { return std::atan2(y, x * 1.0L); }),
                  3);
    }
}

TYPED_TEST(Math, Expm1AndLog1pKeepTheirDigitsAtEveryScale) {
    for (const double reach : {1e-30, 1e-15, 1e-7, 1e-3, 0.5, 0.999}) {
        EXPECT_LT(WORST_ERROR(expm1, -reach, reach), 2) << reach;
        EXPECT_LT(WORST_ERROR(log1p, -reach, reach), 2) << reach;
    }
    for (const double reach : {3.0, this->is_float ? 88.7 : 709.7}) {
        EXPECT_LT(WORST_ERROR(expm1, -2 * reach, reach), 2) << reach;
    }
    for (const double reach : {3.0, 1e8, 1e17, 1e38}) EXPECT_LT(WORST_ERROR(log1p, -1, reach), 2);
}

TYPED_TEST(Math, Expm1AndLog1pHandleTheEdges) {
    const TypeParam zero = 0, one = 1, infinity = INFINITY, nan = NAN;
    for (const TypeParam same : {zero, TestFixture::limits::denorm_min(), infinity}) {
        EXPECT_EQ(motes_expm1(same), same);
        EXPECT_EQ(motes_log1p(same), same);
    }
    EXPECT_EQ(motes_expm1(-infinity), -1);
    EXPECT_EQ(motes_expm1(one * 1000), infinity);
    EXPECT_EQ(motes_log1p(-one), -infinity);
    for (const TypeParam result :
         {motes_expm1(nan), motes_log1p(nan), motes_log1p(-2 * one), motes_log1p(-infinity)}) {
        EXPECT_TRUE(motes_is_missing(result));
    }
}

TYPED_TEST(Math, HandlesTheEdges) {
    const TypeParam zero = 0, one = 1, infinity = INFINITY, nan = NAN;
    EXPECT_EQ(motes_exp(zero), 1);
    EXPECT_EQ(motes_exp(-infinity), 0);
    EXPECT_EQ(motes_exp(one * 1000), infinity);
    EXPECT_EQ(motes_log(one), 0);
    EXPECT_EQ(motes_log(zero), -infinity);
    EXPECT_EQ(motes_log(infinity), infinity);
    EXPECT_EQ(motes_atan2(zero, zero), 0);
    EXPECT_EQ(motes_atan2(zero, -one), static_cast<TypeParam>(M_PI));
    EXPECT_NEAR(motes_wrap_angle(one * 7), 7 - 2 * M_PI, 1e-7);
    for (const TypeParam result :
         {motes_exp(nan), motes_log(nan), motes_log(-one), motes_sin(nan), motes_cos(infinity),
          motes_atan2(nan, one), motes_atan2(one, nan)}) {
        EXPECT_TRUE(motes_is_missing(result));
    }
}

TEST(Noise, PhiloxGivesItsAuthorsKnownAnswers) {
    EXPECT_THAT(motes_philox(0, {{0, 0, 0, 0}}).word,
                ::testing::ElementsAre(0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8));
    EXPECT_THAT(
        motes_philox(0x299f31d0a4093822, {{0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}}).word,
        ::testing::ElementsAre(0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1));
}

TEST(Noise, StaysFiniteAndInsideItsRangeAtTheExtremes) {
    for (const uint32_t word : {0U, 1U, 0x7FFFFFFFU, 0x80000000U, 0xFFFFFFFFU}) {
        const auto inside = ::testing::AllOf(::testing::Gt(0), ::testing::Lt(1));
        EXPECT_THAT(motes_to_uniform_f32(word), inside);
        EXPECT_THAT(motes_to_uniform_f64(word), inside);
        float normals[2];
        motes_to_normals_f32(word, word, normals);
        EXPECT_LT(std::hypot(normals[0], normals[1]), 6.67);
    }
}

// Pairs fall into 8 by 8 equally likely cells. Chi-squared with 63 degrees of freedom exceeds 132
// once in a million.
TEST(Noise, NormalsAreStandardAndIndependent) {
    const int pairs = 200000;
    std::vector<double> cells(64);
    const auto octile = [](float x) { return static_cast<int>(4 * std::erfc(-x / M_SQRT2)); };
    for (uint32_t k = 0; k < pairs; ++k) {
        const motes_words words = motes_noise_words({5, 0}, MOTES_FOR_NORMALS, k, 0);
        float normals[2];
        motes_to_normals_f32(words.word[0], words.word[1], normals);
        ++cells.at(8 * octile(normals[0]) + octile(normals[1]));
    }
    double statistic = 0;
    for (const double count : cells)
        statistic += std::pow(count - pairs / 64.0, 2) / (pairs / 64.0);
    EXPECT_LT(statistic, 132);
}

} // namespace
