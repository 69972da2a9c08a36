/* When to resample, how many particles to keep, and how many to inject. Only integers and Motes'
 * own math enter these decisions, so every machine makes the same ones. */
#include "base/status.h"
#include "filters/particle/particles.h"

void motes_particles_restart_policy(motes_particles *particles) {
    const motes_options *options = particles->options;
    const bool adaptive = options->injection == MOTES_INJECT_ADAPTIVE;
    const double slow = options->initial_w_slow, fast = options->initial_w_fast;
    particles->run =
        (motes_particle_run){.count = options->particle_count,
                             .epoch = particles->run.epoch,
                             .log_w_slow = adaptive && slow > 0 ? motes_log(slow) : NAN,
                             .log_w_fast = adaptive && fast > 0 ? motes_log(fast) : NAN};
}

double motes_particles_effective_size(const motes_particles *particles) {
    const double mass = (double)particles->summary.mass;
    const int bits = MOTES_WEIGHT_BITS + particles->plan.mass_bits;
    return mass / (double)particles->summary.squares * mass * motes_power_of_two(-bits);
}

/* w += rate (likelihood - w), in logs: likelihoods of many beams are far below a double's range. */
static double follow(double log_average, double rate, double log_likelihood) {
    if (isnan(log_average)) return isinf(log_likelihood) ? NAN : log_likelihood;
    const double kept = motes_log(1 - rate) + log_average, added = motes_log(rate) + log_likelihood;
    const double larger = motes_max(kept, added), smaller = motes_min(kept, added);
    return isinf(larger) ? larger : larger + motes_log(1 + motes_exp(smaller - larger));
}

static double injection_share(motes_particles *particles, double log_likelihood) {
    const motes_options *options = particles->options;
    motes_particle_run *run = &particles->run;
    if (options->injection == MOTES_INJECT_NONE) return 0;
    if (options->injection == MOTES_INJECT_FIXED) return options->injection_share;

    run->log_w_slow = follow(run->log_w_slow, options->alpha_slow, log_likelihood);
    run->log_w_fast = follow(run->log_w_fast, options->alpha_fast, log_likelihood);
    const double ratio = motes_exp(run->log_w_fast - run->log_w_slow);
    /* The averages wait for a first likelihood above 0. Until then no particle is any good. */
    return isnan(ratio) ? 1 : motes_max(1 - options->injection_nu * ratio, 0.0);
}

static bool policy_resamples(const motes_particles *particles) {
    const motes_options *options = particles->options;
    switch (options->resample_policy) {
    case MOTES_RESAMPLE_ALWAYS: return true;
    case MOTES_RESAMPLE_NEVER: return false;
    case MOTES_RESAMPLE_PERIODIC:
        return particles->run.updates_unresampled >= options->resample_interval;
    default:
        return motes_particles_effective_size(particles) <
               options->resample_below * (double)particles->run.count;
    }
}

/* Fox (2003), with the Wilson-Hilferty approximation of the chi-squared quantile. */
double motes_kld_count(uint64_t bins, double error, double quantile) {
    if (bins <= 1) return 0;
    const double freedom = (double)(bins - 1), spread = 2 / (9 * freedom);
    const double root = 1 - spread + sqrt(spread) * quantile;
    return ceil(freedom / (2 * error) * root * root * root);
}

/* About 2 error N bins already call for all N particles, so twice that many draws can tell. */
uint32_t motes_kld_most_draws(const motes_options *options) {
    const double all = (double)options->particle_count;
    return (uint32_t)fmin(fmax(4 * options->kld_error * all, MOTES_MOST_SUMMED_DRAWS), all);
}

/* Counts the bins that a resampling at today's count would occupy. */
static motes_status adapt_count(motes_particles *particles, uint64_t *count) {
    const motes_options *options = particles->options;
    const uint32_t most = motes_kld_most_draws(options);
    const motes_comb comb =
        motes_particles_comb(particles, *count < most ? (uint32_t)*count : most, 0.5);
    motes_tally tally;
    MOTES_TRY(particles->engine->ops->tally(particles->engine, &comb, &particles->axes,
                                            MOTES_TALLY_COUNT, &tally));
    particles->run.occupied_bins = tally.count;
    const double wanted = motes_kld_count(tally.count, options->kld_error, options->kld_quantile);
    *count = (uint64_t)fmin(fmax(wanted, (double)options->min_particle_count),
                            (double)options->particle_count);
    return MOTES_OK;
}

static uint64_t share_of(uint64_t count, double share) {
    return (uint64_t)round(share * (double)count);
}

motes_status motes_particles_decide(motes_particles *particles, double log_likelihood) {
    motes_particle_run *run = &particles->run;
    const double share = injection_share(particles, log_likelihood);
    ++run->updates_unresampled;
    run->due_count = run->due_injected = 0;
    uint64_t count = run->count;
    if (!policy_resamples(particles) && share_of(count, share) == 0) return MOTES_OK;

    if (particles->options->min_particle_count > 0) MOTES_TRY(adapt_count(particles, &count));
    run->due_count = count;
    run->due_injected = share_of(count, share);
    return MOTES_OK;
}
