/* What the subcommands of `motes` share. Each defines a cli_command, which main.c lists. */
#ifndef MOTES_COMMAND_CLI_H
#define MOTES_COMMAND_CLI_H

#include "base/message.h"
#include "formats/text/choice.h"
#include "formats/text/json.h"

#include <stdbool.h>

/* ---- Arguments (arguments.c) ---------------------------------------------------------------- */

enum { CLI_LIST_LIMIT = 32 };

typedef struct cli_numbers {
    size_t count;
    double values[CLI_LIST_LIMIT];
} cli_numbers;

typedef struct cli_texts {
    size_t count;
    const char *values[CLI_LIST_LIMIT];
} cli_texts;

typedef struct cli_range {
    uint64_t least; /* 0 if only one number was given. */
    uint64_t most;
} cli_range;

/* What a flag's `target` points to. */
typedef enum cli_type {
    CLI_SWITCH,  /* bool; the flag takes no value. */
    CLI_TEXT,    /* const char * */
    CLI_OUTPUT,  /* const char *: a file to write, or on all ranks but the first CLI_NOWHERE. */
    CLI_TEXTS,   /* cli_texts; the flag may be repeated. */
    CLI_COUNT,   /* uint64_t; "1e6" is one too. */
    CLI_COUNT32, /* uint32_t */
    CLI_NUMBER,  /* double, finite. */
    CLI_NUMBERS, /* cli_numbers, finite, with commas between them. */
    CLI_RANGE,   /* cli_range: N or MIN:MAX, from 1. */
    CLI_CHOICE   /* int or an enum: the position of the word in `value`, as in "auto|cpu|cuda". */
} cli_type;

typedef struct cli_flag {
    const char *name;  /* Without the first dashes; '_' stands for '-'. */
    const char *value; /* Its name in the help; NULL for a switch. */
    cli_type type;
    void *target; /* Static storage that holds the default until the flag is given. */
    const char *help;
} cli_flag;

/* The operands, and the flags that every command that runs a filter takes. */
typedef struct cli_common {
    cli_texts operands;
    cli_range particles; /* Zeros unless given. */
    motes_backend backend;
    motes_cpu_level cpu_level;
    uint32_t threads;
    uint32_t device;
    uint64_t seed;
    bool json;
} cli_common;

typedef struct cli_command {
    const char *name;
    const char *usage;   /* What follows the name, as in "MODEL DATA.csv". */
    const char *summary; /* One line, for the list of commands. */
    const char *details; /* Paragraphs for its own help, or NULL. */
    size_t least_operands;
    size_t most_operands;
    const cli_flag *flags; /* One that has the name of a common flag replaces it. */
    size_t flag_count;
    bool runs_no_filter; /* Then --json is its only common flag. */
    /* main() prints the message of a failure, and chooses the exit code. */
    motes_status (*run)(const cli_common *common);
} cli_command;

/* Fills the flags' targets and `common` from the words after the command's name. */
motes_status cli_parse(const cli_command *command, int count, char **words, cli_common *common);
/* Whether the flag with this name was given. */
bool cli_given(const char *name);
/* Copies the common flags that were given into `options`, and leaves the rest. */
void cli_apply_common(const cli_common *common, motes_options *options);
void cli_print_help(const cli_command *command);

typedef struct cli_spelling {
    char text[64];
} cli_spelling;

/* As users type it. */
cli_spelling cli_spell(const cli_flag *flag);

/* ---- The terminal (console.c) --------------------------------------------------------------- */

/* A failure that ends the program with exit code 2 and a pointer to the help. */
motes_status cli_usage_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* One line on standard error, after "motes: " or "motes: warning: ". */
void cli_note(const char *format, ...) __attribute__((format(printf, 1, 2)));
void cli_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Hands a reader's warnings to cli_warn(). */
extern const motes_warnings cli_warnings;

/* Draws a bar and a caption if standard error is a terminal, at most ten times a second. A negative
 * `share` draws the caption alone. Cheap enough for every step. */
void cli_progress(double share, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Erases the bar. Call it before printing to standard output. */
void cli_progress_clear(void);
/* Draws no more bars if standard output is a terminal: for results that stream there. */
void cli_progress_yield(void);

/* Fails once Ctrl-C has been pressed, or the process told to end: MOTES_TRY() it at every step. */
motes_status cli_check_interrupt(void);

/* For main(): the first catches signals; the second reports `status` and gives the exit code. */
void cli_start(void);
int cli_finish(const char *command, motes_status status);

/* ---- MPI (ranks.c) -------------------------------------------------------------------------- */

#define CLI_NOWHERE "/dev/null"

/* For main(): join the other ranks if a launcher started several, and part from them. */
motes_status cli_join_ranks(void);
void cli_part_from_ranks(void);
/* NULL unless this process is one of several. */
motes_ranks *cli_ranks(void);
/* Loads MPI, without starting it, and gives its name; or fails with the reason. */
motes_status cli_mpi_name(const char **name);
/* Ranks on one machine take its CUDA devices in turn. */
uint32_t cli_device_of_rank(void);

/* ---- Results (summary.c) -------------------------------------------------------------------- */

/* Refuses a list of paths, some of them NULL, that has one twice. */
motes_status cli_check_distinct(const char *const *outputs, size_t count);

/* Opens `path`, the value of --out. Without one, results go to standard output, or with --json
 * nowhere: `*out` is then NULL, which motes_output accepts. */
motes_status cli_open_results(const cli_common *common, const char *path, const char *const *inputs,
                              size_t input_count, motes_output **out);

/* Begin and end the one object that --json prints. The second takes the status of what came
 * between, as motes_output_close() does. */
motes_status cli_summary_begin(motes_json *json);
motes_status cli_summary_end(motes_json *json, motes_status status);
/* Adds filter, backend, seed, steps, updates and log_evidence, and for particles their count,
 * effective_sample_size and state_hash. */
motes_status cli_summarize_filter(motes_json *json, motes_filter *filter);

/* Says on standard error which back end a particle filter took, if that was left to `auto`. */
void cli_announce_backend(const cli_common *common, const motes_filter *filter);

#endif
