/* Named in LD_AUDIT, this has the loader find no CUDA runtime, MPI or BLAS, by name or by path. */
#define _GNU_SOURCE 1 /* NOLINT(bugprone-reserved-identifier) */
#include <link.h>
#include <string.h>

unsigned la_version(unsigned version) { return version; }

char *la_objsearch(const char *name, uintptr_t *cookie, unsigned stage) {
    static const char *const hidden[] = {"libcudart", "libmpi", "blas", "lapack"};
    (void)cookie, (void)stage;
    const char *slash = strrchr(name, '/');
    for (size_t i = 0; slash && i < sizeof hidden / sizeof *hidden; ++i) {
        if (strstr(slash, hidden[i])) return NULL;
    }
    return (char *)name;
}
