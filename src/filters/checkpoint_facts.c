#include "filters/checkpoint_facts.h"

#include "base/checksum.h"
#include "base/status.h"
#include "engine/mpi/ranks.h"

#include <inttypes.h>

enum { LONGEST_TEXT = UINT8_MAX };

/* The first mismatch ends the comparison, and later facts are skipped. */
typedef struct fact_list {
    motes_archive *archive;
    motes_status status;
} fact_list;

#define MISMATCH(facts, ...) ((facts)->status = motes_fail(MOTES_ERR_FORMAT, __VA_ARGS__))

static bool transfer(fact_list *facts, void *data, size_t size) {
    if (facts->status == MOTES_OK)
        facts->status = facts->archive->transfer(facts->archive, data, size);
    return facts->status == MOTES_OK;
}

/* Returns whether the archive has other text, and then leaves that in `saved`, fit to print. */
static bool text_differs(fact_list *facts, const char *text, char saved[LONGEST_TEXT + 1]) {
    const uint8_t our_length = (uint8_t)strnlen(text, LONGEST_TEXT);
    uint8_t length = our_length;
    memcpy(saved, text, length);
    if (!transfer(facts, &length, sizeof length) || !transfer(facts, saved, length)) return false;
    if (length == our_length && memcmp(saved, text, length) == 0) return false;
    saved[length] = '\0';
    for (size_t k = 0; k < length; ++k) {
        if (saved[k] < ' ' || saved[k] > '~') saved[k] = '?';
    }
    return true;
}

static void expect_name(fact_list *facts, const char *name) {
    char saved[LONGEST_TEXT + 1];
    if (text_differs(facts, name, saved)) {
        MISMATCH(facts, "it has the setting '%s' where this filter has '%s'", saved, name);
    }
}

static void text_fact(fact_list *facts, const char *name, const char *text) {
    char saved[LONGEST_TEXT + 1];
    expect_name(facts, name);
    if (text_differs(facts, text, saved)) {
        MISMATCH(facts, "it was saved with %s '%s', not '%s'", name, saved, text);
    }
}

/* Returns whether the archive has another word under `name`, which is then in `saved`. */
static bool word_differs(fact_list *facts, const char *name, uint64_t word, uint64_t *saved) {
    expect_name(facts, name);
    *saved = word;
    return transfer(facts, saved, sizeof *saved) && *saved != word;
}

static void whole_fact(fact_list *facts, const char *name, uint64_t value) {
    uint64_t saved = 0;
    if (word_differs(facts, name, value, &saved)) {
        MISMATCH(facts, "it was saved with %s %" PRIu64 ", not %" PRIu64, name, saved, value);
    }
}

static void real_fact(fact_list *facts, const char *name, double value) {
    uint64_t saved = 0;
    if (word_differs(facts, name, motes_to_bits_f64(value), &saved)) {
        MISMATCH(facts, "it was saved with %s %.17g, not %.17g", name, motes_from_bits_f64(saved),
                 value);
    }
}

static void array_fact(fact_list *facts, const char *name, const void *data, size_t size) {
    uint64_t saved = 0;
    if (word_differs(facts, name, motes_checksum_of(data, size), &saved)) {
        MISMATCH(facts, "it was saved with other values of %s", name);
    }
}

#define WHOLE(owner, name) whole_fact(facts, #name, (owner)->name)
#define REAL(owner, name) real_fact(facts, #name, (owner)->name)
#define ARRAY(owner, name, count)                                                                  \
    array_fact(facts, #name, (owner)->name, (count) * sizeof *(owner)->name)

static void model_facts(fact_list *facts, const motes_model *model) {
    const motes_model_definition *definition = &model->definition;
    text_fact(facts, "model", definition->name);
    WHOLE(model, states);
    WHOLE(model, controls);
    WHOLE(model, observations);
    WHOLE(model, discrete_states);
    ARRAY(model, state_angles, model->states);
    ARRAY(model, observation_angles, model->observations);
    WHOLE(model, parameter_count);
    for (size_t k = 0; k < model->parameter_count; ++k) {
        real_fact(facts, definition->parameters[k].name, model->parameters[k]);
    }
    WHOLE(model, table_count);
    for (size_t k = 0; k < model->table_count; ++k) {
        array_fact(facts, definition->tables[k].name, model->tables[k].host,
                   model->tables[k].count * definition->tables[k].element_size);
    }
}

static void injection_facts(fact_list *facts, const motes_options *options) {
    WHOLE(options, injection);
    if (options->injection == MOTES_INJECT_FIXED) REAL(options, injection_share);
    if (options->injection != MOTES_INJECT_ADAPTIVE) return;
    REAL(options, alpha_slow);
    REAL(options, alpha_fast);
    REAL(options, injection_nu);
    REAL(options, initial_w_slow);
    REAL(options, initial_w_fast);
}

static void particle_facts(fact_list *facts, const motes_model *model,
                           const motes_options *options) {
    WHOLE(model->definition.particles, value_size);
    WHOLE(model->definition.particles, linear_states);
    ARRAY(model, origin, model->states);
    WHOLE(options, seed);
    WHOLE(options, particle_count);
    WHOLE(options, min_particle_count);
    if (options->min_particle_count > 0) {
        REAL(options, kld_error);
        REAL(options, kld_quantile);
        ARRAY(options, bin_size, MOTES_GRID_AXES);
    }
    WHOLE(options, resampler);
    WHOLE(options, resample_policy);
    if (options->resample_policy == MOTES_RESAMPLE_ESS) REAL(options, resample_below);
    if (options->resample_policy == MOTES_RESAMPLE_PERIODIC) WHOLE(options, resample_interval);
    injection_facts(facts, options);
}

static void kalman_facts(fact_list *facts, const motes_options *options) {
    REAL(options, variance_floor);
    REAL(options, innovation_gate);
    if (options->filter != MOTES_UKF) return;
    REAL(options, ukf_alpha);
    REAL(options, ukf_beta);
    REAL(options, ukf_kappa);
}

static void histogram_facts(fact_list *facts, const motes_options *options, size_t axes) {
    WHOLE(options, seed);
    ARRAY(options, grid_cells, axes);
    ARRAY(options, grid_lower, axes);
    ARRAY(options, grid_upper, axes);
}

motes_status motes_checkpoint_facts(const motes_filter *filter, size_t attachment_size,
                                    motes_archive *archive) {
    const motes_options *options = &filter->options;
    fact_list facts = {archive, MOTES_OK};
    text_fact(&facts, "filter", motes_filter_kind_name(options->filter));
    model_facts(&facts, filter->model);
    switch (options->filter) {
    case MOTES_PARTICLE:
    case MOTES_REJECTION:
    case MOTES_RAO_BLACKWELLISED: particle_facts(&facts, filter->model, options); break;
    case MOTES_KALMAN:
    case MOTES_EKF:
    case MOTES_UKF: kalman_facts(&facts, options); break;
    case MOTES_HISTOGRAM: histogram_facts(&facts, options, filter->model->states); break;
    case MOTES_DISCRETE:
    case MOTES_BINARY: break;
    }
    whole_fact(&facts, "attachment_size", attachment_size);
    return facts.status;
}

typedef struct digest {
    motes_archive archive;
    uint64_t topic;
} digest;

static motes_status add_to_digest(motes_archive *archive, void *data, size_t size) {
    digest *self = (digest *)archive;
    self->topic = motes_topic_of(self->topic, data, size);
    return MOTES_OK;
}

uint64_t motes_facts_digest(const motes_filter *filter) {
    digest self = {{.transfer = add_to_digest}, 0};
    motes_checkpoint_facts(filter, 0, &self.archive);
    return self.topic;
}
