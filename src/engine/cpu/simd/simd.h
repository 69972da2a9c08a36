/* The SIMD half of the CPU engine. The build includes this file once for each MOTES_CPU_LEVEL and
 * MOTES_SIMD_BITS, under that level's compiler flags. */
#ifndef MOTES_ENGINE_CPU_SIMD_SIMD_H
#define MOTES_ENGINE_CPU_SIMD_SIMD_H

#include "engine/cpu/simd/advance.h"
#include "engine/cpu/simd/tally.h"

/* Not vectorised, but here it has the processor's own fused multiply-add. */
static void spread_chunk(motes_cpu *cpu, const void *job, uint32_t chunk,
                         const motes_cpu_scratch *scratch) {
    (void)scratch;
    const motes_fresh *fresh = job;
    const motes_span own = motes_cpu_chunk(cpu, cpu->span.count, chunk);
    for (uint32_t i = own.first; i < own.first + own.count; ++i) {
        motes_spread_particle(fresh->spread, fresh->noise, cpu->span.first + i,
                              (real *)cpu->states + i, cpu->stride, sizeof(real));
    }
}

const motes_cpu_simd MOTES_JOIN(motes_simd_, MOTES_CPU_LEVEL, MOTES_JOIN(_, MOTES_SIMD_BITS, )) = {
    .advance = advance_chunk,
    .moments = chunk_moments,
    .spread = spread_chunk,
    .summarize = summarize,
    .ancestors = find_ancestors,
    .tally = tally_bins,
};

#endif
