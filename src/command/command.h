/* What a subcommand of `motes` is. Each has a file that defines one, and main.c lists them. */
#ifndef MOTES_COMMAND_COMMAND_H
#define MOTES_COMMAND_COMMAND_H

#include "base/option.h"

/* ---- What flags hold. Each starts as zeros, which mean that the flag was not given. ---------- */

enum { CLI_LIST_LIMIT = 32 };

/* Finite, with commas between them. */
typedef struct cli_numbers {
    size_t count;
    double values[CLI_LIST_LIMIT];
} cli_numbers;

/* Of a flag that may be repeated. */
typedef struct cli_texts {
    size_t count;
    const char *values[CLI_LIST_LIMIT];
} cli_texts;

/* N or MIN:MAX, from 1. */
typedef struct cli_range {
    uint64_t least; /* 0 if only one number was given. */
    uint64_t most;
} cli_range;

/* "1e6" is one too. */
typedef struct cli_count {
    bool is_given;
    uint64_t value;
} cli_count;

typedef enum cli_type {
    CLI_HEADING, /* Only for the help. */
    CLI_SWITCH,
    CLI_TEXT,
    CLI_OUTPUT, /* Text that names a file to write; on all ranks but the first, CLI_NOWHERE. */
    CLI_TEXTS,
    CLI_COUNT,
    CLI_NUMBERS,
    CLI_RANGE,
    CLI_CHOICE /* An int: the position of the word in the flag's `value`, as in "auto|point". */
} cli_type;

typedef struct cli_flag {
    const char *name; /* Without the first dashes; '_' stands for '-'. */
    cli_type type;
    size_t offset;     /* In the command's settings. */
    const char *value; /* What the help calls it; NULL for a switch. */
    const char *help;  /* Whole sentences. */
} cli_flag;

/* The flag for a field of CLI_SETTINGS, which the command's file defines. The field gives it its
 * name and its type, so a slip in either does not compile. */
/* clang-format off */
#define CLI_FIELD(field) (((CLI_SETTINGS *)0)->field)
#define CLI_FLAG(field, value, help)                                                               \
    {#field, _Generic(CLI_FIELD(field), bool: CLI_SWITCH, const char *: CLI_TEXT,                  \
                      cli_texts: CLI_TEXTS, cli_count: CLI_COUNT, cli_numbers: CLI_NUMBERS,        \
                      cli_range: CLI_RANGE, int: CLI_CHOICE),                                      \
     offsetof(CLI_SETTINGS, field), value, help}
#define CLI_OUTPUT_FLAG(field, value, help)                                                        \
    {#field, _Generic(CLI_FIELD(field), const char *: CLI_OUTPUT),                                 \
     offsetof(CLI_SETTINGS, field), value, help}
#define CLI_SECTION(title) {.name = (title), .type = CLI_HEADING}
/* clang-format on */

/* ---- Commands ------------------------------------------------------------------------------- */

/* The flag of an option in one of the library's lists, with its value as the field holds it. */
typedef struct cli_assignment {
    const motes_option_list *list;
    const motes_option *option;
    uint64_t value[MOTES_OPTION_MOST_VALUES];
} cli_assignment;

enum { CLI_ASSIGNMENT_LIMIT = 128 };

/* The operands, and the flags that are not a command's own. */
typedef struct cli_common {
    cli_texts operands;
    cli_range particles;
    bool json;
    bool alone;            /* main() acts on it before the flags are parsed. */
    motes_options options; /* The defaults, under the flags that were given. */
    size_t assignment_count;
    cli_assignment assignments[CLI_ASSIGNMENT_LIMIT];
} cli_common;

typedef struct cli_command {
    const char *name;
    const char *usage;    /* What follows the name, as in "MODEL DATA.csv"; or NULL. */
    const char *summary;  /* One sentence, for the list of commands. */
    const char *details;  /* Paragraphs for its own help, or NULL. */
    const char *examples; /* Indented lines. */
    size_t least_operands;
    size_t most_operands;

    const cli_flag *flags; /* They begin with a heading, and replace common flags of their name. */
    size_t flag_count;
    size_t settings_size;
    /* Without it, a command takes --particles, --seed and the options that place the work. */
    bool runs_no_filter;
    const motes_option_list *options; /* It takes every flag of this list too. May be NULL. */

    /* main() prints the message of a failure, and chooses the exit code. */
    motes_status (*run)(const cli_common *common, const void *settings);
} cli_command;

#endif
