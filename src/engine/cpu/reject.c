/* A pass of the rejection filter. */
#include "engine/cpu/cpu.h"

typedef struct reject_job {
    const void *context;
    motes_rejection rejection;
    uint64_t *tries;
    bool *exhausted;
} reject_job;

static void reject_chunk(motes_cpu *cpu, const void *job, uint32_t chunk,
                         const motes_cpu_scratch *scratch) {
    (void)scratch;
    const reject_job *reject = job;
    const motes_span own = motes_cpu_chunk(cpu, cpu->span.count, chunk);
    uint64_t total = 0;
    for (uint32_t i = 0; i < own.count && !__atomic_load_n(reject->exhausted, __ATOMIC_RELAXED);
         ++i) {
        const uint64_t tries =
            cpu->kernels->reject(reject->context, &reject->rejection, own.first + i);
        if (tries == 0) __atomic_store_n(reject->exhausted, true, __ATOMIC_RELAXED);
        total += tries;
    }
    __atomic_fetch_add(reject->tries, total, __ATOMIC_RELAXED);
}

motes_status motes_cpu_reject(motes_engine *engine, const void *context, motes_rejection rejection,
                              uint64_t *tries) {
    motes_cpu *cpu = (motes_cpu *)engine;
    rejection.from = cpu->states;
    rejection.to = cpu->spare;
    rejection.stride = cpu->stride;
    rejection.count = cpu->span.count;
    bool exhausted = false;
    *tries = 0;
    motes_cpu_run(cpu, cpu->span.count, reject_chunk,
                  &(reject_job){context, rejection, tries, &exhausted});
    if (exhausted) *tries = 0;
    return MOTES_OK;
}
