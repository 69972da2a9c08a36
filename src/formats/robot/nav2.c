/* nav2_amcl's parameters, from a ROS 2 parameter file. */
#include "base/sized.h"
#include "formats/text/yaml_load.h"

#include <math.h>
#include <string.h>

/* What a file can set, in nav2's own terms. */
typedef struct nav2_settings {
    motes_localizer_options localizer;
    uint32_t min_particles;
    uint32_t max_particles;
    uint32_t resample_interval;
    uint32_t set_initial_pose;
    double pf_err;
    double pf_z;
    double random_seed;
    double initial_pose[3];
} nav2_settings;

static const nav2_settings nav2_defaults = {.localizer = {.motion_model = MOTES_MOTION_DIFFERENTIAL,
                                                          .laser_model = MOTES_LASER_NAV2_FIELD,
                                                          .max_beams = 60,
                                                          .alpha = {0.2, 0.2, 0.2, 0.2, 0.2},
                                                          .update_min_d = 0.25,
                                                          .update_min_a = 0.2,
                                                          .z_hit = 0.5,
                                                          .z_rand = 0.5,
                                                          .z_short = 0.05,
                                                          .z_max = 0.05,
                                                          .sigma_hit = 0.2,
                                                          .lambda_short = 0.1,
                                                          .laser_likelihood_max_dist = 2,
                                                          .laser_min_range = -1,
                                                          .laser_max_range = 100,
                                                          .beam_skip_distance = 0.5,
                                                          .beam_skip_threshold = 0.3,
                                                          .beam_skip_error_threshold = 0.9,
                                                          .recovery = MOTES_RECOVERY_NAV2},
                                            .min_particles = 500,
                                            .max_particles = 2000,
                                            .resample_interval = 1,
                                            .pf_err = 0.05,
                                            .pf_z = 0.99,
                                            .random_seed = -1};

typedef enum setting_type { NUMBER, COUNT, SWITCH, MOTION_MODEL, LASER_MODEL } setting_type;

typedef struct setting {
    const char *name;
    setting_type type;
    size_t offset; /* In nav2_settings. */
} setting;

#define NAMED(name, type, field)                                                                   \
    { name, type, offsetof(nav2_settings, field) }
#define OWN(field, type) NAMED(#field, type, field)
#define SHARED(field, type) NAMED(#field, type, localizer.field)

static const setting settings[] = {
    NAMED("robot_model_type", MOTION_MODEL, localizer.motion_model),
    NAMED("laser_model_type", LASER_MODEL, localizer.laser_model),
    NAMED("alpha1", NUMBER, localizer.alpha[0]),
    NAMED("alpha2", NUMBER, localizer.alpha[1]),
    NAMED("alpha3", NUMBER, localizer.alpha[2]),
    NAMED("alpha4", NUMBER, localizer.alpha[3]),
    NAMED("alpha5", NUMBER, localizer.alpha[4]),
    SHARED(max_beams, COUNT),
    SHARED(update_min_d, NUMBER),
    SHARED(update_min_a, NUMBER),
    SHARED(z_hit, NUMBER),
    SHARED(z_rand, NUMBER),
    SHARED(z_short, NUMBER),
    SHARED(z_max, NUMBER),
    SHARED(sigma_hit, NUMBER),
    SHARED(lambda_short, NUMBER),
    SHARED(laser_likelihood_max_dist, NUMBER),
    SHARED(laser_min_range, NUMBER),
    SHARED(laser_max_range, NUMBER),
    SHARED(do_beamskip, SWITCH),
    SHARED(beam_skip_distance, NUMBER),
    SHARED(beam_skip_threshold, NUMBER),
    SHARED(beam_skip_error_threshold, NUMBER),
    SHARED(recovery_alpha_slow, NUMBER),
    SHARED(recovery_alpha_fast, NUMBER),
    OWN(min_particles, COUNT),
    OWN(max_particles, COUNT),
    OWN(resample_interval, COUNT),
    OWN(pf_err, NUMBER),
    OWN(pf_z, NUMBER),
    OWN(random_seed, NUMBER),
    OWN(set_initial_pose, SWITCH),
    NAMED("initial_pose.x", NUMBER, initial_pose[0]),
    NAMED("initial_pose.y", NUMBER, initial_pose[1]),
    NAMED("initial_pose.yaw", NUMBER, initial_pose[2]),
};

typedef struct reader {
    const motes_warnings *warnings;
    nav2_settings settings;
    const motes_yaml_node *sources[MOTES_COUNT_OF(settings)]; /* NULL where the default holds. */
    const motes_yaml_node *amcl;                              /* The node whose section was read. */
} reader;

static motes_status read_motion_model(const motes_yaml_node *node, motes_motion_model *model) {
    /* The short names are those of Galactic and before. */
    int choice = 0;
    MOTES_TRY(motes_yaml_choice(node,
                                "nav2_amcl::DifferentialMotionModel|nav2_amcl::OmniMotionModel|"
                                "differential|omnidirectional",
                                &choice));
    *model = choice % 2 ? MOTES_MOTION_OMNI : MOTES_MOTION_DIFFERENTIAL;
    return MOTES_OK;
}

static motes_status read_laser_model(const motes_yaml_node *node, const motes_warnings *warnings,
                                     motes_laser_model *model) {
    const char *name = "";
    MOTES_TRY(motes_yaml_text(node, &name));
    *model = MOTES_LASER_NAV2_FIELD;
    if (strcmp(name, "beam") == 0) {
        *model = MOTES_LASER_NAV2_BEAM;
    } else if (strcmp(name, "likelihood_field_prob") == 0) {
        *model = MOTES_LASER_NAV2_FIELD_PROB;
    } else if (strcmp(name, "likelihood_field") != 0) {
        motes_warn(warnings, "%s:%u: laser_model_type \"%s\" is unknown: using likelihood_field",
                   node->file, node->line, name);
    }
    return MOTES_OK;
}

static motes_status read_value(reader *file, const setting *entry, const motes_yaml_node *node) {
    void *target = (char *)&file->settings + entry->offset;
    uint64_t count = 0;
    bool is_on = false;
    switch (entry->type) {
    case NUMBER: return motes_yaml_number(node, target);
    case MOTION_MODEL: return read_motion_model(node, target);
    case LASER_MODEL: return read_laser_model(node, file->warnings, target);
    case COUNT: MOTES_TRY(motes_yaml_count(node, INT32_MAX, &count)); break;
    case SWITCH:
        MOTES_TRY(motes_yaml_boolean(node, &is_on));
        count = is_on;
        break;
    }
    *(uint32_t *)target = (uint32_t)count;
    return MOTES_OK;
}

/* The position in `settings` of the name that is `prefix` and then `key`; its end if none is. */
static size_t find_setting(const char *prefix, const char *key) {
    const size_t length = strlen(prefix);
    size_t index = 0;
    while (index < MOTES_COUNT_OF(settings) &&
           (strncmp(settings[index].name, prefix, length) != 0 ||
            strcmp(settings[index].name + length, key) != 0))
        ++index;
    return index;
}

static motes_status read_parameters(reader *file, const motes_yaml_node *map, const char *prefix) {
    MOTES_TRY(motes_yaml_expect(map, MOTES_YAML_MAP));
    for (const motes_yaml_node *node = map->items; node < map->items + map->count; ++node) {
        const size_t index = find_setting(prefix, node->key);
        if (index < MOTES_COUNT_OF(settings)) {
            MOTES_TRY(read_value(file, &settings[index], node));
            file->sources[index] = node;
        } else if (!*prefix && node->kind == MOTES_YAML_MAP && !strcmp(node->key, "initial_pose")) {
            MOTES_TRY(read_parameters(file, node, "initial_pose."));
        } else {
            motes_warn(file->warnings, "%s:%u: %s%s is not used", node->file, node->line, prefix,
                       node->key);
        }
    }
    return MOTES_OK;
}

/* Reads, in the file's order, the sections of wildcard nodes and of the first node with "amcl" in
 * its name. Other keys are namespaces, or other nodes. */
static motes_status read_sections(reader *file, const motes_yaml_node *space) {
    for (const motes_yaml_node *node = space->items; node < space->items + space->count; ++node) {
        if (node->kind != MOTES_YAML_MAP) continue;
        const motes_yaml_node *section = motes_yaml_find(node, "ros__parameters");
        const char *slash = strrchr(node->key, '/');
        const char *name = slash ? slash + 1 : node->key;
        if (!section) {
            MOTES_TRY(read_sections(file, node));
        } else if (name[0] == '*') {
            MOTES_TRY(read_parameters(file, section, ""));
        } else if (strstr(name, "amcl") && file->amcl) {
            motes_warn(file->warnings, "%s:%u: %s is not used: the settings are those of line %u",
                       node->file, node->line, node->key, file->amcl->line);
        } else if (strstr(name, "amcl")) {
            file->amcl = node;
            MOTES_TRY(read_parameters(file, section, ""));
        }
    }
    return MOTES_OK;
}

static bool has_read_any(const reader *file) {
    bool any = file->amcl != NULL;
    for (size_t index = 0; index < MOTES_COUNT_OF(settings); ++index) any |= !!file->sources[index];
    return any;
}

static bool holds_settings(const motes_yaml_node *map) {
    bool any = false;
    for (size_t index = 0; index < MOTES_COUNT_OF(settings); ++index)
        any |= motes_yaml_find(map, settings[index].name) != NULL;
    return any;
}

static motes_status read_document(reader *file, const motes_yaml_node *root) {
    if (holds_settings(root)) return read_parameters(file, root, "");
    MOTES_TRY(read_sections(file, root));
    if (has_read_any(file)) return MOTES_OK;
    return motes_fail_at(root->file, 0, "no settings under \"amcl:\" and \"ros__parameters:\"");
}

/* Defaults hold every rule, so a setting that breaks one has a place in the file. */
static motes_status require(const reader *file, bool holds, const char *name, const char *rule) {
    return holds ? MOTES_OK : motes_yaml_fail(file->sources[find_setting("", name)], "%s", rule);
}

/* The settings that take other names here. motes_localizer_create() checks the rest. */
static motes_status check_settings(const reader *file) {
    const nav2_settings *given = &file->settings;
    MOTES_TRY(require(file, given->min_particles > 0, "min_particles", "must be at least 1"));
    MOTES_TRY(require(file, given->resample_interval > 0, "resample_interval", "must be above 0"));
    MOTES_TRY(require(file, given->pf_err > 0 && isfinite(given->pf_err), "pf_err",
                      "must be finite and above 0"));
    MOTES_TRY(require(file, given->pf_z >= 0 && isfinite(given->pf_z), "pf_z",
                      "must be finite and not negative"));
    return require(file, given->random_seed < 0x1p63, "random_seed", "is too large");
}

static void apply_settings(const nav2_settings *given, motes_localizer_options *options,
                           motes_options *filter_options, double *start) {
    /* nav2 has every option before this one, and none from there on. */
    motes_copy_fields(options, &given->localizer, offsetof(motes_localizer_options, lost_below));

    filter_options->min_particle_count = given->min_particles;
    filter_options->particle_count =
        given->max_particles > given->min_particles ? given->max_particles : given->min_particles;
    filter_options->kld_error = given->pf_err;
    filter_options->kld_quantile = given->pf_z;
    filter_options->resampler = MOTES_MULTINOMIAL;
    filter_options->resample_policy = MOTES_RESAMPLE_PERIODIC;
    filter_options->resample_interval = given->resample_interval;
    if (given->random_seed >= 0) filter_options->seed = (uint64_t)given->random_seed;
    for (int axis = 0; start && axis < 3; ++axis)
        start[axis] = given->set_initial_pose ? given->initial_pose[axis] : NAN;
}

motes_status motes_nav2_load(const char *path, const motes_warnings *warnings,
                             motes_localizer_options *options, motes_options *filter_options,
                             double *start) {
    MOTES_REQUIRE_POINTER(path);
    MOTES_REQUIRE_POINTER(options);
    MOTES_REQUIRE_POINTER(filter_options);
    MOTES_REQUIRE(options->struct_size > offsetof(motes_localizer_options, lost_below) &&
                      filter_options->struct_size > offsetof(motes_options, resample_interval),
                  "the options must come from motes_localizer_defaults()");
    motes_yaml *document = NULL;
    MOTES_TRY(motes_yaml_load(path, warnings, &document));
    reader file = {.warnings = warnings, .settings = nav2_defaults};
    motes_status status = read_document(&file, motes_yaml_root(document));
    if (status == MOTES_OK) status = check_settings(&file);
    if (status == MOTES_OK) apply_settings(&file.settings, options, filter_options, start);
    motes_yaml_destroy(document);
    return status;
}
