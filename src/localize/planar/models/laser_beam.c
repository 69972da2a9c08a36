/* nav2_amcl's beam model (Thrun, Burgard and Fox, ch. 6.3). With r a reading, m the range that a
 * ray through the map gives, and M the largest, the weight is multiplied by 1 + sum(p^3): p = z_hit
 * exp(-(r - m)^2 / (2 sigma_hit^2)) + [r < m] z_short lambda_short exp(-lambda_short r)
 *       + [r = M] z_max + [r < M] z_rand / M */
#define LASER_PARAMETERS(X)                                                                        \
    X(z_hit, 0.5)                                                                                  \
    X(z_rand, 0.5) X(z_short, 0.05) X(z_max, 0.05) X(sigma_hit, 0.2) X(lambda_short, 0.1)
/* For each cell, the king's moves to the nearest one that is not free or is off the map. */
#define LASER_TABLES(X) X(uint8_t, leeway)
#include "laser_robot.h"

enum { LASER_X, LASER_Y, ROBOT_COSINE, ROBOT_SINE };
enum { SLOPE_BITS = 40 }; /* Above 2 MOTES_MAX_REACH times twice the longest side of a map. */

MOTES_FUNCTION void begin_terms(const motes_context *c, const motes_real *x, motes_real *inputs) {
    const motes_real ahead = c->observation[MOTES_SCAN_LASER_X];
    const motes_real left = c->observation[MOTES_SCAN_LASER_Y];
    motes_real sine, cosine;
    motes_sincos(x[2], &sine, &cosine);
    inputs[LASER_X] = x[0] + (cosine * ahead - sine * left);
    inputs[LASER_Y] = x[1] + (sine * ahead + cosine * left);
    inputs[ROBOT_COSINE] = cosine;
    inputs[ROBOT_SINE] = sine;
}

MOTES_FUNCTION uint32_t leeway_at(const motes_context *c, int32_t column, int32_t row) {
    if ((uint32_t)column >= c->columns || (uint32_t)row >= c->rows) return 0;
    return c->leeway[(uint32_t)row * c->columns + (uint32_t)column];
}

/* Follows Bresenham's line from a cell, over `across` columns and `up` rows and one step more.
 * Returns the metres to the first cell that is not free, or else `limit`. It leaps over the cells
 * that must be free; the slope has enough bits to land on the very cells that stepping would. */
MOTES_FUNCTION motes_real cast_ray(const motes_context *c, int32_t column, int32_t row,
                                   int32_t across, int32_t up, motes_real limit) {
    const int32_t column_step = across > 0 ? 1 : -1, row_step = up > 0 ? 1 : -1;
    const int32_t width = across * column_step, height = up * row_step;
    const bool steep = height > width;
    const int32_t length = steep ? height : width, rise = steep ? width : height;
    const uint64_t one = (uint64_t)1 << SLOPE_BITS;
    const uint64_t slope = length ? (one * rise + length - 1) / length : one;
    for (int32_t along = 0; along <= length + 1;) {
        const int32_t drift = (int32_t)((slope * along + one / 2) >> SLOPE_BITS);
        const uint32_t leap = leeway_at(c, column + column_step * (steep ? drift : along),
                                        row + row_step * (steep ? along : drift));
        if (leap == 0) {
            const motes_real run = (motes_real)along, side = (motes_real)drift;
            return c->resolution * motes_sqrt(run * run + side * side);
        }
        along += (int32_t)leap;
    }
    return limit;
}

MOTES_FUNCTION motes_real expected_range(const motes_context *c, const motes_real *inputs,
                                         motes_real bearing, motes_real limit) {
    motes_real left, ahead;
    motes_sincos(bearing, &left, &ahead);
    const motes_real cosine = inputs[ROBOT_COSINE], sine = inputs[ROBOT_SINE];
    const motes_real end_x = inputs[LASER_X] + limit * (cosine * ahead - sine * left);
    const motes_real end_y = inputs[LASER_Y] + limit * (sine * ahead + cosine * left);
    const int32_t column = cell_of(c, inputs[LASER_X]), row = cell_of(c, inputs[LASER_Y]);
    return cast_ray(c, column, row, cell_of(c, end_x) - column, cell_of(c, end_y) - row, limit);
}

MOTES_FUNCTION motes_real term(const motes_context *c, const motes_real *inputs, int beam) {
    const motes_real bearing = c->observation[MOTES_SCAN_BEAMS + 2 * beam];
    const motes_real range = c->observation[MOTES_SCAN_BEAMS + 2 * beam + 1];
    const motes_real limit = c->observation[MOTES_SCAN_RANGE_MAX];
    const motes_real error = (range - expected_range(c, inputs, bearing, limit)) / c->sigma_hit;
    motes_real p = c->z_hit * motes_exp(-error * error / 2);
    if (error < 0) p += c->z_short * c->lambda_short * motes_exp(-c->lambda_short * range);
    if (range == limit) p += c->z_max;
    if (range < limit) p += c->z_rand / limit;
    return p * p * p;
}

MOTES_FUNCTION motes_real end_terms(const motes_context *c, motes_real sum) {
    return motes_log(1 + sum);
}
