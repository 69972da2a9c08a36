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

long cli_launched_count(void) {
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    if (!size) size = getenv("PMI_SIZE");
    if (!size && getenv("PMIX_RANK")) size = getenv("SLURM_STEP_NUM_TASKS");
    return size ? strtol(size, NULL, 10) : 1;
}

uint32_t cli_device_of_rank(void) {
    const char *rank = getenv("OMPI_COMM_WORLD_LOCAL_RANK");
    if (!rank) rank = getenv("MPI_LOCALRANKID");
    if (!rank) rank = getenv("SLURM_LOCALID");
    const uint32_t devices = rank && cli_launched_count() > 1 ? motes_cuda_count() : 0;
    return devices > 0 ? (uint32_t)(strtoul(rank, NULL, 10) % devices) : 0;
}

#ifdef MOTES_HAS_MPI
motes_status cli_mpi_name(const char **name) {
#ifdef MOTES_MPI_LIBRARY
    *name = MOTES_MPI_LIBRARY;
    void *library = dlopen(*name, RTLD_NOW | RTLD_GLOBAL);
    if (!library || !dlsym(library, "MPI_Init_thread"))
        return motes_fail(MOTES_ERR_UNSUPPORTED, "MPI cannot be loaded: %s", dlerror());
#else
    *name = "linked into this program";
#endif
    return MOTES_OK;
}

motes_status cli_join_ranks(void) {
    const char *name = NULL;
    MOTES_TRY(cli_mpi_name(&name));
    int threading = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
    MOTES_TRY(motes_ranks_create(MPI_COMM_WORLD, &ranks));
    const int count = ranks->count;
    if (count != cli_launched_count()) {
        cli_part_from_ranks();
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "MPI sees %d: the launcher is not that of %s, which Motes was built with",
                          count, name);
    }
    if (motes_is_first_rank(ranks)) return MOTES_OK;
    if (freopen(CLI_NOWHERE, "w", stdout) && freopen(CLI_NOWHERE, "w", stderr)) return MOTES_OK;
    return motes_fail(MOTES_ERR_IO, "cannot open " CLI_NOWHERE);
}

void cli_part_from_ranks(void) {
    if (!ranks) return;
    if (ranks->transport_failed) MPI_Abort(MPI_COMM_WORLD, 1); /* The others may be waiting. */
    motes_ranks_destroy(ranks);
    ranks = NULL;
    MPI_Finalize();
}
#else
motes_status cli_mpi_name(const char **name) {
    *name = NULL;
    return cli_join_ranks();
}

motes_status cli_join_ranks(void) {
    return motes_fail(MOTES_ERR_UNSUPPORTED, "this build of Motes has no MPI");
}

void cli_part_from_ranks(void) {}
#endif
