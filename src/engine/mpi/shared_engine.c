/* The shared engine's memory, and the operations that only need its particles divided. */
#include "engine/mpi/shared_engine.h"

#include "base/memory.h"
#include "base/status.h"
#include "engine/mpi/shared_state.h"

#include <stdlib.h>

static motes_span own_span(const motes_shared_engine *self) {
    return motes_shared_span(self, self->count, self->ranks->rank);
}

static void destroy(motes_engine *engine) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    if (self->local) self->local->ops->destroy(self->local);
    motes_bin_table_free(&self->bins);
    motes_bin_table_free(&self->received_bins);
    void *owned[] = {self->summaries, self->bases,    self->gathered,
                     self->outgoing,  self->incoming, self};
    for (size_t k = 0; k < MOTES_COUNT_OF(owned); ++k) free(owned[k]);
}

static motes_engine *local_of(const motes_engine *engine) {
    return ((const motes_shared_engine *)engine)->local;
}

static void diagnose(const motes_engine *engine, motes_diagnostics *diagnostics) {
    local_of(engine)->ops->diagnose(local_of(engine), diagnostics);
    diagnostics->ranks = (uint32_t)((const motes_shared_engine *)engine)->ranks->count;
}

static motes_status read_clock(motes_engine *engine, double *seconds) {
    return local_of(engine)->ops->clock(local_of(engine), seconds);
}

static motes_status host_table(motes_engine *engine, size_t index, size_t bytes,
                               motes_table_view *table) {
    return local_of(engine)->ops->host_table(local_of(engine), index, bytes, table);
}

static void view(motes_engine *engine, motes_particle_view *out) {
    local_of(engine)->ops->view(local_of(engine), out);
}

static void use_code(motes_engine *engine, const motes_particle_code *code) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    self->plan.code = code;
    self->local->ops->use_code(self->local, code);
}

static void hold(motes_engine *engine, motes_span span) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    self->count = self->next_count = span.count;
    self->local->ops->hold(self->local, own_span(self));
}

static motes_status read_row(motes_engine *engine, uint32_t row, motes_span span, void *values) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    const size_t size = self->plan.code->value_size;
    const motes_span own = motes_span_overlap(own_span(self), span);
    if (own.count > 0)
        MOTES_LOCALLY(self, read, row, own, (char *)values + (own.first - span.first) * size);
    MOTES_TRY(motes_shared_meet(self, __func__));
    for (int rank = 0; rank < self->ranks->count; ++rank) {
        const motes_span part = motes_span_inside(motes_shared_span(self, self->count, rank), span);
        if (part.count == 0) continue;
        MOTES_TRY(self->ranks->transport->broadcast(self->ranks, (char *)values + part.first * size,
                                                    part.count * size, rank));
    }
    return MOTES_OK;
}

static motes_status write_row(motes_engine *engine, uint32_t row, motes_span span,
                              const void *values) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    const motes_span own = motes_span_overlap(own_span(self), span);
    const size_t skipped = (size_t)(own.first - span.first) * self->plan.code->value_size;
    if (own.count > 0) MOTES_LOCALLY(self, write, row, own, (const char *)values + skipped);
    return MOTES_OK;
}

static motes_status draw(motes_engine *engine, const motes_fresh *fresh) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    motes_fresh own = *fresh;
    if (!fresh->injected) {
        self->count = self->next_count = fresh->span.count;
        own.span = own_span(self);
    }
    MOTES_LOCALLY(self, draw, &own);
    return MOTES_OK;
}

static motes_status advance(motes_engine *engine, const motes_pass *pass) {
    motes_shared_engine *self = (motes_shared_engine *)engine;
    MOTES_LOCALLY(self, advance, pass);
    self->count = self->next_count;
    /* Otherwise the ranks meet at once, to summarize. */
    return pass->prior == MOTES_PRIOR_UNTOUCHED ? motes_shared_meet(self, __func__) : MOTES_OK;
}

/* Nothing is delivered to the whole, and the rejection filter is refused at creation. */
static const motes_engine_ops OPERATIONS = {
    .destroy = destroy,
    .diagnose = diagnose,
    .clock = read_clock,
    .host_table = host_table,
    .use_code = use_code,
    .hold = hold,
    .read = read_row,
    .write = write_row,
    .draw = draw,
    .view = view,
    .advance = advance,
    .summarize = motes_shared_summarize,
    .moments = motes_shared_moments,
    .tally = motes_shared_tally,
    .select = motes_shared_select,
    .fetch = motes_shared_fetch,
    .split = motes_shared_split,
    .scatter = motes_shared_scatter,
};

motes_status motes_shared_engine_create(const motes_engine_plan *plan,
                                        motes_engine_maker *make_local, motes_engine **out) {
    const char *purpose = "messages between ranks";
    motes_shared_engine *self = motes_allocate(1, sizeof *self, purpose);
    *out = (motes_engine *)self;
    if (!self) return MOTES_ERR_MEMORY;
    self->engine.ops = &OPERATIONS;
    self->ranks = plan->options->ranks;
    const uint32_t ranks = (uint32_t)self->ranks->count;
    self->plan = *plan;
    self->plan.capacity = (motes_tiles_for(plan->capacity) + ranks - 1) / ranks * MOTES_TILE;

    const size_t moments =
        motes_moments_size(plan->feature_count, motes_highest_order(plan->feature_count));
    const size_t particle = (size_t)plan->rows * plan->code->value_size + sizeof(uint32_t);
    self->summaries = motes_allocate(ranks, sizeof *self->summaries, purpose);
    self->bases = motes_allocate(ranks + 1, sizeof *self->bases, purpose);
    self->gathered = motes_allocate(ranks * moments, sizeof(motes_moments), purpose);
    self->outgoing = motes_allocate(plan->batch, particle, purpose);
    self->incoming = motes_allocate(plan->batch, particle, purpose);
    if (!self->summaries || !self->bases || !self->gathered || !self->outgoing || !self->incoming) {
        return MOTES_ERR_MEMORY;
    }
    MOTES_TRY(motes_bin_table_allocate(&self->bins, plan->most_bins, plan->most_summed_bins));
    MOTES_TRY(
        motes_bin_table_allocate(&self->received_bins, plan->most_bins, plan->most_summed_bins));
    return make_local(&self->plan, &self->local);
}
