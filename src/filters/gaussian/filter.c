/* Everything that the Kalman family does, other than a step. */
#include "base/covariance.h"
#include "base/memory.h"
#include "base/status.h"
#include "filters/gaussian/covariance_form.h"
#include "filters/gaussian/family.h"
#include "filters/gaussian/kalman.h"
#include "filters/gaussian/matrix.h"

#include <stdlib.h>

static const char PURPOSE[] = "a Kalman filter";

static const char *missing_part(const motes_model *model) {
    const motes_host_code *code = model->definition.host;
    if (!code || !code->dynamics || !code->process_noise) return "transition";
    if (model->observations > 0 && (!code->measurement || !code->observation_noise)) {
        return "likelihood";
    }
    return code->initial_moments ? NULL : "initial belief";
}

static motes_status check_pairing(const motes_model *model, const motes_options *options) {
    const char *name = model->definition.name, *missing = missing_part(model);
    if (options->filter == MOTES_KALMAN && model->structure != MOTES_LINEAR_MODEL) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "the kalman filter needs a linear Gaussian model, and %s is not one%s",
                          name, missing ? "" : "; the ekf and the ukf can take it");
    }
    if (missing) {
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "the ekf and the ukf need a Gaussian model, and %s has no Gaussian %s",
                          name, missing);
    }
    return MOTES_OK;
}

/* Hands out parts of a block; with a NULL block, only counts them. */
typedef struct layout {
    double *block;
    size_t used;
} layout;

static double *place(layout *room, size_t count) {
    /* Buffers trade roles, and the last bit of a BLAS result can depend on their alignment. */
    enum { LINE = 8 };
    double *values = room->block ? room->block + room->used : NULL;
    room->used += (count + LINE - 1) / LINE * LINE;
    return values;
}

static void place_belief(layout *room, size_t states, motes_gaussian *belief) {
    belief->mean = place(room, states);
    belief->covariance = place(room, states * states);
    belief->root = place(room, states * states);
}

static void place_innovation(layout *room, size_t observations, motes_innovation *innovation) {
    innovation->residual = place(room, observations);
    innovation->root = place(room, observations * observations);
    innovation->white = place(room, observations);
}

static void place_stage(layout *room, size_t rows, size_t states, motes_stage *stage) {
    stage->own_jacobian = place(room, rows * states);
    stage->own_noise = place(room, rows * rows);
    stage->factored = place(room, rows * rows);
    stage->noise_root = place(room, rows * rows);
}

/* Returns how many values the block must have. */
static size_t lay_out(motes_kalman *filter) {
    const size_t states = filter->states, observations = filter->observations;
    layout room = {filter->block, 0};
    place_belief(&room, states, &filter->belief);
    place_belief(&room, states, &filter->spare_beliefs[0]);
    place_belief(&room, states, &filter->spare_beliefs[1]);
    place_innovation(&room, observations, &filter->surprise.innovation);
    place_innovation(&room, observations, &filter->spare_surprise.innovation);
    place_stage(&room, states, states, &filter->dynamics);
    place_stage(&room, observations, states, &filter->measurement);
    /* That is also enough for a motes_function. */
    filter->scratch = place(&room, MOTES_COVARIANCE_SCRATCH(states, observations));
    return room.used;
}

static motes_status allocate(motes_kalman *filter) {
    const size_t states = filter->states, observations = filter->observations;
    const size_t count = lay_out(filter);
    MOTES_TRY(motes_check_memory(1.5 * (double)count * sizeof(double), PURPOSE));
    filter->block = motes_allocate_array(count, sizeof(double), PURPOSE);
    filter->component_block = motes_allocate(2 * observations, sizeof(size_t), PURPOSE);
    if (!filter->block || !filter->component_block) return MOTES_ERR_MEMORY;
    motes_clear(count, filter->block);
    lay_out(filter);
    filter->surprise.components = filter->component_block;
    filter->spare_surprise.components = filter->component_block + observations;
    const size_t size = states > observations ? states : observations;
    return motes_array_create(&filter->array, motes_blas_for(size), states, observations);
}

static motes_status create(const motes_model *model, const motes_options *options, void **self) {
    MOTES_TRY(check_pairing(model, options));
    motes_kalman *filter = *self = motes_allocate(1, sizeof *filter, PURPOSE);
    if (!filter) return MOTES_ERR_MEMORY;
    filter->options = options;
    filter->volume = 1;
    filter->states = filter->dynamics.rows = model->states;
    filter->observations = model->observations;
    const bool is_plain = options->filter == MOTES_KALMAN && options->variance_floor == 0 &&
                          !memchr(model->state_angles, true, model->states) &&
                          !memchr(model->observation_angles, true, model->observations);
    filter->whole_step = is_plain ? motes_kalman_usual_step(filter) : motes_kalman_step_in_stages;
    if (options->filter == MOTES_UKF) {
        MOTES_TRY(motes_sigma_points_place(options, model->states, &filter->points));
    }
    MOTES_TRY(motes_host_create(&filter->host, model));
    return allocate(filter);
}

static void destroy(void *self) {
    motes_kalman *filter = self;
    motes_host_destroy(&filter->host);
    motes_array_destroy(&filter->array);
    free(filter->block);
    free(filter->component_block);
    free(filter);
}

static motes_status find_moments(motes_kalman *filter, const motes_belief *belief,
                                 const motes_gaussian *to) {
    const size_t states = filter->states;
    motes_clear(states * states, to->covariance);
    switch (belief->kind) {
    case MOTES_BELIEF_MODEL:
        MOTES_TRY(motes_host_bind(&filter->host, 0, NULL, NULL));
        filter->host.code->initial_moments(filter->host.context, to->mean, to->covariance);
        return motes_host_check(&filter->host, to->mean, states, "initial mean");
    case MOTES_BELIEF_GAUSSIAN:
        motes_copy(states, belief->mean, to->mean);
        if (belief->covariance) motes_copy(states * states, belief->covariance, to->covariance);
        return MOTES_OK;
    case MOTES_BELIEF_BOX:
        for (size_t k = 0; k < states; ++k) {
            const double width = belief->upper[k] - belief->lower[k];
            to->mean[k] = belief->lower[k] + width / 2;
            to->covariance[k * states + k] = width * width / 12;
        }
        return MOTES_OK;
    default:
        return motes_fail(MOTES_ERR_UNSUPPORTED,
                          "the Kalman family starts from a Gaussian, a point or a box");
    }
}

static motes_status reset(void *self, const motes_belief *belief) {
    motes_kalman *filter = self;
    const motes_gaussian start = filter->spare_beliefs[0];
    const char *name = belief->kind == MOTES_BELIEF_MODEL ? "the initial covariance" : "covariance";
    MOTES_TRY(find_moments(filter, belief, &start));
    MOTES_TRY(motes_covariance_root(filter->states, start.covariance, name, start.root));
    motes_mirror(filter->states, start.covariance);
    MOTES_TRY(motes_kalman_tidy(filter, &start));
    filter->spare_beliefs[0] = filter->belief;
    filter->belief = start;
    filter->surprise.innovation.count = 0;
    filter->normalised_innovation = 0;
    filter->gated = 0;
    return MOTES_OK;
}

static motes_status take_step(void *self, motes_step *step) {
    motes_kalman *filter = self;
    const bool is_whole = step->predict && step->observation;
    return (is_whole ? filter->whole_step : motes_kalman_step_in_stages)(filter, step);
}

static motes_status estimate(void *self, double *mean, double *covariance) {
    const motes_kalman *filter = self;
    const size_t states = filter->states;
    if (mean) motes_copy(states, filter->belief.mean, mean);
    if (covariance) motes_copy(states * states, filter->belief.covariance, covariance);
    return MOTES_OK;
}

static motes_status read_innovation(void *self, double *residual, double *covariance) {
    const motes_kalman *filter = self;
    const motes_innovation *latest = &filter->surprise.innovation;
    const size_t size = filter->observations, count = latest->count;
    const size_t *components = filter->surprise.components;
    for (size_t k = 0; residual && k < size; ++k) residual[k] = NAN;
    for (size_t i = 0; residual && i < count; ++i) residual[components[i]] = latest->residual[i];
    if (!covariance) return MOTES_OK;
    if (count > 0) motes_gram(filter->array.blas, count, count, latest->root, filter->scratch);
    for (size_t k = 0; k < size * size; ++k) covariance[k] = NAN;
    for (size_t i = 0; i < count; ++i) {
        for (size_t j = 0; j < count; ++j) {
            covariance[components[i] * size + components[j]] = filter->scratch[i * count + j];
        }
    }
    return MOTES_OK;
}

static void diagnose(const void *self, motes_diagnostics *diagnostics) {
    const motes_kalman *filter = self;
    diagnostics->normalised_innovation = filter->normalised_innovation;
    diagnostics->gated = filter->gated;
}

/* Through the spare, so that a refusal changes nothing. */
static void transfer_surprise(motes_kalman *filter, motes_archive *archive) {
    motes_innovation *latest = &filter->surprise.innovation;
    size_t *components = filter->spare_surprise.components, count = latest->count;
    memcpy(components, filter->surprise.components, count * sizeof *components);
    MOTES_KEEP_COPY(archive, "innovation.count", &count, 1);
    bool is_possible = count <= filter->observations;
    if (is_possible) MOTES_KEEP_COPY(archive, "innovation.components", components, count);
    for (size_t k = 0; is_possible && k < count; ++k)
        is_possible = components[k] < filter->observations;
    if (!is_possible)
        MOTES_ARCHIVE_REFUSE(archive, "its innovation has components that the model lacks");
    MOTES_KEEP(archive, "innovation.residual", latest->residual, count);
    MOTES_KEEP(archive, "innovation.root", latest->root, count * count);
    if (!motes_archive_is_loading(archive)) return;
    latest->count = count;
    memcpy(filter->surprise.components, components, count * sizeof *components);
}

static motes_status transfer(void *self, motes_archive *archive) {
    motes_kalman *filter = self;
    const size_t states = filter->states;
    archive->scope = "kalman.";
    MOTES_KEEP(archive, "mean", filter->belief.mean, states);
    MOTES_KEEP(archive, "covariance", filter->belief.covariance, states * states);
    MOTES_KEEP(archive, "root", filter->belief.root, states * states);
    MOTES_KEEP(archive, "gated", &filter->gated, 1);
    MOTES_KEEP(archive, "normalised_innovation", &filter->normalised_innovation, 1);
    transfer_surprise(filter, archive);
    return archive->status;
}

const motes_family motes_gaussian_family = {.create = create,
                                            .destroy = destroy,
                                            .reset = reset,
                                            .step = take_step,
                                            .estimate = estimate,
                                            .transfer = transfer,
                                            .diagnose = diagnose,
                                            .innovation = read_innovation};
