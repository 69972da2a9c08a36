/* The benchmark harness. At each count it runs every contender on one script, taking turns. */
#ifndef MOTES_BENCH_HARNESS_BENCH_H
#define MOTES_BENCH_HARNESS_BENCH_H

#include "bench/harness/script.h"
#include "engine/device.h"
#include "filters/particle/particles.h"
#include "formats/text/json.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_BENCH_MOST_LANES = 32, MOTES_BENCH_WARM_UP = 2 };

/* One contender at one count of one workload. A figure that was not measured is NaN. */
typedef struct motes_bench_row {
    const char *workload;
    const char *contender; /* "cpu", "cuda", or a peer's name. */
    motes_backend backend; /* AUTO for a peer. */
    uint32_t threads;      /* 0 on CUDA. */
    uint64_t particles;    /* 1 for a filter that has none. */
    const char *left_out;  /* For want of what: "time", "memory" or "kernels". NULL if it ran. */

    uint64_t steps, repeats;
    double median, least, most; /* Seconds a step, over the repeats. */
    double timed_seconds;       /* Of all timed steps. */
    double busy_cores;          /* CPU time over wall time. */
    double stages[MOTES_STAGES];
    double held_bytes;  /* Memory a particle. */
    double moved_bytes; /* The least traffic a particle: states and weight, each in and out. */
    double sent_bytes;  /* To other ranks, in a step. */
    double bandwidth;   /* Bytes a second of a plain copy, with the same threads or device. */
    double over_one_thread, over_baseline; /* Speed-ups. */

    uint64_t hash;
    double log_evidence;
    bool has_hash;
    bool hashes_agree, hashes_differ; /* Among the rows of this count; neither if it is alone. */
    bool is_checked, is_wrong;
} motes_bench_row;

/* A filter that can run a script. */
typedef struct motes_contender {
    const char *name;
    const char *workloads; /* Those that a peer runs, as in "growth|laser". */
    bool takes_threads;    /* Otherwise it runs on one. */
    /* Takes the count, seed and threads from `options`. Destroy `*self` even after a failure. */
    motes_status (*create)(const motes_script *script, const motes_options *options, void **self);
    void (*destroy)(void *self);
    /* Propagates, weighs, resamples, and writes the mean and then the covariance. Counts from 0. */
    motes_status (*step)(void *self, uint64_t step, double *estimate);
    /* Seconds since any fixed moment. NULL: the host's clock. */
    motes_status (*clock)(void *self, double *seconds);
} motes_contender;

extern const motes_contender motes_own_contender, motes_textbook_contender;

/* A contender, and where it runs. */
typedef struct motes_lane {
    const motes_contender *contender;
    motes_backend backend; /* AUTO for a peer. */
    uint32_t threads;
    double pace;      /* Wall seconds for a particle's step, at the latest count that it ran. */
    double bandwidth; /* 0 until measured. */
} motes_lane;

typedef struct motes_bench motes_bench;
struct motes_bench {
    /* What to run. A zero leaves the choice to the harness. */
    motes_options options;            /* For the seed, back end, threads, device and CPU level. */
    uint64_t least_count, most_count; /* Counts rise tenfold from the first. */
    uint64_t steps, repeats;
    const motes_contender *const *peers; /* The first that runs a workload is its baseline. */
    size_t peer_count;
    motes_status (*check_interrupt)(void);                  /* May be NULL. */
    void (*announce)(const char *workload, uint64_t count); /* May be NULL. */
    /* Told of the rows from `first` on, after each count. May be NULL. */
    motes_status (*report)(const motes_bench *bench, size_t first, void *user);
    void *user;

    /* The machine, from motes_bench_start(). */
    char processor[128];
    bool has_device, is_emulated;
    motes_device_info device;
    motes_lane lanes[MOTES_BENCH_MOST_LANES];
    size_t lane_count;

    motes_bench_row *rows;
    size_t row_count;
};

/* ---- sweep.c ---- */
motes_status motes_bench_start(motes_bench *bench);
/* Adds rows, which borrow the workload's name. */
motes_status motes_bench_run(motes_bench *bench, const motes_workload *workload);
/* Fails if any hashes differed, any answers were wrong, or nothing ran. */
motes_status motes_bench_verdict(const motes_bench *bench);
void motes_bench_free(motes_bench *bench);
/* The end of the rows from `first` that share its workload. */
size_t motes_bench_workload_end(const motes_bench *bench, size_t first);
/* The count from which CUDA beats every CPU row, among those rows: NaN if the two never met,
 * and infinite if the CPU wins at the last count. */
double motes_bench_crossover(const motes_bench *bench, size_t first);

/* ---- race.c ---- */
/* Fills in `count` rows, whose contenders, counts, steps and repeats are set, one for each lane. */
motes_status motes_bench_race(const motes_bench *bench, const motes_script *script,
                              motes_lane *const *lanes, motes_bench_row *rows, size_t count);
/* Gives the rows of one count their speed-ups, if their hashes agree and their answers hold. */
void motes_bench_compare(motes_bench_row *rows, size_t count);

/* ---- own.c ---- */
/* Adds the hash, evidence and bytes of a motes_own_contender. */
motes_status motes_own_describe(void *self, motes_bench_row *row);
/* Times the stages over the script's steps beyond the measured ones. */
motes_status motes_own_profile(void *self, double *estimate, motes_bench_row *row);

/* ---- table.c, json.c, chart.c ---- */
extern const char *const motes_stage_names[MOTES_STAGES];
typedef struct motes_bench_label {
    char text[64];
} motes_bench_label;
/* As in "cpu, 2 threads". */
motes_bench_label motes_bench_name(const motes_bench_row *row);
bool motes_bench_same_lane(const motes_bench_row *a, const motes_bench_row *b);

/* Markdown, in three parts so that rows can appear as they are measured. */
void motes_bench_table_head(const motes_bench *bench, motes_output *output);
void motes_bench_table_rows(const motes_bench *bench, size_t first, motes_output *output);
void motes_bench_table_foot(const motes_bench *bench, motes_output *output);
/* The members of an object. */
void motes_bench_json(const motes_bench *bench, motes_json *json);
/* SVG. */
void motes_bench_chart(const motes_bench *bench, motes_output *output);

#ifdef __cplusplus
}
#endif
#endif
