/* The text of --help. */
#ifndef MOTES_COMMAND_HELP_H
#define MOTES_COMMAND_HELP_H

#include "command/command.h"

#include <stdio.h>

void cli_print_overview(const cli_command *const *commands, size_t count, FILE *stream);
void cli_print_help(const cli_command *command);

#endif
