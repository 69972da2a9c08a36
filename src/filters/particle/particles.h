/* The particle filters. This folder makes every decision, once for all back ends. */
#ifndef MOTES_FILTERS_PARTICLE_PARTICLES_H
#define MOTES_FILTERS_PARTICLE_PARTICLES_H

#include "engine/engine.h"
#include "filters/family.h"
#include "filters/particle/watch.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Serves MOTES_PARTICLE, MOTES_REJECTION and MOTES_RAO_BLACKWELLISED. */
extern const motes_family motes_particle_family;

/* Indices, and sums of two of them, fit in 32 bits. */
enum { MOTES_MOST_PARTICLES = 2000000000 };

typedef enum motes_stage {
    MOTES_STAGE_RESAMPLE,  /* Finding ancestors, and injection. */
    MOTES_STAGE_ADVANCE,   /* Gathering, moving and weighing; on the CPU also the moments. */
    MOTES_STAGE_SUMMARIZE, /* The prefix sum over tiles and the policy; on CUDA also the moments. */
    MOTES_STAGE_ESTIMATE,
    MOTES_STAGES
} motes_stage;

/* Timing stages keeps them apart, so together they take somewhat longer than a plain step. */
typedef struct motes_profile {
    double seconds[MOTES_STAGES];
    double latest; /* The engine's clock at the latest boundary. */
} motes_profile;

/* Everything but the arrays that a run depends on; checkpoints store these words as they are. */
typedef struct motes_particle_run {
    uint64_t count;
    uint64_t epoch;     /* Of the next operation that draws. */
    uint64_t due_count; /* Particles after the resampling that is due, or 0. */
    uint64_t due_injected;
    uint64_t updates_unresampled;
    uint64_t occupied_bins;
    uint64_t invalid_count;
    uint64_t observed_step; /* Number of the step of `observation`. */
    double log_w_slow, log_w_fast;
} motes_particle_run;

struct motes_cluster_bin;

typedef struct motes_particles {
    const motes_model *model;
    const motes_options *options;
    motes_engine_plan plan;
    motes_engine *engine;

    motes_particle_run run;
    motes_summary summary;
    double *control, *observation; /* Of the latest update, for injection. */
    bool has_ancestors;            /* Nothing has moved or been weighed since a resampling. */
    bool spoiled;                  /* A callback or a load failed halfway through the particles. */

    /* The model's code in double, if it has that beside float and there is room; or NULL.
     * `plan.code` is the one in use. */
    const motes_particle_code *wide_code;
    bool lent; /* The caller has dealt in values of the type in use, which must then stay. */
    motes_watch watch;

    /* What the user asked for since the latest update. The next one sums the same moments on its
     * way, which spares a second reading of the particles. */
    motes_order order_asked;
    motes_profile *profile; /* Borrowed; NULL unless the benchmark is timing stages. */

    void *context, *injection_context;
    motes_table_view *tables;
    uint64_t *table_revisions; /* Of the copies that the engine has. */
    motes_grid_axes axes;
    motes_moments *moments;
    void *staging; /* `plan.batch` particles, as the engine reads and writes them. */
    struct motes_cluster_bin *cluster_bins;
} motes_particles;

/* The next batch of the `count` particles from `first`, after `done` of them. */
static inline motes_span motes_particles_batch(const motes_particles *particles, size_t first,
                                               size_t count, size_t done) {
    const size_t left = count - done, most = particles->plan.batch;
    return (motes_span){(uint32_t)(first + done), (uint32_t)(left < most ? left : most)};
}

/* ---- create.c ---- */
motes_status motes_particles_create(const motes_model *model, const motes_options *options,
                                    void **self);
void motes_particles_destroy(void *self);

/* ---- settings.c ---- */
motes_status motes_particles_check_settings(const motes_model *model, const motes_options *options);

/* ---- step.c ---- */
motes_status motes_particles_step(void *self, motes_step *step);
motes_status motes_particles_weigh(motes_particles *particles, const void *log_likelihoods,
                                   motes_step *step);

/* ---- pass.c ---- */
/* Refuses a filter that must be reset or loaded first. */
motes_status motes_particles_check(const motes_particles *particles);
/* The same status on every rank, for a step that may fail on some. */
motes_status motes_particles_agree(const motes_particles *particles, motes_status status);
/* Brings the engine's tables up to date, and binds `context` to these inputs. */
motes_status motes_particles_bind(motes_particles *particles, void *context, uint64_t number,
                                  const double *control, const double *observation);
/* Whether the model's kernels have failed since `context` was bound. */
motes_status motes_particles_kernel_status(motes_particles *particles, const void *context);
motes_noise motes_particles_next_noise(motes_particles *particles);
/* Runs a pass, and summarizes any weights that it made. */
motes_status motes_particles_pass(motes_particles *particles, motes_pass pass);
/* The log of the sum of the weights, with the heaviest particle's counted as 1. */
double motes_particles_log_total(const motes_particles *particles);
/* When profiling, adds the time since the latest mark to `stage`; MOTES_STAGES drops it. */
motes_status motes_particles_mark(motes_particles *particles, motes_stage stage);

/* ---- invalid.c ---- */
/* The failure of an update that found invalid log-likelihoods, or took the weight of `all`. */
motes_status motes_particles_report_lost(motes_particles *particles, bool all);

/* ---- precision.c ---- */
bool motes_particles_can_widen(const motes_particles *particles);
/* Whether float is too coarse for this start, or for `count` rows of states. Both need `wide_code`.
 */
bool motes_float_blurs_belief(motes_particles *particles, const motes_belief *belief);
bool motes_float_blurs_states(motes_particles *particles, size_t count, const double *states);
/* Chooses the type of particles that are about to be replaced. Double needs `wide_code`. */
void motes_particles_use_double(motes_particles *particles, bool in_double);
/* Goes on in double with the same particles. Contexts must be bound again. */
motes_status motes_particles_widen(motes_particles *particles);

/* ---- policy.c ---- */
void motes_particles_restart_policy(motes_particles *particles);
/* After an update: whether to resample, to how many, and how many of them to inject. */
motes_status motes_particles_decide(motes_particles *particles, double log_likelihood);
double motes_particles_effective_size(const motes_particles *particles);
uint32_t motes_kld_most_draws(const motes_options *options);
/* The particles that KLD sampling wants for `bins` occupied bins, before any limits. */
double motes_kld_count(uint64_t bins, double error, double quantile);

/* ---- resample.c ---- */
/* A systematic comb of `draws` over the current weights. */
motes_comb motes_particles_comb(const motes_particles *particles, uint32_t draws, double offset);
/* Makes the comb of `draws` that the chosen resampler calls for; it may use the weights up. */
motes_status motes_particles_draw_comb(motes_particles *particles, uint32_t draws,
                                       motes_comb *comb);
/* All of a resampling but the pass that gathers, which must come next. */
motes_status motes_particles_select(motes_particles *particles, uint32_t count, uint32_t injected,
                                    bool keep_ancestors);
motes_status motes_particles_resample(motes_particles *particles, size_t count, size_t injected);
motes_status motes_particles_view(motes_particles *particles, motes_particle_view *view);

/* ---- belief.c ---- */
motes_status motes_particles_reset(void *self, const motes_belief *belief);

/* ---- access.c ---- */
motes_status motes_particles_get(motes_particles *particles, size_t first, size_t count,
                                 double *states, double *log_weights);
motes_status motes_particles_set(motes_particles *particles, size_t count, const double *states,
                                 const double *log_weights);
motes_status motes_particles_sample(motes_particles *particles, size_t count, double *states);

/* ---- estimate.c ---- */
/* Lists the features of a model's particles, unless `features` is NULL, and counts them. */
uint32_t motes_particles_features(const motes_model *model, motes_form form,
                                  motes_feature *features);
motes_status motes_particles_estimate(void *self, double *mean, double *covariance);
motes_status motes_particles_probabilities(void *self, double *probabilities, size_t count);

/* ---- modes.c ---- */
motes_grid_axes motes_particles_axes(const motes_model *model, const motes_options *options);
struct motes_cluster_bin *motes_cluster_bins_allocate(uint32_t count);
motes_status motes_particles_modes(motes_particles *particles, motes_mode *modes, size_t capacity,
                                   size_t *count);

/* ---- transfer.c ---- */
motes_status motes_particles_transfer(void *self, motes_archive *archive);
motes_status motes_particles_hash(motes_particles *particles, double log_evidence, uint64_t *hash);

/* ---- standalone.c ---- */
motes_status motes_resample_weights(const motes_options *options, const double *weights,
                                    size_t count, uint32_t *ancestors, size_t draws);

#ifdef __cplusplus
}
#endif
#endif
