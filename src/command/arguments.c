#include "command/arguments.h"

#include "base/status.h"
#include "command/console.h"
#include "command/flags.h"
#include "command/ranks.h"
#include "engine/mpi/ranks.h"
#include "filters/option_list.h"
#include "formats/text/choice.h"
#include "formats/text/number.h"
#include "formats/text/option_text.h"
#include "formats/text/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { WORD_SIZE = 1024 };

/* ---- Values --------------------------------------------------------------------------------- */

/* Copies `*text` up to `separator` into `word`, and moves past it: to NULL after the last part. */
static bool cut_part(const char **text, char separator, char word[WORD_SIZE]) {
    const char *end = strchrnul(*text, separator);
    const bool fits = end - *text < WORD_SIZE;
    snprintf(word, WORD_SIZE, "%.*s", (int)(end - *text), *text);
    *text = *end ? end + 1 : NULL;
    return fits;
}

static bool parse_finite(const char *text, double *value) {
    return motes_parse_number(text, value) && isfinite(*value);
}

static bool parse_numbers(const char *text, cli_numbers *numbers) {
    char word[WORD_SIZE];
    for (numbers->count = 0; text; ++numbers->count) {
        if (numbers->count == CLI_LIST_LIMIT || !cut_part(&text, ',', word)) return false;
        if (!parse_finite(motes_trim(word), &numbers->values[numbers->count])) return false;
    }
    return true;
}

static bool parse_range(const char *text, cli_range *range) {
    char word[WORD_SIZE];
    *range = (cli_range){0, 0};
    if (!cut_part(&text, ':', word)) return false;
    if (!text) return motes_parse_count(word, &range->most) && range->most > 0;
    return motes_parse_count(word, &range->least) && motes_parse_count(text, &range->most) &&
           range->least > 0 && range->least <= range->most;
}

static bool append_text(cli_texts *texts, const char *text) {
    if (texts->count == CLI_LIST_LIMIT) return false;
    texts->values[texts->count++] = text;
    return true;
}

static bool parse_count(const char *text, cli_count *count) {
    count->is_given = true;
    return motes_parse_count(text, &count->value);
}

/* Returns NULL, or what the flag takes in place of `text`. */
static const char *store(const cli_flag *flag, const char *text, void *target) {
    switch (flag->type) {
    case CLI_HEADING: return NULL;
    case CLI_SWITCH: *(bool *)target = true; return text ? "no value" : NULL;
    case CLI_TEXT: *(const char **)target = text; return *text ? NULL : flag->value;
    case CLI_OUTPUT:
        *(const char **)target = motes_is_first_rank(cli_ranks()) ? text : CLI_NOWHERE;
        return *text ? NULL : flag->value;
    case CLI_TEXTS: return append_text(target, text) ? NULL : "fewer values";
    case CLI_COUNT: return parse_count(text, target) ? NULL : "a whole number from 0";
    case CLI_NUMBERS: return parse_numbers(text, target) ? NULL : "numbers with commas between";
    case CLI_RANGE: return parse_range(text, target) ? NULL : "a count from 1, or MIN:MAX";
    case CLI_CHOICE: *(int *)target = motes_find_choice(flag->value, text); break;
    }
    return *(int *)target < 0 ? flag->value : NULL;
}

/* ---- The library's options ------------------------------------------------------------------ */

/* The position of its assignment, or else their count. */
static size_t find_assignment(const cli_common *common, const motes_option *option) {
    size_t index = 0;
    while (index < common->assignment_count && common->assignments[index].option != option) ++index;
    return index;
}

static motes_status assign(cli_common *common, const motes_option_list *list,
                           const motes_option *option, const char *text) {
    const size_t index = find_assignment(common, option);
    if (index == CLI_ASSIGNMENT_LIMIT) return cli_usage_error("there are too many options");
    common->assignment_count += index == common->assignment_count;
    cli_assignment *assignment = &common->assignments[index];
    *assignment = (cli_assignment){.list = list, .option = option};
    if (motes_parse_option(option, text, assignment->value) == MOTES_OK) return MOTES_OK;
    return cli_usage_error("%s %s", cli_spell(option->name).text, motes_error_message());
}

bool cli_gave(const cli_common *common, const motes_option *option) {
    return find_assignment(common, option) < common->assignment_count;
}

void cli_apply(const cli_common *common, const motes_option_list *list, void *options) {
    for (size_t i = 0; i < common->assignment_count; ++i) {
        const cli_assignment *each = &common->assignments[i];
        if (each->list != list) continue;
        memcpy((char *)options + each->option->offset, each->value,
               motes_option_size(each->option));
    }
}

void cli_apply_to_filter(const cli_common *common, motes_options *options) {
    cli_apply(common, &motes_filter_options, options);
    const cli_range range = common->particles;
    if (range.most > 0) {
        options->particle_count = range.most;
        options->min_particle_count = range.least < range.most ? range.least : 0;
    }
    options->device = common->options.device;
    options->ranks = cli_ranks();
}

void cli_warn_of_idle_flags(const cli_common *common, const motes_option_list *list,
                            const void *options) {
    for (size_t i = 0; i < common->assignment_count; ++i) {
        const motes_option *option = common->assignments[i].option;
        if (common->assignments[i].list != list || cli_is_common_option(option)) continue;
        const char *lack = motes_option_lacks(option, options);
        if (lack) cli_warn("%s has no effect without %s", cli_spell(option->name).text, lack);
    }
}

/* ---- The command line ----------------------------------------------------------------------- */

typedef struct parser {
    const cli_command *command;
    char **next, **end; /* The words that are left. */
    cli_common *common;
    void *settings;
} parser;

/* A flag that did not have its value after '=' takes the next word. */
static motes_status take_value(parser *self, const char *flag, const char *wanted,
                               const char **value) {
    if (*value) return MOTES_OK;
    if (self->next == self->end || strncmp(*self->next, "--", 2) == 0) {
        cli_usage_error("%s needs a value: %s", flag, wanted);
        return MOTES_ERR_ARGUMENT; /* Spelt out, so that static analysis sees it. */
    }
    *value = *self->next++;
    return MOTES_OK;
}

static motes_status parse_flag(parser *self, const char *text) {
    char word[WORD_SIZE];
    const char *value = text;
    cut_part(&value, '=', word);
    const char *name = word[1] == '-' ? word + 2 : "";

    const motes_option_list *list = NULL;
    const motes_option *option = cli_find_option(self->command, name, &list);
    if (option) {
        MOTES_TRY(take_value(
            self, word, option->words ? motes_option_choices(option).text : option->flag, &value));
        return assign(self->common, list, option, value);
    }
    const cli_flag *own = cli_find_own_flag(self->command, name);
    const cli_flag *flag = own ? own : cli_find_common_flag(self->command, name);
    if (!flag) return cli_usage_error("`motes %s` has no option %s", self->command->name, word);
    if (flag->type != CLI_SWITCH) MOTES_TRY(take_value(self, word, flag->value, &value));
    char *owner = own ? self->settings : (void *)self->common;
    const char *wanted = store(flag, value, owner + flag->offset);
    return wanted ? cli_usage_error("%s takes %s, not \"%s\"", word, wanted, value) : MOTES_OK;
}

motes_status cli_parse(const cli_command *command, int count, char **words, cli_common *common,
                       void *settings) {
    *common = (cli_common){0};
    parser self = {command, words, words + count, common, settings};
    bool takes_flags = true;
    while (self.next < self.end) {
        const char *word = *self.next++;
        if (takes_flags && strcmp(word, "--") == 0) {
            takes_flags = false;
        } else if (takes_flags && word[0] == '-' && word[1] != '\0') {
            MOTES_TRY(parse_flag(&self, word));
        } else if (common->operands.count == command->most_operands ||
                   !append_text(&common->operands, word)) {
            return cli_usage_error("unexpected argument \"%s\"", word);
        } else if (cli_ranks() && strcmp(word, "-") == 0) {
            return cli_usage_error("standard input reaches only one MPI rank: name a file");
        }
    }
    if (common->operands.count < command->least_operands) {
        return cli_usage_error("too few arguments: motes %s %s", command->name, command->usage);
    }
    motes_option_list_defaults(&motes_filter_options, &common->options);
    cli_apply(common, &motes_filter_options, &common->options);
    return MOTES_OK;
}
