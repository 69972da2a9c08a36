#include "compile/compile.h"

#include "base/memory.h"
#include "base/message.h"
#include "base/status.h"
#include "compile/build.h"
#include "compile/cache.h"
#include "compile/files.h"
#include "compile/inputs.h"
#include "compile/toolchain.h"
#include "engine/device.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The file's name without its extension, with an underscore for what an identifier cannot hold. */
static void name_model(const char *file_name, char name[NAME_MAX + 1]) {
    static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    const char *dot = strrchr(file_name, '.');
    const size_t length = dot && dot != file_name ? (size_t)(dot - file_name) : strlen(file_name);
    snprintf(name, NAME_MAX + 1, "%.*s", (int)length, file_name);
    while (*(name += strspn(name, allowed))) *name++ = '_';
}

static motes_status find_source(const char *path, motes_build *build) {
    struct stat facts;
    if (!motes_absolute_path(path, build->source) || access(build->source, R_OK) != 0 ||
        stat(build->source, &facts) != 0) {
        return motes_fail(MOTES_ERR_IO, "cannot open %s: %s", path, strerror(errno));
    }
    if (!S_ISREG(facts.st_mode)) return motes_fail(MOTES_ERR_IO, "%s is not a regular file", path);
    const char *slash = strrchr(build->source, '/');
    snprintf(build->source_folder, PATH_MAX, "%.*s", (int)(slash - build->source), build->source);
    name_model(slash + 1, build->name);
    build->shown_path = path;
    return MOTES_OK;
}

static motes_status load(const motes_build *build, motes_loaded_code *code) {
    char path[PATH_MAX];
    if (!motes_join_path(build->folder, MOTES_BUILT_LIBRARY, path))
        return motes_fail(MOTES_ERR_IO, "the path %s is too long", build->folder);
    code->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const motes_model_definition *const *exported =
        code->library ? dlsym(code->library, "motes_exported_model") : NULL;
    if (!exported) {
        motes_fail(MOTES_ERR_IO, "cannot load the code of %s: %s", build->shown_path, dlerror());
        motes_unload_code(code);
        return MOTES_ERR_IO;
    }
    code->definition = *exported;
    return MOTES_OK;
}

static motes_status find_or_build(const motes_cache_entry *entry, motes_build *build) {
    if (motes_find_build(entry, build->folder)) return MOTES_OK;
    MOTES_TRY(motes_new_build(entry, build->folder));
    const motes_status status = motes_run_build(build);
    if (status != MOTES_OK) motes_remove_folder(build->folder);
    return status;
}

static motes_status obtain(motes_build *build, motes_loaded_code *code) {
    motes_cache_entry entry;
    MOTES_TRY(motes_open_cache_entry(motes_build_key(build), build->warnings, &entry));
    motes_status status = find_or_build(&entry, build);
    if (status == MOTES_OK) status = load(build, code);
    motes_close_cache_entry(&entry);
    return status;
}

static motes_status obtain_with_kernels(motes_build *build, motes_loaded_code *code) {
    MOTES_TRY(motes_locate(motes_find_cuda_compiler(&build->cuda_compiler), build->shown_path, 0));
    return obtain(build, code);
}

/* Says why there are no kernels only if the rest compiles: otherwise that is the news. */
static motes_status fall_back_to_cpu(motes_build *build, motes_loaded_code *code) {
    char cause[2048];
    snprintf(cause, sizeof cause, "%s", motes_error_message());
    build->cuda_compiler.size = 0;
    MOTES_TRY(obtain(build, code));
    motes_warn(build->warnings, "the model can only run on the CPU, because %s", cause);
    return MOTES_OK;
}

static motes_status compile(const char *path, motes_backend backend, motes_build *build,
                            motes_loaded_code *code) {
    MOTES_TRY(find_source(path, build));
    MOTES_TRY(motes_locate(motes_find_c_compiler(&build->c_compiler), path, 0));
    MOTES_TRY(motes_locate(motes_find_headers(build->headers), path, 0));
    if (backend == MOTES_BACKEND_CPU || motes_cuda_check(motes_cuda_current(), NULL) != MOTES_OK)
        return obtain(build, code);
    const motes_status status = obtain_with_kernels(build, code);
    if (status == MOTES_OK || backend == MOTES_BACKEND_CUDA) return status;
    return fall_back_to_cpu(build, code);
}

motes_status motes_compile_model(const char *path, motes_backend backend,
                                 const motes_warnings *warnings, motes_loaded_code *code) {
    *code = (motes_loaded_code){NULL, NULL};
    motes_build *build = motes_allocate(1, sizeof *build, "compiling a model");
    if (!build) return MOTES_ERR_MEMORY;
    build->warnings = warnings;
    const motes_status status = compile(path, backend, build, code);
    free(build);
    return status;
}

void motes_unload_code(motes_loaded_code *code) {
    if (code->library) dlclose(code->library);
    *code = (motes_loaded_code){NULL, NULL};
}
