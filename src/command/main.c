#include "command/cli.h"

#include "base/status.h"
#include "engine/device.h"

#include <stdio.h>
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
    fprintf(stream, "Usage: motes COMMAND [OPTIONS]\n\n"
                    "Bayes filters on CUDA and SIMD threads.\n\nCommands:\n");
    for (size_t i = 0; i < MOTES_COUNT_OF(commands); ++i) {
        fprintf(stream, "  %-10s%s\n", commands[i]->name, commands[i]->summary);
    }
    fprintf(stream, "\n`motes COMMAND --help` lists a command's options; `motes --version` gives "
                    "the version.\n");
}

static bool has_flag(int count, char **words, const char *flag) {
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; ++i) {
        if (strcmp(words[i], flag) == 0) return true;
    }
    return false;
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
    cli_common common;
    MOTES_TRY(cli_parse(command, count - 1, words + 1, &common));
    if (!cli_given("device") && common.backend != MOTES_BACKEND_CPU)
        common.device = cli_device_of_rank();
    if (common.device > 0) motes_cuda_make_current(common.device);
    return command->run(&common);
}

int main(int count, char **words) {
    cli_start();
    const cli_command *command = count > 1 ? find_command(words[1]) : NULL;
    motes_status status = cli_join_ranks();
    if (status == MOTES_OK) status = dispatch(command, count > 0 ? count - 1 : 0, words + 1);
    return cli_finish(command ? command->name : NULL, status);
}
