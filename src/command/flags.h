/* Which flags a command takes: its own, the common ones, and those of the library's options. */
#ifndef MOTES_COMMAND_FLAGS_H
#define MOTES_COMMAND_FLAGS_H

#include "command/command.h"

/* These are fields of cli_common. */
extern const cli_flag cli_particles_flag, cli_alone_flag, cli_json_flag;

/* Each gives NULL if the command has no such flag. The first also sets `list`. */
const motes_option *cli_find_option(const cli_command *command, const char *name,
                                    const motes_option_list **list);
const cli_flag *cli_find_own_flag(const cli_command *command, const char *name);
const cli_flag *cli_find_common_flag(const cli_command *command, const char *name);

/* Whether every command that runs a filter takes this option of the filter. */
bool cli_is_common_option(const motes_option *option);

typedef struct cli_spelling {
    char text[64];
} cli_spelling;

/* A flag's name as users type it. */
cli_spelling cli_spell(const char *name);

#endif
