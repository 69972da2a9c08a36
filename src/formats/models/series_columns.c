#include "formats/models/series_columns.h"

#include "base/status.h"
#include "formats/tables/time_name.h"
#include "formats/text/choice.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { TEXT_SIZE = 256 };

/* The controls or the observations. */
typedef struct role {
    const char *key;   /* That names their columns, in YAML and as a flag. */
    const char *usual; /* Their names in this model; or NULL. */
    char letter;       /* Their name in the literature. */
    const motes_names *names;
    size_t *columns;
    size_t found; /* 0, or all of them. */
} role;

static bool is_label(const motes_csv *csv, size_t column) {
    static const char labels[] = "t|time|times|timestamp|stamp|seconds|date|datetime|year|quarter|"
                                 "month|week|day|hour|step|k|i|index|row|id|unnamed: 0";
    const char *name = csv->header.names.items[column];
    return *name ? motes_find_choice(labels, name) >= 0 : csv->header.line > 0;
}

static bool is_taken(const role *other, size_t column) {
    for (size_t i = 0; i < other->found; ++i) {
        if (other->columns[i] == column) return true;
    }
    return false;
}

static motes_status take_named(const motes_csv *csv, role *self) {
    for (; self->names->items && self->found < self->names->count; ++self->found) {
        MOTES_TRY(motes_header_column(&csv->header, self->names->items[self->found],
                                      &self->columns[self->found]));
    }
    return MOTES_OK;
}

/* The ways to name column `index`: as the model does, and as y, y0, y1, y_0 or y_1. */
enum { USUAL, BARE, FROM_ZERO, FROM_ONE, JOINED_FROM_ZERO, JOINED_FROM_ONE, NAMINGS };

static bool find_numbered(const motes_csv *csv, const role *self, int naming, size_t number,
                          size_t *column) {
    char name[TEXT_SIZE];
    snprintf(name, sizeof name, "%c%s%zu", self->letter, naming >= JOINED_FROM_ZERO ? "_" : "",
             number);
    return motes_header_column(&csv->header, name, column) == MOTES_OK;
}

static size_t first_number(int naming) { return naming == FROM_ONE || naming == JOINED_FROM_ONE; }

static bool find_conventional(const motes_csv *csv, role *self, int naming, size_t index) {
    size_t *column = &self->columns[index];
    if (naming > BARE)
        return find_numbered(csv, self, naming, first_number(naming) + index, column);
    const motes_choice_name name = naming == USUAL ? motes_name_choice(self->usual, (int)index)
                                                   : (motes_choice_name){{self->letter}};
    if (name.text[0] == '\0' || (naming == BARE && self->names->count > 1)) return false;
    return motes_header_column(&csv->header, name.text, column) == MOTES_OK;
}

static bool has_conventional_neighbour(const motes_csv *csv, const role *self, int naming) {
    const size_t first = first_number(naming);
    size_t column = 0;
    return find_numbered(csv, self, naming, first + self->names->count, &column) ||
           (first > 0 && find_numbered(csv, self, naming, 0, &column));
}

/* A convention counts only if it names every column, and leaves no doubt by naming one more. */
static void take_conventional(const motes_csv *csv, role *self) {
    const size_t count = self->names->count;
    for (int naming = USUAL; naming < NAMINGS && self->found < count; ++naming) {
        size_t index = 0;
        while (index < count && find_conventional(csv, self, naming, index)) ++index;
        if (index == count && (naming <= BARE || !has_conventional_neighbour(csv, self, naming)))
            self->found = count;
    }
}

/* Counts the columns that are left; fills in the role if they are just as many as it needs. */
static size_t take_remaining(const motes_csv *csv, role *self, const role *other) {
    size_t count = 0;
    for (size_t column = 0; column < csv->header.names.count; ++column) {
        if (is_label(csv, column) || is_taken(other, column)) continue;
        if (count < self->names->count) self->columns[count] = column;
        ++count;
    }
    if (count == self->names->count) self->found = count;
    return count;
}

static motes_status refuse(const motes_csv *csv, const role *self) {
    char problem[TEXT_SIZE];
    snprintf(
        problem, sizeof problem,
        "cannot tell which column%s to use: name %zu with `%s:` in the model file, or with --%s",
        self->names->count == 1 ? "" : "s", self->names->count, self->key, self->key);
    return motes_header_fail(&csv->header, problem);
}

static void warn_of_choice(const motes_csv *csv, const role *self) {
    if (csv->header.line == 0) return;
    motes_warn(&csv->warnings,
               "%s:%" PRIu64
               ": nothing names the `%s` columns, so they are taken in order, from \"%.60s\"",
               motes_text_name(csv->text), csv->header.line, self->key,
               csv->header.names.items[self->columns[0]]);
}

/* A file may have no header, and begin with a value such as <5 or #DIV/0!. */
static void warn_of_odd_name(const motes_csv *csv, size_t column) {
    const char *name = csv->header.names.items[column];
    if (!*name || !(motes_is_digit(*name) || strchr("<>~+-.#=*", *name))) return;
    motes_warn(&csv->warnings,
               "%s:%" PRIu64 ": this line is taken for the header, with \"%.60s\" as a name",
               csv->header.file, csv->header.line, name);
}

static motes_status take_the_rest(const motes_csv *csv, role *controls, role *observed) {
    if (observed->found < observed->names->count) {
        take_remaining(csv, observed, controls);
        if (observed->found == 0) return refuse(csv, observed);
        if (observed->found > 1) warn_of_choice(csv, observed);
        if (observed->found == 1) warn_of_odd_name(csv, observed->columns[0]);
    }
    if (controls->found == controls->names->count) return MOTES_OK;
    if (take_remaining(csv, controls, observed) == 0) {
        motes_warn(&csv->warnings, "%s: no column is left for the controls, so they are 0",
                   motes_text_name(csv->text));
        return MOTES_OK;
    }
    if (controls->found == 0) return refuse(csv, controls);
    warn_of_choice(csv, controls);
    return MOTES_OK;
}

motes_status motes_choose_columns(const motes_model_file *file, const motes_csv *csv,
                                  size_t *columns, bool *has_controls) {
    const motes_names none = {0};
    role controls = {"controls", file->usual_controls,
                     'u',        &file->names[MOTES_NAMES_CONTROL_COLUMNS],
                     columns,    0};
    role observed = {"observed",
                     file->usual_observed,
                     'y',
                     &file->names[MOTES_NAMES_OBSERVED_COLUMNS],
                     columns + controls.names->count,
                     0};
    /* A discrete model's only action needs no column. */
    if (file->names[MOTES_NAMES_ACTIONS].count == 1 && !controls.names->items)
        controls.names = &none;
    MOTES_TRY(take_named(csv, &controls));
    MOTES_TRY(take_named(csv, &observed));
    take_conventional(csv, &controls);
    take_conventional(csv, &observed);
    MOTES_TRY(take_the_rest(csv, &controls, &observed));
    *has_controls = controls.found > 0;
    return MOTES_OK;
}

bool motes_controls_tell_time(const motes_model_file *file, const motes_csv *csv,
                              const size_t *columns) {
    for (size_t i = 0; i < file->names[MOTES_NAMES_CONTROL_COLUMNS].count; ++i) {
        const char *name = csv->header.names.items[columns[i]];
        if (motes_time_part_of(name) == MOTES_PART_TIME || motes_names_step_length(name) ||
            motes_names_step_length(motes_name_choice(file->usual_controls, (int)i).text)) {
            return true;
        }
    }
    return false;
}
