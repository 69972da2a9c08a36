/* Sharing chunks among threads. */
#include "engine/cpu/cpu.h"

#include "base/tiny_numbers.h"

#include <omp.h>

enum { HELPINGS_A_THREAD = 32 };

/* Below this much work, waking the other threads costs more than they save. */
static const double SECONDS_WORTH_SHARING = 40e-6;

static void run_chunk(motes_cpu *cpu, motes_cpu_task *task, const void *job, uint32_t chunk,
                      const motes_cpu_scratch *scratch) {
    MOTES_KEEP_TINY_NUMBERS(); /* Each thread has a mode of its own. */
    task(cpu, job, chunk, scratch);
}

/* Timing one chunk, not the whole job, measures the work apart from any waiting for threads. */
static double time_first_chunk(motes_cpu *cpu, uint32_t count, motes_cpu_task *task,
                               const void *job, const motes_cpu_scratch *scratch) {
    const double start = omp_get_wtime();
    run_chunk(cpu, task, job, 0, scratch);
    return (omp_get_wtime() - start) / motes_tiles_for(motes_cpu_chunk(cpu, count, 0).count);
}

double motes_cpu_run(motes_cpu *cpu, uint32_t count, motes_cpu_task *task, const void *job) {
    const uint32_t chunks = motes_cpu_chunks(cpu, count);
    if (chunks == 0) return cpu->seconds_a_tile;
    double seconds = 0;
    if (cpu->threads == 1 || cpu->seconds_a_tile * motes_tiles_for(count) < SECONDS_WORTH_SHARING) {
        seconds = time_first_chunk(cpu, count, task, job, cpu->scratch);
        for (uint32_t chunk = 1; chunk < chunks; ++chunk)
            run_chunk(cpu, task, job, chunk, cpu->scratch);
        return seconds;
    }
    /* Always the same team, which OpenMP then keeps. Each thread comes back for more many times, so
     * one on a slow or busy core holds up the rest for little. */
#pragma omp parallel for num_threads(cpu->threads)                                                 \
    schedule(dynamic, 1 + chunks / (HELPINGS_A_THREAD * cpu->threads))
    for (uint32_t chunk = 0; chunk < chunks; ++chunk) {
        const motes_cpu_scratch *scratch = &cpu->scratch[omp_get_thread_num()];
        if (chunk == 0) {
            seconds = time_first_chunk(cpu, count, task, job, scratch);
        } else {
            run_chunk(cpu, task, job, chunk, scratch);
        }
    }
    return seconds;
}
