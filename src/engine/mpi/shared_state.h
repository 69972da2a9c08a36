/* The shared engine's insides, for the files that hold its operations. */
#ifndef MOTES_ENGINE_MPI_SHARED_STATE_H
#define MOTES_ENGINE_MPI_SHARED_STATE_H

#include "engine/bin_table.h"
#include "engine/engine.h"
#include "engine/mpi/ranks.h"

typedef struct motes_shared_engine {
    motes_engine engine;
    motes_engine *local;
    motes_engine_plan plan;
    motes_ranks *ranks;
    uint32_t count; /* Of the particles on all ranks. */
    uint32_t next_count;
    /* A failure of the local engine, which all ranks hear of when they next talk. Until then this
     * one leaves its engine alone, but keeps to the messages that the others expect. */
    motes_status failure;

    motes_summary *summaries;  /* Each rank's. */
    uint64_t *bases;           /* The mass before each rank, and after the last. */
    void *gathered;            /* Moments or a count from each rank. */
    char *outgoing, *incoming; /* A batch of states, and then of parents. */
    motes_bin_table bins, received_bins;
} motes_shared_engine;

/* Calls an operation of the local engine, unless that has failed. */
#define MOTES_LOCALLY(self, operation, ...)                                                        \
    do {                                                                                           \
        if ((self)->failure == MOTES_OK) {                                                         \
            (self)->failure = (self)->local->ops->operation((self)->local, __VA_ARGS__);           \
        }                                                                                          \
    } while (0)

/* Begins a collective operation. After a failure some ranks have gone on, so there is no state to
 * return to. */
static inline motes_status motes_shared_meet(motes_shared_engine *self, const char *operation) {
    return motes_ranks_agree(self->ranks, self->failure == MOTES_OK ? MOTES_OK : MOTES_ERR_DEVICE,
                             motes_topic_of(0, operation, strlen(operation)));
}

/* The particles of `rank` when there are `count` in all. */
static inline motes_span motes_shared_span(const motes_shared_engine *self, uint32_t count,
                                           int rank) {
    const uint64_t tiles = motes_tiles_for(count), ranks = (uint64_t)self->ranks->count;
    const uint32_t first = (uint32_t)(tiles * rank / ranks) * MOTES_TILE;
    const uint32_t end = (uint32_t)(tiles * (rank + 1) / ranks) * MOTES_TILE;
    return (motes_span){first, (end < count ? end : count) - first};
}

/* The part of `span` that lies in `within`, in the same numbering. */
static inline motes_span motes_span_overlap(motes_span span, motes_span within) {
    const motes_span part = motes_span_inside(span, within);
    return (motes_span){within.first + part.first, part.count};
}

/* `comb` as this rank's engine must see it. */
static inline motes_comb motes_shared_comb(const motes_shared_engine *self,
                                           const motes_comb *comb) {
    motes_comb local = *comb;
    local.mass_before = self->bases[self->ranks->rank];
    return local;
}

/* resample.c */
motes_status motes_shared_select(motes_engine *engine, const motes_selection *selection);
motes_status motes_shared_fetch(motes_engine *engine, const motes_comb *comb, motes_span draws,
                                uint32_t *parents, void *states);
motes_status motes_shared_split(motes_engine *engine, const motes_comb *comb, bool residual,
                                uint64_t *copies);
motes_status motes_shared_scatter(motes_engine *engine, const motes_comb *comb);

/* combine.c */
motes_status motes_shared_summarize(motes_engine *engine, const double *peak,
                                    motes_summary *summary);
motes_status motes_shared_moments(motes_engine *engine, motes_order order, motes_moments *moments);
motes_status motes_shared_tally(motes_engine *engine, const motes_comb *comb,
                                const motes_grid_axes *axes, motes_tally_detail detail,
                                motes_tally *tally);

#endif
