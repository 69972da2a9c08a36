// States that become far less likely than a double can tell, and then likely again.
#include "filters/saved.h"

using namespace motes_test;

namespace {

void observe(const Filter &filter, const Values &observation, int times) {
    for (int k = 0; k < times; ++k) check(step(filter, {}, observation));
}

double evidence_of(const Filter &filter) { return diagnostics_of(filter).log_evidence; }

Filter resumed(const Filter &filter, const Model &model, const motes_options &options) {
    const Scratch scratch;
    Filter fresh = make_filter(model, options);
    check(save(filter, scratch.path("run")));
    check(load(fresh, scratch.path("run")));
    return fresh;
}

TEST(Underflow, ADiscreteStateComesBackFromAnyDepthAndAcrossACheckpoint) {
    const Model model =
        discrete(2, 1, 2, {{"transition", {1, 0, 0, 1}}, {"observation", {0.9, 0.1, 0.1, 0.9}}});
    for (const int steps : {170, 330, 420, 105000}) { // Down to 1e-100195.
        const Filter first = make_filter(model, MOTES_DISCRETE);
        observe(first, {0}, steps);
        EXPECT_NEAR(probabilities_of(first, 2)[1], pow(9, -steps), pow(9, -steps) * 1e-8);
        const Filter filter = resumed(first, model, default_options(MOTES_DISCRETE));
        observe(filter, {1}, steps + 1);
        EXPECT_THAT(probabilities_of(filter, 2), Near({0.1, 0.9}, 1e-11));
        EXPECT_NEAR(evidence_of(filter) / (steps * log(0.09) + log(0.5)), 1, 1e-11);
    }
}

TEST(Underflow, OneStepMayBeLessLikelyThanADoubleCanTell) {
    const Model model = discrete(3, 1, 2,
                                 {{"initial_belief", {1, 1e-300, 0}},
                                  {"transition", {1, 0, 0, 0, 1, 1e-310, 0, 0, 1}},
                                  {"observation", {1, 0, 1, 0, 1, 1e-200}}});
    const Filter filter = make_filter(model, MOTES_DISCRETE);
    observe(filter, {1}, 1);
    EXPECT_THAT(probabilities_of(filter, 3), Near({0, 0, 1}, 0));
    EXPECT_NEAR(evidence_of(filter), -810 * log(10), 1e-9);
}

double log_sum(const Values &logs) {
    const double peak = *std::max_element(logs.begin(), logs.end());
    double sum = 0;
    for (const double value : logs) sum += exp(value - peak);
    return std::isinf(peak) ? peak : peak + log(sum);
}

// Rows of probabilities of any size, some of them 0. With `forward`, no row leads back.
Values steep_rows(std::mt19937 &random, size_t rows, size_t columns, bool forward) {
    Values table(rows * columns);
    for (size_t row = 0; row < rows; ++row) {
        double *entries = &table[row * columns], sum = 0;
        for (size_t k = forward ? row : 0; k < columns; ++k) {
            const bool is_zero = forward && random() % 2;
            const double size =
                is_zero ? 0 : pow(10, -(random() % 2 ? 3.0 : 300) * random() * 0x1p-32);
            sum += entries[k] = k == row % columns ? 1 : size;
        }
        for (size_t k = 0; k < columns; ++k) entries[k] /= sum;
    }
    return table;
}

TEST(Underflow, TheDiscreteFilterEqualsOneInLogarithmsThroughTransitions) {
    constexpr size_t STATES = 6;
    std::mt19937 random(1);
    for (int trial = 0; trial < 40; ++trial) {
        const Values moves = steep_rows(random, STATES, STATES, true);
        const Values sees = steep_rows(random, STATES, STATES, false);
        const Model model =
            discrete(STATES, 1, STATES, {{"transition", moves}, {"observation", sees}});
        const Filter filter = make_filter(model, MOTES_DISCRETE);
        Values logs(STATES, -log(STATES));
        for (size_t k = 0; k < 120; ++k) {
            const size_t seen = STATES - 1 - k / 10 % STATES;
            Values next(STATES), terms(STATES), expected(STATES);
            for (size_t to = 0; to < STATES; ++to) {
                for (size_t from = 0; from < STATES; ++from)
                    terms[from] = logs[from] + log(moves[from * STATES + to]);
                next[to] = log_sum(terms) + log(sees[to * STATES + seen]);
            }
            const double likelihood = log_sum(next);
            for (size_t to = 0; to < STATES; ++to)
                expected[to] = exp(logs[to] = next[to] - likelihood);
            observe(filter, {static_cast<double>(seen)}, 1);
            ASSERT_THAT(probabilities_of(filter, STATES), Near(expected, 1e-9));
            ASSERT_NEAR(diagnostics_of(filter).log_likelihood, likelihood, 1e-9);
        }
    }
}

TEST(Underflow, ATransitionMayBecomeUnlikelyDuringARun) {
    const Model model = discrete(3, 1, 2,
                                 {{"initial_belief", {1, 1e-100, 0}},
                                  {"transition", {1, 0, 0, 0, 1, 0, 0, 0, 1}},
                                  {"observation", {1, 0, 1, 0, 0, 1}}});
    const Filter filter = make_filter(model, MOTES_DISCRETE);
    observe(filter, {0}, 1);
    set(model, "transition", {1, 0, 0, 0, 1, 1e-300, 0, 0, 1});
    observe(filter, {1}, 1);
    EXPECT_NEAR(evidence_of(filter), -400 * log(10), 1e-9);
}

TEST(Underflow, ABinaryCellComesBackAndKeepsItsEvidence) {
    motes_model *created = nullptr;
    ASSERT_OK(motes_model_create_binary(2, &created));
    const Model model(created);
    const Filter filter = make_filter(model, MOTES_BINARY);
    observe(filter, {0.1, 0.1}, 1000);
    observe(filter, {0.9, NAN}, 1001);
    observe(filter, {NAN, 1}, 1);
    EXPECT_THAT(probabilities_of(filter, 2), Near({0.9, 1}, 1e-9));
    EXPECT_NEAR(diagnostics_of(filter).log_likelihood, log(2) - 1000 * log(9), 1e-9);
}

motes_options grid(size_t axes, double reach, uint64_t cells) {
    motes_options options = default_options(MOTES_HISTOGRAM);
    std::fill_n(options.grid_lower, axes, -reach);
    std::fill_n(options.grid_upper, axes, reach);
    std::fill_n(options.grid_cells, axes, cells);
    return options;
}

// The belief lies at `first`, and then crosses to -`first`.
void expect_as_kalman(const Model &model, const motes_options &options, const Values &first,
                      int steps, double tolerance) {
    const Filter exact = make_filter(model, MOTES_KALMAN), before = make_filter(model, options);
    Values second = first;
    for (double &value : second) value = -value;
    observe(exact, first, steps);
    observe(before, first, steps);
    const Filter filter = resumed(before, model, options);
    observe(exact, second, 2 * steps);
    observe(filter, second, 2 * steps);
    expect_same_belief(filter, exact, first.size(), tolerance);
    EXPECT_STREQ(motes_filter_warning(filter.get()), nullptr);
}

TEST(Underflow, AHistogramOfAConstantEqualsTheKalmanFilter) {
    const Model model = linear(1, 0, 1, {{"process_noise", {0}}});
    // From 1e-4000 and less, in cells that are 13 deviations out in the initial belief.
    expect_as_kalman(model, grid(1, 64, 2048), {40}, 8, 1e-7);
    const Model plane = linear(2, 0, 2,
                               {{"process_noise", {0, 0, 0, 0}},
                                {"initial_covariance", {2, 1, 1, 2}},
                                {"observation_noise", {4, 0, 0, 4}}});
    expect_as_kalman(plane, grid(2, 32, 128), {50, -30}, 2, 1e-7);
}

TEST(Underflow, AHistogramFollowsAShiftOfLevelThroughItsTails) {
    const Model model = linear(1, 0, 1, {{"process_noise", {0.01}}, {"observation_noise", {25}}});
    expect_as_kalman(model, grid(1, 32, 640), {12}, 100, 1e-6);
}

TEST(Underflow, AHistogramTakesAReadingFarFromItsBelief) {
    const Model model = linear(1, 0, 1, {{"process_noise", {0}}});
    const Steps steps{{{}, {120}, {}}};
    expect_same_belief(run(model, grid(1, 128, 1024), steps),
                       run(model, default_options(MOTES_KALMAN), steps), 1, 1e-9);
}

TEST(Underflow, AHistogramIsExactOrSaysThatItsNoiseFellShort) {
    for (const double noise : {0.01, 1.0}) {
        const Model model =
            linear(1, 0, 1, {{"process_noise", {noise}}, {"observation_noise", {25}}});
        const motes_options options = grid(1, 128, noise < 1 ? 2560 : 256);
        std::vector<bool> warned;
        for (const double shift : {5, 10, 20, 30, 45, 60, 80, 110}) {
            const Filter exact = make_filter(model, MOTES_KALMAN);
            const Filter first = make_filter(model, options);
            for (const Filter *each : {&exact, &first}) {
                observe(*each, {0}, 20);
                observe(*each, {shift}, 40);
            }
            const Filter filter = resumed(first, model, options);
            warned.push_back(motes_filter_warning(filter.get()) != nullptr);
            if (warned.back()) {
                EXPECT_GT(evidence_of(exact) - evidence_of(filter), 1e-8);
            } else {
                expect_same_belief(filter, exact, 1, 1e-5);
            }
            check(motes_filter_reset(filter.get()));
            EXPECT_STREQ(motes_filter_warning(filter.get()), nullptr);
        }
        EXPECT_TRUE(!warned.front() && warned.back());
    }
}

motes_status stay(void *, const motes_batch *batch, double *next) {
    std::copy_n(batch->states, batch->count, next);
    return MOTES_OK;
}

motes_status see_root(void *, const motes_batch *batch, double *observation) {
    for (uint32_t i = 0; i < batch->count; ++i) observation[i] = sqrt(batch->states[i]);
    return MOTES_OK;
}

TEST(Underflow, ASampledHistogramKeepsFaintCellsAndForgivesTheirNaNs) {
    motes_callbacks callbacks{};
    callbacks.states = callbacks.observations = 1;
    callbacks.initial = callbacks.transition = stay;
    callbacks.measurement = see_root;
    const Model model = from_callbacks(callbacks, {});
    const Filter filter = make_filter(model, grid(1, 4, 4)); // Cells at -3, -1, 1 and 3.
    const Values start{0, 1e-20, 0.5, 0.5}, undefined{0, 0.5, 0.5, 0};
    const double middle = (1 + sqrt(3)) / 2;
    ASSERT_OK(motes_filter_reset_probabilities(filter.get(), start.data(), 4));
    observe(filter, {middle + 1000}, 2);
    observe(filter, {middle - 1000}, 2);
    EXPECT_THAT(probabilities_of(filter, 4), Near({0, 0, 0.5, 0.5}, 1e-8));
    ASSERT_OK(motes_filter_reset_probabilities(filter.get(), undefined.data(), 4));
    EXPECT_EQ(step(filter, {}, {1}), MOTES_ERR_NUMERIC);
}

} // namespace
