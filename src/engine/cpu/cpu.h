/* The CPU engine's state, shared by its plain half and its SIMD half. */
#ifndef MOTES_ENGINE_CPU_CPU_H
#define MOTES_ENGINE_CPU_CPU_H

#include "engine/bin_table.h"
#include "engine/engine.h"
#include "engine/loan.h"

#include <motes/detail/cpu_kernels.h>

enum {
    /* Ancestors are found for this many draws at a time: few enough to stay in L1, and enough that
     * visiting the tile at each end twice does not show. */
    MOTES_CPU_RUN = 16 * MOTES_TILE,
    MOTES_CPU_MOST_CHUNKS = 1024
};

typedef struct motes_cpu motes_cpu;

/* Memory that one thread works in. Rows are MOTES_TILE values of the model's type. */
typedef struct motes_cpu_scratch {
    void *normals, *uniforms; /* A row for each draw. */
    void *deviations;         /* A row for each feature. */
    double *pivots;           /* A value for each feature. */
    motes_moments *moments;   /* Of one tile. */
} motes_cpu_scratch;

/* A thread's share of a job: chunk number `chunk`, or in a job that has no chunks, that task. */
typedef void motes_cpu_task(motes_cpu *cpu, const void *job, uint32_t chunk,
                            const motes_cpu_scratch *scratch);

/* The SIMD half: one of these is compiled for each level and precision. */
typedef struct motes_cpu_simd {
    motes_cpu_task *advance; /* Job: motes_pass. */
    motes_cpu_task *moments; /* Job: motes_order. */
    motes_cpu_task *spread;  /* Job: motes_fresh. */
    void (*summarize)(motes_cpu *cpu, const double *peak, motes_summary *summary);
    /* The parents, counted within this engine, of at most MOTES_CPU_RUN draws. */
    void (*ancestors)(const motes_cpu *cpu, const motes_comb *comb, motes_span draws,
                      uint32_t *parents);
    void (*tally)(motes_cpu *cpu, const motes_comb *comb, const motes_grid_axes *axes,
                  bool with_sums);
} motes_cpu_simd;

struct motes_cpu {
    motes_engine engine;
    motes_engine_plan plan;
    motes_cpu_level level;
    const motes_cpu_simd *simd;
    const motes_cpu_kernels *kernels; /* NULL if the caller moves the particles. */

    motes_span span;
    size_t stride; /* Values from one row of states to the next. */
    void *states, *spare;
    void *log_weights;
    uint32_t *running; /* Running sums of the integer weights within each tile. */
    motes_loan loan;
    motes_tile_record *records;
    uint64_t *bases; /* The mass before each tile, and after the last. */

    /* From `select` until the pass that gathers. */
    motes_selection selection;
    bool selected;

    /* Work is cut into chunks of tiles by the count alone, and each has its own moments, so that
     * estimates do not depend on the number of threads. */
    uint32_t most_chunks;
    motes_moments *chunk_moments;
    size_t moments_stride;
    motes_order moments_ready;

    uint32_t threads;
    /* Of one thread, in the latest pass that weighed, and the lesser of that and the one before:
     * a pass that was interrupted must not wake the other threads. */
    double latest_seconds_a_tile, seconds_a_tile;
    motes_cpu_scratch *scratch;
    char *scratch_memory;
    motes_bin_table bins;
};

/* The particles that the engine holds once any selection has been gathered. */
static inline motes_span motes_cpu_next_span(const motes_cpu *cpu) {
    return cpu->selected ? cpu->selection.next : cpu->span;
}

/* NULL unless the latest selection kept them. */
static inline uint32_t *motes_cpu_ancestors(const motes_cpu *cpu) {
    return motes_loaned(&cpu->loan, MOTES_FOR_ANCESTORS);
}

static inline uint32_t motes_cpu_chunk_size(const motes_cpu *cpu, uint32_t count) {
    const uint32_t tiles = motes_tiles_for(count), run = MOTES_CPU_RUN / MOTES_TILE;
    const uint32_t runs = (tiles + cpu->most_chunks * run - 1) / (cpu->most_chunks * run);
    const uint32_t short_run = 2 + tiles / 32; /* A small count still keeps several threads busy. */
    return MOTES_TILE * (runs == 1 && short_run < run ? short_run : runs * run);
}

static inline uint32_t motes_cpu_chunks(const motes_cpu *cpu, uint32_t count) {
    return count == 0 ? 0 : (count - 1) / motes_cpu_chunk_size(cpu, count) + 1;
}

/* Chunk number `chunk` of `count` particles, counted within this engine. */
static inline motes_span motes_cpu_chunk(const motes_cpu *cpu, uint32_t count, uint32_t chunk) {
    const uint32_t size = motes_cpu_chunk_size(cpu, count), first = chunk * size;
    return (motes_span){first, count - first < size ? count - first : size};
}

/* Runs `task` on each chunk of `count` particles. Returns the seconds that a tile took. */
double motes_cpu_run(motes_cpu *cpu, uint32_t count, motes_cpu_task *task, const void *job);

/* Operations in files of their own. */
void motes_cpu_use_code(motes_engine *engine, const motes_particle_code *code);
motes_status motes_cpu_select(motes_engine *engine, const motes_selection *selection);
motes_status motes_cpu_fetch(motes_engine *engine, const motes_comb *comb, motes_span draws,
                             uint32_t *parents, void *states);
motes_status motes_cpu_deliver(motes_engine *engine, motes_span span, const uint32_t *parents,
                               const void *states);
motes_status motes_cpu_split(motes_engine *engine, const motes_comb *comb, bool residual,
                             uint64_t *copies);
motes_status motes_cpu_scatter(motes_engine *engine, const motes_comb *comb);
motes_status motes_cpu_reject(motes_engine *engine, const void *context, motes_rejection rejection,
                              uint64_t *tries);

/* Fills a zeroed engine, but for its operations. Destroy it even after a failure. */
motes_status motes_cpu_set_up(motes_cpu *cpu, const motes_engine_plan *plan);
void motes_cpu_destroy(motes_engine *engine);

/* The address of value `index` in row `row` of a set of states. */
static inline char *motes_cpu_value(const motes_cpu *cpu, void *set, size_t row, size_t index) {
    return (char *)set + (row * cpu->stride + index) * cpu->plan.code->value_size;
}

#endif
