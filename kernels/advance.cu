// Drawing and moving particles: by the model's kernels, or where no model is involved, by these.
#include "engine.cuh"
#include "weigh.cuh"

namespace motes_gpu {
namespace {

__global__ void spread_kernel(const motes_spread spread, const DrawJob job, uint32_t value_size) {
    const uint32_t place = thread_index();
    if (place >= job.count) return;
    motes_spread_particle(&spread, job.noise, job.first + place,
                          static_cast<char *>(job.states) + size_t{place} * value_size, job.stride,
                          value_size);
}

// Gathers and weighs one tile a block.
template <typename Real>
__global__ void __launch_bounds__(MOTES_TILE_LANES)
    gather_kernel(const MOTES_IN_PLACE AdvanceJob job) {
    for (int k = 0; k < share; ++k) {
        const uint32_t place = place_of(k);
        if (place < job.gather_begin || place >= job.gather_end) continue;
        const Real *from =
            static_cast<const Real *>(job.from) + (job.ancestors[place] - job.parent_first);
        Real *to = static_cast<Real *>(job.states) + place;
        for (size_t row = 0; row < job.rows; ++row) to[row * job.stride] = from[row * job.stride];
    }
    const Real no_gains[share] = {};
    if (job.log_weights) weigh_tile(job, no_gains);
}

} // namespace

void Engine::draw(const motes_fresh *fresh) {
    DeviceArray<double> values;
    if (fresh->spread) allocate(values, fresh->spread->value_count); // Before anything changes.
    if (!fresh->injected) hold(fresh->span);
    const motes_span span = next_span(), part = motes_span_inside(fresh->span, span);
    const DrawJob job = {fresh->injected ? spare_.get() : states_.get(),
                         stride_,
                         span.first,
                         part.first,
                         part.count,
                         fresh->noise,
                         fresh->injected};
    if (!fresh->spread) {
        check(plan_.code->cuda->draw(plan_.form, fresh->context, job, stream_),
              "drawing particles");
        return;
    }
    motes_spread spread = *fresh->spread;
    copy(values.get(), spread.values, spread.value_count * sizeof(double), cudaMemcpyHostToDevice);
    spread.values = values.get();
    run("drawing particles", spread_kernel, blocks_for(job.count), block_size, spread, job,
        plan_.code->value_size);
    wait();
}

void Engine::advance(const motes_pass *pass) {
    const motes_prior prior = pass->prior;
    log_weights_ = motes_weights_for_pass(pass, &loan_, log_weights_);
    if (pass->gather) std::swap(states_, spare_);
    const motes_span span = next_span();
    const motes_span gathered =
        selected_ ? motes_span_inside(selection_.gathered, span) : motes_span{};

    AdvanceJob job{};
    job.from = spare_.get();
    job.states = states_.get();
    job.stride = stride_;
    job.rows = plan_.rows;
    job.first = span.first;
    job.count = span.count;
    job.ancestors = ancestors();
    job.parent_first = span_.first;
    job.gather_begin = gathered.first;
    job.gather_end = gathered.first + gathered.count;
    job.noise = pass->noise;
    job.move = pass->move;
    job.guided = pass->guided;
    job.weigh = pass->weigh;
    if (prior != MOTES_PRIOR_UNTOUCHED) {
        const bool stored = prior == MOTES_PRIOR_FORMER || prior == MOTES_PRIOR_WRITTEN;
        job.gains = stored ? log_weights_ : pass->log_likelihoods;
        job.former =
            prior == MOTES_PRIOR_CARRIED ? motes_loaned(&loan_, MOTES_FOR_FORMER_WEIGHTS) : nullptr;
        job.shift = pass->shift;
        job.log_weights = log_weights_;
        job.running = running_.get();
        job.records = records_.get();
        job.totals = totals_.get();
        clear_totals(0);
    }

    if (pass->move || pass->weigh) {
        check(plan_.code->cuda->advance(plan_.form, pass->context, job, stream_),
              "moving particles");
    } else {
        run("gathering particles", in_double() ? gather_kernel<double> : gather_kernel<float>,
            motes_tiles_for(span.count), MOTES_TILE_LANES, job);
    }
    hold(span);
    if (prior != MOTES_PRIOR_UNTOUCHED) moments_wanted_ = pass->moments;
}

void Engine::reject(const void *context, motes_rejection rejection, uint64_t *tries) {
    rejection.from = states_.get();
    rejection.to = spare_.get();
    rejection.stride = stride_;
    rejection.count = span_.count;
    clear_counts();
    check(plan_.code->cuda->reject(context, rejection, totals_.get(), stream_), "trying particles");
    const Totals &totals = download_totals();
    *tries = totals.exhausted ? 0 : totals.sum;
}

} // namespace motes_gpu
