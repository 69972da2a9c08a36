#include "formats/models/probabilities.h"

#include "base/status.h"
#include "models/distribution.h"

motes_status motes_check_distribution(const double *values, size_t count, size_t stride) {
    double sum = 0;
    size_t positive = 0;
    for (size_t i = 0; i < count; ++i) {
        const double value = values[i * stride];
        MOTES_REQUIRE(value >= 0, "%g is not a probability", value);
        sum += value;
        positive += value > 0;
    }
    MOTES_REQUIRE(motes_sums_to_one(sum, positive), "the probabilities sum to %.9g, not 1", sum);
    return MOTES_OK;
}
