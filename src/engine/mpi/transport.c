/* The ranks' transport over MPI: all of libmotes_mpi. */
#include "base/memory.h"
#include "base/status.h"
#include "engine/mpi/lazy_mpi.h"
#include "engine/mpi/ranks.h"

#include <motes/mpi.h>
#include <stdlib.h>

typedef struct mpi_ranks {
    motes_ranks ranks;
    MPI_Comm communicator;
} mpi_ranks;

static MPI_Comm communicator_of(const motes_ranks *ranks) {
    return ((const mpi_ranks *)ranks)->communicator;
}

static motes_status check(motes_ranks *ranks, int error) {
    if (error == MPI_SUCCESS) return MOTES_OK;
    ranks->disbanded = ranks->transport_failed = true;
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    MPI_Error_string(error, text, &length);
    return motes_fail(MOTES_ERR_DEVICE, "MPI failed: %s", text);
}

/* Only a list of bins, which is broadcast, can have more bytes than an int counts. */
enum { LONGEST_MESSAGE = 1 << 30 };

static motes_status gather(motes_ranks *ranks, const void *own, void *all, size_t size) {
    ranks->bytes_sent += size * (size_t)(ranks->count - 1);
    return check(ranks, MPI_Allgather(own, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE,
                                      communicator_of(ranks)));
}

static motes_status broadcast(motes_ranks *ranks, void *data, size_t size, int from) {
    if (from == ranks->rank) ranks->bytes_sent += size * (size_t)(ranks->count - 1);
    for (size_t done = 0; done < size; done += LONGEST_MESSAGE) {
        const int length = size - done < LONGEST_MESSAGE ? (int)(size - done) : LONGEST_MESSAGE;
        MOTES_TRY(check(
            ranks, MPI_Bcast((char *)data + done, length, MPI_BYTE, from, communicator_of(ranks))));
    }
    return MOTES_OK;
}

static motes_status exchange(motes_ranks *ranks, const void *out, size_t out_size, int to, void *in,
                             size_t in_size, int from) {
    ranks->bytes_sent += out_size;
    return check(ranks,
                 MPI_Sendrecv(out, (int)out_size, MPI_BYTE, out_size > 0 ? to : MPI_PROC_NULL, 0,
                              in, (int)in_size, MPI_BYTE, in_size > 0 ? from : MPI_PROC_NULL, 0,
                              communicator_of(ranks), MPI_STATUS_IGNORE));
}

static const motes_transport TRANSPORT = {gather, broadcast, exchange};

static bool mpi_is_running(void) {
    int started = 0, finished = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    return started && !finished;
}

/* All ranks get their memory, or none does. */
static motes_status allocate(mpi_ranks *made, motes_ranks **out) {
    mpi_ranks *self =
        motes_allocate(1, sizeof *self + made->ranks.count * sizeof(motes_vote), "ranks");
    int everyone = self != NULL;
    motes_status status = check(&made->ranks, MPI_Allreduce(MPI_IN_PLACE, &everyone, 1, MPI_INT,
                                                            MPI_LAND, made->communicator));
    if (status != MOTES_OK || !everyone || !self) {
        free(self);
        return status != MOTES_OK ? status
                                  : motes_fail(MOTES_ERR_MEMORY, "a rank is out of memory");
    }
    *self = *made;
    self->ranks.votes = (motes_vote *)(self + 1);
    *out = &self->ranks;
    return MOTES_OK;
}

motes_status motes_ranks_create(MPI_Comm communicator, motes_ranks **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE(mpi_is_running(), "MPI is not running: call MPI_Init_thread() first");
    MOTES_REQUIRE(communicator != MPI_COMM_NULL, "the communicator is MPI_COMM_NULL");
    mpi_ranks made = {.ranks.transport = &TRANSPORT};
    int joins_two_groups = 0;
    MOTES_TRY(check(&made.ranks, MPI_Comm_test_inter(communicator, &joins_two_groups)));
    MOTES_REQUIRE(!joins_two_groups, "the communicator is an intercommunicator");

    MOTES_TRY(check(&made.ranks, MPI_Comm_dup(communicator, &made.communicator)));
    MPI_Comm_set_errhandler(made.communicator, MPI_ERRORS_RETURN);
    MPI_Comm_rank(made.communicator, &made.ranks.rank);
    MPI_Comm_size(made.communicator, &made.ranks.count);
    const motes_status status = allocate(&made, out);
    if (status != MOTES_OK) MPI_Comm_free(&made.communicator);
    return status;
}

motes_status motes_ranks_create_fortran(int communicator, motes_ranks **out) {
    return motes_ranks_create(mpi_is_running() ? MPI_Comm_f2c(communicator) : MPI_COMM_NULL, out);
}

void motes_ranks_destroy(motes_ranks *ranks) {
    if (ranks && mpi_is_running()) {
        motes_ranks_leave(ranks, MOTES_OK);
        MPI_Comm_free(&((mpi_ranks *)ranks)->communicator);
    }
    free(ranks);
}
