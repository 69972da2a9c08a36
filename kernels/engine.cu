// The CUDA engine's memory and copies, and its face to C.
#include "engine.cuh"
#include "models/model.h"

#include <exception>

namespace motes_gpu {

Engine::Engine(const motes_engine_ops *table, const motes_engine_plan &plan)
    : motes_engine{table}, plan_(plan), stream_(static_cast<cudaStream_t>(plan.options->stream)),
      stride_(size_t{motes_tiles_for(plan.capacity)} * MOTES_TILE), tables_(plan.table_count) {
    if (!stream_) {
        check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "creating a stream");
        own_stream_.reset(stream_);
    }
    for (Event &owner : events_) {
        cudaEvent_t event = nullptr;
        check(cudaEventCreate(&event), "creating an event");
        owner.reset(event);
    }
    check(cudaEventRecord(events_[0].get(), stream_), "starting the clock");

    const size_t row_bytes = stride_ * plan.code->value_size, most_tiles = stride_ / MOTES_TILE;
    allocate(states_, row_bytes * plan.rows);
    allocate(spare_, row_bytes * plan.rows);
    for (DeviceArray<char> &row : rows_) allocate(row, row_bytes);
    log_weights_ = rows_[0].get();
    loan_.array = rows_[1].get();
    allocate(running_, stride_);
    allocate(records_, most_tiles);
    allocate(bases_, most_tiles + 1);
    allocate(totals_, 1);
    allocate(host_totals_, 1);
    allocate(batch_states_, size_t{plan.batch} * plan.rows * plan.code->value_size);
    allocate(batch_parents_, plan.batch);
    allocate_scan();
    allocate_moments();
    allocate_bins();
    wait();
}

void Engine::copy(void *to, const void *from, size_t bytes, cudaMemcpyKind kind) {
    if (bytes > 0) check(cudaMemcpyAsync(to, from, bytes, kind, stream_), "copying");
}

void Engine::fill(void *memory, int byte, size_t bytes) {
    if (bytes > 0) check(cudaMemsetAsync(memory, byte, bytes, stream_), "clearing memory");
}

void Engine::wait() { check(cudaStreamSynchronize(stream_), "running the kernels"); }

const Totals &Engine::download_totals() {
    copy(host_totals_.get(), totals_.get(), sizeof(Totals), cudaMemcpyDeviceToHost);
    wait();
    return *host_totals_;
}

// Intervals are added up, because CUDA gives each as a float.
void Engine::clock(double *seconds) {
    float milliseconds = 0;
    check(cudaEventRecord(events_[1].get(), stream_), "reading the clock");
    check(cudaEventSynchronize(events_[1].get()), "running the kernels");
    check(cudaEventElapsedTime(&milliseconds, events_[0].get(), events_[1].get()),
          "reading the clock");
    std::swap(events_[0], events_[1]);
    *seconds = seconds_ += milliseconds * 1e-3;
}

void Engine::host_table(size_t index, size_t bytes, motes_table_view *table) {
    ModelTable &resident = tables_[index];
    bytes += MOTES_TABLE_PADDING;
    if (bytes > resident.capacity) {
        wait(); // Kernels may still be reading the old copy.
        allocate(resident.data, bytes);
        resident.capacity = bytes;
    }
    copy(resident.data.get(), table->host, bytes, cudaMemcpyHostToDevice);
    wait();
    table->resident = resident.data.get();
}

void Engine::hold(motes_span span) {
    span_ = span;
    selected_ = false;
    moments_wanted_ = moments_ready_ = MOTES_NO_MOMENTS;
}

char *Engine::row_values(uint32_t row, uint32_t index) const {
    const size_t size = plan_.code->value_size, place = index - span_.first;
    return row == plan_.rows ? static_cast<char *>(log_weights_) + place * size
                             : states_.get() + (row * stride_ + place) * size;
}

void Engine::read(uint32_t row, motes_span span, void *values) {
    copy(values, row_values(row, span.first), size_t{span.count} * plan_.code->value_size,
         cudaMemcpyDeviceToHost);
    wait();
}

void Engine::write(uint32_t row, motes_span span, const void *values) {
    copy(row_values(row, span.first), values, size_t{span.count} * plan_.code->value_size,
         cudaMemcpyHostToDevice);
    wait();
}

void Engine::view(motes_particle_view *view) {
    moments_ready_ = MOTES_NO_MOMENTS;
    *view = {sizeof *view,
             plan_.code->value_size,
             span_.count,
             span_.first,
             stride_,
             states_.get(),
             ancestors(),
             stream_,
             MOTES_BACKEND_CUDA,
             plan_.options->device};
}

namespace {

// Runs `work` with `device` current. Only an allocation that fails leaves the engine usable.
template <typename Work>
motes_status guarded(int device, Work work) noexcept {
    try {
        const DeviceScope scope(device);
        work();
        return MOTES_OK;
    } catch (const Failure &failure) {
        cudaGetLastError(); // Or the caller's next CUDA call would report our error again.
        return motes_fail(
            failure.error == cudaErrorMemoryAllocation ? MOTES_ERR_MEMORY : MOTES_ERR_DEVICE,
            "CUDA failed while %s: %s", failure.action, cudaGetErrorString(failure.error));
    } catch (const std::bad_alloc &) {
        return motes_fail(MOTES_ERR_MEMORY, "out of memory for the CUDA back end");
    } catch (const std::exception &error) {
        cudaGetLastError();
        return motes_fail(MOTES_ERR_DEVICE, "CUDA failed: %s", error.what());
    }
}

// A member as an entry of motes_engine_ops. Unless it `allocates`, running out of memory halfway
// is as final as any other failure.
template <auto member, bool allocates = false, typename... Arguments>
motes_status operation(motes_engine *self, Arguments... arguments) {
    auto *engine = static_cast<Engine *>(self);
    const motes_status status = guarded(engine->device(), [&] { (engine->*member)(arguments...); });
    return status == MOTES_ERR_MEMORY && !allocates ? MOTES_ERR_DEVICE : status;
}

void destroy(motes_engine *self) {
    std::unique_ptr<Engine> engine(static_cast<Engine *>(self));
    try {
        const DeviceScope scope(engine->device());
        engine.reset();
    } catch (const Failure &) { // Then what can be freed from any device is.
        cudaGetLastError();
    }
}

constexpr motes_engine_ops make_operations() {
    motes_engine_ops ops{};
    ops.destroy = destroy;
    ops.diagnose = [](const motes_engine *, motes_diagnostics *out) {
        out->backend = MOTES_BACKEND_CUDA;
    };
    ops.use_code = [](motes_engine *self, const motes_particle_code *code) {
        static_cast<Engine *>(self)->use_code(code);
    };
    ops.hold = [](motes_engine *self, motes_span span) { static_cast<Engine *>(self)->hold(span); };
    ops.view = [](motes_engine *self, motes_particle_view *view) {
        static_cast<Engine *>(self)->view(view);
    };
    ops.clock = operation<&Engine::clock>;
    ops.host_table = operation<&Engine::host_table, true>;
    ops.read = operation<&Engine::read>;
    ops.write = operation<&Engine::write>;
    ops.draw = operation<&Engine::draw, true>;
    ops.advance = operation<&Engine::advance>;
    ops.summarize = operation<&Engine::summarize>;
    ops.moments = operation<&Engine::moments>;
    ops.tally = operation<&Engine::tally>;
    ops.select = operation<&Engine::select>;
    ops.fetch = operation<&Engine::fetch>;
    ops.deliver = operation<&Engine::deliver>;
    ops.split = operation<&Engine::split>;
    ops.scatter = operation<&Engine::scatter>;
    ops.reject = operation<&Engine::reject>;
    return ops;
}

const motes_engine_ops operations = make_operations();

} // namespace
} // namespace motes_gpu

motes_status motes_cuda_engine_create(const motes_engine_plan *plan, motes_engine **out) {
    const motes_status status = motes_gpu::guarded(static_cast<int>(plan->options->device), [&] {
        *out = new motes_gpu::Engine(&motes_gpu::operations, *plan);
    });
    if (status != MOTES_ERR_MEMORY) return status;
    return motes_fail(status, "%s, for %u particles", motes_error_message(), plan->capacity);
}
