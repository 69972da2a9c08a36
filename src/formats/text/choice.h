/* Lists of words such as "auto|cpu|cuda", which name an enum's values in their order. */
#ifndef MOTES_FORMATS_TEXT_CHOICE_H
#define MOTES_FORMATS_TEXT_CHOICE_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The position of `word` among `choices`, compared as by motes_same_name(); -1 if it is absent. */
int motes_find_choice(const char *choices, const char *word);
/* Whether `word` is one of them to the letter, as a YAML key must be. */
bool motes_is_choice(const char *choices, const char *word);

typedef struct motes_choice_name {
    char text[64];
} motes_choice_name;

/* The word at `index`; empty if there is none. */
motes_choice_name motes_name_choice(const char *choices, int index);

#ifdef __cplusplus
}
#endif
#endif
