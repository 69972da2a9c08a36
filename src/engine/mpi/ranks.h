/* The processes that share a filter. Only transport.c, in libmotes_mpi, knows that they talk MPI.
 *
 * Every collective operation begins with motes_ranks_agree(). So whatever each rank is about to do,
 * their next messages match, and one rank's failure ends the operation on all of them. */
#ifndef MOTES_ENGINE_MPI_RANKS_H
#define MOTES_ENGINE_MPI_RANKS_H

#include <motes/motes.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct motes_transport {
    /* `all` gets every rank's `size` bytes, in order. */
    motes_status (*gather)(motes_ranks *ranks, const void *own, void *all, size_t size);
    motes_status (*broadcast)(motes_ranks *ranks, void *data, size_t size, int from);
    /* Sends and receives at once. A size of 0 leaves that half out. */
    motes_status (*exchange)(motes_ranks *ranks, const void *out, size_t out_size, int to, void *in,
                             size_t in_size, int from);
} motes_transport;

typedef struct motes_vote {
    int32_t status;
    int32_t leaving;
    uint64_t topic;
} motes_vote;

struct motes_ranks {
    const motes_transport *transport;
    int rank, count;
    motes_vote *votes; /* One for each rank. */
    bool disbanded;    /* A rank has left, or the transport failed: nobody talks any more. */
    bool transport_failed;
    uint64_t bytes_sent; /* By this rank, counted once for each receiver. */
};

/* Returns on every rank the first failure of any, with its message. Ranks must also agree on
 * `topic`, a digest of what they are about to do. With NULL `ranks` it returns `status`. */
motes_status motes_ranks_agree(motes_ranks *ranks, motes_status status, uint64_t topic);

/* The last agreement: it meets whichever one the others come to next. */
motes_status motes_ranks_leave(motes_ranks *ranks, motes_status status);

/* Folds bytes into a topic. */
uint64_t motes_topic_of(uint64_t topic, const void *data, size_t size);

static inline bool motes_is_first_rank(const motes_ranks *ranks) {
    return !ranks || ranks->rank == 0;
}

#ifdef __cplusplus
}
#endif
#endif
