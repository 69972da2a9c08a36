/* Where a beam ends in a likelihood field: a table of the map's cells with a blank row above and
 * below, and a blank column before each row, which also follows the row before it. */
#ifndef MOTES_LOCALIZE_PLANAR_MODELS_LASER_FIELD_H
#define MOTES_LOCALIZE_PLANAR_MODELS_LASER_FIELD_H

#include "laser_robot.h"

enum { FIELD_X, FIELD_Y, FIELD_COSINE, FIELD_SINE };

/* The transform from metres in the robot's frame to cells of the field. */
MOTES_FUNCTION void begin_terms(const motes_context *c, const motes_real *x, motes_real *inputs) {
    motes_real sine, cosine;
    motes_sincos(x[2], &sine, &cosine);
    inputs[FIELD_X] = to_cells(c, x[0]) + 1;
    inputs[FIELD_Y] = to_cells(c, x[1]) + 1;
    inputs[FIELD_COSINE] = cosine * c->cells_per_metre;
    inputs[FIELD_SINE] = sine * c->cells_per_metre;
}

/* As unsigned, a negative coordinate is large: one minimum sends both sides to the border. */
MOTES_FUNCTION uint32_t clip(motes_real coordinate, uint32_t border) {
    const uint32_t cell = (uint32_t)(int32_t)coordinate;
    return cell < border ? cell : border;
}

MOTES_FUNCTION uint32_t field_index(const motes_context *c, const motes_real *inputs, int beam) {
    const motes_real ahead = c->observation[MOTES_SCAN_BEAMS + 2 * beam];
    const motes_real left = c->observation[MOTES_SCAN_BEAMS + 2 * beam + 1];
    const motes_real cosine = inputs[FIELD_COSINE], sine = inputs[FIELD_SINE];
    const motes_real x = motes_fma(cosine, ahead, motes_fma(-sine, left, inputs[FIELD_X]));
    const motes_real y = motes_fma(sine, ahead, motes_fma(cosine, left, inputs[FIELD_Y]));
    const uint32_t stride = c->columns + 1;
    return clip(y, c->rows + 1) * stride + clip(x, stride);
}

#endif
