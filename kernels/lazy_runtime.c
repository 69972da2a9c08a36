/* Stands in for the CUDA runtime. The first call loads the shared one, which is also the one that a
 * user's own CUDA code has. Without it every call fails, and cudaGetErrorString() says why.
 *
 * As a program starts, nvcc has each file register its kernels. That must not load the runtime, so
 * it is noted here and passed on later. Each program or shared library with kernels has a hidden
 * copy of this file, which needs nothing else of Motes. */
#include "lazy_runtime.h"

#include <cuda_runtime_api.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* CMake gives those of the toolkit that it found. The folder is the last place to look. */
#ifndef MOTES_CUDA_RUNTIME
#define MOTES_CUDA_RUNTIME "libcudart.so"
#define MOTES_CUDA_FOLDER "/usr/local/cuda/lib64"
#endif

// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses)

/* A kernel or a variable on the device. */
typedef struct symbol {
    struct symbol *next;
    char *on_host, *on_device;
    const char *name;
    bool is_variable;
    int thread_limit; /* Of a kernel. The rest are of a variable. */
    int is_external, is_constant, is_global;
    size_t size;
} symbol;

/* The device code of one file. */
typedef struct module {
    struct module *next;
    void *binary;
    symbol *symbols;
    void **handle; /* The runtime's, while it knows the module. */
} module;

/* As the toolkit's crt/host_runtime.h has them, which only nvcc's output may include. */
void **__cudaRegisterFatBinary(void *binary);
void __cudaRegisterFunction(void **handle, char *on_host, char *on_device, const char *name,
                            int thread_limit, uint3 *thread, uint3 *block, dim3 *block_size,
                            dim3 *grid_size, int *warp_size);
void __cudaRegisterVar(void **handle, char *on_host, char *on_device, const char *name,
                       int is_external, size_t size, int is_constant, int is_global);
void __cudaRegisterFatBinaryEnd(void **handle);
void __cudaUnregisterFatBinary(void **handle);
char __cudaInitModule(void **handle);

#define DECLARE(name, parameters, arguments) cudaError_t name parameters;
MOTES_CUDA_CALLS(DECLARE)

/* The real functions, once they are loaded. A runtime may lack those that a later one brought. */
#define POINTER(name, parameters, arguments) __typeof__(name) *name;
static struct runtime {
    MOTES_CUDA_CALLS(POINTER)
    MOTES_CUDA_SPECIAL_CALLS(POINTER)
} real;

static char absence[512]; /* Why there is no runtime to use, or empty. */
static module *modules;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* Of all three, until `real` is set. */

/* ---- Loading -------------------------------------------------------------------------------- */

static void register_module(module *self) {
    self->handle = real.__cudaRegisterFatBinary(self->binary);
    for (const symbol *item = self->symbols; item; item = item->next) {
        if (item->is_variable) {
            real.__cudaRegisterVar(self->handle, item->on_host, item->on_device, item->name,
                                   item->is_external, item->size, item->is_constant,
                                   item->is_global);
        } else {
            real.__cudaRegisterFunction(self->handle, item->on_host, item->on_device, item->name,
                                        item->thread_limit, NULL, NULL, NULL, NULL, NULL);
        }
    }
    real.__cudaRegisterFatBinaryEnd(self->handle);
}

static void unregister_module(module *self) {
    if (self->handle) real.__cudaUnregisterFatBinary(self->handle);
    self->handle = NULL;
}

static void unregister_modules(void) {
    pthread_mutex_lock(&lock);
    for (module *each = modules; each; each = each->next) unregister_module(each);
    pthread_mutex_unlock(&lock);
}

static bool open_runtime(struct runtime *found) {
    void *library = dlopen(MOTES_CUDA_RUNTIME, RTLD_NOW);
    char cause[400] = "";
    if (!library) snprintf(cause, sizeof cause, "%s", dlerror());
    if (!library) library = dlopen(MOTES_CUDA_FOLDER "/" MOTES_CUDA_RUNTIME, RTLD_NOW);
    if (!library) {
        snprintf(absence, sizeof absence, "the CUDA runtime cannot be loaded: %s", cause);
        return false;
    }
#define QUOTE(name) #name
#define FIND(name, parameters, arguments) found->name = dlsym(library, QUOTE(name));
    MOTES_CUDA_CALLS(FIND)
    MOTES_CUDA_SPECIAL_CALLS(FIND)
    if (found->__cudaRegisterFatBinaryEnd) return true;
    snprintf(absence, sizeof absence, MOTES_CUDA_RUNTIME " is not the CUDA runtime");
    return false;
}

static void load(void) {
    struct runtime found;
    /* Not under the lock: the loader holds its own while a file registers. */
    if (!open_runtime(&found)) return;
    pthread_mutex_lock(&lock);
    if (!absence[0]) {
        real = found;
        for (module *each = modules; each; each = each->next) register_module(each);
        /* nvcc's own handlers are older than the runtime's, so they would run after its end. */
        atexit(unregister_modules);
    }
    pthread_mutex_unlock(&lock);
}

static const struct runtime *runtime(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return &real;
}

/* ---- Calls that are passed on --------------------------------------------------------------- */

#define PASS_ON(name, parameters, arguments)                                                       \
    cudaError_t name parameters {                                                                  \
        return runtime()->name ? real.name arguments : cudaErrorSharedObjectSymbolNotFound;        \
    }
MOTES_CUDA_CALLS(PASS_ON)

const char *cudaGetErrorName(cudaError_t error) {
    return runtime()->cudaGetErrorName ? real.cudaGetErrorName(error) : absence;
}

const char *cudaGetErrorString(cudaError_t error) {
    return runtime()->cudaGetErrorString ? real.cudaGetErrorString(error) : absence;
}

/* ---- Registration, which waits for the runtime ---------------------------------------------- */

static void *allocate(size_t size) {
    void *memory = calloc(1, size);
    if (memory) return memory;
    pthread_mutex_lock(&lock);
    snprintf(absence, sizeof absence, "there was no memory to register the CUDA kernels");
    pthread_mutex_unlock(&lock);
    return NULL;
}

static void add_symbol(module *self, symbol item) {
    symbol *copy = self ? allocate(sizeof *copy) : NULL;
    if (!copy) return;
    item.next = self->symbols;
    *copy = item;
    self->symbols = copy;
}

void **__cudaRegisterFatBinary(void *binary) {
    module *self = allocate(sizeof *self);
    if (self) self->binary = binary;
    return (void **)self;
}

/* nvcc passes NULL for the last five. */
void __cudaRegisterFunction(void **handle, char *on_host, char *on_device, const char *name,
                            int thread_limit, uint3 *thread, uint3 *block, dim3 *block_size,
                            dim3 *grid_size, int *warp_size) {
    (void)thread, (void)block, (void)block_size, (void)grid_size, (void)warp_size;
    add_symbol((module *)handle, (symbol){.on_host = on_host,
                                          .on_device = on_device,
                                          .name = name,
                                          .thread_limit = thread_limit});
}

void __cudaRegisterVar(void **handle, char *on_host, char *on_device, const char *name,
                       int is_external, size_t size, int is_constant, int is_global) {
    add_symbol((module *)handle, (symbol){.on_host = on_host,
                                          .on_device = on_device,
                                          .name = name,
                                          .is_variable = true,
                                          .is_external = is_external,
                                          .is_constant = is_constant,
                                          .is_global = is_global,
                                          .size = size});
}

void __cudaRegisterFatBinaryEnd(void **handle) {
    module *self = (module *)handle;
    if (!self) return;
    pthread_mutex_lock(&lock);
    self->next = modules;
    modules = self;
    /* A user's static constructor may have used CUDA already. */
    if (real.__cudaRegisterFatBinary) register_module(self);
    pthread_mutex_unlock(&lock);
}

void __cudaUnregisterFatBinary(void **handle) {
    module *self = (module *)handle;
    if (!self) return;
    pthread_mutex_lock(&lock);
    unregister_module(self);
    module **link = &modules;
    while (*link != self) link = &(*link)->next;
    *link = self->next;
    pthread_mutex_unlock(&lock);
    for (symbol *item = self->symbols, *next; item; item = next) {
        next = item->next;
        free(item);
    }
    free(self);
}

/* For managed variables, which Motes has none of; but an unoptimised file refers to it. */
char __cudaInitModule(void **handle) {
    const module *self = (module *)handle;
    return (char)(self && runtime()->__cudaInitModule && real.__cudaInitModule(self->handle));
}

// NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses)
