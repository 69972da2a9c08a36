#include "localize/monitor.h"

#include <motes/math.h>

/* A good fit misses 1 by no more than a margin and a multiple of what is usual. So a robot on a
 * faithful map notices a small loss, and one in a crowd puts up with a large one. */
static const double misfit_margin = 0.08;
static const double misfit_multiple = 2.5;
static const double first_misfit = 0.04, first_misfit_weight = 3; /* A guess, worth 3 scans. */
static const double remembered_scans = 50;
static const double enough_beams = 30; /* A scan with fewer counts for less. */

/* Shortfalls from a good fit add up, as in Page's CUSUM test. No scan is enough alone. */
static const double lost_shortfall = 0.35;
static const double most_shortfall_of_a_scan = 0.25;

/* Being found asks more than not being lost, so that the signal does not flicker. */
enum { STEADY_UPDATES_TO_BE_FOUND = 4 };
typedef struct mode_limits {
    double least_mass;
    double most_deviation; /* Metres. */
    double most_jump;      /* Metres from the expected pose, beyond twice the step. */
} mode_limits;
static const mode_limits steady_limits = {0.95, 0.5, 0.5};
static const mode_limits tracking_limits = {0.6, 1, 1};

/* A crowd or a flaw of the map soon passes, so a pose that was good gives way only step by step. */
static const double least_injected = 0.001;
static const double injection_growth = 4;
static const double most_injected = 0.8;
static const double injected_per_shortfall = 4;

motes_monitor motes_monitor_start(bool is_lost) {
    return (motes_monitor){.lost = is_lost,
                           .usual_misfit = first_misfit,
                           .usual_misfit_weight = first_misfit_weight,
                           .most_share = most_injected,
                           .log_w_slow = NAN,
                           .log_w_fast = NAN};
}

static bool is_within(const motes_finding *finding, const mode_limits *limits) {
    return finding->mass >= limits->least_mass && finding->deviation <= limits->most_deviation &&
           finding->jump <= limits->most_jump + 2 * finding->travel;
}

static double good_fit(const motes_monitor *monitor, const motes_localizer_options *options) {
    return fmax(options->lost_below, 1 - misfit_margin - misfit_multiple * monitor->usual_misfit);
}

static void weigh_fit(motes_monitor *monitor, const motes_finding *finding, double good) {
    const double weight = fmin(1, (double)finding->fit_beams / enough_beams);
    const double shortfall = weight * fmin(good - finding->fit, most_shortfall_of_a_scan);
    monitor->shortfall = fmin(fmax(monitor->shortfall + shortfall, 0), lost_shortfall);

    /* It learns slowly while lost too: the surroundings may have changed for good. */
    if (!monitor->lost)
        monitor->usual_misfit_weight = fmin(monitor->usual_misfit_weight + 1, remembered_scans);
    const double rate = weight / (monitor->lost ? remembered_scans : monitor->usual_misfit_weight);
    monitor->usual_misfit += rate * (1 - fmax(finding->fit, good) - monitor->usual_misfit);
}

static void judge(motes_monitor *monitor, const motes_finding *finding, double good) {
    const bool fits = finding->fit >= good;
    if (finding->fit_beams > 0) {
        weigh_fit(monitor, finding, good);
        const bool steady = fits && is_within(finding, &steady_limits);
        monitor->steady_updates = steady ? monitor->steady_updates + 1 : 0;
    }
    if (!is_within(finding, &tracking_limits)) monitor->steady_updates = 0;
    if (monitor->steady_updates >= STEADY_UPDATES_TO_BE_FOUND) {
        monitor->lost = 0;
        monitor->shortfall = 0;
    } else if (monitor->shortfall >= lost_shortfall || !is_within(finding, &tracking_limits)) {
        monitor->lost = 1;
    }
}

/* Nothing is injected while the best pose explains the scan, however unsure it is: in a building of
 * like corridors, fresh particles would fit as well and wash out what earlier scans have shown. */
static double share_by_fit(motes_monitor *monitor, const motes_finding *finding, double good) {
    if (!monitor->lost || !finding->weighed || !(finding->fit < good)) return 0;
    monitor->most_share = fmin(monitor->most_share * injection_growth, most_injected);
    return fmin(monitor->most_share, injected_per_shortfall * (good - finding->fit));
}

/* log(average + rate (value - average)), from the logs of both. */
static double blend_logs(double log_average, double log_value, double rate) {
    if (isnan(log_average)) return log_value;
    const double top = fmax(log_average, log_value);
    if (isinf(top)) return top;
    return top +
           motes_log((1 - rate) * motes_exp(log_average - top) + rate * motes_exp(log_value - top));
}

static double share_by_averages(motes_monitor *monitor, const motes_localizer_options *options,
                                const motes_finding *finding) {
    if (!finding->weighed) return 0;
    const double log_w = finding->diagnostics->log_likelihood;
    monitor->log_w_slow = blend_logs(monitor->log_w_slow, log_w, options->recovery_alpha_slow);
    monitor->log_w_fast = blend_logs(monitor->log_w_fast, log_w, options->recovery_alpha_fast);
    const double log_ratio = monitor->log_w_fast - monitor->log_w_slow;
    const double rounding = 1e-6; /* Equal likelihoods must not inject. */
    if (finding->diagnostics->resample_count == 0 || !(log_ratio < -rounding)) return 0;
    monitor->log_w_slow = monitor->log_w_fast = NAN; /* Or injection would feed on itself. */
    return -motes_expm1(log_ratio);
}

bool motes_monitor_review(motes_monitor *monitor, const motes_localizer_options *options,
                          const motes_finding *finding) {
    const double good = good_fit(monitor, options);
    judge(monitor, finding, good);
    const bool is_trusted = !monitor->lost && finding->fit >= good;
    if (is_trusted) monitor->most_share = least_injected;
    if (options->recovery == MOTES_RECOVERY_FIT)
        monitor->injection_share = share_by_fit(monitor, finding, good);
    else if (options->recovery == MOTES_RECOVERY_NAV2)
        monitor->injection_share = share_by_averages(monitor, options, finding);
    return is_trusted;
}
