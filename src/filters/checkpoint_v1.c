/* The layout of version 1, frozen: it depends on no struct, list or enum of today's code.
 *
 * First come the facts, each a name and a value. Names and texts are a byte of length and then
 * their bytes, any other value has 8 bytes, and an array is there only as its checksum. The rest
 * has no names: a localizer's state if there is one, the progress, and the filter's state. */
#include "filters/checkpoint_v1.h"

#include "base/status.h"

#include <stdio.h>
#include <string.h>

#define TEXT MOTES_STORED_TEXT
#define HALF MOTES_STORED_UINT32
#define WHOLE MOTES_STORED_UINT64
#define REAL MOTES_STORED_DOUBLE

typedef enum state_layout { PARTICLES, DISCRETE, HISTOGRAM, BINARY, KALMAN } state_layout;

static const struct {
    const char *name;
    uint64_t number;
    state_layout layout;
} KINDS[] = {
    {"particle", 0, PARTICLES}, {"discrete", 1, DISCRETE},   {"histogram", 2, HISTOGRAM},
    {"binary", 3, BINARY},      {"kalman", 4, KALMAN},       {"ekf", 5, KALMAN},
    {"ukf", 6, KALMAN},         {"rejection", 7, PARTICLES}, {"rao-blackwellised", 8, PARTICLES}};

typedef struct part {
    const char *name;
    motes_field_type type;
    uint64_t count;
} part;

enum { LOCALIZER_BYTES = 504 };

/* The first two are checksums: of 1.0.0's motes_localizer_options, and of the map's origin. */
static const part LOCALIZER[] = {{"v1_options", WHOLE, 1},
                                 {"map_origin", WHOLE, 1},
                                 {"contradictions", WHOLE, 1},
                                 {"updates", WHOLE, 1},
                                 {"updated", HALF, 1},
                                 {"has_odometry", HALF, 1},
                                 {"odometry", REAL, 3},
                                 {"filter_odometry", REAL, 3},
                                 {"lasers_seen", WHOLE, 1},
                                 {"laser_odometry", REAL, 24},
                                 {"best.mass", REAL, 1},
                                 {"best.mean", REAL, 3},
                                 {"best.covariance", REAL, 9},
                                 {"fit", REAL, 1},
                                 {"injected", WHOLE, 1},
                                 {"monitor.lost", HALF, 1},
                                 {"monitor.steady_updates", HALF, 1},
                                 {"monitor.usual_misfit", REAL, 1},
                                 {"monitor.usual_misfit_weight", REAL, 1},
                                 {"monitor.shortfall", REAL, 1},
                                 {"trusted", REAL, 3},
                                 {"travel_since", REAL, 1},
                                 {"monitor.most_share", REAL, 1},
                                 {"monitor.log_w_slow", REAL, 1},
                                 {"monitor.log_w_fast", REAL, 1},
                                 {"monitor.injection_share", REAL, 1}};

static const char *const WHOLE_OPTIONS[] = {
    "seed",      "particle_count",    "min_particle_count", "resampler",
    "injection", "resample_interval", "resample_policy"};

typedef struct reader {
    motes_archive *archive; /* Its `position` is the place that has been reached. */
    uint64_t end;
    char name[MOTES_LONGEST_FIELD_NAME + 1]; /* Of the latest fact. */
    uint64_t states, controls, observations, discrete_states;
} reader;

static bool goes_on(const reader *in) { return in->archive->status == MOTES_OK; }

static void add_field(reader *in, const char *name, motes_stored_field field) {
    snprintf(field.name, sizeof field.name, "%s%.*s", in->archive->scope,
             (int)(MOTES_LONGEST_FIELD_NAME - strlen(in->archive->scope)), name);
    field.offset = in->archive->position;
    motes_archive_add(in->archive, &field, in->end);
    in->archive->position += field.count * motes_field_type_size(field.type);
}

/* Names the next values, and goes past them. */
static void add(reader *in, const char *name, motes_field_type type, uint64_t count) {
    add_field(in, name, (motes_stored_field){.type = type, .count = count});
}

static uint64_t read_number(reader *in, size_t size) {
    uint64_t value = 0;
    motes_archive_move(in->archive, &value, size);
    return value;
}

/* Names the next number too. */
static uint64_t add_number(reader *in, const char *name) {
    const uint64_t place = in->archive->position, value = read_number(in, sizeof value);
    in->archive->position = place;
    add(in, name, WHOLE, 1);
    return value;
}

static const char *read_text(reader *in) {
    const size_t length = (size_t)read_number(in, 1);
    memset(in->name, 0, sizeof in->name);
    motes_archive_move(in->archive, in->name, length);
    return in->name;
}

static const char *expect(reader *in, const char *name) {
    if (strcmp(read_text(in), name) != 0)
        MOTES_ARCHIVE_REFUSE(in->archive, "it lacks the field '%s'", name);
    return name;
}

static state_layout add_kind(reader *in) {
    expect(in, "filter");
    read_text(in);
    in->archive->scope = "options.";
    for (size_t k = 0; k < MOTES_COUNT_OF(KINDS); ++k) {
        if (strcmp(in->name, KINDS[k].name) != 0) continue;
        add_field(in, "filter", (motes_stored_field){.type = WHOLE, .implied = &KINDS[k].number});
        return KINDS[k].layout;
    }
    MOTES_ARCHIVE_REFUSE(in->archive, "its kind of filter is unknown");
    return BINARY;
}

static void add_settings(reader *in, const char *count_name, const char *scope,
                         motes_field_type type) {
    expect(in, count_name);
    const uint64_t count = read_number(in, sizeof count);
    in->archive->scope = scope;
    for (uint64_t k = 0; k < count && goes_on(in); ++k) add(in, read_text(in), type, 1);
}

static void add_model(reader *in, state_layout layout) {
    in->archive->scope = "model.";
    expect(in, "model");
    add(in, "model", TEXT, read_number(in, 1));
    in->states = add_number(in, expect(in, "states"));
    in->controls = add_number(in, expect(in, "controls"));
    in->observations = add_number(in, expect(in, "observations"));
    in->discrete_states = add_number(in, expect(in, "discrete_states"));
    add_number(in, expect(in, "state_angles"));
    add_number(in, expect(in, "observation_angles"));
    add_settings(in, "parameter_count", "model.parameters.", REAL);
    add_settings(in, "table_count", "model.tables.", WHOLE);
    if (layout != PARTICLES) return;
    in->archive->scope = "model.";
    add_number(in, expect(in, "value_size"));
    add_number(in, expect(in, "linear_states"));
    add_number(in, expect(in, "origin"));
}

static void add_options(reader *in) {
    in->archive->scope = "options.";
    while (goes_on(in) && strcmp(read_text(in), "attachment_size") != 0) {
        motes_stored_field field = {.type = REAL, .count = 1};
        for (size_t k = 0; k < MOTES_COUNT_OF(WHOLE_OPTIONS); ++k) {
            if (strcmp(in->name, WHOLE_OPTIONS[k]) == 0) field.type = WHOLE;
        }
        if (strcmp(in->name, "bin_size") == 0) field.digested = 3 * sizeof(double);
        if (strncmp(in->name, "grid_", 5) == 0) field.digested = in->states * sizeof(double);
        add_field(in, in->name, field);
    }
}

static void add_owner(reader *in) {
    static const uint64_t nobody = 0, localizer = 1;
    const uint64_t size = read_number(in, sizeof size);
    if (size != 0 && size != LOCALIZER_BYTES)
        MOTES_ARCHIVE_REFUSE(in->archive, "it holds something other than a filter or a localizer");
    in->archive->scope = "";
    add_field(in, "owner",
              (motes_stored_field){.type = WHOLE, .implied = size ? &localizer : &nobody});
    in->archive->scope = "localizer.";
    for (size_t k = 0; size > 0 && k < MOTES_COUNT_OF(LOCALIZER); ++k) {
        add(in, LOCALIZER[k].name, LOCALIZER[k].type, LOCALIZER[k].count);
    }
}

static void add_progress(reader *in) {
    in->archive->scope = "progress.";
    add(in, "steps", WHOLE, 1);
    add(in, "updates", WHOLE, 1);
    add(in, "log_evidence", REAL, 1);
    add(in, "log_likelihood", REAL, 1);
    add(in, "control", REAL, in->controls);
}

static void add_kalman(reader *in) {
    in->archive->scope = "kalman.";
    add(in, "mean", REAL, in->states);
    add(in, "covariance", REAL, in->states * in->states);
    add(in, "root", REAL, in->states * in->states);
    add(in, "gated", WHOLE, 1);
    add(in, "normalised_innovation", REAL, 1);
    const uint64_t count = add_number(in, "innovation.count");
    add(in, "innovation.components", WHOLE, count);
    add(in, "innovation.residual", REAL, count);
    add(in, "innovation.root", REAL, count * count);
}

static void add_particles(reader *in) {
    const uint64_t rows = read_number(in, sizeof(uint32_t));
    const uint64_t value_size = read_number(in, sizeof(uint32_t));
    const motes_field_type type = value_size == sizeof(float) ? MOTES_STORED_FLOAT : REAL;
    in->archive->scope = "particles.";
    const uint64_t count = add_number(in, "count");
    add(in, "epoch", WHOLE, 1);
    add(in, "due_count", WHOLE, 1);
    add(in, "due_injected", WHOLE, 1);
    add(in, "updates_unresampled", WHOLE, 1);
    add(in, "occupied_bins", WHOLE, 1);
    add(in, "invalid_count", WHOLE, 1);
    add(in, "observed_step", WHOLE, 1);
    add(in, "log_w_slow", REAL, 1);
    add(in, "log_w_fast", REAL, 1);
    add(in, "control", REAL, in->controls);
    add(in, "observation", REAL, in->observations);
    add(in, "values", type, rows * count);
    add(in, "log_weights", type, count);
}

static void add_state(reader *in, state_layout layout) {
    if (layout == PARTICLES) {
        add_particles(in);
    } else if (layout == KALMAN) {
        add_kalman(in);
    } else if (layout == BINARY) {
        in->archive->scope = "binary.";
        add(in, "log_odds", REAL, in->states);
    } else {
        in->archive->scope = "histogram.";
        if (layout == HISTOGRAM) add(in, "log_kept", REAL, 1);
        in->archive->scope = "masses.";
        add(in, "values", REAL, (in->end - in->archive->position) / sizeof(double));
    }
}

motes_status motes_checkpoint_index_v1(motes_archive *archive, uint64_t begin, uint64_t end) {
    reader in = {.archive = archive, .end = end};
    archive->position = begin;
    const state_layout layout = add_kind(&in);
    add_model(&in, layout);
    add_options(&in);
    add_owner(&in);
    add_progress(&in);
    add_state(&in, layout);
    if (archive->position != end) MOTES_ARCHIVE_REFUSE(archive, "it goes on after its last field");
    return archive->status;
}
