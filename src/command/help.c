#include "command/help.h"

#include "command/flags.h"
#include "filters/option_list.h"
#include "formats/text/option_text.h"

#include <string.h>

enum { INDENT = 28, WIDTH = 80 };

void cli_print_overview(const cli_command *const *commands, size_t count, FILE *stream) {
    fprintf(stream, "Usage: motes COMMAND [OPTIONS]\n\n"
                    "Run Bayes filters on CUDA and SIMD threads.\n\nCommands:\n");
    for (size_t i = 0; i < count; ++i)
        fprintf(stream, "  %-10s%s\n", commands[i]->name, commands[i]->summary);
    fprintf(stream, "\nExamples:\n"
                    "  motes demo --report demo.html\n"
                    "  motes run --help\n"
                    "  motes --version\n");
}

/* Prints `text` from `column` on, in lines that end within WIDTH, each after a `gap` or before a
 * space. Gives the column after it. */
static int print_wrapped(const char *text, const char *gap, int indent, int column) {
    while (*text) {
        const int length = (int)strcspn(text, gap) + (strpbrk(text, gap) != NULL);
        const int visible = length - (text[length - 1] == ' ');
        if (column + visible >= WIDTH) column = printf("\n%*s", indent, "") - 1;
        const bool fits_more = column + length + (int)strcspn(text + length, gap) < WIDTH;
        printf("%.*s", fits_more ? length : visible, text);
        column += length;
        text += length;
    }
    return column;
}

static void print_entry(const char *name, const char *value, const char *help) {
    int column = printf("  %s%s", cli_spell(name).text, value ? " " : "");
    if (value) column = print_wrapped(value, "|", column, column);
    if (column >= INDENT - 1) column = printf("\n") - 1;
    printf("%*s", INDENT - column, "");
    print_wrapped(help, " ", INDENT, INDENT);
    putchar('\n');
}

static void print_flag(const cli_flag *flag) {
    if (flag->type == CLI_HEADING) {
        printf("\n%s:\n", flag->name);
    } else {
        print_entry(flag->name, flag->value, flag->help);
    }
}

static void print_option(const motes_option *option) {
    motes_option_text initial = motes_option_default(option);
    if (option->words && !initial.text[0] && option != MOTES_FILTER_OPTION(filter))
        snprintf(initial.text, sizeof initial.text, "%s", option->words[0]);
    char help[1024];
    snprintf(help, sizeof help, initial.text[0] ? "%s Default %s." : "%s", option->help,
             initial.text);
    print_entry(option->name, option->words ? motes_option_choices(option).text : option->flag,
                help);
}

static bool takes(const cli_command *command, const motes_option *option) {
    const motes_option_list *list = NULL;
    return cli_find_option(command, option->name, &list) == option;
}

/* The options of one group may lie anywhere in their list, which only grows at its end. */
static void print_options(const cli_command *command, const motes_option_list *list) {
    const motes_option *end = list->options + list->count;
    for (const motes_option *first = list->options; first < end; ++first) {
        bool is_first = takes(command, first);
        for (const motes_option *before = list->options; before < first; ++before)
            is_first = is_first && !(before->group == first->group && takes(command, before));
        if (!is_first) continue;
        printf("\n%s:\n", first->group);
        for (const motes_option *option = first; option < end; ++option) {
            if (option->group == first->group && takes(command, option)) print_option(option);
        }
        const bool is_of_filter = first->group == MOTES_FILTER_OPTION(filter)->group;
        if (is_of_filter && cli_find_common_flag(command, cli_particles_flag.name))
            print_flag(&cli_particles_flag);
    }
}

void cli_print_help(const cli_command *command) {
    printf("Usage: motes %s %s%s[OPTIONS]\n\n%s\n", command->name,
           command->usage ? command->usage : "", command->usage ? " " : "", command->summary);
    if (command->details) printf("\n%s\n", command->details);
    printf("\nExamples:\n%s\n", command->examples);
    for (size_t i = 0; i < command->flag_count; ++i) print_flag(&command->flags[i]);
    print_options(command, &motes_filter_options);
    if (command->options && command->options != &motes_filter_options)
        print_options(command, command->options);
    if (!command->runs_no_filter) {
        printf("\nUnder MPI:\n");
        print_flag(&cli_alone_flag);
    }
    printf("\nFor every command:\n");
    print_flag(&cli_json_flag);
    print_entry("help", NULL, "Show this help.");
}
