#include "filters/checkpoint_facts.h"

#include "base/archive_facts.h"
#include "engine/mpi/ranks.h"
#include "filters/option_list.h"

void motes_match_filter_options(motes_archive *archive, const motes_options *options) {
    archive->scope = "options.";
    motes_match_options(archive, &motes_filter_options, options);
}

static void match_settings(motes_archive *archive, const motes_model *model) {
    archive->scope = "model.parameters.";
    for (size_t k = 0; k < model->parameter_count; ++k) {
        const motes_parameter_definition *parameter = &model->definition.parameters[k];
        motes_match_real(archive, parameter->name, model->parameters[k], &parameter->value);
    }
    archive->scope = "model.tables.";
    for (size_t k = 0; k < model->table_count; ++k) {
        const motes_table_definition *table = &model->definition.tables[k];
        motes_match_array(archive, table->name, model->tables[k].host,
                          model->tables[k].count * table->element_size);
    }
}

void motes_match_model(motes_archive *archive, const motes_model *model, motes_filter_kind kind) {
    archive->scope = "model.";
    motes_match_text(archive, "model", model->definition.name);
    motes_match_whole(archive, "states", model->states);
    motes_match_whole(archive, "controls", model->controls);
    motes_match_whole(archive, "observations", model->observations);
    motes_match_whole(archive, "discrete_states", model->discrete_states);
    motes_match_array(archive, "state_angles", model->state_angles, model->states * sizeof(bool));
    motes_match_array(archive, "observation_angles", model->observation_angles,
                      model->observations * sizeof(bool));
    if (motes_kind_has_particles(kind)) {
        motes_match_whole(archive, "value_size", model->definition.particles->value_size);
        motes_match_whole(archive, "linear_states", model->definition.particles->linear_states);
        motes_match_array(archive, "origin", model->origin, model->states * sizeof(double));
    }
    match_settings(archive, model);
}

typedef struct digest {
    motes_archive archive;
    uint64_t topic;
} digest;

static motes_status add_to_digest(motes_archive *archive, const void *data, size_t size) {
    digest *self = (digest *)archive;
    self->topic = motes_topic_of(self->topic, data, size);
    return MOTES_OK;
}

uint64_t motes_facts_digest(const motes_model *model, const motes_options *options) {
    digest self = {{.write = add_to_digest}, 0};
    motes_match_filter_options(&self.archive, options);
    motes_match_model(&self.archive, model, options->filter);
    return self.topic;
}
