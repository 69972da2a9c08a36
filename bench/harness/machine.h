/* What the harness measures of the machine itself. */
#ifndef MOTES_BENCH_HARNESS_MACHINE_H
#define MOTES_BENCH_HARNESS_MACHINE_H

#include <motes/motes.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Bytes in each of the two arrays of a timed copy: beyond the caches of most processors. */
enum { MOTES_COPY_BYTES = 256 << 20, MOTES_COPY_REPEATS = 3 };

void motes_processor_name(char *name, size_t size);
double motes_wall_seconds(void);
double motes_cpu_seconds(void);
/* OpenMP's threads spin for a while after their work, which would slow whoever is timed next. */
void motes_wait_for_idle_threads(void);

/* These four give NaN if they cannot measure. Bandwidths are the bytes read and written a second by
 * the fastest of a few copies. */
double motes_host_bytes_in_use(void);
double motes_host_bandwidth(uint32_t threads);
double motes_device_bytes_in_use(uint32_t device);
double motes_device_bandwidth(uint32_t device);

#ifdef __cplusplus
}
#endif
#endif
