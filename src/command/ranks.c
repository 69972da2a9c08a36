/* Under mpirun every rank runs the same command on the same files, and rank 0 speaks for all. */
#include "command/ranks.h"

#include "base/status.h"
#include "engine/device.h"
#include "engine/mpi/ranks.h"

#include <stdio.h>
#include <stdlib.h>
#ifdef MOTES_HAS_MPI
#include "engine/mpi/lazy_mpi.h"

#include <motes/mpi.h>
#endif

static motes_ranks *ranks;

motes_ranks *cli_ranks(void) { return ranks; }

/* Starting MPI takes a good part of a second, so it is left alone unless a launcher started us. */
static long launched_count(void) {
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    if (!size) size = getenv("PMI_SIZE");
    if (!size && getenv("PMIX_RANK")) size = getenv("SLURM_STEP_NUM_TASKS");
    return size ? strtol(size, NULL, 10) : 1;
}

uint32_t cli_device_of_rank(void) {
    const char *rank = getenv("OMPI_COMM_WORLD_LOCAL_RANK");
    if (!rank) rank = getenv("MPI_LOCALRANKID");
    if (!rank) rank = getenv("SLURM_LOCALID");
    const uint32_t devices = ranks && rank ? motes_cuda_count() : 0;
    return devices > 0 ? (uint32_t)(strtoul(rank, NULL, 10) % devices) : 0;
}

motes_status cli_mpi_name(const char **name) {
#if defined(MOTES_MPI_LIBRARY)
    *name = MOTES_MPI_LIBRARY;
    void *library = dlopen(*name, RTLD_NOW | RTLD_GLOBAL);
    if (library && dlsym(library, "MPI_Init_thread")) return MOTES_OK;
    return motes_fail(MOTES_ERR_UNSUPPORTED, "MPI cannot be loaded: %s", dlerror());
#elif defined(MOTES_HAS_MPI)
    *name = "linked into this program";
    return MOTES_OK;
#else
    *name = NULL;
    return motes_fail(MOTES_ERR_UNSUPPORTED, "this build of Motes has no MPI");
#endif
}

motes_status cli_join_ranks(void) {
    if (launched_count() <= 1) return MOTES_OK;
#ifdef MOTES_HAS_MPI
    const char *name = NULL;
    MOTES_TRY(cli_mpi_name(&name));
    int threading = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
    MOTES_TRY(motes_ranks_create(MPI_COMM_WORLD, &ranks));
    if (ranks->count != launched_count()) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "started as one of %ld ranks, but MPI sees %d: use the mpirun of the MPI "
                          "that Motes was built with",
                          launched_count(), ranks->count);
    }
    if (motes_is_first_rank(ranks)) return MOTES_OK;
    if (freopen(CLI_NOWHERE, "w", stdout) && freopen(CLI_NOWHERE, "w", stderr)) return MOTES_OK;
    return motes_fail(MOTES_ERR_IO, "cannot open " CLI_NOWHERE);
#else
    return motes_fail(MOTES_ERR_UNSUPPORTED,
                      "started as one of several MPI ranks, but built without MPI");
#endif
}

void cli_part_from_ranks(void) {
#ifdef MOTES_HAS_MPI
    if (!ranks) return;
    if (ranks->transport_failed) MPI_Abort(MPI_COMM_WORLD, 1); /* The others may be waiting. */
    motes_ranks_destroy(ranks);
    ranks = NULL;
    MPI_Finalize();
#endif
}
