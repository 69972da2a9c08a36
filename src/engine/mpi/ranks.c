#include "engine/mpi/ranks.h"

#include "base/status.h"

#include <stdio.h>

enum { MESSAGE_SIZE = 2000 };

static motes_status share_failure(motes_ranks *ranks, int first, int failures) {
    char message[MESSAGE_SIZE];
    snprintf(message, sizeof message, "%s", motes_error_message());
    MOTES_TRY(ranks->transport->broadcast(ranks, message, sizeof message, first));
    const motes_status status = (motes_status)ranks->votes[first].status;
    if (failures == ranks->count) return motes_fail(status, "%s", message);
    return motes_fail(status, "rank %d: %s", first, message);
}

static motes_status hold_vote(motes_ranks *ranks, motes_vote own) {
    if (ranks->disbanded) {
        if (own.status != MOTES_OK || own.leaving) return (motes_status)own.status;
        return motes_fail(MOTES_ERR_DEVICE,
                          "the ranks cannot go on together: one has left or failed");
    }
    MOTES_TRY(ranks->transport->gather(ranks, &own, ranks->votes, sizeof own));
    int first_failure = 0, failures = 0, leaver = -1, dissenter = -1;
    for (int rank = ranks->count; rank-- > 0;) {
        const motes_vote *vote = &ranks->votes[rank];
        if (vote->status != MOTES_OK) first_failure = rank, ++failures;
        if (vote->leaving) leaver = rank;
        if (vote->topic != ranks->votes[0].topic) dissenter = rank;
    }
    ranks->disbanded = leaver >= 0;
    if (failures > 0) return share_failure(ranks, first_failure, failures);
    if (leaver >= 0 && !own.leaving)
        return motes_fail(MOTES_ERR_DEVICE, "rank %d has left", leaver);
    MOTES_REQUIRE(dissenter < 0 || own.leaving,
                  "ranks 0 and %d were given different calls, options, models or data", dissenter);
    return MOTES_OK;
}

motes_status motes_ranks_agree(motes_ranks *ranks, motes_status status, uint64_t topic) {
    return ranks ? hold_vote(ranks, (motes_vote){status, false, topic}) : status;
}

motes_status motes_ranks_leave(motes_ranks *ranks, motes_status status) {
    return ranks ? hold_vote(ranks, (motes_vote){status, true, 0}) : status;
}

/* FNV-1a. */
uint64_t motes_topic_of(uint64_t topic, const void *data, size_t size) {
    for (size_t k = 0; k < size; ++k) topic = (topic ^ ((const uint8_t *)data)[k]) * 0x100000001B3u;
    return topic;
}
