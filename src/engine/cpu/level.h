/* The processor's instruction sets and threads. */
#ifndef MOTES_ENGINE_CPU_LEVEL_H
#define MOTES_ENGINE_CPU_LEVEL_H

#include <motes/motes.h>

#ifdef __cplusplus
extern "C" {
#endif

motes_cpu_level motes_cpu_best_level(void);
/* "auto", "baseline", "avx2" or "avx512"; NULL past the last. */
const char *motes_cpu_level_name(motes_cpu_level level);
uint32_t motes_cpu_default_threads(void);

#ifdef __cplusplus
}
#endif
#endif
