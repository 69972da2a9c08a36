/* The CUDA devices that the particle filters can use. */
#ifndef MOTES_ENGINE_DEVICE_H
#define MOTES_ENGINE_DEVICE_H

#include <motes/detail/definition.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_device_info {
    char name[256];
    uint64_t memory;     /* Bytes. */
    uint32_t capability; /* 10 major + minor, as in sm_80. */
    uint32_t multiprocessors;
} motes_device_info;

/* MOTES_ERR_UNSUPPORTED, with the reason, if there is no such device or this build has no CUDA. */
motes_status motes_cuda_describe(uint32_t device, motes_device_info *info);
/* The same, and also if the device cannot run the kernels of `model`, which may be NULL. */
motes_status motes_cuda_check(uint32_t device, const struct motes_cuda_kernels *model);

uint32_t motes_cuda_count(void);
/* Of this thread. CUDA keeps a context on that device, whichever other one is used. */
uint32_t motes_cuda_current(void);
/* A failure shows when the device is used. */
void motes_cuda_make_current(uint32_t device);

#ifdef __cplusplus
}
#endif
#endif
