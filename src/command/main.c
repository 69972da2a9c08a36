#include "base/memory.h"
#include "base/status.h"
#include "command/arguments.h"
#include "command/console.h"
#include "command/help.h"
#include "command/ranks.h"
#include "engine/device.h"
#include "filters/option_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern const cli_command cli_demo_command;
extern const cli_command cli_localize_command;
extern const cli_command cli_run_command;
extern const cli_command cli_bench_command;
extern const cli_command cli_info_command;

static const cli_command *const commands[] = {
    &cli_demo_command,  &cli_localize_command, &cli_run_command,
    &cli_bench_command, &cli_info_command,
};

static const cli_command *find_command(const char *name) {
    for (size_t i = 0; i < MOTES_COUNT_OF(commands); ++i) {
        if (strcmp(commands[i]->name, name) == 0) return commands[i];
    }
    return NULL;
}

static void print_overview(FILE *stream) {
    cli_print_overview(commands, MOTES_COUNT_OF(commands), stream);
}

static bool has_flag(int count, char **words, const char *flag) {
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; ++i) {
        if (strcmp(words[i], flag) == 0) return true;
    }
    return false;
}

/* Starting MPI takes a good part of a second, so that waits for a launcher and a filter. */
static motes_status join_ranks(void) {
    const long count = cli_launched_count();
    const motes_status status = count > 1 ? cli_join_ranks() : MOTES_OK;
    if (status != MOTES_ERR_UNSUPPORTED) return status;
    cli_warn("started as one of %ld ranks, but %s. So they share no filter: each runs a whole one, "
             "and writes every output that it is given. If that is what you want, add --alone",
             count, motes_error_message());
    return MOTES_OK;
}

static motes_status run(const cli_command *command, int count, char **words, void *settings) {
    /* First, since ranks differ in what they make of the other flags. */
    if (!command->runs_no_filter && !has_flag(count, words, "--alone")) MOTES_TRY(join_ranks());
    cli_common common;
    MOTES_TRY(cli_parse(command, count, words, &common, settings));
    motes_options *options = &common.options;
    if (command->runs_no_filter) return command->run(&common, settings);
    if (!cli_gave(&common, MOTES_FILTER_OPTION(device)) && options->backend != MOTES_BACKEND_CPU)
        options->device = cli_device_of_rank();
    if (options->device > 0) motes_cuda_make_current(options->device);
    const motes_status status = command->run(&common, settings);
    if (status != MOTES_ERR_ARGUMENT || !cli_ranks()) return status;
    return motes_fail(status, "%s (the ranks share one filter; --alone gives each its own)",
                      motes_error_message());
}

/* `words` are those after the program's name, and the first of them has named `command`, or not. */
static motes_status dispatch(const cli_command *command, int count, char **words) {
    if (count == 0) {
        print_overview(stderr);
        return cli_usage_error("no command was given");
    }
    const bool is_help = strcmp(words[0], "help") == 0;
    if (is_help || has_flag(count, words, "--help") || has_flag(count, words, "-h")) {
        if (is_help && count > 1) command = find_command(words[1]);
        command ? cli_print_help(command) : print_overview(stdout);
        return MOTES_OK;
    }
    if (has_flag(count, words, "--version")) {
        printf("motes %s\n", motes_version());
        return MOTES_OK;
    }
    if (!command) return cli_usage_error("\"%s\" is not a command", words[0]);
    void *settings = motes_allocate(1, command->settings_size, "the flags");
    if (!settings) return MOTES_ERR_MEMORY;
    const motes_status status = run(command, count - 1, words + 1, settings);
    free(settings);
    return status;
}

int main(int count, char **words) {
    cli_start();
    const cli_command *command = count > 1 ? find_command(words[1]) : NULL;
    const motes_status status = dispatch(command, count > 0 ? count - 1 : 0, words + 1);
    return cli_finish(command ? command->name : NULL, status);
}
