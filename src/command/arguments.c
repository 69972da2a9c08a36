#include "command/cli.h"

#include "base/status.h"
#include "engine/mpi/ranks.h"
#include "formats/text/number.h"
#include "formats/text/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { GIVEN_LIMIT = 128, WORD_SIZE = 1024, HELP_INDENT = 28, HELP_WIDTH = 80 };

static cli_common parsed;
static const char *given[GIVEN_LIMIT];
static size_t given_count;

/* --json is last, as the one that every command takes. */
static const cli_flag common_flags[] = {
    {"particles", "N|MIN:MAX", CLI_RANGE, &parsed.particles,
     "How many, such as 1e6; or the bounds between which KLD sampling adapts the count"},
    {"backend", MOTES_BACKEND_CHOICES, CLI_CHOICE, &parsed.backend,
     "Where particles run; auto takes CUDA if a device works"},
    {"device", "NUMBER", CLI_COUNT32, &parsed.device, "CUDA device (default 0)"},
    {"threads", "T", CLI_COUNT32, &parsed.threads, "CPU threads (default: all)"},
    {"cpu-level", MOTES_CPU_LEVEL_CHOICES, CLI_CHOICE, &parsed.cpu_level,
     "Instruction set; every level gives the same bits"},
    {"seed", "S", CLI_COUNT, &parsed.seed, "Equal seeds give equal results (default 0)"},
    {"json", NULL, CLI_SWITCH, &parsed.json, "Print one JSON object in place of other output"}};

cli_spelling cli_spell(const cli_flag *flag) {
    cli_spelling spelling;
    snprintf(spelling.text, sizeof spelling.text, "--%s", flag->name);
    for (char *next = spelling.text; (next = strchr(next, '_'));) *next = '-';
    return spelling;
}

static const cli_flag *find_among(const cli_flag *flags, size_t count, const char *name) {
    for (size_t i = 0; i < count; ++i) {
        if (motes_same_name(flags[i].name, name)) return &flags[i];
    }
    return NULL;
}

static const cli_flag *find_flag(const cli_command *command, const char *name) {
    const cli_flag *own = find_among(command->flags, command->flag_count, name);
    const size_t first = command->runs_no_filter ? MOTES_COUNT_OF(common_flags) - 1 : 0;
    return own ? own : find_among(common_flags + first, MOTES_COUNT_OF(common_flags) - first, name);
}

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

/* Returns NULL, or what the flag takes in place of `text`. */
static const char *store(const cli_flag *flag, const char *text) {
    void *target = flag->target;
    switch (flag->type) {
    case CLI_SWITCH: *(bool *)target = true; return text ? "no value" : NULL;
    case CLI_TEXT: *(const char **)target = text; return *text ? NULL : flag->value;
    case CLI_OUTPUT:
        *(const char **)target = motes_is_first_rank(cli_ranks()) ? text : CLI_NOWHERE;
        return *text ? NULL : flag->value;
    case CLI_TEXTS: return append_text(target, text) ? NULL : "fewer values";
    case CLI_COUNT: return motes_parse_count(text, target) ? NULL : "a whole number from 0";
    case CLI_COUNT32:
        return motes_parse_count32(text, target) ? NULL : "a whole number from 0 to 2^32-1";
    case CLI_NUMBER: return parse_finite(text, target) ? NULL : "a number";
    case CLI_NUMBERS: return parse_numbers(text, target) ? NULL : "numbers with commas between";
    case CLI_RANGE: return parse_range(text, target) ? NULL : "a count from 1, or MIN:MAX";
    case CLI_CHOICE: *(int *)target = motes_find_choice(flag->value, text); break;
    }
    return *(int *)target < 0 ? flag->value : NULL;
}

/* ---- The command line ----------------------------------------------------------------------- */

/* Reads the flag at `words[*index]`, and moves `*index` to its value if that is the next word. */
static motes_status parse_flag(const cli_command *command, int count, char **words, int *index) {
    const char *value = words[*index];
    char word[WORD_SIZE];
    cut_part(&value, '=', word);
    const cli_flag *flag = word[1] == '-' ? find_flag(command, word + 2) : NULL;
    if (!flag) return cli_usage_error("`motes %s` has no option %s", command->name, word);
    if (!value && flag->type != CLI_SWITCH) {
        if (*index + 1 == count || strncmp(words[*index + 1], "--", 2) == 0) {
            return cli_usage_error("%s needs a value: %s", word, flag->value);
        }
        value = words[++*index];
    }
    const char *wanted = store(flag, value);
    if (wanted) return cli_usage_error("%s takes %s, not \"%s\"", word, wanted, value);
    if (!cli_given(flag->name) && given_count < GIVEN_LIMIT) given[given_count++] = flag->name;
    return MOTES_OK;
}

motes_status cli_parse(const cli_command *command, int count, char **words, cli_common *common) {
    bool takes_flags = true;
    for (int i = 0; i < count; ++i) {
        if (takes_flags && strcmp(words[i], "--") == 0) {
            takes_flags = false;
        } else if (takes_flags && words[i][0] == '-' && words[i][1] != '\0') {
            MOTES_TRY(parse_flag(command, count, words, &i));
        } else if (parsed.operands.count == command->most_operands ||
                   !append_text(&parsed.operands, words[i])) {
            return cli_usage_error("unexpected argument \"%s\"", words[i]);
        } else if (cli_ranks() && strcmp(words[i], "-") == 0) {
            return cli_usage_error("standard input reaches only one MPI rank: name a file");
        }
    }
    if (parsed.operands.count < command->least_operands) {
        return cli_usage_error("too few arguments: motes %s %s", command->name, command->usage);
    }
    *common = parsed;
    return MOTES_OK;
}

bool cli_given(const char *name) {
    for (size_t i = 0; i < given_count; ++i) {
        if (motes_same_name(given[i], name)) return true;
    }
    return false;
}

void cli_apply_common(const cli_common *common, motes_options *options) {
    if (common->particles.most > 0) {
        const cli_range range = common->particles;
        options->particle_count = range.most;
        options->min_particle_count = range.least < range.most ? range.least : 0;
    }
    if (cli_given("backend")) options->backend = common->backend;
    options->device = common->device;
    if (cli_given("threads")) options->threads = common->threads;
    if (cli_given("cpu-level")) options->cpu_level = common->cpu_level;
    if (cli_given("seed")) options->seed = common->seed;
    options->ranks = cli_ranks();
}

/* ---- Help ----------------------------------------------------------------------------------- */

static void print_flag(const cli_flag *flag) {
    int column = printf("  %s%s%s", cli_spell(flag).text, flag->value ? " " : "",
                        flag->value ? flag->value : "");
    for (const char *word = flag->help; *word; word += strspn(word, " ")) {
        const int length = (int)strcspn(word, " ");
        if ((word == flag->help && column >= HELP_INDENT - 1) || column + length >= HELP_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column +=
            printf("%*s%.*s", column < HELP_INDENT ? HELP_INDENT - column : 1, "", length, word);
        word += length;
    }
    putchar('\n');
}

void cli_print_help(const cli_command *command) {
    const char *usage = command->usage ? command->usage : "";
    printf("Usage: motes %s %s%s[OPTIONS]\n\n%s.\n", command->name, usage, *usage ? " " : "",
           command->summary);
    if (command->details) printf("\n%s\n", command->details);
    printf("\nOptions:\n");
    for (size_t i = 0; i < command->flag_count; ++i) print_flag(&command->flags[i]);
    for (size_t i = 0; i < MOTES_COUNT_OF(common_flags); ++i) {
        const cli_flag *flag = &common_flags[i];
        if (find_flag(command, flag->name) == flag) print_flag(flag);
    }
    print_flag(&(cli_flag){.name = "help", .help = "Show this help"});
}
