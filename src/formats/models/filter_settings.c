#include "formats/models/filter_settings.h"

#include "base/status.h"
#include "formats/text/number.h"
#include "formats/text/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { TEXT_SIZE = 256 };

typedef enum setting_kind { CHOICE, COUNT32, COUNT, NUMBER, COUNTS, NUMBERS } setting_kind;

typedef struct setting {
    const char *name;
    setting_kind kind;
    const char *choices;
    size_t offset;
} setting;

#define SETTING(field, kind, value, help) {#field, kind, value, offsetof(motes_options, field)},

/* The command line has its own flags for the first three. */
static const setting settings[] = {
    SETTING(seed, COUNT, NULL, ) SETTING(particle_count, COUNT, NULL, )
        SETTING(min_particle_count, COUNT, NULL, ) MOTES_FILTER_SETTINGS(SETTING)};

static const setting *find_setting(const char *name) {
    for (size_t i = 0; i < MOTES_COUNT_OF(settings); ++i) {
        if (motes_same_name(settings[i].name, name)) return &settings[i];
    }
    return NULL;
}

static bool parse_wide(bool is_count, const char *text, void *field) {
    if (is_count) return motes_parse_count(text, field);
    return motes_parse_number(text, field) && isfinite(*(double *)field);
}

static bool parse_axes(bool is_count, const char *text, char *field) {
    char copy[TEXT_SIZE];
    if (snprintf(copy, sizeof copy, "%s", text) >= TEXT_SIZE) return false;
    memset(field, 0, MOTES_GRID_AXES * sizeof(double));
    char *rest = copy;
    for (size_t axis = 0; rest && axis < MOTES_GRID_AXES; ++axis) {
        const char *word = motes_trim(strsep(&rest, ","));
        if (!parse_wide(is_count, word, field + axis * sizeof(double))) return false;
    }
    return rest == NULL;
}

/* Returns NULL, or what the setting takes in place of `text`. */
static const char *store(const setting *known, const char *text, void *field) {
    switch (known->kind) {
    case COUNT32: return motes_parse_count32(text, field) ? NULL : "a whole number";
    case COUNT: return parse_wide(true, text, field) ? NULL : "a whole number";
    case NUMBER: return parse_wide(false, text, field) ? NULL : "a number";
    case COUNTS: return parse_axes(true, text, field) ? NULL : "one to three whole numbers";
    case NUMBERS: return parse_axes(false, text, field) ? NULL : "one to three numbers";
    case CHOICE: *(int *)field = motes_find_choice(known->choices, text); break;
    }
    return *(int *)field < 0 ? known->choices : NULL;
}

motes_status motes_set_filter_setting(motes_options *options, const char *name, const char *text) {
    const setting *known = find_setting(name);
    MOTES_REQUIRE(known, "no filter has this option; `motes run --help` lists them");
    const char *wanted = store(known, text, (char *)options + known->offset);
    MOTES_REQUIRE(!wanted, "takes %s, not \"%.60s\"", wanted, text);
    return MOTES_OK;
}

const char *motes_filter_setting_needs(const motes_options *options, const char *name) {
    const motes_filter_kind kind = options->filter;
    const bool weighs = kind == MOTES_PARTICLE || kind == MOTES_RAO_BLACKWELLISED;
    const bool is_kalman = kind == MOTES_KALMAN || kind == MOTES_EKF || kind == MOTES_UKF;
    const bool is_adaptive = weighs && options->injection == MOTES_INJECT_ADAPTIVE;
    const struct {
        const char *names;
        bool has_effect;
        const char *need;
    } rules[] = {
        {"particle_count", weighs || kind == MOTES_REJECTION, "a particle filter"},
        {"resampler|resample_policy|injection", weighs, "weighted particles"},
        {"resample_below", weighs && options->resample_policy == MOTES_RESAMPLE_ESS,
         "particles under the ess policy"},
        {"resample_interval", weighs && options->resample_policy == MOTES_RESAMPLE_PERIODIC,
         "the periodic policy"},
        {"injection_share", weighs && options->injection == MOTES_INJECT_FIXED, "fixed injection"},
        {"alpha_slow|alpha_fast|injection_nu|initial_w_slow|initial_w_fast", is_adaptive,
         "adaptive injection"},
        {"bin_size|kld_error|kld_quantile", weighs && options->min_particle_count > 0,
         "a range of counts"},
        {"rejection_tries", kind == MOTES_REJECTION, "the rejection filter"},
        {"ukf_alpha|ukf_beta|ukf_kappa", kind == MOTES_UKF, "the UKF"},
        {"variance_floor|innovation_gate", is_kalman, "a filter of the Kalman family"},
        {"grid_lower|grid_upper|grid_cells", kind == MOTES_HISTOGRAM, "the histogram filter"}};
    for (size_t i = 0; i < MOTES_COUNT_OF(rules); ++i) {
        if (motes_find_choice(rules[i].names, name) >= 0)
            return rules[i].has_effect ? NULL : rules[i].need;
    }
    return NULL;
}

motes_status motes_read_filter_setting(motes_options *options, const motes_yaml_node *node) {
    const bool is_list = node->kind == MOTES_YAML_LIST;
    MOTES_TRY(motes_yaml_expect(node, is_list ? MOTES_YAML_LIST : MOTES_YAML_SCALAR));
    char text[TEXT_SIZE] = "";
    size_t length = 0;
    for (size_t i = 0; i < (is_list ? node->count : 1); ++i) {
        const char *item = "";
        MOTES_TRY(motes_yaml_text(is_list ? &node->items[i] : node, &item));
        if (strchr(item, ',')) return motes_yaml_fail(node, "\"%.60s\" has a comma in it", item);
        length += (size_t)snprintf(text + length, sizeof text - length, "%s%s", i ? "," : "", item);
        if (length >= sizeof text) return motes_yaml_fail(node, "the value is too long");
    }
    if (motes_set_filter_setting(options, node->key, text) == MOTES_OK) return MOTES_OK;
    return motes_yaml_fail(node, "%s", motes_error_message());
}
