/* Initial beliefs that need no code from the model. */
#ifndef MOTES_ENGINE_SPREAD_H
#define MOTES_ENGINE_SPREAD_H

#include <motes/detail/noise.h>

/* `values` holds a centre, one value for each row of a particle, and then: */
typedef enum motes_spread_kind {
    MOTES_SPREAD_POINT,      /* nothing; */
    MOTES_SPREAD_BOX,        /* the width of each state; */
    MOTES_SPREAD_GAUSSIAN,   /* the lower-triangular root of the covariance, states by states; */
    MOTES_SPREAD_RING,       /* range, bearing, and their standard deviations; */
    MOTES_SPREAD_CATEGORICAL /* the running sums of the probabilities, the last being 1. */
} motes_spread_kind;

typedef struct motes_spread {
    motes_spread_kind kind;
    uint32_t rows, states;
    size_t value_count;
    const double *values;
} motes_spread;

MOTES_FUNCTION void motes_put_value(void *values, size_t index, uint32_t size, double value) {
    if (size == sizeof(float)) {
        ((float *)values)[index] = (float)value;
    } else {
        ((double *)values)[index] = value;
    }
}

MOTES_FUNCTION double motes_get_value(const void *values, size_t index, uint32_t size) {
    return size == sizeof(float) ? ((const float *)values)[index] : ((const double *)values)[index];
}

/* The first entry above a uniform draw. */
MOTES_FUNCTION size_t motes_draw_category(motes_rng *rng, const double *running, size_t count) {
    const double point = motes_to_uniform_f64(motes_rng_word(rng));
    size_t first = 0;
    for (size_t left = count; left > 1; left -= left / 2) {
        first += running[first + left / 2 - 1] <= point ? left / 2 : 0;
    }
    return first;
}

/* Draws particle number `index` into `x`, whose values have `size` bytes and lie `stride` apart. */
MOTES_FUNCTION void motes_spread_particle(const motes_spread *spread, motes_noise noise,
                                          uint32_t index, void *x, size_t stride, uint32_t size) {
    motes_rng rng = motes_rng_start(noise, MOTES_FOR_FRESH, index);
    const double *centre = spread->values, *shape = centre + spread->rows;
    const size_t states = spread->states;
    for (size_t row = 0; row < spread->rows; ++row) {
        motes_put_value(x, row * stride, size, centre[row]);
    }

    if (spread->kind == MOTES_SPREAD_BOX) {
        for (size_t i = 0; i < states; ++i) {
            const double along = motes_to_uniform_f64(motes_rng_word(&rng)) - 0.5;
            motes_put_value(x, i * stride, size, centre[i] + shape[i] * along);
        }
    } else if (spread->kind == MOTES_SPREAD_GAUSSIAN) {
        /* The normals wait in the particle's own rows; going backwards uses each before it goes. */
        for (size_t i = 0; i < states; ++i) {
            motes_put_value(x, i * stride, size, motes_rng_normal_f64(&rng));
        }
        for (size_t i = states; i-- > 0;) {
            double deviation = 0;
            for (size_t j = 0; j <= i; ++j) {
                deviation += shape[i * states + j] * motes_get_value(x, j * stride, size);
            }
            motes_put_value(x, i * stride, size, centre[i] + deviation);
        }
    } else if (spread->kind == MOTES_SPREAD_RING) {
        const double range = shape[0] + shape[2] * motes_rng_normal_f64(&rng);
        const double bearing = shape[1] + shape[3] * motes_rng_normal_f64(&rng);
        const double around = 2 * MOTES_PI * motes_to_uniform_f64(motes_rng_word(&rng));
        double sine, cosine;
        motes_sincos_f64(around, &sine, &cosine);
        motes_put_value(x, 0, size, centre[0] + range * cosine);
        motes_put_value(x, stride, size, centre[1] + range * sine);
        motes_put_value(x, 2 * stride, size,
                        motes_wrap_angle_f64(centre[2] + around - bearing - MOTES_PI));
    } else if (spread->kind == MOTES_SPREAD_CATEGORICAL) {
        const size_t categories = spread->value_count - spread->rows;
        motes_put_value(x, 0, size, (double)motes_draw_category(&rng, shape, categories));
    }
}

#endif
