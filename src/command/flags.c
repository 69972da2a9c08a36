#include "command/flags.h"

#include "filters/option_list.h"
#include "formats/text/option_text.h"
#include "formats/text/text.h"

#include <stdio.h>
#include <string.h>

#define CLI_SETTINGS cli_common

const cli_flag cli_particles_flag = CLI_FLAG(
    particles, "N|MIN:MAX",
    "The number of particles, such as 1e6, or the bounds between which KLD sampling adapts it.");
const cli_flag cli_alone_flag = CLI_FLAG(
    alone, NULL, "Under mpirun or srun, run a filter in each process, not one over all of them.");
const cli_flag cli_json_flag = CLI_FLAG(json, NULL, "Print one JSON object and nothing else.");

const cli_flag *cli_find_own_flag(const cli_command *command, const char *name) {
    for (size_t i = 0; i < command->flag_count; ++i) {
        const cli_flag *flag = &command->flags[i];
        if (flag->type != CLI_HEADING && motes_same_name(flag->name, name)) return flag;
    }
    return NULL;
}

const cli_flag *cli_find_common_flag(const cli_command *command, const char *name) {
    if (motes_same_name(cli_json_flag.name, name)) return &cli_json_flag;
    if (command->runs_no_filter || cli_find_own_flag(command, name)) return NULL;
    if (motes_same_name(cli_alone_flag.name, name)) return &cli_alone_flag;
    return motes_same_name(cli_particles_flag.name, name) ? &cli_particles_flag : NULL;
}

bool cli_is_common_option(const motes_option *option) {
    return option->role == MOTES_PLACES_WORK || option == MOTES_FILTER_OPTION(seed);
}

const motes_option *cli_find_option(const cli_command *command, const char *name,
                                    const motes_option_list **list) {
    if (command->runs_no_filter || cli_find_own_flag(command, name)) return NULL;
    *list = &motes_filter_options;
    const motes_option *option = motes_find_option(*list, name);
    if (!option || !cli_is_common_option(option)) {
        *list = command->options;
        option = *list ? motes_find_option(*list, name) : NULL;
    }
    return option && option->flag ? option : NULL;
}

cli_spelling cli_spell(const char *name) {
    cli_spelling spelling;
    snprintf(spelling.text, sizeof spelling.text, "--%s", name);
    for (char *next = spelling.text; (next = strchr(next, '_'));) *next = '-';
    return spelling;
}
