/* To add an option, append an entry to OPTIONS and run scripts/mirrors.py. The order is ABI. */
#include "filters/option_list.h"

#include "base/status.h"

#include <math.h>

#define MOTES_OPTION_STRUCT motes_options

bool motes_kind_has_particles(motes_filter_kind kind) {
    return kind == MOTES_PARTICLE || kind == MOTES_REJECTION || kind == MOTES_RAO_BLACKWELLISED;
}

static bool weighs(const motes_options *options) {
    return motes_kind_has_particles(options->filter) && options->filter != MOTES_REJECTION;
}

#define CONDITION(name, what, test)                                                                \
    static bool holds_##name(const void *whole) {                                                  \
        const motes_options *o = whole;                                                            \
        return test;                                                                               \
    }                                                                                              \
    static const motes_condition name = {holds_##name, what}

CONDITION(PARTICLES, "a particle filter", motes_kind_has_particles(o->filter));
CONDITION(DRAWS, "a filter that draws random numbers",
          motes_kind_has_particles(o->filter) || o->filter == MOTES_HISTOGRAM);
CONDITION(WEIGHTS, "weighted particles", weighs(o));
CONDITION(RANGE_OF_COUNTS, "a range of counts", weighs(o) && o->min_particle_count > 0);
CONDITION(ESS_POLICY, "particles under the ess policy",
          weighs(o) && o->resample_policy == MOTES_RESAMPLE_ESS);
CONDITION(PERIODIC_POLICY, "the periodic policy",
          weighs(o) && o->resample_policy == MOTES_RESAMPLE_PERIODIC);
CONDITION(FIXED_SHARE, "fixed injection", weighs(o) && o->injection == MOTES_INJECT_FIXED);
CONDITION(ADAPTIVE_SHARE, "adaptive injection", weighs(o) && o->injection == MOTES_INJECT_ADAPTIVE);
CONDITION(REJECTION, "the rejection filter", o->filter == MOTES_REJECTION);
CONDITION(KALMAN_FAMILY, "a filter of the Kalman family",
          o->filter == MOTES_KALMAN || o->filter == MOTES_EKF || o->filter == MOTES_UKF);
CONDITION(UKF, "the UKF", o->filter == MOTES_UKF);
CONDITION(HISTOGRAM, "the histogram filter", o->filter == MOTES_HISTOGRAM);

static const char FILTER[] = "The filter";
static const char PLACE[] = "Where particles run";
static const char COUNT[] = "How many particles there are";
static const char KLD[] = "KLD sampling";
static const char RESAMPLING[] = "Resampling";
static const char INJECTION[] = "Injection of fresh particles";
static const char TRIES[] = "The rejection filter";
static const char KALMAN[] = "The Kalman family";
static const char GRID[] = "The histogram filter";

/* clang-format off */
static const motes_option OPTIONS[] = {
    {MOTES_CHOICE(filter, motes_filter_kind, "particle", "discrete", "histogram", "binary",
                  "kalman", "ekf", "ukf", "rejection", "rao-blackwellised"),
     .group = FILTER, .flag = "",
     .help = "The kind of filter."},
    {MOTES_FIELD(seed, COUNT), .group = FILTER, .needs = &DRAWS, .flag = "S",
     .help = "Equal seeds and input give equal bits anywhere."},

    {MOTES_CHOICE(backend, motes_backend, "auto", "cpu", "cuda"),
     .group = PLACE, .role = MOTES_PLACES_WORK, .flag = "",
     .help = "The back end. auto takes CUDA if a device works and the model has kernels."},
    {MOTES_CHOICE(cpu_level, motes_cpu_level, "auto", "baseline", "avx2", "avx512"),
     .group = PLACE, .role = MOTES_PLACES_WORK, .flag = "",
     .help = "The instruction set. Every level gives the same bits."},
    {MOTES_FIELD(threads, COUNT32), .group = PLACE, .role = MOTES_PLACES_WORK, .flag = "T",
     .help = "The number of CPU threads. 0 takes all that OpenMP offers."},
    {MOTES_FIELD(device, COUNT32), .group = PLACE, .role = MOTES_PLACES_WORK, .flag = "NUMBER",
     .help = "The CUDA device. CUDA also keeps a context on the thread's current device."},
    {MOTES_POINTER(stream, void), .group = PLACE,
     .help = "A borrowed cudaStream_t of that device, such as cudaStreamLegacy. NULL makes one."},
    {MOTES_POINTER(ranks, motes_ranks), .group = PLACE,
     .help = "Borrowed ranks, which spread the filter over processes."},

    {MOTES_FIELD(particle_count, COUNT), .initial = {65536}, .range = MOTES_FROM_TO(1, 2e9),
     .group = COUNT, .needs = &PARTICLES,
     .help = "The first and largest count."},
    {MOTES_FIELD(min_particle_count, COUNT), .group = COUNT, .needs = &PARTICLES,
     .help = "Above 0, KLD sampling adapts the count between this and `particle_count`."},

    {MOTES_FIELD(kld_error, NUMBER), .initial = {0.05}, .range = MOTES_ABOVE(0),
     .group = KLD, .needs = &RANGE_OF_COUNTS, .flag = "E",
     .help = "The bound on the Kullback-Leibler divergence."},
    {MOTES_FIELD(kld_quantile, NUMBER), .initial = {2.326348}, .range = MOTES_FINITE,
     .group = KLD, .needs = &RANGE_OF_COUNTS, .flag = "Z",
     .help = "How surely it holds, as a normal quantile (2.33 for 99%), not as a probability."},
    {MOTES_ARRAY(bin_size, NUMBER, MOTES_GRID_AXES),
     .group = KLD, .needs = &RANGE_OF_COUNTS, .flag = "W,...",
     .help = "Bin widths along the first states, which also serve to find modes. The first 0 ends "
             "the list. The belief must lie within 2^20 bins of its heaviest particle."},

    {MOTES_CHOICE(resampler, motes_resampler, "systematic", "stratified", "multinomial",
                  "residual"),
     .group = RESAMPLING, .needs = &WEIGHTS, .flag = "",
     .help = "How ancestors are drawn."},
    {MOTES_CHOICE(resample_policy, motes_resample_policy, "ess", "always", "never", "periodic"),
     .group = RESAMPLING, .needs = &WEIGHTS, .flag = "",
     .help = "When to resample. An update decides on it and the next predict or update carries it "
             "out, so estimates always come from the weighted particles."},
    {MOTES_FIELD(resample_below, NUMBER), .initial = {0.5}, .range = MOTES_FROM_TO(0, 1),
     .group = RESAMPLING, .needs = &ESS_POLICY, .flag = "SHARE",
     .help = "The ess policy resamples when the effective sample size is below this share."},
    {MOTES_FIELD(resample_interval, COUNT32), .initial = {1}, .range = MOTES_AT_LEAST(1),
     .group = RESAMPLING, .needs = &PERIODIC_POLICY, .flag = "K",
     .help = "The periodic policy resamples after this many updates."},

    {MOTES_CHOICE(injection, motes_injection, "none", "fixed", "adaptive"),
     .group = INJECTION, .needs = &WEIGHTS, .flag = "",
     .help = "Whether updates replace some particles with fresh draws, which forces a resampling."},
    {MOTES_FIELD(injection_share, NUMBER), .initial = {0.01}, .range = MOTES_FROM_TO(0, 1),
     .group = INJECTION, .needs = &FIXED_SHARE, .flag = "SHARE",
     .help = "The share that fixed injection replaces."},
    {MOTES_FIELD(alpha_slow, NUMBER), .initial = {0.001}, .range = MOTES_FROM_TO(0, 1),
     .group = INJECTION, .needs = &ADAPTIVE_SHARE, .flag = "RATE",
     .help = "The rate of w_slow, the slower of two running averages of the likelihood."},
    {MOTES_FIELD(alpha_fast, NUMBER), .initial = {0.1}, .range = MOTES_ABOVE_TO(0, 1),
     .group = INJECTION, .needs = &ADAPTIVE_SHARE, .flag = "RATE",
     .help = "The rate of w_fast, the faster one."},
    {MOTES_FIELD(injection_nu, NUMBER), .initial = {2}, .range = MOTES_AT_LEAST(1),
     .group = INJECTION, .needs = &ADAPTIVE_SHARE, .flag = "NU",
     .help = "Adaptive injection replaces the share 1 - nu w_fast / w_slow."},
    {MOTES_FIELD(initial_w_slow, NUMBER), .range = MOTES_AT_LEAST(0),
     .group = INJECTION, .needs = &ADAPTIVE_SHARE, .flag = "W",
     .help = "Where w_slow starts. With 0, it starts at the first likelihood."},
    {MOTES_FIELD(initial_w_fast, NUMBER), .range = MOTES_AT_LEAST(0),
     .group = INJECTION, .needs = &ADAPTIVE_SHARE, .flag = "W",
     .help = "The same for w_fast."},

    {MOTES_FIELD(rejection_tries, COUNT), .initial = {1e6}, .range = MOTES_FROM_TO(1, 1e8),
     .group = TRIES, .needs = &REJECTION, .role = MOTES_LIMITS_WORK, .flag = "K",
     .help = "The most tries for each particle."},

    {MOTES_FIELD(ukf_alpha, NUMBER), .initial = {1}, .range = MOTES_ABOVE(0),
     .group = KALMAN, .needs = &UKF, .flag = "A",
     .help = "The spread of the UKF's sigma points: lambda = alpha^2 (n + kappa) - n."},
    {MOTES_FIELD(ukf_beta, NUMBER), .range = MOTES_FINITE,
     .group = KALMAN, .needs = &UKF, .flag = "B",
     .help = "Extra weight on the central point in a covariance."},
    {MOTES_FIELD(ukf_kappa, NUMBER), .initial = {2}, .range = MOTES_FINITE,
     .group = KALMAN, .needs = &UKF, .flag = "K",
     .help = "The kappa in lambda, which must be above -n for n states."},
    {MOTES_FIELD(variance_floor, NUMBER), .range = MOTES_AT_LEAST(0),
     .group = KALMAN, .needs = &KALMAN_FAMILY, .flag = "V",
     .help = "No variance falls below this."},
    {MOTES_FIELD(innovation_gate, NUMBER), .range = MOTES_FROM_TO(0, INFINITY),
     .group = KALMAN, .needs = &KALMAN_FAMILY, .flag = "G",
     .help = "Above 0, an observation whose normalised innovation squared is larger is ignored."},

    {MOTES_ARRAY(grid_lower, NUMBER, MOTES_GRID_AXES),
     .group = GRID, .needs = &HISTOGRAM, .flag = "X,...",
     .help = "Where the grid begins, for each state."},
    {MOTES_ARRAY(grid_upper, NUMBER, MOTES_GRID_AXES),
     .group = GRID, .needs = &HISTOGRAM, .flag = "X,...",
     .help = "Where the grid ends, for each state."},
    {MOTES_ARRAY(grid_cells, COUNT, MOTES_GRID_AXES),
     .group = GRID, .needs = &HISTOGRAM, .flag = "N,...",
     .help = "The number of cells, for each state."},
};
/* clang-format on */

const motes_option_list motes_filter_options = {OPTIONS, MOTES_COUNT_OF(OPTIONS),
                                                sizeof(motes_options)};

const char *motes_filter_kind_name(motes_filter_kind kind) {
    return motes_option_word(MOTES_FILTER_OPTION(filter), (int)kind);
}

const char *motes_backend_name(motes_backend backend) {
    return motes_option_word(MOTES_FILTER_OPTION(backend), (int)backend);
}
