/* The whole filter's results from those of its ranks, which all combine them in one order. */
#include "base/status.h"
#include "engine/mpi/shared_state.h"

static motes_status gather_summaries(motes_shared_engine *self, const motes_summary *own) {
    MOTES_TRY(motes_shared_meet(self, __func__));
    return self->ranks->transport->gather(self->ranks, own, self->summaries, sizeof *own);
}

/* One round finds the peak, and a second adds up the masses on its scale. */
motes_status motes_shared_summarize(motes_engine *engine, const double *peak,
                                    motes_summary *summary) {
    (void)peak;
    motes_shared_engine *self = (motes_shared_engine *)engine;
    motes_summary own = {0};
    MOTES_LOCALLY(self, summarize, NULL, &own);
    MOTES_TRY(gather_summaries(self, &own));
    *summary = (motes_summary){.peak = -INFINITY};
    for (int rank = 0; rank < self->ranks->count; ++rank) {
        if (self->summaries[rank].peak <= summary->peak) continue;
        summary->peak = self->summaries[rank].peak;
        summary->heaviest = self->summaries[rank].heaviest;
    }

    if (own.peak != summary->peak) MOTES_LOCALLY(self, summarize, &summary->peak, &own);
    MOTES_TRY(gather_summaries(self, &own));
    for (int rank = 0; rank < self->ranks->count; ++rank) {
        self->bases[rank + 1] = summary->mass += self->summaries[rank].mass;
        summary->squares += self->summaries[rank].squares;
        summary->invalid += self->summaries[rank].invalid;
    }
    return MOTES_OK;
}

motes_status motes_shared_moments(motes_engine *engine, motes_order order, motes_moments *moments) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    const size_t features = self->plan.feature_count, size = motes_moments_size(features, order);
    MOTES_LOCALLY(self, moments, order, moments);
    MOTES_TRY(motes_shared_meet(self, order == MOTES_MEANS ? "means" : "covariances"));
    MOTES_TRY(self->ranks->transport->gather(self->ranks, moments, self->gathered,
                                             size * sizeof *moments));
    moments[MOTES_MOMENT_WEIGHT] = 0;
    for (int rank = 0; rank < self->ranks->count; ++rank) {
        motes_moments_merge(moments, (const motes_moments *)self->gathered + rank * size, features,
                            order);
    }
    return MOTES_OK;
}

static motes_status share_list(motes_shared_engine *self, int from, const void *own, void *list,
                               size_t size) {
    if (size == 0) return MOTES_OK;
    if (from == self->ranks->rank) memcpy(list, own, size);
    return self->ranks->transport->broadcast(self->ranks, list, size, from);
}

motes_status motes_shared_tally(motes_engine *engine, const motes_comb *comb,
                                const motes_grid_axes *axes, motes_tally_detail detail,
                                motes_tally *tally) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    const bool with_sums = detail == MOTES_TALLY_SUMS;
    const motes_comb local = motes_shared_comb(self, comb);
    motes_tally own = {0};
    MOTES_LOCALLY(self, tally, &local, axes, with_sums ? MOTES_TALLY_SUMS : MOTES_TALLY_KEYS, &own);
    MOTES_TRY(motes_shared_meet(self, with_sums ? "sums of bins" : "bins"));
    MOTES_TRY(
        self->ranks->transport->gather(self->ranks, &own.count, self->gathered, sizeof own.count));

    motes_bin_table *bins = &self->bins, *received = &self->received_bins;
    motes_bin_table_start(bins, motes_most_bins(axes, self->count, comb->draws));
    for (int rank = 0; rank < self->ranks->count; ++rank) {
        const size_t count = ((const uint32_t *)self->gathered)[rank];
        MOTES_TRY(share_list(self, rank, own.keys, received->keys, count * sizeof *own.keys));
        if (with_sums)
            MOTES_TRY(share_list(self, rank, own.sums, received->sums, count * sizeof *own.sums));
        for (size_t k = 0; k < count; ++k) {
            motes_bin_table_add(bins, received->keys[k], with_sums ? &received->sums[k] : NULL);
        }
    }
    *tally = (motes_tally){bins->count, bins->keys, bins->sums};
    return MOTES_OK;
}
