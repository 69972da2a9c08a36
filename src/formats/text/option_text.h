/* Options as text, for model files and for the command line alike. */
#ifndef MOTES_FORMATS_TEXT_OPTION_TEXT_H
#define MOTES_FORMATS_TEXT_OPTION_TEXT_H

#include "base/option.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The entry called `name`, compared as by motes_same_name(); NULL if there is none. */
const motes_option *motes_find_option(const motes_option_list *list, const char *name);

/* Writes the option's `field`. An array's values have commas between them, and the rest become 0.
 * A refusal says what the option takes, as in `takes a number, not "x"`. */
motes_status motes_parse_option(const motes_option *option, const char *text, void *field);

typedef struct motes_option_text {
    char text[256];
} motes_option_text;

/* A choice's words, as in "auto|cpu|cuda". */
motes_option_text motes_option_choices(const motes_option *option);
/* The default as it would be typed; empty if it is 0, or the first word of a choice. */
motes_option_text motes_option_default(const motes_option *option);

#ifdef __cplusplus
}
#endif
#endif
