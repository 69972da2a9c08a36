#include "engine/cpu/level.h"

#include "base/status.h"

#include <omp.h>

motes_cpu_level motes_cpu_best_level(void) {
#ifdef __x86_64__
#define HAS(feature) __builtin_cpu_supports(feature)
    if (!(HAS("avx2") && HAS("fma") && HAS("bmi") && HAS("bmi2"))) return MOTES_CPU_BASELINE;
    return HAS("avx512f") && HAS("avx512bw") && HAS("avx512cd") && HAS("avx512dq") &&
                   HAS("avx512vl")
               ? MOTES_CPU_AVX512
               : MOTES_CPU_AVX2;
#else
    return MOTES_CPU_BASELINE;
#endif
}

const char *motes_cpu_level_name(motes_cpu_level level) {
    static const char *const names[] = {"auto", "baseline", "avx2", "avx512"};
    return (size_t)level < MOTES_COUNT_OF(names) ? names[level] : NULL;
}

uint32_t motes_cpu_default_threads(void) { return (uint32_t)omp_get_max_threads(); }
