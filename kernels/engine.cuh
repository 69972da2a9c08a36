// The CUDA engine. Its members mirror motes_engine_ops; each stage is defined in a file of its own.
#ifndef MOTES_KERNELS_ENGINE_CUH
#define MOTES_KERNELS_ENGINE_CUH

#include "engine/engine.h"
#include "engine/loan.h"
#include "resources.cuh"

#include <vector>

namespace motes_gpu {

// A hash table of bins, all zero between tallies, and the lists that a tally is collected into.
struct Bins {
    DeviceArray<counter> slot_keys;
    DeviceArray<motes_bin_sums> slot_sums;
    DeviceArray<uint32_t> used_slots;
    DeviceArray<uint64_t> keys;
    DeviceArray<motes_bin_sums> sums;
    PinnedArray<uint64_t> host_keys;
    PinnedArray<motes_bin_sums> host_sums;
};

class Engine : public motes_engine {
  public:
    Engine(const motes_engine_ops *table, const motes_engine_plan &plan);
    ~Engine() { cudaStreamSynchronize(stream_); } // Kernels may still use the memory.
    int device() const { return static_cast<int>(plan_.options->device); }

    // engine.cu
    void clock(double *seconds);
    void host_table(size_t index, size_t bytes, motes_table_view *table);
    void use_code(const motes_particle_code *code) { plan_.code = code; }
    void hold(motes_span span);
    void read(uint32_t row, motes_span span, void *values);
    void write(uint32_t row, motes_span span, const void *values);
    void view(motes_particle_view *view);
    // advance.cu
    void draw(const motes_fresh *fresh);
    void advance(const motes_pass *pass);
    void reject(const void *context, motes_rejection rejection, uint64_t *tries);
    // summarize.cu
    void summarize(const double *peak, motes_summary *summary);
    // moments.cu
    void moments(motes_order order, motes_moments *moments);
    // select.cu
    void select(const motes_selection *selection);
    void fetch(const motes_comb *comb, motes_span draws, uint32_t *parents, void *states);
    void deliver(motes_span span, const uint32_t *parents, const void *states);
    // offspring.cu
    void split(const motes_comb *comb, bool residual, uint64_t *copies);
    void scatter(const motes_comb *comb);
    // tally.cu
    void tally(const motes_comb *comb, const motes_grid_axes *axes, motes_tally_detail detail,
               motes_tally *tally);

  private:
    void allocate_scan();
    void allocate_moments();
    void allocate_bins();
    void scan_masses(uint32_t tiles);
    void queue_moments(motes_order order);
    void find_parents(const motes_comb &comb, motes_span draws, uint32_t *parents);

    template <typename Kernel, typename... Arguments>
    void run(const char *action, Kernel kernel, uint32_t blocks, uint32_t threads,
             const Arguments &...arguments) {
        check(launch(kernel, blocks, threads, stream_, arguments...), action);
    }
    void copy(void *to, const void *from, size_t bytes, cudaMemcpyKind kind);
    void fill(void *memory, int byte, size_t bytes);
    void wait();
    // Waits, and returns the totals as they then are.
    const Totals &download_totals();
    // Clears the totals from the member at `offset` on.
    void clear_totals(size_t offset) {
        fill(reinterpret_cast<char *>(totals_.get()) + offset, 0, sizeof(Totals) - offset);
    }
    void clear_counts() { clear_totals(offsetof(Totals, sum)); }

    bool in_double() const { return plan_.code->value_size == sizeof(double); }
    uint32_t tiles() const { return motes_tiles_for(span_.count); }
    motes_span next_span() const { return selected_ ? selection_.next : span_; }
    char *row_values(uint32_t row, uint32_t index) const;
    uint32_t *ancestors() const {
        return static_cast<uint32_t *>(motes_loaned(&loan_, MOTES_FOR_ANCESTORS));
    }

    motes_engine_plan plan_;
    Stream own_stream_;
    cudaStream_t stream_;
    Event events_[2]; // The latest reading of the clock, and the next.
    double seconds_ = 0;

    motes_span span_{};
    size_t stride_;
    DeviceArray<char> states_, spare_;
    DeviceArray<char> rows_[2]; // They own the next two, which trade places.
    void *log_weights_ = nullptr;
    motes_loan loan_{};
    DeviceArray<uint32_t> running_;
    DeviceArray<motes_tile_record> records_;
    DeviceArray<uint64_t> bases_;
    DeviceArray<Totals> totals_;
    PinnedArray<Totals> host_totals_;
    DeviceArray<char> scan_scratch_;
    size_t scan_scratch_bytes_ = 0;
    DeviceArray<char> batch_states_;
    DeviceArray<uint32_t> batch_parents_;

    motes_selection selection_{};
    bool selected_ = false;

    DeviceArray<motes_feature> features_;
    DeviceArray<char> partial_sums_;
    DeviceArray<double> sums_; // Each feature's pivot, then the moments before centring.
    PinnedArray<double> host_sums_;
    motes_order moments_wanted_ = MOTES_NO_MOMENTS, moments_ready_ = MOTES_NO_MOMENTS;

    struct ModelTable {
        DeviceArray<char> data;
        size_t capacity = 0;
    };
    std::vector<ModelTable> tables_;
    Bins bins_;
};

} // namespace motes_gpu

#endif
