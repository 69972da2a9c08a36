// Finding out whether a device works.
#include "engine/device.h"
#include "launch.cuh"

#include <cstdio>

namespace {

// Built like the library's other kernels, so if the driver can load this one it can load them all.
__global__ void probe_kernel() {}

cudaError_t probe(int device, const motes_cuda_kernels *model, cudaDeviceProp *properties) {
    int former = 0;
    cudaFuncAttributes attributes;
    cudaError_t error = cudaGetDevice(&former);
    if (error == cudaSuccess) error = cudaGetDeviceProperties(properties, device);
    if (error == cudaSuccess) error = cudaSetDevice(device);
    if (error != cudaSuccess) return error;
    error = cudaFuncGetAttributes(&attributes, probe_kernel);
    if (error == cudaSuccess && model) error = model->load();
    if (former != device) cudaSetDevice(former);
    return error;
}

motes_status describe(uint32_t device, const motes_cuda_kernels *model, motes_device_info *info) {
    int count = 0;
    cudaError_t error = cudaGetDeviceCount(&count);
    if (error != cudaSuccess) {
        cudaGetLastError();
        return motes_fail(MOTES_ERR_UNSUPPORTED, "no CUDA device was found (%s)",
                          cudaGetErrorString(error));
    }
    if (device >= static_cast<uint32_t>(count)) {
        return motes_fail(MOTES_ERR_UNSUPPORTED, "there is no CUDA device %u: this machine has %d",
                          device, count);
    }
    cudaDeviceProp properties{};
    error = probe(static_cast<int>(device), model, &properties);
    cudaGetLastError();
    if (error == cudaErrorDevicesUnavailable || error == cudaErrorMemoryAllocation) {
        return motes_fail(MOTES_ERR_UNSUPPORTED, "CUDA device %u is in use (%s)", device,
                          cudaGetErrorString(error));
    }
    if (error != cudaSuccess) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "CUDA device %u cannot run this build's kernels (%s): update the driver, "
                          "or build with CMAKE_CUDA_ARCHITECTURES=%d%d",
                          device, cudaGetErrorString(error), properties.major, properties.minor);
    }
    std::snprintf(info->name, sizeof info->name, "%s", properties.name);
    info->memory = properties.totalGlobalMem;
    info->capability = 10 * properties.major + properties.minor;
    info->multiprocessors = properties.multiProcessorCount;
    return MOTES_OK;
}

} // namespace

motes_status motes_cuda_describe(uint32_t device, motes_device_info *info) {
    return describe(device, nullptr, info);
}

motes_status motes_cuda_check(uint32_t device, const motes_cuda_kernels *model) {
    motes_device_info ignored;
    return describe(device, model, &ignored);
}

uint32_t motes_cuda_count(void) {
    int count = 0;
    return cudaGetDeviceCount(&count) == cudaSuccess ? count : 0;
}

uint32_t motes_cuda_current(void) {
    int device = 0;
    return cudaGetDevice(&device) == cudaSuccess ? device : 0;
}

void motes_cuda_make_current(uint32_t device) { cudaSetDevice(static_cast<int>(device)); }
