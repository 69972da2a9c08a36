/* A particle filter's whole state: in a checkpoint, and as a hash. Both go row by row, with the
 * log-weights last, so neither depends on how the particles are spread over ranks. */
#include "base/status.h"
#include "filters/particle/particles.h"

/* Moves the rows from `first` up to `end`. A save goes on when its file has failed, because the
 * other ranks do not know that yet, and hand over their particles. */
static motes_status move_rows(motes_particles *particles, motes_archive *archive, uint32_t first,
                              uint32_t end) {
    motes_engine *engine = particles->engine;
    const size_t count = particles->run.count, size = particles->plan.code->value_size;
    const bool saving = motes_archive_is_saving(archive);
    for (uint32_t row = first; row < end; ++row) {
        for (size_t done = 0; done < count; done += particles->plan.batch) {
            const motes_span span = motes_particles_batch(particles, 0, count, done);
            if (saving) MOTES_TRY(engine->ops->read(engine, row, span, particles->staging));
            motes_archive_move(archive, particles->staging, span.count * size);
            if (saving) continue;
            MOTES_TRY(archive->status);
            MOTES_TRY(engine->ops->write(engine, row, span, particles->staging));
        }
    }
    return MOTES_OK;
}

/* A model that has both types goes on in that of the file. */
static motes_field_type type_of_values(const motes_particles *particles, motes_archive *archive) {
    if (particles->wide_code && !motes_archive_is_saving(archive)) {
        const motes_stored_field *values = motes_archive_find(archive, "values");
        return values && values->type == MOTES_STORED_DOUBLE ? values->type : MOTES_STORED_FLOAT;
    }
    const bool is_float = particles->plan.code->value_size == sizeof(float);
    return is_float ? MOTES_STORED_FLOAT : MOTES_STORED_DOUBLE;
}

static motes_status keep_rows(motes_particles *particles, motes_archive *archive, uint64_t count) {
    const motes_field_type type = type_of_values(particles, archive);
    const uint32_t rows = particles->plan.rows;
    motes_archive_begin(archive, "values", type, rows * count);
    if (!archive->rehearsing) MOTES_TRY(move_rows(particles, archive, 0, rows));
    motes_archive_begin(archive, "log_weights", type, count);
    if (!archive->rehearsing) MOTES_TRY(move_rows(particles, archive, rows, rows + 1));
    return archive->status;
}

static void keep_run(motes_archive *archive, motes_particle_run *run) {
    MOTES_KEEP_COPY(archive, "count", &run->count, 1);
    MOTES_KEEP_COPY(archive, "epoch", &run->epoch, 1);
    MOTES_KEEP_COPY(archive, "due_count", &run->due_count, 1);
    MOTES_KEEP_COPY(archive, "due_injected", &run->due_injected, 1);
    MOTES_KEEP_COPY(archive, "updates_unresampled", &run->updates_unresampled, 1);
    MOTES_KEEP_COPY(archive, "occupied_bins", &run->occupied_bins, 1);
    MOTES_KEEP_COPY(archive, "invalid_count", &run->invalid_count, 1);
    MOTES_KEEP_COPY(archive, "observed_step", &run->observed_step, 1);
    MOTES_KEEP_COPY(archive, "log_w_slow", &run->log_w_slow, 1);
    MOTES_KEEP_COPY(archive, "log_w_fast", &run->log_w_fast, 1);
}

static bool is_possible(const motes_particles *particles, const motes_particle_run *run) {
    const uint64_t capacity = particles->options->particle_count;
    return run->count >= 1 && run->count <= capacity && run->due_count <= capacity &&
           run->due_injected <= (particles->plan.code->bind ? run->due_count : 0);
}

motes_status motes_particles_transfer(void *self, motes_archive *archive) {
    motes_particles *particles = self;
    if (motes_archive_is_saving(archive)) MOTES_TRY(motes_particles_check(particles));
    motes_particle_run run = particles->run;
    archive->scope = "particles.";
    keep_run(archive, &run);
    if (!is_possible(particles, &run))
        MOTES_ARCHIVE_REFUSE(archive, "its particle counts are impossible");
    motes_watch_run watched = {0};
    if (particles->watch.rounding)
        motes_watch_keep(archive, &particles->watch, particles->model, &watched);
    MOTES_KEEP(archive, "control", particles->control, particles->model->controls);
    MOTES_KEEP(archive, "observation", particles->observation, particles->model->observations);
    if (!motes_archive_is_loading(archive)) return keep_rows(particles, archive, run.count);

    particles->spoiled = true;
    particles->run = run;
    motes_watch_reset(&particles->watch, particles->model);
    particles->watch.run = watched;
    if (particles->wide_code) {
        motes_particles_use_double(particles,
                                   type_of_values(particles, archive) == MOTES_STORED_DOUBLE);
    }
    particles->engine->ops->hold(particles->engine, (motes_span){0, (uint32_t)run.count});
    MOTES_TRY(keep_rows(particles, archive, run.count));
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

static motes_status hash_values(motes_archive *archive, const void *values, size_t size) {
    hasher *self = (hasher *)archive;
    for (size_t i = 0; i < size / self->value_size; ++i) {
        self->sum += hash_value(++self->place, motes_get_value(values, i, self->value_size));
    }
    return MOTES_OK;
}

motes_status motes_particles_hash(motes_particles *particles, double log_evidence, uint64_t *hash) {
    hasher self = {
        {.write = hash_values}, particles->plan.code->value_size, 0, hash_value(0, log_evidence)};
    MOTES_TRY(move_rows(particles, &self.archive, 0, particles->plan.rows + 1));
    *hash = self.sum;
    return MOTES_OK;
}
