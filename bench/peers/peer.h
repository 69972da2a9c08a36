// Other libraries as contenders of the harness, which gives them its inputs and checks their
// answers.
#ifndef MOTES_BENCH_PEER_H
#define MOTES_BENCH_PEER_H

#include "bench/harness/bench.h"

#include <exception>
#include <vector>

using Peers = std::vector<const motes_contender *>;

// The body of main(). Runs Motes on the CPU and the peers that the arguments name, by turns, and
// fails unless all answers hold. With `prints` it writes the JSON of `motes bench`.
int run_peers(int count, char **words, const Peers &all, bool prints);

template <class Action>
motes_status guarded(Action action) noexcept {
    try {
        action();
        return MOTES_OK;
    } catch (const std::exception &error) {
        return motes_fail(MOTES_ERR_CALLBACK, "%s", error.what());
    }
}

// Filter has a constructor from (script, options), and step(number, estimate).
template <class Filter>
motes_contender make_peer(const char *name, const char *workloads) noexcept {
    motes_contender peer{};
    peer.name = name;
    peer.workloads = workloads;
    peer.create = [](const motes_script *script, const motes_options *options, void **self) {
        return guarded([&] { *self = new Filter(*script, *options); });
    };
    peer.destroy = [](void *self) { delete static_cast<Filter *>(self); };
    peer.step = [](void *self, uint64_t number, double *estimate) {
        return guarded([&] { static_cast<Filter *>(self)->step(number, estimate); });
    };
    return peer;
}

#endif
