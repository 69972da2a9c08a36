/* Multinomial and residual resampling. The numbers of offspring are counted in the array of the
 * log-weights, which resampling makes useless. */
#include "engine/cpu/cpu.h"

typedef struct split_job {
    const motes_comb *comb;
    bool residual;
    uint64_t *copies;
} split_job;

/* Makes a tile's weights these integers, all on one scale. `weights` may be its running sums. */
static void set_weights(motes_cpu *cpu, uint32_t first, const uint32_t *weights) {
    uint32_t sum = 0;
    for (uint32_t i = 0; i < MOTES_TILE; ++i) cpu->running[first + i] = sum += weights[i];
    cpu->records[first / MOTES_TILE] = (motes_tile_record){.sum = sum};
}

static void split_chunk(motes_cpu *cpu, const void *job, uint32_t chunk,
                        const motes_cpu_scratch *scratch) {
    (void)scratch;
    const split_job *split = job;
    const motes_span own = motes_cpu_chunk(cpu, cpu->span.count, chunk);
    uint64_t copies = 0;
    for (uint32_t first = own.first; first < own.first + own.count; first += MOTES_TILE) {
        uint32_t *offspring = (uint32_t *)cpu->log_weights + first, fractions[MOTES_TILE];
        if (!split->residual) {
            memset(offspring, 0, MOTES_TILE * sizeof *offspring);
            continue;
        }
        const uint32_t *running = cpu->running + first;
        const uint64_t *base = cpu->bases + first / MOTES_TILE;
        const motes_tile_comb tile =
            motes_comb_tile(split->comb, base[0], base[1], running[MOTES_TILE - 1]);
        for (uint32_t i = 0; i < MOTES_TILE; ++i) {
            const uint32_t weight = running[i] - (i > 0 ? running[i - 1] : 0);
            copies += offspring[i] = motes_whole_copies(&tile, weight, &fractions[i]);
        }
        set_weights(cpu, first, fractions);
    }
    __atomic_fetch_add(split->copies, copies, __ATOMIC_RELAXED);
}

motes_status motes_cpu_split(motes_engine *engine, const motes_comb *comb, bool residual,
                             uint64_t *copies) {
    motes_cpu *cpu = (motes_cpu *)engine;
    *copies = 0;
    motes_cpu_run(cpu, cpu->span.count, split_chunk, &(split_job){comb, residual, copies});
    return MOTES_OK;
}

static void throw_draws(motes_cpu *cpu, const void *job, uint32_t chunk,
                        const motes_cpu_scratch *scratch) {
    (void)scratch;
    const motes_comb *comb = job;
    const motes_span own = motes_cpu_chunk(cpu, comb->draws, chunk);
    const uint32_t tiles = motes_tiles_for(cpu->span.count);
    uint32_t *offspring = cpu->log_weights;
    for (uint32_t done = 0; done < own.count; done += MOTES_TILE) {
        /* An atomic addition waits for all loads before it; apart, many searches overlap. */
        uint32_t parents[MOTES_TILE], found = 0;
        for (uint32_t k = done; k < done + MOTES_TILE && k < own.count; ++k) {
            const uint32_t parent =
                motes_scattered_parent(comb, cpu->bases, tiles, cpu->running, own.first + k);
            if (parent == UINT32_MAX) continue;
            __builtin_prefetch(&offspring[parent], 1);
            parents[found++] = parent;
        }
        for (uint32_t k = 0; k < found; ++k) {
            __atomic_fetch_add(&offspring[parents[k]], 1, __ATOMIC_RELAXED);
        }
    }
}

static void weigh_by_offspring(motes_cpu *cpu, const void *job, uint32_t chunk,
                               const motes_cpu_scratch *scratch) {
    (void)job, (void)scratch;
    const motes_span own = motes_cpu_chunk(cpu, cpu->span.count, chunk);
    for (uint32_t first = own.first; first < own.first + own.count; first += MOTES_TILE) {
        set_weights(cpu, first, (const uint32_t *)cpu->log_weights + first);
    }
}

motes_status motes_cpu_scatter(motes_engine *engine, const motes_comb *comb) {
    motes_cpu *cpu = (motes_cpu *)engine;
    motes_cpu_run(cpu, comb->draws, throw_draws, comb);
    motes_cpu_run(cpu, cpu->span.count, weigh_by_offspring, NULL);
    return MOTES_OK;
}
