/* Ancestors that are kept or handed out. Others are found during the pass that gathers. */
#include "engine/cpu/cpu.h"

/* Parents' indices over all ranks, for any number of draws. */
static void find_parents(const motes_cpu *cpu, const motes_comb *comb, motes_span draws,
                         uint32_t *parents) {
    for (uint32_t done = 0; done < draws.count; done += MOTES_CPU_RUN) {
        const motes_span run =
            motes_span_inside(draws, (motes_span){draws.first + done, MOTES_CPU_RUN});
        cpu->simd->ancestors(cpu, comb, (motes_span){draws.first + done, run.count},
                             parents + done);
        for (uint32_t k = 0; k < run.count; ++k) parents[done + k] += cpu->span.first;
    }
}

static void keep_ancestors(motes_cpu *cpu, const void *job, uint32_t chunk,
                           const motes_cpu_scratch *scratch) {
    (void)scratch;
    const motes_selection *selection = job;
    const motes_span own = motes_cpu_chunk(cpu, selection->next.count, chunk);
    const uint32_t first = selection->next.first + own.first;
    const motes_span part = motes_span_inside(selection->gathered, (motes_span){first, own.count});
    uint32_t *ancestors = motes_cpu_ancestors(cpu) + own.first;
    if (part.count < own.count) memset(ancestors, 0xFF, own.count * sizeof *ancestors);
    find_parents(cpu, &selection->comb, (motes_span){first + part.first, part.count},
                 ancestors + part.first);
}

motes_status motes_cpu_select(motes_engine *engine, const motes_selection *selection) {
    motes_cpu *cpu = (motes_cpu *)engine;
    cpu->selection = *selection;
    cpu->selected = true;
    cpu->loan.use = selection->keep_ancestors ? MOTES_FOR_ANCESTORS : MOTES_FOR_NEXT_SUMS;
    if (selection->keep_ancestors) {
        motes_cpu_run(cpu, selection->next.count, keep_ancestors, selection);
    }
    return MOTES_OK;
}

motes_status motes_cpu_fetch(motes_engine *engine, const motes_comb *comb, motes_span draws,
                             uint32_t *parents, void *states) {
    const motes_cpu *cpu = (motes_cpu *)engine;
    const uint32_t size = cpu->plan.code->value_size;
    for (uint32_t done = 0; done < draws.count; done += MOTES_CPU_RUN) {
        uint32_t found[MOTES_CPU_RUN];
        const uint32_t count =
            draws.count - done < MOTES_CPU_RUN ? draws.count - done : MOTES_CPU_RUN;
        find_parents(cpu, comb, (motes_span){draws.first + done, count}, found);
        if (parents) memcpy(parents + done, found, count * sizeof *found);
        for (size_t row = 0; states && row < cpu->plan.rows; ++row) {
            const void *from = motes_cpu_value(cpu, cpu->states, row, 0);
            for (uint32_t k = 0; k < count; ++k) {
                motes_put_value(states, row * draws.count + done + k, size,
                                motes_get_value(from, found[k] - cpu->span.first, size));
            }
        }
    }
    return MOTES_OK;
}

motes_status motes_cpu_deliver(motes_engine *engine, motes_span span, const uint32_t *parents,
                               const void *states) {
    motes_cpu *cpu = (motes_cpu *)engine;
    const uint32_t place = span.first - cpu->selection.next.first;
    const size_t bytes = (size_t)span.count * cpu->plan.code->value_size;
    for (size_t row = 0; row < cpu->plan.rows; ++row) {
        memcpy(motes_cpu_value(cpu, cpu->spare, row, place), (const char *)states + row * bytes,
               bytes);
    }
    if (cpu->selection.keep_ancestors) {
        memcpy(motes_cpu_ancestors(cpu) + place, parents, span.count * sizeof *parents);
    }
    return MOTES_OK;
}
