/* From the words of a command line to a command's settings, and to the library's options. */
#ifndef MOTES_COMMAND_ARGUMENTS_H
#define MOTES_COMMAND_ARGUMENTS_H

#include "command/command.h"

/* Fills `common`, and the command's zeroed `settings`, from the words after its name. */
motes_status cli_parse(const cli_command *command, int count, char **words, cli_common *common,
                       void *settings);

/* Whether the flag of this option was given. */
bool cli_gave(const cli_common *common, const motes_option *option);

/* Copies the flags that were given into `options`, a struct of this list, and leaves the rest. */
void cli_apply(const cli_common *common, const motes_option_list *list, void *options);
/* The same for a filter, with its count, device and ranks. */
void cli_apply_to_filter(const cli_common *common, motes_options *options);

/* Warns of each flag that was given for this list, and has no effect under `options`. */
void cli_warn_of_idle_flags(const cli_common *common, const motes_option_list *list,
                            const void *options);

#endif
