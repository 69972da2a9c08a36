#include "models/rounding.h"

#include "base/memory.h"
#include "models/builtin/registry.h"

#include <float.h>
#include <stdlib.h>

/* Each particle is moved twice, in neighbouring trials, which tells noise from drift. */
enum { TRIALS = 2 * MOTES_ROUNDING_SAMPLE };

/* A state is not expected to grow by more than this factor between two looks. */
static const double MOST_GROWTH = 4;

/* Gross errors may still come from a branch, so their excess is never enough to be sure at once. */
static const double MOST_GROSS_EXCESS = 2;

struct motes_rounding {
    const motes_model *model;
    const motes_cpu_kernels *kernels;
    void *float_context, *double_context;
    motes_noise noise;

    /* Rows of MOTES_TILE values in one block. The first TRIALS places of each matter. */
    float *tile, *normals, *uniforms, *log_likelihoods;
    /* In one block, a state for each trial: at the start, after a move in double, and the size of a
     * second move. Then one more. */
    double *before, *after, *second_steps, *spare;
    /* Whether both copies had the same noise. The generator gives each its own. */
    bool paired;
};

motes_status motes_rounding_create(const motes_model *model, const motes_cpu_kernels *kernels,
                                   motes_rounding **out) {
    const char *purpose = "a check of rounding";
    const motes_particle_code *code = model->definition.particles;
    const size_t rows = code->rows[MOTES_SAMPLED], states = (size_t)TRIALS * model->states;
    motes_rounding *self = *out = motes_allocate(1, sizeof *self, purpose);
    if (!self) return MOTES_ERR_MEMORY;
    *self = (motes_rounding){
        .model = model,
        .kernels = kernels,
        .float_context = motes_allocate(1, code->context_size, purpose),
        .double_context = motes_allocate(1, model->definition.host->context_size, purpose),
        .tile = motes_allocate_array(rows + code->normals + code->uniforms + 1,
                                     MOTES_TILE * sizeof(float), purpose),
        .before = motes_allocate(3 * states + model->states, sizeof(double), purpose)};
    if (!self->float_context || !self->double_context || !self->tile || !self->before) {
        return MOTES_ERR_MEMORY;
    }
    self->normals = self->tile + rows * MOTES_TILE;
    self->uniforms = self->normals + (size_t)code->normals * MOTES_TILE;
    self->log_likelihoods = self->uniforms + (size_t)code->uniforms * MOTES_TILE;
    self->after = self->before + states;
    self->second_steps = self->after + states;
    self->spare = self->second_steps + states;
    return MOTES_OK;
}

void motes_rounding_destroy(motes_rounding *self) {
    if (!self) return;
    free(self->float_context);
    free(self->double_context);
    free(self->tile);
    free(self->before);
    free(self);
}

double motes_float_spacing(double size) {
    return ldexp(FLT_EPSILON, ilogb(fmax(fabs(size), FLT_MIN)));
}

bool motes_is_gross_error(double error, double size) {
    return fabs(error) > 4096 * motes_float_spacing(size);
}

void motes_rounding_find_start(motes_rounding *self, double *mean, double *covariance) {
    const motes_host_code *code = self->model->definition.host;
    const motes_inputs inputs = motes_model_inputs(self->model, 0, NULL, NULL);
    code->bind(self->double_context, &inputs);
    code->initial_moments(self->double_context, mean, covariance);
}

void motes_rounding_find_noise(motes_rounding *self, double *deviations) {
    const motes_model *model = self->model;
    const motes_host_code *code = model->definition.host;
    const motes_inputs inputs = motes_model_inputs(model, 0, NULL, NULL);
    double covariance[MOTES_MOST_BUILTIN_STATES * MOTES_MOST_BUILTIN_STATES] = {0};
    if (!code->bind(self->double_context, &inputs)) {
        code->process_noise(self->double_context, model->zeros, covariance);
    }
    for (size_t s = 0; s < model->states; ++s) {
        deviations[s] = sqrt(covariance[s * (model->states + 1)]);
    }
}

/* ---- Running both copies -------------------------------------------------------------------- */

/* A kernel wants a valid value in every place of a tile. */
static void repeat_trials(float *rows, size_t count) {
    for (float *row = rows; row < rows + count * MOTES_TILE; row += MOTES_TILE) {
        for (size_t place = TRIALS; place < MOTES_TILE; place += TRIALS) {
            memcpy(row + place, row, TRIALS * sizeof *row);
        }
    }
}

bool motes_rounding_begin(motes_rounding *self, const motes_inputs *inputs, const float *sample,
                          uint32_t count) {
    const motes_model_definition *definition = &self->model->definition;
    const size_t rows = definition->particles->rows[MOTES_SAMPLED];
    for (size_t row = 0; row < rows; ++row) {
        for (size_t trial = 0; trial < TRIALS; ++trial) {
            self->tile[row * MOTES_TILE + trial] = sample[row * count + trial / 2 % count];
        }
    }
    repeat_trials(self->tile, rows);
    self->noise = (motes_noise){0, inputs->step};
    return !definition->particles->bind(self->float_context, inputs) &&
           !definition->host->bind(self->double_context, inputs);
}

static void run_in_float(const motes_rounding *self, void (*kernel)(const motes_tile_job *)) {
    kernel(&(motes_tile_job){.context = self->float_context,
                             .states = self->tile,
                             .stride = MOTES_TILE,
                             .normals = self->normals,
                             .uniforms = self->uniforms,
                             .log_likelihoods = self->log_likelihoods,
                             .noise = self->noise,
                             .count = TRIALS});
}

static double *state_of(const motes_rounding *self, double *block, size_t trial) {
    return block + trial * self->model->states;
}

static void read_tile(const motes_rounding *self) {
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        double *state = state_of(self, self->before, trial);
        for (size_t s = 0; s < self->model->states; ++s) {
            state[s] = self->tile[s * MOTES_TILE + trial];
        }
    }
}

static motes_rng generator_of(const motes_rounding *self, size_t trial) {
    return motes_rng_start(self->noise, MOTES_FOR_SIMULATION, (uint32_t)trial);
}

/* Returns the words of noise that it took. */
static uint32_t move_in_double(const motes_rounding *self, size_t trial, double *state) {
    motes_rng rng = generator_of(self, trial);
    self->model->definition.host->transition(self->double_context, &rng, state);
    return rng.used;
}

/* Gives the tile the draws that the host code starts by taking, and returns their words. */
static uint32_t copy_draws(const motes_rounding *self, size_t trial) {
    const motes_particle_code *code = self->model->definition.particles;
    motes_rng rng = generator_of(self, trial);
    for (size_t k = 0; k < code->normals; ++k) {
        self->normals[k * MOTES_TILE + trial] = (float)motes_rng_normal_f64(&rng);
    }
    for (size_t k = 0; k < code->uniforms; ++k) {
        const float uniform = (float)motes_to_uniform_f64(motes_rng_word(&rng));
        self->uniforms[k * MOTES_TILE + trial] = fminf(uniform, 1 - FLT_EPSILON / 2);
    }
    return rng.used;
}

static void move_both(motes_rounding *self) {
    const motes_particle_code *code = self->model->definition.particles;
    read_tile(self);
    memcpy(self->after, self->before, (size_t)TRIALS * self->model->states * sizeof(double));
    self->paired = true;
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        const uint32_t used = move_in_double(self, trial, state_of(self, self->after, trial));
        self->paired &= used == copy_draws(self, trial);
    }
    repeat_trials(self->normals, code->normals + code->uniforms);
    run_in_float(self, self->kernels->move[MOTES_SAMPLED]);
}

/* ---- Judging a move ------------------------------------------------------------------------- */

/* What the trials show of one state. The first three are root mean squares. */
typedef struct movement {
    double step;    /* In double. */
    double noise;   /* The part of that which differs between two moves of one particle. */
    double error;   /* Of float. */
    double variety; /* The range of the steps. */
    double spread;  /* The range of the particles. */
    double size;    /* Their largest magnitude. */
    bool is_gross;  /* Float misses every step grossly, and to the same side. */
} movement;

static double difference(const motes_rounding *self, size_t s, double to, double from) {
    return self->model->state_angles[s] ? motes_wrap_angle(to - from) : to - from;
}

static double range_of(const double *values) {
    double least = INFINITY, most = -INFINITY;
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        least = fmin(least, values[trial]);
        most = fmax(most, values[trial]);
    }
    return most - least;
}

static double root_mean_square(const double *values) {
    double sum = 0;
    for (size_t trial = 0; trial < TRIALS; ++trial) sum += values[trial] * values[trial];
    return sqrt(sum / TRIALS);
}

/* A state that is not finite in some trial gives NaN, which is never taken for a loss.
 *
 * Gross errors in some trials mean that the two copies took different branches, or that the model
 * is chaotic. If all have one, and to the same side, then something cancels, such as 1 - exp(-r).
 */
static movement measure(const motes_rounding *self, size_t s) {
    double starts[TRIALS], steps[TRIALS], noises[TRIALS], errors[TRIALS], slight_errors[TRIALS];
    double size = 0, gross_balance = 0;
    bool stuck = true;
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        const double start = starts[trial] = state_of(self, self->before, trial)[s];
        const double exact = state_of(self, self->after, trial)[s];
        const double rounded = self->tile[s * MOTES_TILE + trial];
        const double larger = fmax(fabs(start), fabs(exact));
        steps[trial] = difference(self, s, exact, start);
        noises[trial] = difference(self, s, exact, state_of(self, self->after, trial ^ 1)[s]);
        /* Without a pair, all that is known is the rounding of the result. */
        errors[trial] = difference(self, s, self->paired ? rounded : (float)exact, exact);
        const bool is_gross = motes_is_gross_error(errors[trial], larger);
        slight_errors[trial] = is_gross ? 0 : errors[trial];
        if (is_gross) gross_balance += copysign(1, errors[trial]);
        stuck &= rounded == start && exact != start && !motes_is_gross_error(steps[trial], larger);
        size = fmax(size, larger);
    }
    const bool is_gross = fabs(gross_balance) == TRIALS;
    const double *counted = is_gross ? errors : slight_errors;
    return (movement){.step = root_mean_square(steps),
                      .noise = root_mean_square(noises) / M_SQRT2,
                      .error = root_mean_square(stuck ? steps : counted),
                      .variety = range_of(steps),
                      .spread = range_of(starts),
                      .size = size,
                      .is_gross = is_gross};
}

/* An error does no harm to the steps if it is a hundredth of them; if they vary so much that it
 * averages out; if 10^5 of them stay within the belief; or if double could hardly do better. */
static double harmless_to_steps(movement m) {
    return fmax(fmax(m.step / 100, m.variety / 30),
                fmax(m.spread / 1e5, motes_float_spacing(m.size) * 0x1p-20));
}

/* Nor to the noise on top of large steps, if it adds a hundredth to its variance. */
static double harmless_to_noise(movement m) {
    return m.noise > 0 ? fmax(m.noise / 10, m.spread / 300) : INFINITY;
}

/* Whether a state is on its way to rest: next to a fixed point, or decaying. Only such states are
 * taken a second step ahead, since another might be an index, and leave its table. */
static bool may_settle(const motes_rounding *self, size_t s) {
    const movement m = measure(self, s);
    if (m.noise == 0 && !motes_is_gross_error(m.step, m.size)) return true;
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        const double start = state_of(self, self->before, trial)[s];
        const double share = state_of(self, self->after, trial)[s] / start;
        if (!(share > 0 && share < 0.999)) return false;
    }
    return true;
}

/* The steps that follow, once the states that may settle have moved. */
static void find_second_steps(const motes_rounding *self) {
    const size_t states = self->model->states;
    for (size_t s = 0; s < states; ++s) {
        const bool moves = may_settle(self, s);
        for (size_t k = s; k < TRIALS * states; k += states) {
            self->second_steps[k] = moves ? self->after[k] : self->before[k];
        }
    }
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        double *state = state_of(self, self->second_steps, trial), *start = self->spare;
        memcpy(start, state, states * sizeof *state);
        move_in_double(self, trial, state);
        for (size_t s = 0; s < states; ++s) state[s] = difference(self, s, state[s], start[s]);
    }
}

/* The last steps before a rest are always lost, and together they come to next to nothing. */
static bool is_dying_out(const motes_rounding *self, size_t s, double step) {
    double steps[TRIALS];
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        steps[trial] = state_of(self, self->second_steps, trial)[s];
    }
    return root_mean_square(steps) < 0.995 * step;
}

motes_loss motes_rounding_move(motes_rounding *self, double steps_ahead) {
    move_both(self);
    motes_loss worst = {0};
    bool has_second_steps = false;
    for (size_t s = 0; s < self->model->states; ++s) {
        const movement m = measure(self, s);
        const double to_steps = harmless_to_steps(m), to_noise = harmless_to_noise(m);
        const double growth = fmin(1 + steps_ahead * m.step / m.size, MOST_GROWTH);
        double excess = growth * m.error / fmin(to_steps, to_noise);
        if (m.is_gross && excess > MOST_GROSS_EXCESS) excess = MOST_GROSS_EXCESS;
        const bool underflows = m.size < FLT_MIN / FLT_EPSILON;
        if (!(excess > fmax(worst.excess, 1)) || underflows) continue;
        if (!has_second_steps) find_second_steps(self);
        has_second_steps = true;
        if (!m.is_gross && is_dying_out(self, s, m.step)) continue;
        worst = (motes_loss){excess, m.error, to_steps < to_noise ? m.step : m.noise, m.size, s};
    }
    return worst;
}

/* ---- Judging a likelihood ------------------------------------------------------------------- */

/* The least value that more than half of them do not exceed. */
static double median(const double *values) {
    double least = INFINITY;
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        size_t within = 0;
        for (size_t other = 0; other < TRIALS; ++other) within += values[other] <= values[trial];
        if (within > TRIALS / 2) least = fmin(least, values[trial]);
    }
    return least;
}

motes_loss motes_rounding_weigh(motes_rounding *self) {
    const motes_model *model = self->model;
    read_tile(self);
    run_in_float(self, self->kernels->weigh[MOTES_SAMPLED]);
    double exact[TRIALS], errors[TRIALS];
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        const double value = model->definition.host->log_likelihood(
            self->double_context, state_of(self, self->before, trial));
        const double rounded = self->log_likelihoods[trial];
        /* A density that underflows in float belongs to a particle that would not last anyway. */
        const bool is_moot = !isfinite(value) || (rounded == -INFINITY && value < -80);
        errors[trial] = is_moot ? 0 : isnan(rounded) ? INFINITY : fabs(rounded - value);
        exact[trial] = isfinite(value) ? value : NAN;
    }
    /* The median passes over a few particles whose two copies look into different cells. */
    motes_loss loss = {.error = median(errors)};
    /* Far from the observation, errors grow with the differences between the particles. */
    const double range = range_of(exact);
    const double harmless = 0.05 + (range > 0 ? range / 100 : fabs(exact[0]) * 1e-6);
    loss.excess = loss.error > 0 ? loss.error / harmless : 0;
    for (size_t s = 0; s < model->states; ++s) {
        if (fabs(self->before[s]) <= loss.value) continue;
        loss.value = fabs(self->before[s]);
        loss.state = s;
    }
    return loss;
}
