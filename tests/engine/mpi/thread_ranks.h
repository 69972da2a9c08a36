// Ranks that are threads of this process: the whole protocol without MPI, where sanitizers see it.
#ifndef MOTES_TESTS_ENGINE_MPI_THREAD_RANKS_H
#define MOTES_TESTS_ENGINE_MPI_THREAD_RANKS_H

#include "engine/mpi/ranks.h"

#include <condition_variable>
#include <cstring>
#include <deque>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace motes_test {

class ThreadRanks {
  public:
    // Runs `work` once on each of `count` ranks, and lets each leave when it is done.
    static void run(int count, const std::function<void(motes_ranks *)> &work) {
        ThreadRanks world(count);
        std::vector<std::thread> threads;
        threads.reserve(count);
        for (int rank = 0; rank < count; ++rank) {
            threads.emplace_back([&, rank] {
                std::vector<motes_vote> votes(count);
                Member member{{&transport, rank, count, votes.data(), false, false, 0}, &world};
                work(&member);
                motes_ranks_leave(&member, MOTES_OK);
            });
        }
        for (std::thread &thread : threads) thread.join();
    }

  private:
    struct Member : motes_ranks {
        ThreadRanks *world;
    };

    explicit ThreadRanks(int count) : queues_(static_cast<size_t>(count) * count) {}

    static void send(motes_ranks *ranks, const void *data, size_t size, int to) {
        ThreadRanks &world = *static_cast<Member *>(ranks)->world;
        const std::lock_guard lock(world.mutex_);
        world.queues_[ranks->rank * ranks->count + to].emplace_back(static_cast<const char *>(data),
                                                                    size);
        if (to != ranks->rank) ranks->bytes_sent += size;
        world.arrival_.notify_all();
    }

    static void receive(motes_ranks *ranks, void *data, size_t size, int from) {
        ThreadRanks &world = *static_cast<Member *>(ranks)->world;
        std::unique_lock lock(world.mutex_);
        std::deque<std::string> &queue = world.queues_[from * ranks->count + ranks->rank];
        world.arrival_.wait(lock, [&] { return !queue.empty(); });
        if (queue.front().size() != size)
            throw std::logic_error("the ranks' messages do not match");
        std::memcpy(data, queue.front().data(), size);
        queue.pop_front();
    }

    static motes_status gather(motes_ranks *ranks, const void *own, void *all, size_t size) {
        for (int to = 0; to < ranks->count; ++to) send(ranks, own, size, to);
        for (int from = 0; from < ranks->count; ++from)
            receive(ranks, static_cast<char *>(all) + from * size, size, from);
        return MOTES_OK;
    }

    static motes_status broadcast(motes_ranks *ranks, void *data, size_t size, int from) {
        for (int to = 0; from == ranks->rank && to < ranks->count; ++to)
            send(ranks, data, size, to);
        receive(ranks, data, size, from);
        return MOTES_OK;
    }

    static motes_status exchange(motes_ranks *ranks, const void *out, size_t out_size, int to,
                                 void *in, size_t in_size, int from) {
        if (out_size > 0) send(ranks, out, out_size, to);
        if (in_size > 0) receive(ranks, in, in_size, from);
        return MOTES_OK;
    }

    static constexpr motes_transport transport = {gather, broadcast, exchange};

    std::mutex mutex_;
    std::condition_variable arrival_;
    std::vector<std::deque<std::string>> queues_; // From each rank to each.
};

} // namespace motes_test

#endif
