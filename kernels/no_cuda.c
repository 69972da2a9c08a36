/* Stands in for kernels/ in a build without CUDA. */
#include "engine/device.h"
#include "engine/engine.h"

static motes_status refuse(void) {
    return motes_fail(MOTES_ERR_UNSUPPORTED, "this build of Motes has no CUDA back end");
}

motes_status motes_cuda_describe(uint32_t device, motes_device_info *info) {
    (void)device, (void)info;
    return refuse();
}

motes_status motes_cuda_engine_create(const motes_engine_plan *plan, motes_engine **out) {
    (void)plan, (void)out;
    return refuse();
}

motes_status motes_cuda_check(uint32_t device, const struct motes_cuda_kernels *model) {
    (void)model;
    return motes_cuda_describe(device, NULL);
}

uint32_t motes_cuda_count(void) { return 0; }
uint32_t motes_cuda_current(void) { return 0; }
void motes_cuda_make_current(uint32_t device) { (void)device; }
