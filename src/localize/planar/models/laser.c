/* Laser localization by a likelihood field (Thrun, Burgard and Fox, ch. 6.4). Each cell holds the
 * cost of a beam that ends there, in one byte, so a beam takes one look-up and one addition. */
#define LASER_PARAMETERS(X) X(nats_per_cost, 0)
#define LASER_TABLES(X) X(uint8_t, field)
#define MOTES_TERM_TABLE field
#include "laser_field.h"

MOTES_FUNCTION uint32_t term(const motes_context *c, const motes_real *inputs, int beam) {
    return field_index(c, inputs, beam);
}

MOTES_FUNCTION motes_real end_terms(const motes_context *c, motes_real cost) {
    return cost * (-c->nats_per_cost * c->observation[MOTES_SCAN_POWER]);
}
