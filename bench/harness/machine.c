#include "bench/harness/machine.h"

#include "base/memory.h"

#include <malloc.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>

/* Copies what follows the colon on the first line of `path` that begins with `label`. */
static bool read_fact(const char *path, const char *label, char *text, size_t size) {
    FILE *file = fopen(path, "re");
    if (!file) return false;
    char line[256];
    const char *colon = NULL;
    while (!colon && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, strlen(label)) == 0) colon = strchr(line, ':');
    }
    fclose(file);
    if (!colon) return false;
    const char *value = colon + 1 + strspn(colon + 1, " \t");
    snprintf(text, size, "%.*s", (int)strcspn(value, "\n"), value);
    return true;
}

void motes_processor_name(char *name, size_t size) {
    if (read_fact("/proc/cpuinfo", "model name", name, size)) return;
    struct utsname system;
    snprintf(name, size, "%s", uname(&system) == 0 ? system.machine : "unknown");
}

static double read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double motes_wall_seconds(void) { return read_clock(CLOCK_MONOTONIC); }
double motes_cpu_seconds(void) { return read_clock(CLOCK_PROCESS_CPUTIME_ID); }

void motes_wait_for_idle_threads(void) {
    enum { NAP_NANOSECONDS = 5000000, MOST_NAPS = 60 }; /* Other threads' time is added by ticks. */
    for (int naps = 0; naps < MOST_NAPS; ++naps) {
        const double before = motes_cpu_seconds();
        nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
        if (motes_cpu_seconds() - before < 0.1e-9 * NAP_NANOSECONDS) return;
    }
}

double motes_host_bytes_in_use(void) {
#ifdef __GLIBC__
    malloc_trim(0); /* Pages that were freed would otherwise count, and then be used again. */
#endif
    char kibibytes[32];
    if (!read_fact("/proc/self/status", "RssAnon", kibibytes, sizeof kibibytes)) return NAN;
    return 1024 * strtod(kibibytes, NULL);
}

static double time_copy(char *to, const char *from, uint32_t threads) {
    const size_t share = MOTES_COPY_BYTES / threads;
    const double start = motes_wall_seconds();
#pragma omp parallel for num_threads(threads)
    for (uint32_t part = 0; part < threads; ++part)
        memcpy(to + part * share, from + part * share, share);
    return motes_wall_seconds() - start;
}

double motes_host_bandwidth(uint32_t threads) {
    if (motes_check_memory(2.0 * MOTES_COPY_BYTES, "a copy") != MOTES_OK) return NAN;
    char *first = motes_allocate_array(2, MOTES_COPY_BYTES, "a copy");
    if (!first) return NAN;
    char *second = first + MOTES_COPY_BYTES;
    time_copy(first, second, threads); /* Each thread places the pages that it will use. */
    time_copy(second, first, threads);
    double fastest = INFINITY;
    for (int repeat = 0; repeat < MOTES_COPY_REPEATS; ++repeat)
        fastest = fmin(fastest, time_copy(second, first, threads));
    free(first);
    return 2.0 * MOTES_COPY_BYTES / fastest;
}
