/* nav2_amcl's two likelihood fields. With d the distance from a beam's end to an obstacle,
 *   p = z_hit exp(-d^2 / (2 sigma_hit^2)) + z_rand / range_max
 * and the weight is multiplied by product(p) if `multiply` is set, otherwise by 1 + sum(p^3). */
#define LASER_PARAMETERS(X) X(z_hit, 0.5) X(z_rand, 0.5) X(multiply, 0)
/* The field holds squared distances in cells, and `closeness` the exponential for each. */
#define LASER_TABLES(X) X(uint16_t, field) X(float, closeness)
#include "laser_field.h"

MOTES_FUNCTION motes_real term(const motes_context *c, const motes_real *inputs, int beam) {
    const motes_real closeness = c->closeness[c->field[field_index(c, inputs, beam)]];
    const motes_real p = c->z_hit * closeness + c->z_rand / c->observation[MOTES_SCAN_RANGE_MAX];
    return c->multiply != 0 ? motes_log(p) : p * p * p;
}

MOTES_FUNCTION motes_real end_terms(const motes_context *c, motes_real sum) {
    return c->multiply != 0 ? sum : motes_log(1 + sum);
}
