/* A particle filter's whole state: in a checkpoint, and as a hash. Both go row by row, with the
 * log-weights last, so neither depends on how the particles are spread over ranks. */
#include "base/status.h"
#include "filters/particle/particles.h"

static motes_status transfer_rows(motes_particles *particles, motes_archive *archive) {
    motes_engine *engine = particles->engine;
    const size_t count = particles->run.count, size = particles->plan.code->value_size;
    for (uint32_t row = 0; row <= particles->plan.rows; ++row) {
        for (size_t done = 0; done < count; done += particles->plan.batch) {
            const motes_span span = motes_particles_batch(particles, 0, count, done);
            if (!archive->loading)
                MOTES_TRY(engine->ops->read(engine, row, span, particles->staging));
            MOTES_TRY(archive->transfer(archive, particles->staging, span.count * size));
            if (archive->loading)
                MOTES_TRY(engine->ops->write(engine, row, span, particles->staging));
        }
    }
    return MOTES_OK;
}

static motes_status transfer_arrays(motes_particles *particles, motes_archive *archive) {
    const motes_model *model = particles->model;
    MOTES_TRY(archive->transfer(archive, particles->control, model->controls * sizeof(double)));
    MOTES_TRY(
        archive->transfer(archive, particles->observation, model->observations * sizeof(double)));
    return transfer_rows(particles, archive);
}

static bool is_possible(const motes_particles *particles, const motes_particle_run *run) {
    const uint64_t capacity = particles->options->particle_count;
    return run->count >= 1 && run->count <= capacity && run->due_count <= capacity &&
           run->due_injected <= (particles->plan.code->bind ? run->due_count : 0);
}

motes_status motes_particles_transfer(void *self, motes_archive *archive) {
    motes_particles *particles = self;
    if (!archive->loading) MOTES_TRY(motes_particles_check(particles));
    const uint32_t our_layout[2] = {particles->plan.rows, particles->plan.code->value_size};
    uint32_t layout[2] = {our_layout[0], our_layout[1]};
    motes_particle_run run = particles->run;
    MOTES_TRY(MOTES_TRANSFER(archive, layout));
    MOTES_TRY(MOTES_TRANSFER(archive, run));
    if (!archive->loading) return transfer_arrays(particles, archive);

    if (memcmp(layout, our_layout, sizeof layout) != 0) {
        return motes_fail(MOTES_ERR_FORMAT,
                          "its particles have %u values of %u bytes, not %u of %u", layout[0],
                          layout[1], our_layout[0], our_layout[1]);
    }
    if (!is_possible(particles, &run))
        return motes_fail(MOTES_ERR_FORMAT, "its particle counts are impossible");
    particles->spoiled = true;
    particles->run = run;
    particles->engine->ops->hold(particles->engine, (motes_span){0, (uint32_t)run.count});
    MOTES_TRY(transfer_arrays(particles, archive));
    MOTES_TRY(motes_particles_pass(particles, (motes_pass){.prior = MOTES_PRIOR_WRITTEN}));
    if (particles->summary.mass == 0)
        return motes_fail(MOTES_ERR_FORMAT, "its particles have no weight");
    particles->spoiled = false;
    return MOTES_OK;
}

/* Processors disagree on the bits of a NaN, so all count as one. The mixing is SplitMix64's. */
static uint64_t hash_value(uint64_t place, double value) {
    uint64_t bits =
        (isnan(value) ? UINT64_MAX : motes_to_bits_f64(value)) + place * 0x9E3779B97F4A7C15u;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9u;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBu;
    return bits ^ bits >> 31;
}

typedef struct hasher {
    motes_archive archive;
    uint32_t value_size;
    uint64_t place, sum;
} hasher;

static motes_status hash_values(motes_archive *archive, void *values, size_t size) {
    hasher *self = (hasher *)archive;
    for (size_t i = 0; i < size / self->value_size; ++i) {
        self->sum += hash_value(++self->place, motes_get_value(values, i, self->value_size));
    }
    return MOTES_OK;
}

motes_status motes_particles_hash(motes_particles *particles, double log_evidence, uint64_t *hash) {
    hasher self = {{.transfer = hash_values},
                   particles->plan.code->value_size,
                   0,
                   hash_value(0, log_evidence)};
    MOTES_TRY(transfer_rows(particles, &self.archive));
    *hash = self.sum;
    return MOTES_OK;
}
