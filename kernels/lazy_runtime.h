/* Sends a file's calls of the CUDA runtime to lazy_runtime.c, which loads the runtime when it is
 * first called. So a program with kernels starts on a machine that has no CUDA.
 *
 * The host compiler reads this before anything else, and gives each function below another name in
 * the object file. That also covers the calls that nvcc and Thrust write, and leaves a user's own
 * CUDA code alone. A function that is missing here shows as an undefined symbol when linking. */
#ifndef MOTES_KERNELS_LAZY_RUNTIME_H
#define MOTES_KERNELS_LAZY_RUNTIME_H

/* X(name, parameters, arguments) for each function that returns a cudaError_t. */
/* clang-format off */
#define MOTES_CUDA_CALLS(X)                                                                        \
    X(cudaGetDeviceCount, (int *count), (count))                                                   \
    X(cudaGetDevice, (int *device), (device))                                                      \
    X(cudaSetDevice, (int device), (device))                                                       \
    X(cudaGetDeviceProperties, (struct cudaDeviceProp *out, int device), (out, device))            \
    X(cudaDeviceGetAttribute, (int *out, enum cudaDeviceAttr which, int device),                   \
      (out, which, device))                                                                        \
    X(cudaDeviceSynchronize, (void), ())                                                           \
    X(cudaGetLastError, (void), ())                                                                \
    X(cudaPeekAtLastError, (void), ())                                                             \
                                                                                                   \
    X(cudaMalloc, (void **out, size_t size), (out, size))                                          \
    X(cudaMallocHost, (void **out, size_t size), (out, size))                                      \
    X(cudaFree, (void *memory), (memory))                                                          \
    X(cudaFreeHost, (void *memory), (memory))                                                      \
    X(cudaMemGetInfo, (size_t *unused, size_t *total), (unused, total))                            \
    X(cudaMemcpyAsync,                                                                             \
      (void *to, const void *from, size_t size, enum cudaMemcpyKind kind, cudaStream_t stream),    \
      (to, from, size, kind, stream))                                                              \
    X(cudaMemsetAsync, (void *to, int byte, size_t size, cudaStream_t stream),                     \
      (to, byte, size, stream))                                                                    \
                                                                                                   \
    X(cudaStreamCreateWithFlags, (cudaStream_t *out, unsigned flags), (out, flags))                \
    X(cudaStreamDestroy, (cudaStream_t stream), (stream))                                          \
    X(cudaStreamSynchronize, (cudaStream_t stream), (stream))                                      \
    X(cudaEventCreate, (cudaEvent_t *out), (out))                                                  \
    X(cudaEventDestroy, (cudaEvent_t event), (event))                                              \
    X(cudaEventRecord, (cudaEvent_t event, cudaStream_t stream), (event, stream))                  \
    X(cudaEventSynchronize, (cudaEvent_t event), (event))                                          \
    X(cudaEventElapsedTime, (float *out, cudaEvent_t start, cudaEvent_t end), (out, start, end))   \
                                                                                                   \
    X(cudaFuncGetAttributes, (struct cudaFuncAttributes *out, const void *kernel), (out, kernel))  \
    X(cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags,                                      \
      (int *out, const void *kernel, int threads, size_t shared, unsigned flags),                  \
      (out, kernel, threads, shared, flags))                                                       \
    X(cudaLaunchKernelExC, (const cudaLaunchConfig_t *config, const void *kernel, void **values),  \
      (config, kernel, values))                                                                    \
    X(cudaLaunchKernel,                                                                            \
      (const void *kernel, dim3 grid, dim3 block, void **values, size_t shared,                    \
       cudaStream_t stream),                                                                       \
      (kernel, grid, block, values, shared, stream))                                               \
                                                                                                   \
    /* What nvcc makes of <<< >>>. */                                                              \
    X(__cudaPushCallConfiguration, (dim3 grid, dim3 block, size_t shared, cudaStream_t stream),    \
      (grid, block, shared, stream))                                                               \
    X(__cudaPopCallConfiguration, (dim3 *grid, dim3 *block, size_t *shared, void *stream),         \
      (grid, block, shared, stream))                                                               \
    X(__cudaGetKernel, (void **out, const void *kernel), (out, kernel))                            \
    X(__cudaLaunchKernel,                                                                          \
      (void *kernel, dim3 grid, dim3 block, void **values, size_t shared, cudaStream_t stream),    \
      (kernel, grid, block, values, shared, stream))

/* Those that lazy_runtime.c writes out: texts, and what nvcc has a file call as a program starts. */
#define MOTES_CUDA_SPECIAL_CALLS(X)                                                                \
    X(cudaGetErrorName, , )                                                                        \
    X(cudaGetErrorString, , )                                                                      \
    X(__cudaRegisterFatBinary, , )                                                                 \
    X(__cudaRegisterFunction, , )                                                                  \
    X(__cudaRegisterVar, , )                                                                       \
    X(__cudaRegisterFatBinaryEnd, , )                                                              \
    X(__cudaUnregisterFatBinary, , )                                                               \
    X(__cudaInitModule, , )
/* clang-format on */

#ifdef __CUDACC__
/* nvcc's own front end cannot take the pragma. This lets a compiler cache see the list change. */
#define MOTES_RENAME(name, parameters, arguments) static_assert(true, #name);
#else
/* Some toolkits add _v2 to a name. _ptsz is for a default stream, which Motes does not use. */
#define MOTES_PRAGMA(text) _Pragma(#text)
#define MOTES_RENAME(name, parameters, arguments)                                                  \
    MOTES_PRAGMA(redefine_extname name motes_##name)                                               \
    MOTES_PRAGMA(redefine_extname name##_v2 motes_##name)                                          \
    MOTES_PRAGMA(redefine_extname name##_ptsz motes_##name)
#endif
MOTES_CUDA_CALLS(MOTES_RENAME)
MOTES_CUDA_SPECIAL_CALLS(MOTES_RENAME)

#endif
