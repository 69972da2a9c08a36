/* The baseline: a bootstrap filter for `growth`, as a careful programmer writes it in plain C.
 * Doubles, libm, xoshiro256+, both of each pair of polar normals, and systematic resampling.
 * It makes two passes, and neither normalises the weights nor takes their logarithms. */
#include "bench/harness/bench.h"

#include "base/memory.h"
#include "base/status.h"

#include <stdlib.h>

typedef struct generator {
    uint64_t words[4];
    double spare_normal;
    bool has_spare;
} generator;

typedef struct textbook {
    const motes_script *script;
    size_t count;
    double *particles, *moved, *weights;
    generator random;
} textbook;

/* Blackman and Vigna (2021). From 0, to just below 1. */
static inline double uniform(generator *random) {
    uint64_t *s = random->words;
    const uint64_t result = s[0] + s[3], shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return (double)(int64_t)(result >> 11) * 0x1p-53;
}

/* Marsaglia and Bray (1964). */
static inline double normal(generator *random) {
    random->has_spare = !random->has_spare;
    if (!random->has_spare) return random->spare_normal;
    double u, v, square;
    do {
        u = 2 * uniform(random) - 1;
        v = 2 * uniform(random) - 1;
        square = u * u + v * v;
    } while (square >= 1 || square == 0);
    const double scale = sqrt(-2 * log(square) / square);
    random->spare_normal = v * scale;
    return u * scale;
}

static motes_status create(const motes_script *script, const motes_options *options, void **self) {
    const char *purpose = "the textbook filter";
    textbook *filter = *self = motes_allocate(1, sizeof *filter, purpose);
    if (!filter) return MOTES_ERR_MEMORY;
    const size_t count = options->particle_count;
    MOTES_TRY(motes_check_memory(3.0 * sizeof(double) * (double)count, purpose));
    *filter = (textbook){script,
                         count,
                         motes_allocate_array(count, sizeof(double), purpose),
                         motes_allocate_array(count, sizeof(double), purpose),
                         motes_allocate_array(count, sizeof(double), purpose),
                         {.words = {options->seed, 0x9e3779b97f4a7c15U, 0xbf58476d1ce4e5b9U, 1}}};
    if (!filter->particles || !filter->moved || !filter->weights) return MOTES_ERR_MEMORY;
    for (int k = 0; k < 64; ++k) uniform(&filter->random); /* Mixes the seed in. */
    for (size_t i = 0; i < count; ++i) filter->particles[i] = sqrt(5) * normal(&filter->random);
    return MOTES_OK;
}

static void destroy(void *self) {
    textbook *filter = self;
    free(filter->particles);
    free(filter->moved);
    free(filter->weights);
    free(filter);
}

static void resample(textbook *filter, double total) {
    const size_t count = filter->count;
    const double *moved = filter->moved, *weights = filter->weights;
    double *particles = filter->particles;
    const double spacing = total / (double)count;
    double position = uniform(&filter->random) * spacing, running = weights[0];
    for (size_t i = 0, parent = 0; i < count; ++i) {
        while (running < position && parent + 1 < count) running += weights[++parent];
        particles[i] = moved[parent];
        position += spacing;
    }
}

static motes_status step(void *self, uint64_t number, double *estimate) {
    textbook *filter = self;
    const double observation = *motes_script_observation(filter->script, number);
    const double forcing = 8 * cos(1.2 * (double)(number + 1));
    generator random = filter->random; /* A local copy stays in registers. */
    double total = 0, sum = 0, sum_of_squares = 0;
    for (size_t i = 0, count = filter->count; i < count; ++i) {
        const double old = filter->particles[i];
        const double x =
            old / 2 + 25 * old / (1 + old * old) + forcing + sqrt(10) * normal(&random);
        const double residual = observation - 0.05 * x * x;
        const double weight = exp(-0.5 * residual * residual);
        filter->moved[i] = x;
        filter->weights[i] = weight;
        total += weight;
        sum += weight * x;
        sum_of_squares += weight * x * x;
    }
    filter->random = random;
    estimate[0] = sum / total;
    estimate[1] = sum_of_squares / total - estimate[0] * estimate[0];
    resample(filter, total);
    return MOTES_OK;
}

const motes_contender motes_textbook_contender = {.name = "textbook C",
                                                  .workloads = "growth",
                                                  .create = create,
                                                  .destroy = destroy,
                                                  .step = step};
