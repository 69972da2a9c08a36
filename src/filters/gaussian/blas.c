#include "filters/gaussian/blas.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

static motes_blas functions;
static bool is_loaded;
static char description[512] = "this build of Motes has no BLAS";

#ifdef MOTES_CBLAS
/* Returns NULL, and notes why, on failure. */
static void *find(const char *library_name, const char *name) {
    void *library = dlopen(library_name, RTLD_LAZY);
    void *function = library ? dlsym(library, name) : NULL;
    if (!function) snprintf(description, sizeof description, "%s", dlerror());
    return function;
}

static void load(void) {
    functions = (motes_blas){.dgemm = find(MOTES_CBLAS, "cblas_dgemm"),
                             .dsyrk = find(MOTES_CBLAS, "cblas_dsyrk"),
                             .dtrsm = find(MOTES_CBLAS, "cblas_dtrsm"),
                             .dpotrf = find(MOTES_LAPACK, "dpotrf_")};
    is_loaded = functions.dgemm && functions.dsyrk && functions.dtrsm && functions.dpotrf;
    if (!is_loaded) return;
    const bool is_one_library = strcmp(MOTES_CBLAS, MOTES_LAPACK) == 0;
    snprintf(description, sizeof description, "%s",
             is_one_library ? MOTES_CBLAS : MOTES_CBLAS " and " MOTES_LAPACK);
}
#else
static void load(void) {}
#endif

const motes_blas *motes_blas_for(size_t size) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (size < MOTES_BLAS_CROSSOVER) return NULL;
    pthread_once(&once, load);
    return is_loaded ? &functions : NULL;
}

motes_status motes_blas_name(const char **name) {
    if (!motes_blas_for(MOTES_BLAS_CROSSOVER))
        return motes_fail(MOTES_ERR_UNSUPPORTED, "%s", description);
    *name = description;
    return MOTES_OK;
}
