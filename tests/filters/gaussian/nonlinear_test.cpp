// The EKF, the UKF and the unscented transform on functions that bend.
#include "filters/cases.h"

using namespace motes_test;

namespace {

// The Kalman family asks for one row at a time.
template <void (*function)(const double *state, const double *control, double *result)>
motes_status one_row(void *, const motes_batch *batch, double *results) {
    function(batch->states, batch->control, results);
    return MOTES_OK;
}

void stay(const double *x, const double *, double *next) { next[0] = x[0]; }
void stay_in_plane(const double *x, const double *, double *next) { std::copy_n(x, 2, next); }
void sine(const double *x, const double *, double *y) { y[0] = sin(x[0]); }
void logarithm(const double *x, const double *, double *y) { y[0] = log(x[0]); }
void bearing(const double *x, const double *, double *y) { y[0] = atan2(x[1], x[0]); }
void bearing_slope(const double *x, const double *, double *jacobian) {
    const double square = x[0] * x[0] + x[1] * x[1];
    jacobian[0] = -x[1] / square, jacobian[1] = x[0] / square;
}
void unicycle(const double *x, const double *u, double *next) {
    next[0] = x[0] + u[0] * cos(x[2]), next[1] = x[1] + u[0] * sin(x[2]), next[2] = x[2] + u[1];
}

Model make(uint32_t states, motes_batch_function dynamics, motes_batch_function measurement,
           const Settings &settings, motes_batch_function measurement_jacobian = nullptr) {
    motes_callbacks callbacks{};
    callbacks.states = states, callbacks.controls = 2, callbacks.observations = 1;
    callbacks.dynamics = dynamics, callbacks.measurement = measurement;
    callbacks.measurement_jacobian = measurement_jacobian;
    return from_callbacks(callbacks, settings);
}

TEST(Ekf, FindsTheUnicyclesJacobianEvenFarFromTheOrigin) {
    const double heading = 0.7, a = -2 * sin(heading), b = 2 * cos(heading); // Its last column.
    for (const double offset : {0.0, 5e6}) {
        const Model model =
            make(3, one_row<unicycle>, one_row<sine>,
                 {{"initial_mean", {offset, offset, heading}}, {"process_noise", Values(9)}});
        const Filter filter = make_filter(model, MOTES_EKF);
        ASSERT_OK(step(filter, {2, 0.1}, {}));
        expect_estimate(filter, {offset + b, offset - a, 0.8},
                        {1 + a * a, a * b, a, a * b, 1 + b * b, b, a, b, 1},
                        offset > 0 ? 1e-5 : 1e-7);
    }
}

TEST(Ekf, UpdatesByABearingWithEitherKindOfJacobian) {
    for (const motes_batch_function jacobian : {&one_row<bearing_slope>, motes_batch_function{}}) {
        const Model model = make(2, one_row<stay_in_plane>, one_row<bearing>,
                                 {{"initial_mean", {3, 1}},
                                  {"initial_covariance", {0.5, 0, 0, 0.5}},
                                  {"observation_noise", {0.01}}},
                                 jacobian);
        const Filter filter = make_filter(model, MOTES_EKF);
        ASSERT_OK(update(filter, {0.35}));
        expect_estimate(filter, {2.976459, 1.070624}, {0.458333, 0.125, 0.125, 0.125});
    }
}

TEST(Nonlinear, TheWalkSeenThroughASine) {
    const Model model = make(1, one_row<stay>, one_row<sine>,
                             {{"process_noise", {0.1}}, {"observation_noise", {0.05}}});
    const Steps steps{{{0, 0}, {0.7}, {}}};
    expect_estimate(run(model, default_options(MOTES_EKF), steps), {0.669565}, {0.047826});
    expect_estimate(run(model, default_options(MOTES_UKF), steps), {1.130732}, {0.151266});
}

TEST(Nonlinear, ABearingAcrossTheCutIsTheMirrorOfOneThatIsNot) {
    for (const motes_filter_kind kind : {MOTES_EKF, MOTES_UKF}) {
        const Model model = make(2, one_row<stay_in_plane>, one_row<bearing>,
                                 {{"initial_mean", {5, 0}}, {"observation_noise", {0.01}}});
        const uint32_t first = 0;
        ASSERT_OK(motes_model_set_angles(model.get(), nullptr, 0, &first, 1));
        const Filter east = make_filter(model, kind);
        set(model, "initial_mean", {-5, 0});
        const Filter west = make_filter(model, kind);
        ASSERT_OK(update(east, {0.1}));
        ASSERT_OK(update(west, {0.1 - M_PI}));
        const Estimate mirror = estimate_of(east, 2);
        expect_estimate(west, {-mirror.mean[0], -mirror.mean[1]}, mirror.covariance);
    }
}

TEST(Nonlinear, AFailedUpdateAlsoUndoesItsPredict) {
    for (const motes_filter_kind kind : {MOTES_EKF, MOTES_UKF}) {
        const Model model = make(1, one_row<stay>, one_row<logarithm>, {{"initial_mean", {-1}}});
        const Filter filter = make_filter(model, kind);
        EXPECT_REFUSED(step(filter, {}, {1}), MOTES_ERR_NUMERIC, "in its measurement");
        expect_estimate(filter, {-1}, {1}, 0);
        EXPECT_EQ(diagnostics_of(filter).steps, 0);
    }
}

void double_and_multiply(void *points, const double *x, double *y) {
    static_cast<std::vector<Values> *>(points)->push_back({x[0], x[1]});
    y[0] = 2 * x[0], y[1] = x[0] * x[1];
}

TEST(UnscentedTransform, GivesTheTextbookPointsAndMoments) {
    std::vector<Values> points;
    const Values mean{1, 2}, covariance{4, 0, 0, 2.25};
    Values new_mean(2), new_covariance(4);
    ASSERT_OK(motes_unscented_transform(nullptr, double_and_multiply, &points, 2, mean.data(),
                                        covariance.data(), 2, new_mean.data(),
                                        new_covariance.data()));
    EXPECT_EQ(points, (std::vector<Values>{{1, 2}, {5, 2}, {-3, 2}, {1, 5}, {1, -1}}));
    EXPECT_THAT(new_mean, Near({2, 2}));
    EXPECT_THAT(new_covariance, Near({16, 16, 16, 18.25}));
}

TEST(UnscentedTransform, TheScaledFormEqualsItsWeightedSum) {
    const Values mean{1, 2}, covariance{4, 1, 1, 2};
    for (const Values &setting : {Values{1, 0, 2}, Values{0.1, 2, 0}, Values{0.5, 2, -1}}) {
        const double alpha = setting[0], beta = setting[1], kappa = setting[2];
        motes_options options = default_options();
        options.ukf_alpha = alpha, options.ukf_beta = beta, options.ukf_kappa = kappa;
        std::vector<Values> points;
        Values new_mean(2), new_covariance(4);
        ASSERT_OK(motes_unscented_transform(&options, double_and_multiply, &points, 2, mean.data(),
                                            covariance.data(), 2, new_mean.data(),
                                            new_covariance.data()));
        EXPECT_NEAR(new_mean[1], 3, 1e-12); // Exact for a quadratic.
        const double weight = 0.5 / (alpha * alpha * (2 + kappa));
        const double centre_weight = 1 - 4 * weight + 1 - alpha * alpha + beta;
        double variance = 0;
        for (size_t k = 0; k < points.size(); ++k) {
            variance += (k ? weight : centre_weight) * pow(points[k][0] * points[k][1] - 3, 2);
        }
        EXPECT_NEAR(new_covariance[3], variance, 1e-10);
    }
}

TEST(Nonlinear, BadOptionsAreRefusedByName) {
    const Model model = builtin("growth");
    const std::pair<double motes_options::*, const char *> settings[] = {
        {&motes_options::ukf_alpha, "ukf_alpha"},
        {&motes_options::ukf_kappa, "ukf_kappa"},
        {&motes_options::variance_floor, "variance_floor"},
        {&motes_options::innovation_gate, "innovation_gate"}};
    for (const auto &[setting, name] : settings) {
        motes_options options = default_options(MOTES_UKF);
        options.*setting = -1;
        EXPECT_REFUSED(creation_status(model, options), MOTES_ERR_ARGUMENT, name);
    }
}

} // namespace
