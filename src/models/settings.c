/* A model's parameters and tables, by name. */
#include "base/memory.h"
#include "base/status.h"
#include "models/model.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

static motes_status refuse_name(const motes_model *model, const char *name) {
    char known[1024] = "";
    size_t length = 0;
    const size_t count = model->parameter_count + model->table_count;
    for (size_t k = 0; k < count && length < sizeof known; ++k) {
        const char *other = k < model->parameter_count
                                ? model->definition.parameters[k].name
                                : model->definition.tables[k - model->parameter_count].name;
        length += snprintf(known + length, sizeof known - length, "%s%s", k ? ", " : "", other);
    }
    return motes_fail(MOTES_ERR_ARGUMENT, "the model %s has no setting '%s'; it has %s",
                      model->definition.name, name, count ? known : "none");
}

/* The parameter's index, or `parameter_count`. */
static size_t find_parameter(const motes_model *model, const char *name) {
    const motes_parameter_definition *parameters = model->definition.parameters;
    size_t index = 0;
    while (index < model->parameter_count && strcmp(parameters[index].name, name) != 0) ++index;
    return index;
}

/* The table's index, or `table_count`. */
static size_t find_table(const motes_model *model, const char *name) {
    size_t index = 0;
    while (index < model->table_count && strcmp(model->definition.tables[index].name, name) != 0) {
        ++index;
    }
    return index;
}

void motes_model_adopt_table(motes_model *model, size_t index, void *data, size_t count) {
    free((void *)model->tables[index].host);
    model->tables[index] = (motes_table_view){data, data, count};
    model->table_revisions[index] = ++model->revision;
}

/* Makes table `index` ready to take `count` elements. One of the same size is used again, so that
 * a change between steps allocates nothing. */
static void *renew_table(motes_model *model, size_t index, size_t count) {
    const motes_table_definition *type = &model->definition.tables[index];
    motes_table_view *table = &model->tables[index];
    if (!table->host || table->count != count) {
        void *data = motes_allocate(count + MOTES_TABLE_PADDING, type->element_size, type->name);
        if (!data) return NULL;
        motes_model_adopt_table(model, index, data, count);
    }
    model->table_revisions[index] = ++model->revision;
    return (void *)table->host;
}

static bool fits(const motes_table_definition *type, double value) {
    if (type->is_real) {
        return type->element_size == sizeof(double) ? !isnan(value)
                                                    : isinf(value) || fabs(value) <= FLT_MAX;
    }
    const double span = ldexp(1, 8 * (int)type->element_size);
    const double lowest = type->is_signed ? -span / 2 : 0;
    return value == floor(value) && value >= lowest && value < lowest + span;
}

static void write_element(const motes_table_definition *type, void *data, size_t k, double value) {
    if (type->is_real && type->element_size == sizeof(double)) {
        ((double *)data)[k] = value;
    } else if (type->is_real) {
        ((float *)data)[k] = (float)value;
    } else {
        const int64_t whole = (int64_t)value; /* Little-endian: its first bytes are the value. */
        memcpy((char *)data + k * type->element_size, &whole, type->element_size);
    }
}

static motes_status store_table(motes_model *model, size_t index, const double *values,
                                size_t count) {
    const motes_table_definition *type = &model->definition.tables[index];
    for (size_t k = 0; k < count; ++k) {
        MOTES_REQUIRE(fits(type, values[k]), "%s[%zu] is %g, which that table cannot hold",
                      type->name, k, values[k]);
    }
    void *data = renew_table(model, index, count);
    if (!data) return MOTES_ERR_MEMORY;
    for (size_t k = 0; k < count; ++k) write_element(type, data, k, values[k]);
    return MOTES_OK;
}

motes_status motes_model_store(motes_model *model, const char *name, const double *values,
                               size_t count) {
    const size_t parameter = find_parameter(model, name);
    if (parameter < model->parameter_count) {
        MOTES_REQUIRE(count == 1, "%s is one number, not %zu", name, count);
        MOTES_REQUIRE(!isnan(values[0]), "%s is not a number", name);
        model->parameters[parameter] = values[0];
        ++model->revision;
        return MOTES_OK;
    }
    const size_t index = find_table(model, name);
    if (index == model->table_count) return refuse_name(model, name);
    return store_table(model, index, values, count);
}

motes_status motes_model_set(motes_model *model, const char *name, const double *values,
                             size_t count) {
    MOTES_REQUIRE_POINTER(model);
    MOTES_REQUIRE_POINTER(name);
    MOTES_REQUIRE(values || count == 0, "the values of %s are NULL", name);
    if (model->hooks && model->hooks->set) return model->hooks->set(model, name, values, count);
    return motes_model_store(model, name, values, count);
}

motes_status motes_model_parameter(const motes_model *model, const char *name, double *value) {
    MOTES_REQUIRE_POINTER(model);
    MOTES_REQUIRE_POINTER(name);
    MOTES_REQUIRE_POINTER(value);
    const size_t index = find_parameter(model, name);
    MOTES_REQUIRE(index < model->parameter_count, "the model %s has no parameter '%s'",
                  model->definition.name, name);
    *value = model->parameters[index];
    return MOTES_OK;
}

motes_status motes_model_store_bytes(motes_model *model, const char *name, const void *data,
                                     size_t size) {
    const size_t index = find_table(model, name);
    if (index == model->table_count) return refuse_name(model, name);
    const uint32_t element_size = model->definition.tables[index].element_size;
    MOTES_REQUIRE(size % element_size == 0, "%s has elements of %u bytes, and was given %zu bytes",
                  name, element_size, size);
    void *table = renew_table(model, index, size / element_size);
    if (!table) return MOTES_ERR_MEMORY;
    if (size > 0) memcpy(table, data, size);
    return MOTES_OK;
}

motes_status motes_model_set_bytes(motes_model *model, const char *name, const void *data,
                                   size_t size) {
    MOTES_REQUIRE_POINTER(model);
    MOTES_REQUIRE_POINTER(name);
    MOTES_REQUIRE(data || size == 0, "the data of %s is NULL", name);
    MOTES_REQUIRE(!model->hooks || !model->hooks->set,
                  "the model %s checks its tables: set them with motes_model_set()",
                  model->definition.name);
    return motes_model_store_bytes(model, name, data, size);
}

static void adopt_settings(motes_model *model, double *parameters, motes_table_view *tables) {
    model->parameters = parameters;
    model->tables = tables;
    ++model->revision;
    for (size_t k = 0; k < model->table_count; ++k) model->table_revisions[k] = model->revision;
}

void motes_model_swap_settings(motes_model *model, motes_model *other) {
    double *parameters = model->parameters;
    motes_table_view *tables = model->tables;
    adopt_settings(model, other->parameters, other->tables);
    adopt_settings(other, parameters, tables);
}
