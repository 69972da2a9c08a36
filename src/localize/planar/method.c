#include "localize/planar/method.h"

static const motes_tactics OURS = {.search_stride = 4,
                                   .softens_search = true,
                                   .watches_at_rest = true,
                                   .takes_densest_spot = true};

/* nav2's models get no help, so that they behave as they do there. */
static const motes_tactics NONE = {.search_stride = 1};

static const motes_method METHODS[] = {
    [MOTES_LASER_FIELD] = {MOTES_SENSOR_COSTS, MOTES_THIN_ALONG_SURFACES, true, &OURS},
    [MOTES_LASER_NAV2_FIELD] = {MOTES_SENSOR_DISTANCES, MOTES_THIN_TO_AT_LEAST, false, &NONE},
    [MOTES_LASER_NAV2_FIELD_PROB] = {MOTES_SENSOR_DISTANCES, MOTES_THIN_TO_AT_MOST, true, &NONE},
    [MOTES_LASER_NAV2_BEAM] = {MOTES_SENSOR_RAYS, MOTES_THIN_TO_AT_LEAST, false, &NONE},
};

const motes_method *motes_method_of(const motes_localizer_options *options) {
    return &METHODS[options->laser_model];
}
