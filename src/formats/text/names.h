/* The names of a model's states, actions, observations or data columns. */
#ifndef MOTES_FORMATS_TEXT_NAMES_H
#define MOTES_FORMATS_TEXT_NAMES_H

#include "formats/text/storage.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_NAME_LIMIT = 1000 }; /* Bytes. */

typedef struct motes_names {
    size_t count;
    const char **items;         /* NULL if they are only numbered, from 0. */
    const char *const **sorted; /* Pointers into `items`. */
} motes_names;

/* Fills `sorted` with pointers into `items`, in the order that motes_match_name() needs. */
void motes_sort_names(const char *const *items, size_t count, const char *const **sorted);
/* How many names are exactly `word`, or if none is, how many motes_same_name() accepts: 0, 1, or 2
 * for several. Unless it is 0, `*match` points to one of them. */
size_t motes_match_name(const char *const *const *sorted, size_t count, const char *word,
                        const char *const **match);

/* Takes a copy of the list `items`, though not of its texts. Refuses a name that stands twice. */
motes_status motes_names_set(motes_names *names, motes_arena *arena, const char *const *items,
                             size_t count);

/* By the exact name, else by number, else by the one name that motes_same_name() accepts. A refusal
 * calls them by `noun`, and lists some. */
motes_status motes_names_find(const motes_names *names, const char *noun, const char *word,
                              size_t *index);

typedef struct motes_label {
    char text[64];
} motes_label;

/* For messages: the name, perhaps shortened, or the number. */
motes_label motes_names_label(const motes_names *names, size_t index);

typedef struct motes_listing {
    char text[400];
} motes_listing;

/* For messages: as many of `items` as fit, in quotes. */
motes_listing motes_list_names(const char *const *items, size_t count);

#ifdef __cplusplus
}
#endif
#endif
