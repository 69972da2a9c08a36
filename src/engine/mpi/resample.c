/* Exact resampling across ranks. Draws come in the order of their parents, so from the ranks'
 * masses alone each rank knows which draws every other produces and which it must hold. Only the
 * difference is sent: with similar masses, a sliver to each neighbour. */
#include "base/status.h"
#include "engine/mpi/shared_state.h"

static motes_span draws_of(const motes_shared_engine *self, const motes_comb *comb, int rank) {
    const uint32_t first = motes_draws_before(comb, self->bases[rank]);
    return (motes_span){first, motes_draws_before(comb, self->bases[rank + 1]) - first};
}

/* The draws that `from` produces and `to` must hold. */
static motes_span traffic(const motes_shared_engine *self, const motes_comb *comb, int from,
                          int to) {
    return motes_span_overlap(draws_of(self, comb, from),
                              motes_shared_span(self, self->next_count, to));
}

static motes_span take_batch(const motes_shared_engine *self, motes_span *span) {
    const motes_span batch = {span->first,
                              span->count < self->plan.batch ? span->count : self->plan.batch};
    *span = (motes_span){span->first + batch.count, span->count - batch.count};
    return batch;
}

static size_t state_bytes(const motes_shared_engine *self, uint32_t count) {
    return (size_t)count * self->plan.rows * self->plan.code->value_size;
}

/* A message is a batch of states, and then their parents if those are wanted. */
static size_t message_bytes(const motes_shared_engine *self, uint32_t count, bool with_parents) {
    return state_bytes(self, count) + (with_parents ? count * sizeof(uint32_t) : 0);
}

static uint32_t *parents_in(const motes_shared_engine *self, char *message, uint32_t count) {
    return (uint32_t *)(message + state_bytes(self, count));
}

static void pack(motes_shared_engine *self, const motes_comb *comb, motes_span draws,
                 bool with_parents) {
    if (draws.count == 0) return;
    const motes_comb local = motes_shared_comb(self, comb);
    MOTES_LOCALLY(self, fetch, &local, draws,
                  with_parents ? parents_in(self, self->outgoing, draws.count) : NULL,
                  self->outgoing);
}

/* Sends to the rank `distance` ahead while receiving from the one as far behind. */
static motes_status trade(motes_shared_engine *self, const motes_selection *selection,
                          int distance) {
    motes_ranks *ranks = self->ranks;
    const int to = (ranks->rank + distance) % ranks->count;
    const int from = (ranks->rank + ranks->count - distance) % ranks->count;
    const bool with_parents = selection->keep_ancestors;
    motes_span to_send = traffic(self, &selection->comb, ranks->rank, to);
    motes_span to_receive = traffic(self, &selection->comb, from, ranks->rank);
    while (to_send.count > 0 || to_receive.count > 0) {
        const motes_span out = take_batch(self, &to_send), in = take_batch(self, &to_receive);
        pack(self, &selection->comb, out, with_parents);
        MOTES_TRY(ranks->transport->exchange(
            ranks, self->outgoing, message_bytes(self, out.count, with_parents), to, self->incoming,
            message_bytes(self, in.count, with_parents), from));
        if (in.count > 0)
            MOTES_LOCALLY(self, deliver, in, parents_in(self, self->incoming, in.count),
                          self->incoming);
    }
    return MOTES_OK;
}

motes_status motes_shared_select(motes_engine *engine, const motes_selection *selection) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    const int rank = self->ranks->rank;
    MOTES_TRY(motes_shared_meet(self, __func__));
    self->next_count = selection->next.count;
    const motes_selection own = {.comb = motes_shared_comb(self, &selection->comb),
                                 .next = motes_shared_span(self, self->next_count, rank),
                                 .gathered = traffic(self, &selection->comb, rank, rank),
                                 .keep_ancestors = selection->keep_ancestors};
    MOTES_LOCALLY(self, select, &own);
    for (int distance = 1; distance < self->ranks->count; ++distance)
        MOTES_TRY(trade(self, selection, distance));
    return MOTES_OK;
}

motes_status motes_shared_fetch(motes_engine *engine, const motes_comb *comb, motes_span draws,
                                uint32_t *parents, void *states) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    const size_t size = self->plan.code->value_size;
    pack(self, comb, motes_span_overlap(draws_of(self, comb, self->ranks->rank), draws), true);
    MOTES_TRY(motes_shared_meet(self, __func__));
    for (int rank = 0; rank < self->ranks->count; ++rank) {
        const motes_span part = motes_span_inside(draws_of(self, comb, rank), draws);
        if (part.count == 0) continue;
        char *message = rank == self->ranks->rank ? self->outgoing : self->incoming;
        MOTES_TRY(self->ranks->transport->broadcast(self->ranks, message,
                                                    message_bytes(self, part.count, true), rank));
        if (parents)
            memcpy(parents + part.first, parents_in(self, message, part.count),
                   part.count * sizeof *parents);
        for (size_t row = 0; states && row < self->plan.rows; ++row) {
            memcpy((char *)states + (row * draws.count + part.first) * size,
                   message + row * part.count * size, part.count * size);
        }
    }
    return MOTES_OK;
}

motes_status motes_shared_split(motes_engine *engine, const motes_comb *comb, bool residual,
                                uint64_t *copies) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    const motes_comb local = motes_shared_comb(self, comb);
    uint64_t own = 0;
    MOTES_LOCALLY(self, split, &local, residual, &own);
    MOTES_TRY(motes_shared_meet(self, __func__));
    MOTES_TRY(self->ranks->transport->gather(self->ranks, &own, self->gathered, sizeof own));
    *copies = 0;
    for (int rank = 0; rank < self->ranks->count; ++rank)
        *copies += ((const uint64_t *)self->gathered)[rank];
    return MOTES_OK;
}

/* Every rank makes all the draws, and keeps those that fall on its own particles. */
motes_status motes_shared_scatter(motes_engine *engine, const motes_comb *comb) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    const motes_comb local = motes_shared_comb(self, comb);
    MOTES_LOCALLY(self, scatter, &local);
    return MOTES_OK;
}
