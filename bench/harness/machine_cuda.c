#include "bench/harness/machine.h"

#include "kernels/lazy_runtime.h"

#include <cuda_runtime_api.h>
#include <math.h>

double motes_device_bytes_in_use(uint32_t device) {
    size_t unused = 0, total = 0;
    if (cudaSetDevice((int)device) || cudaMemGetInfo(&unused, &total)) return NAN;
    return (double)(total - unused);
}

static double time_copy(char *arrays, cudaEvent_t start, cudaEvent_t end) {
    float milliseconds = 0;
    if (cudaEventRecord(start, NULL) ||
        cudaMemcpyAsync(arrays + MOTES_COPY_BYTES, arrays, MOTES_COPY_BYTES,
                        cudaMemcpyDeviceToDevice, NULL) ||
        cudaEventRecord(end, NULL) || cudaEventSynchronize(end) ||
        cudaEventElapsedTime(&milliseconds, start, end)) {
        return NAN;
    }
    return 1e-3 * milliseconds;
}

double motes_device_bandwidth(uint32_t device) {
    void *arrays = NULL;
    cudaEvent_t start = NULL, end = NULL;
    double fastest = NAN;
    if (!cudaSetDevice((int)device) && !cudaMalloc(&arrays, 2 * (size_t)MOTES_COPY_BYTES) &&
        !cudaEventCreate(&start) && !cudaEventCreate(&end)) {
        for (int repeat = 0; repeat < MOTES_COPY_REPEATS; ++repeat)
            fastest = fmin(fastest, time_copy(arrays, start, end));
    }
    if (start) cudaEventDestroy(start);
    if (end) cudaEventDestroy(end);
    cudaFree(arrays);
    cudaGetLastError(); /* A failure here must not be blamed on a filter's next launch. */
    return 2.0 * MOTES_COPY_BYTES / fastest;
}
