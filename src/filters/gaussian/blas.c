#include "filters/gaussian/blas.h"

#ifdef MOTES_CBLAS_LIBRARY
#include <dlfcn.h>

#define LOAD(library, name, function)                                                              \
    ((function) = (library) ? (__typeof__(function))dlsym(library, name) : NULL)

const motes_blas *motes_blas_for(size_t size, motes_blas *room) {
    if (size < MOTES_BLAS_CROSSOVER) return NULL;
    void *cblas = dlopen(MOTES_CBLAS_LIBRARY, RTLD_LAZY);
    void *lapacke = dlopen(MOTES_LAPACKE_LIBRARY, RTLD_LAZY);
    const bool complete = LOAD(cblas, "cblas_dgemm", room->dgemm) &&
                          LOAD(cblas, "cblas_dsyrk", room->dsyrk) &&
                          LOAD(cblas, "cblas_dtrsm", room->dtrsm) &&
                          LOAD(lapacke, "LAPACKE_dpotrf_work", room->dpotrf);
    return complete ? room : NULL;
}
#else
const motes_blas *motes_blas_for(size_t size, motes_blas *room) {
    (void)size, (void)room;
    return NULL;
}
#endif
