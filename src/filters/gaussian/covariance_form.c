#include "filters/gaussian/covariance_form.h"

#include "filters/gaussian/covariance_sized.h"

#define PREDICTED_SIZES(X) X(1, 0) X(2, 0) X(3, 0) X(4, 0) X(6, 0)

#define FIXED_STEP(fixed_states, fixed_observed)                                                   \
    if (step->states == (fixed_states) && observed == (fixed_observed)) {                          \
        double scratch[MOTES_COVARIANCE_SCRATCH(fixed_states, fixed_observed)];                    \
        return motes_covariance_form_sized(NULL, fixed_states, fixed_observed, scratch, step,      \
                                           from, to);                                              \
    }

bool motes_covariance_form(const motes_covariance_step *step, const motes_gaussian *from,
                           const motes_gaussian *to) {
    const size_t observed = step->innovation ? step->innovation->count : 0;
    if (!step->blas) {
        MOTES_COMMON_SIZES(FIXED_STEP)
        PREDICTED_SIZES(FIXED_STEP)
    }
    return motes_covariance_form_sized(step->blas, step->states, observed, step->scratch, step,
                                       from, to);
}
