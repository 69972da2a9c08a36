/* Setting up and freeing a CPU engine: all its memory is allocated here. */
#include "base/memory.h"
#include "base/status.h"
#include "engine/cpu/cpu.h"
#include "engine/cpu/level.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_THREADS = 1024, CACHE_LINE = 64, MOMENTS_BUDGET = 1 << 14 /* Doubles. */ };

extern const motes_cpu_simd motes_simd_baseline_32, motes_simd_baseline_64;
extern const motes_cpu_simd motes_simd_avx2_32, motes_simd_avx2_64;
extern const motes_cpu_simd motes_simd_avx512_32, motes_simd_avx512_64;

static const motes_cpu_simd *const SIMD[MOTES_CPU_LEVELS][2] = {
    {&motes_simd_baseline_32, &motes_simd_baseline_64},
#ifdef __x86_64__
    {&motes_simd_avx2_32, &motes_simd_avx2_64},
    {&motes_simd_avx512_32, &motes_simd_avx512_64},
#endif
};

static size_t whole_lines(size_t bytes) {
    return (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
}

void motes_cpu_use_code(motes_engine *engine, const motes_particle_code *code) {
    motes_cpu *cpu = (motes_cpu *)engine;
    const int index = (int)cpu->level - MOTES_CPU_BASELINE;
    cpu->plan.code = code;
    cpu->simd = SIMD[index][code->value_size == sizeof(double)];
    cpu->kernels = NULL;
    for (int k = index; k >= 0 && !cpu->kernels; --k) cpu->kernels = code->cpu[k];
}

static motes_status choose_code(motes_cpu *cpu) {
    const motes_options *options = cpu->plan.options;
    const motes_particle_code *code = cpu->plan.code;
    const motes_cpu_level best = motes_cpu_best_level();
    if (options->cpu_level > best) {
        return motes_fail(MOTES_ERR_UNSUPPORTED, "cpu_level is %s, and this processor has only %s",
                          motes_cpu_level_name(options->cpu_level), motes_cpu_level_name(best));
    }
    cpu->level = options->cpu_level == MOTES_CPU_AUTO ? best : options->cpu_level;
    motes_cpu_use_code(&cpu->engine, code);

    MOTES_REQUIRE(options->threads <= MOST_THREADS, "threads is %u, and may be at most %d",
                  options->threads, MOST_THREADS);
    cpu->threads = options->threads > 0 ? options->threads : motes_cpu_default_threads();
    if (code->one_thread) cpu->threads = 1;
    return MOTES_OK;
}

static motes_status allocate_particles(motes_cpu *cpu) {
    const motes_engine_plan *plan = &cpu->plan;
    const size_t size = plan->code->value_size, tiles = motes_tiles_for(plan->capacity);
    const size_t places = tiles * MOTES_TILE;
    /* Rows that began a multiple of 4 KiB apart would all compete for the same cache sets. */
    cpu->stride = (tiles | 1) * MOTES_TILE + CACHE_LINE;
    char purpose[64];
    snprintf(purpose, sizeof purpose, "%u particles", plan->capacity);
    MOTES_TRY(
        motes_check_memory((double)cpu->stride * (double)size * (2.0 * plan->rows + 3), purpose));

    cpu->states = motes_allocate_array(cpu->stride * plan->rows, size, purpose);
    cpu->spare = motes_allocate_array(cpu->stride * plan->rows, size, purpose);
    cpu->log_weights = motes_allocate_array(places, size, purpose);
    cpu->running = motes_allocate_array(places, size, purpose);
    cpu->loan.array = motes_allocate_array(places, size, purpose);
    cpu->records = motes_allocate_array(tiles, sizeof *cpu->records, purpose);
    cpu->bases = motes_allocate_array(tiles + 1, sizeof *cpu->bases, purpose);
    const bool complete = cpu->states && cpu->spare && cpu->log_weights && cpu->running &&
                          cpu->loan.array && cpu->records && cpu->bases;
    return complete ? MOTES_OK : MOTES_ERR_MEMORY;
}

static motes_status allocate_scratch(motes_cpu *cpu) {
    const motes_particle_code *code = cpu->plan.code;
    const size_t features = cpu->plan.feature_count, row = (size_t)MOTES_TILE * code->value_size;
    const motes_order order = motes_highest_order(features);
    const size_t moments = whole_lines(motes_moments_size(features, order) * sizeof(double));
    const size_t pivots = whole_lines(features * sizeof(double));
    const size_t deviations = row * (order == MOTES_COVARIANCES ? features : 2);
    const size_t each = row * (code->normals + code->uniforms) + deviations + pivots + moments;

    cpu->moments_stride = moments / sizeof(double);
    const size_t affordable = 16 + MOMENTS_BUDGET / cpu->moments_stride;
    cpu->most_chunks = affordable < MOTES_CPU_MOST_CHUNKS ? affordable : MOTES_CPU_MOST_CHUNKS;
    cpu->chunk_moments = motes_allocate_array(cpu->most_chunks, moments, "estimates");
    cpu->scratch = motes_allocate(cpu->threads, sizeof *cpu->scratch, "threads");
    cpu->scratch_memory = motes_allocate_array(cpu->threads, each, "threads");
    if (!cpu->chunk_moments || !cpu->scratch || !cpu->scratch_memory) return MOTES_ERR_MEMORY;

    for (uint32_t thread = 0; thread < cpu->threads; ++thread) {
        char *memory = cpu->scratch_memory + thread * each;
        char *after_draws = memory + row * (code->normals + code->uniforms);
        cpu->scratch[thread] =
            (motes_cpu_scratch){.normals = memory,
                                .uniforms = memory + row * code->normals,
                                .deviations = after_draws,
                                .pivots = (double *)(after_draws + deviations),
                                .moments = (double *)(after_draws + deviations + pivots)};
    }
    return MOTES_OK;
}

motes_status motes_cpu_set_up(motes_cpu *cpu, const motes_engine_plan *plan) {
    cpu->plan = *plan;
    cpu->seconds_a_tile = cpu->latest_seconds_a_tile =
        INFINITY; /* The first job starts the threads, whatever its size. */
    MOTES_TRY(choose_code(cpu));
    MOTES_TRY(allocate_particles(cpu));
    MOTES_TRY(allocate_scratch(cpu));
    return motes_bin_table_allocate(&cpu->bins, plan->most_bins, plan->most_summed_bins);
}

void motes_cpu_destroy(motes_engine *engine) {
    motes_cpu *cpu = (motes_cpu *)engine;
    motes_bin_table_free(&cpu->bins);
    void *owned[] = {
        cpu->states,  cpu->spare, cpu->log_weights,   cpu->running, cpu->loan.array,
        cpu->records, cpu->bases, cpu->chunk_moments, cpu->scratch, cpu->scratch_memory,
        cpu};
    for (size_t k = 0; k < MOTES_COUNT_OF(owned); ++k) free(owned[k]);
}
