/* What the laser models share: a robot that moves by odometry over a grid. A model defines
 * LASER_PARAMETERS, LASER_TABLES and what else is its own, and includes this for motes/model.h. */
#ifndef MOTES_LOCALIZE_PLANAR_MODELS_LASER_ROBOT_H
#define MOTES_LOCALIZE_PLANAR_MODELS_LASER_ROBOT_H

#include "laser_inputs.h"

#define MOTES_STATES 3
#define MOTES_STATE_ANGLES 2
#define MOTES_CONTROLS MOTES_LASER_CONTROLS
#define MOTES_OBSERVATIONS MOTES_LASER_OBSERVATIONS
#define MOTES_NORMALS 4
#define MOTES_PARAMETERS(X) X(resolution, 1) X(width, 0) X(height, 0) LASER_PARAMETERS(X)
/* free_bits has a bit for each cell; free_cells lists places to start, as row << 16 | column. */
#define MOTES_TABLES(X) X(uint32_t, free_bits) X(uint32_t, free_cells) LASER_TABLES(X)
#define MOTES_DERIVED                                                                              \
    motes_real cells_per_metre;                                                                    \
    uint32_t columns, rows;                                                                        \
    int beam_count;
#define MOTES_HAS_PREPARE
#define MOTES_HAS_INJECT
#define MOTES_TERM_INPUTS 4
#include <motes/model.h>

enum { WIDE_NOISE_FACTOR = 3, NEARBY_TRIES = 16 };

static const char *prepare(motes_context *c) {
    if (c->free_cells_count == 0) return "the map has no free cell";
    c->cells_per_metre = 1 / c->resolution;
    c->columns = (uint32_t)c->width;
    c->rows = (uint32_t)c->height;
    c->beam_count = 0;
    while (c->beam_count < MOTES_MAX_BEAMS &&
           !motes_is_missing(c->observation[MOTES_SCAN_BEAMS + 2 * c->beam_count]))
        ++c->beam_count;
    return NULL;
}

/* A coordinate in cells. */
MOTES_FUNCTION motes_real to_cells(const motes_context *c, motes_real metres) {
    const motes_real reach = MOTES_MAX_REACH;
    return motes_max(motes_min(metres * c->cells_per_metre, reach), -reach);
}

MOTES_FUNCTION int32_t cell_of(const motes_context *c, motes_real metres) {
    return (int32_t)motes_floor(to_cells(c, metres));
}

MOTES_FUNCTION bool is_free(const motes_context *c, int32_t column, int32_t row) {
    if ((uint32_t)column >= c->columns || (uint32_t)row >= c->rows) return false;
    const uint32_t cell = (uint32_t)row * c->columns + (uint32_t)column;
    return c->free_bits[cell / 32] >> cell % 32 & 1;
}

/* From -1 to 1. */
MOTES_FUNCTION motes_real signed_uniform(motes_rng *rng) { return 2 * motes_uniform(rng) - 1; }

MOTES_FUNCTION void place_in_cell(const motes_context *c, motes_rng *rng, int32_t column,
                                  int32_t row, motes_real *x) {
    const motes_real reach = MOTES_REAL(0.49); /* Rounding must not carry it into the next cell. */
    x[0] = ((motes_real)column + MOTES_REAL(0.5) + reach * signed_uniform(rng)) * c->resolution;
    x[1] = ((motes_real)row + MOTES_REAL(0.5) + reach * signed_uniform(rng)) * c->resolution;
    x[2] = MOTES_REAL(MOTES_PI) * signed_uniform(rng);
}

MOTES_FUNCTION void initial(const motes_context *c, motes_rng *rng, motes_real *x) {
    const uint32_t cell = c->free_cells[motes_uniform_index(rng, (uint32_t)c->free_cells_count)];
    place_in_cell(c, rng, (int32_t)(cell & 0xffff), (int32_t)(cell >> 16), x);
}

MOTES_FUNCTION void inject(const motes_context *c, motes_rng *rng, motes_real *x) {
    const motes_real *u = c->control;
    const int tries = motes_uniform(rng) < u[MOTES_NEARBY_SHARE] ? NEARBY_TRIES : 0;
    for (int k = 0; k < tries; ++k) {
        const motes_real reach = u[MOTES_NEARBY_REACH];
        const int32_t column = cell_of(c, u[MOTES_NEARBY_X] + reach * signed_uniform(rng));
        const int32_t row = cell_of(c, u[MOTES_NEARBY_Y] + reach * signed_uniform(rng));
        if (!is_free(c, column, row)) continue;
        place_in_cell(c, rng, column, row, x);
        return;
    }
    initial(c, rng, x);
}

MOTES_FUNCTION void transition(const motes_context *c, motes_draws *draws, motes_real *x) {
    const motes_real *u = c->control;
    const motes_real luck = draws->normal[3];
    const motes_real scale = luck > u[MOTES_STEP_WIDE_ABOVE] ? (motes_real)WIDE_NOISE_FACTOR : 1;
    const motes_real grip =
        (motes_real)((luck >= u[MOTES_STEP_SLIP_BELOW]) - (luck < u[MOTES_STEP_REVERSE_BELOW]));

    /* No motion model both veers and slides, so one draw serves for either. */
    const motes_real aside = scale * draws->normal[0];
    const motes_real sideways = u[MOTES_STEP_SIDEWAYS_NOISE] * aside;
    const motes_real heading = motes_fma(u[MOTES_STEP_VEER_NOISE], aside, x[2]);
    const motes_real travel = motes_fma(u[MOTES_STEP_TRAVEL_NOISE], scale * draws->normal[1],
                                        grip * u[MOTES_STEP_TRAVEL]);
    const motes_real turn =
        motes_fma(u[MOTES_STEP_TURN_NOISE], scale * draws->normal[2], u[MOTES_STEP_TURN]);

    motes_real sine, cosine;
    motes_sincos(heading + u[MOTES_STEP_BEARING], &sine, &cosine);
    x[0] += motes_fma(travel, cosine, sideways * sine);
    x[1] += motes_fma(travel, sine, -sideways * cosine);
    x[2] = motes_wrap_angle(heading + turn);
}

MOTES_FUNCTION int term_count(const motes_context *c) { return c->beam_count; }

#endif
