/* The usual step of the Kalman filter, with nothing missing, needs no root of the predicted
 * covariance. This gives the same bits without it. */
#include "filters/gaussian/covariance_sized.h"
#include "filters/gaussian/step.h"
#include "models/builtin/linear_tables.h"

/* Returns false and changes nothing if the step must be taken in stages. With a `scratch` of its
 * own, the sizes are constants. */
MOTES_FUNCTION bool try_step_at_once(motes_kalman *filter, motes_step *step, size_t states,
                                     size_t observations, double *scratch) {
    const motes_model *model = filter->host.model;
    const motes_table_view *tables = model->tables;
    motes_surprise *surprise = &filter->spare_surprise;
    const size_t controls = model->controls;
    for (size_t k = 0; k < observations; ++k) {
        if (isnan(step->observation[k])) return false;
        surprise->components[k] = k;
    }
    surprise->innovation.count = observations;
    motes_gaussian *to = &filter->spare_beliefs[0];
    const double *input = motes_linear_matrix(tables, MOTES_LINEAR_CONTROL);
    motes_clear(states, to->mean);
    for (size_t k = 0; k < controls; ++k) {
        for (size_t i = 0; i < states; ++i)
            to->mean[i] += input[i * controls + k] * step->control[k];
    }
    motes_covariance_step whole = motes_kalman_begin(filter);
    whole.transition = motes_linear_matrix(tables, MOTES_LINEAR_TRANSITION);
    whole.process_noise = motes_linear_matrix(tables, MOTES_LINEAR_PROCESS_NOISE);
    whole.observation = motes_linear_matrix(tables, MOTES_LINEAR_OBSERVATION);
    whole.observation_noise = motes_linear_matrix(tables, MOTES_LINEAR_OBSERVATION_NOISE);
    whole.innovation = &surprise->innovation;
    whole.readings = step->observation;
    const motes_gaussian *from = &filter->belief;
    const bool is_accurate =
        scratch ? motes_covariance_form_sized(NULL, states, observations, scratch, &whole, from, to)
                : motes_covariance_form(&whole, from, to);
    if (!is_accurate) return false;

    const double squares = motes_kalman_score(filter, &surprise->innovation, observations, step);
    double total = squares; /* Not finite if any of its terms is not. */
    for (size_t i = 0; i < states; ++i) total += to->mean[i];
    if (!isfinite(total) || motes_kalman_is_gated(filter, squares)) return false;
    motes_kalman_keep_belief(filter, to, step);
    motes_kalman_keep_surprise(filter, squares);
    return true;
}

static motes_status step_of_any_size(motes_kalman *filter, motes_step *step) {
    if (try_step_at_once(filter, step, filter->states, filter->observations, NULL)) return MOTES_OK;
    return motes_kalman_step_in_stages(filter, step);
}

#ifdef __x86_64__
/* A row of four doubles is one register. Nothing is fused, so the bits are those of any level. */
#define DEFINE_STEP(states, observed)                                                              \
    __attribute__((target("avx2"))) static motes_status step_##states##_##observed(                \
        motes_kalman *filter, motes_step *step) {                                                  \
        double scratch[MOTES_COVARIANCE_SCRATCH(states, observed)];                                \
        if (try_step_at_once(filter, step, states, observed, scratch)) return MOTES_OK;            \
        return motes_kalman_step_in_stages(filter, step);                                          \
    }
MOTES_COMMON_SIZES(DEFINE_STEP)
#endif

motes_kalman_stepper *motes_kalman_usual_step(const motes_kalman *filter) {
#ifdef __x86_64__
#define CHOOSE_STEP(fixed_states, observed)                                                        \
    if (filter->states == (fixed_states) && filter->observations == (observed))                    \
        return step_##fixed_states##_##observed;
    if (__builtin_cpu_supports("avx2")) {
        MOTES_COMMON_SIZES(CHOOSE_STEP)
    }
#endif
    (void)filter;
    return step_of_any_size;
}
