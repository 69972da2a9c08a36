/* What the table, the chart and the verdict all ask of the rows. */
#include "bench/harness/bench.h"

#include <inttypes.h>
#include <stdio.h>

motes_bench_label motes_bench_name(const motes_bench_row *row) {
    motes_bench_label label;
    if (row->backend == MOTES_BACKEND_CPU || row->threads > 1) {
        snprintf(label.text, sizeof label.text, "%s, %" PRIu32 " thread%s", row->contender,
                 row->threads, row->threads == 1 ? "" : "s");
    } else {
        snprintf(label.text, sizeof label.text, "%s", row->contender);
    }
    return label;
}

bool motes_bench_same_lane(const motes_bench_row *a, const motes_bench_row *b) {
    return strcmp(a->contender, b->contender) == 0 && a->threads == b->threads;
}

size_t motes_bench_workload_end(const motes_bench *bench, size_t first) {
    size_t end = first;
    while (end < bench->row_count && bench->rows[end].workload == bench->rows[first].workload)
        ++end;
    return end;
}

double motes_bench_crossover(const motes_bench *bench, size_t first) {
    double crossover = NAN, cpu = NAN;
    for (size_t k = first, end = motes_bench_workload_end(bench, first); k < end; ++k) {
        const motes_bench_row *row = &bench->rows[k];
        if (k > first && row->particles != row[-1].particles) cpu = NAN;
        if (row->hashes_differ || row->is_wrong) continue;
        if (row->backend == MOTES_BACKEND_CPU) cpu = fmin(cpu, row->median);
        if (row->backend != MOTES_BACKEND_CUDA) continue;
        if (row->median >= cpu) crossover = INFINITY;
        if (row->median < cpu) crossover = fmin(crossover, (double)row->particles);
    }
    return crossover;
}
