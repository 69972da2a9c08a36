/* The table of operations through which src/filters/particle/ reaches a back end. An engine holds
 * particles and does as it is told; it decides nothing. Particle indices count over all ranks.
 *
 * It has two sets of states. Resampling fills the spare set, which then becomes the current one:
 *     select, [draw the injected particles], advance with `gather`. */
#ifndef MOTES_ENGINE_ENGINE_H
#define MOTES_ENGINE_ENGINE_H

#include "engine/bins.h"
#include "engine/comb.h"
#include "engine/mass.h"
#include "engine/moments.h"
#include "engine/spread.h"

#include <motes/detail/definition.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_engine motes_engine;

/* What an engine is made for. Its pointers outlive the engine. */
typedef struct motes_engine_plan {
    const motes_options *options;
    const motes_particle_code *code;
    motes_form form;
    uint32_t rows;     /* Values in a particle. */
    uint32_t capacity; /* Most particles that this process holds. */
    uint32_t batch;    /* Most draws in one `fetch`; a multiple of the tile. */
    int mass_bits;
    uint32_t feature_count;
    const motes_feature *features;
    uint32_t most_bins;        /* Of any tally. */
    uint32_t most_summed_bins; /* Of a tally with sums. */
    size_t table_count;
} motes_engine_plan;

/* Particles `first` to `first + count - 1`. */
typedef struct motes_span {
    uint32_t first, count;
} motes_span;

typedef struct motes_selection {
    motes_comb comb;
    motes_span next;     /* The particles that this engine holds after resampling. */
    motes_span gathered; /* Those whose parents it holds now; the rest are written or drawn. */
    bool keep_ancestors; /* Otherwise an engine may find them on the fly. */
} motes_selection;

typedef struct motes_fresh {
    motes_span span;
    motes_noise noise;
    /* Into the spare set, by the model's injection draw. Otherwise they replace all particles. */
    bool injected;
    const void *context;        /* The model draws them, unless there is a `spread`. */
    const motes_spread *spread; /* Its values are in host memory. */
} motes_fresh;

/* The log-weights that a pass starts from. */
typedef enum motes_prior {
    MOTES_PRIOR_UNTOUCHED, /* The pass leaves weights alone. */
    MOTES_PRIOR_EQUAL,
    MOTES_PRIOR_CARRIED, /* The current ones less `shift`. They are kept for MOTES_PRIOR_FORMER. */
    MOTES_PRIOR_FORMER,  /* Those from before the latest pass, which carried them. */
    MOTES_PRIOR_WRITTEN  /* The current ones, as `write` left them. */
} motes_prior;

/* One pass over the particles. Its stages run in the order of these members. */
typedef struct motes_pass {
    const void *context;
    motes_noise noise;
    bool gather, move, guided, weigh;
    const void *log_likelihoods; /* The caller's own, where the particles live; or NULL. */
    motes_prior prior;
    double shift;
    motes_order moments; /* The order that `moments` is likely to be asked for next. */
} motes_pass;

typedef struct motes_summary {
    double peak;            /* The largest log-weight. */
    uint64_t mass, squares; /* Sums of w and w^2, with w = 1 at the peak, in units of mass. */
    uint32_t heaviest;      /* The first particle that has the peak. */
    uint32_t invalid;
} motes_summary;

typedef enum motes_tally_detail {
    MOTES_TALLY_COUNT,
    MOTES_TALLY_KEYS,
    MOTES_TALLY_SUMS
} motes_tally_detail;

/* The occupied bins in no fixed order. The engine owns the lists, until its next operation. */
typedef struct motes_tally {
    uint32_t count;
    const uint64_t *keys;
    const motes_bin_sums *sums;
} motes_tally;

/* Operations may return before a device has finished, except those that give results. */
typedef struct motes_engine_ops {
    void (*destroy)(motes_engine *engine);
    void (*diagnose)(const motes_engine *engine, motes_diagnostics *diagnostics);
    /* Seconds from some fixed moment to the end of all work so far, by the device's own clock. */
    motes_status (*clock)(motes_engine *engine, double *seconds);
    /* Makes table `index` readable for the model's kernels, and sets `table->resident`. */
    motes_status (*host_table)(motes_engine *engine, size_t index, size_t bytes,
                               motes_table_view *table);

    /* From now on the engine runs `code`, and takes its memory for values of that type. It is the
     * plan's model, with values that are no larger than those of the plan's code. */
    void (*use_code)(motes_engine *engine, const motes_particle_code *code);
    /* From now on the engine holds `span`, with contents still to be drawn or written. */
    void (*hold)(motes_engine *engine, motes_span span);
    /* Row number `rows` is the log-weights. Values have the model's type. */
    motes_status (*read)(motes_engine *engine, uint32_t row, motes_span span, void *values);
    motes_status (*write)(motes_engine *engine, uint32_t row, motes_span span, const void *values);
    motes_status (*draw)(motes_engine *engine, const motes_fresh *fresh);
    /* Fills in all but `struct_size`. Moments are not taken from the latest pass after this. */
    void (*view)(motes_engine *engine, motes_particle_view *view);

    motes_status (*advance)(motes_engine *engine, const motes_pass *pass);
    /* Scales the tiles to `*peak`, or to their own if that is NULL. Whatever takes a comb needs it
     * after any change of the weights. */
    motes_status (*summarize)(motes_engine *engine, const double *peak, motes_summary *summary);
    motes_status (*moments)(motes_engine *engine, motes_order order, motes_moments *moments);
    motes_status (*tally)(motes_engine *engine, const motes_comb *comb, const motes_grid_axes *axes,
                          motes_tally_detail detail, motes_tally *tally);

    motes_status (*select)(motes_engine *engine, const motes_selection *selection);
    /* Copies the parents of at most `batch` draws to the host: their indices, and their states as
     * rows of `draws.count` values. Either may be NULL. */
    motes_status (*fetch)(motes_engine *engine, const motes_comb *comb, motes_span draws,
                          uint32_t *parents, void *states);
    /* After `select`: places particles, as `fetch` gave them, in the spare set. */
    motes_status (*deliver)(motes_engine *engine, motes_span span, const uint32_t *parents,
                            const void *states);

    /* Multinomial and residual resampling turn the weights into numbers of offspring, which a
     * systematic comb then reproduces exactly. `split` starts each number at the whole part of its
     * expectation and leaves the fraction as the weight, or without `residual` starts it at 0. */
    motes_status (*split)(motes_engine *engine, const motes_comb *comb, bool residual,
                          uint64_t *copies);
    /* Adds `comb->draws` independent draws to the numbers, which then become the weights. */
    motes_status (*scatter)(motes_engine *engine, const motes_comb *comb);

    /* Fills the spare set for a pass with `gather`. Takes `noise`, `tries` and `move` from
     * `rejection`. `*tries` is the total, or 0 if any particle ran out. */
    motes_status (*reject)(motes_engine *engine, const void *context, motes_rejection rejection,
                           uint64_t *tries);
} motes_engine_ops;

/* Each back end's own struct begins with this. */
struct motes_engine {
    const motes_engine_ops *ops;
};

/* After a failure, destroy `*out` unless it is NULL. */
typedef motes_status motes_engine_maker(const motes_engine_plan *plan, motes_engine **out);
motes_engine_maker motes_cpu_engine_create, motes_cuda_engine_create;

/* The part of `span` that lies in `within`, counted from the start of `within`. */
MOTES_FUNCTION motes_span motes_span_inside(motes_span span, motes_span within) {
    const uint32_t first = span.first > within.first ? span.first : within.first;
    const uint32_t span_end = span.first + span.count, within_end = within.first + within.count;
    const uint32_t end = span_end < within_end ? span_end : within_end;
    const motes_span nothing = {0, 0}, part = {first - within.first, end - first};
    return first < end ? part : nothing;
}

#ifdef __cplusplus
}
#endif
#endif
