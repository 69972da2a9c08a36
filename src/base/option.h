/* Describes the fields of a struct of options. Defaults, checks, flags, help, YAML keys and the
 * facts of a checkpoint all come from such a list, and so do the struct itself and its Python and
 * Fortran mirrors, through scripts/mirrors.py. */
#ifndef MOTES_BASE_OPTION_H
#define MOTES_BASE_OPTION_H

#include <motes/motes.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_OPTION_MOST_VALUES = 5 };

typedef enum motes_option_type {
    MOTES_OPTION_NUMBER,  /* double */
    MOTES_OPTION_COUNT,   /* uint64_t */
    MOTES_OPTION_COUNT32, /* uint32_t */
    MOTES_OPTION_SWITCH,  /* uint32_t; anything but 0 is on. */
    MOTES_OPTION_CHOICE,  /* An enum whose values count from 0. */
    MOTES_OPTION_POINTER  /* Has no default but NULL, and no form as text. */
} motes_option_type;

typedef enum motes_option_role {
    MOTES_SHAPES_RESULTS, /* A checkpoint is good only for the value that it was saved with. */
    MOTES_LIMITS_WORK,    /* It may change when a run is resumed. */
    MOTES_PLACES_WORK     /* That too; and it is about the machine, so no model file sets it. */
} motes_option_role;

/* Something that is true or false of a whole struct of options. */
typedef struct motes_condition {
    bool (*holds)(const void *options);
    const char *what; /* Completes "has no effect without ...". */
} motes_condition;

/* Infinity is inside only where it is a closed end, and NaN never. */
typedef struct motes_range {
    bool is_set; /* Without a range, the code that uses the option checks it. */
    bool opens_below, opens_above;
    double least, most;
} motes_range;

typedef struct motes_option {
    const char *name; /* Of the field, the Python keyword, the YAML key and, in dashes, the flag. */
    size_t offset;
    motes_option_type type;
    uint32_t length;          /* Of an array; otherwise 0. */
    const char *const *words; /* A choice's, in the enum's order and ended by NULL. */

    double initial[MOTES_OPTION_MOST_VALUES]; /* The default. */
    motes_range range;
    const motes_condition *needs; /* Without it the option is ignored and unchecked; or NULL. */
    motes_option_role role;
    bool counts_from_one; /* Messages call its values NAME1, NAME2 and so on, as nav2 does. */

    const char *group; /* A heading in the help. */
    const char *flag;  /* What the help calls its value; "" for a choice; NULL if it has no flag. */
    const char *help;  /* Whole sentences. A default other than 0 is added to them. */
} motes_option;

typedef struct motes_option_list {
    const motes_option *options;
    size_t count;
    size_t struct_size;
} motes_option_list;

/* How an entry begins. The file that has the list defines MOTES_OPTION_STRUCT. */
#define MOTES_FIELD(field, kind)                                                                   \
    .name = #field, .offset = offsetof(MOTES_OPTION_STRUCT, field), .type = MOTES_OPTION_##kind
#define MOTES_ARRAY(field, kind, count) MOTES_FIELD(field, kind), .length = (count)
#define MOTES_POINTER(field, c_type) MOTES_FIELD(field, POINTER), .role = MOTES_PLACES_WORK
#define MOTES_CHOICE(field, c_type, ...)                                                           \
    MOTES_FIELD(field, CHOICE), .words = (const char *const[]) { __VA_ARGS__, NULL }

/* clang-format off */
#define MOTES_FROM_TO(least, most) {true, false, false, least, most}
#define MOTES_ABOVE_TO(least, most) {true, true, false, least, most}
#define MOTES_AT_LEAST(least) {true, false, true, least, __builtin_inf()}
#define MOTES_ABOVE(least) {true, true, true, least, __builtin_inf()}
#define MOTES_FINITE {true, true, true, -__builtin_inf(), __builtin_inf()}
/* clang-format on */

/* Fills a whole struct of the list's kind, `struct_size` included. */
void motes_option_list_defaults(const motes_option_list *list, void *options);
/* Refuses the first value that is out of range, by name. */
motes_status motes_option_list_check(const motes_option_list *list, const void *options);
/* The entry of the field at `offset`, which must be that of a field. */
const motes_option *motes_option_at(const motes_option_list *list, size_t offset);

/* How many values the field holds, and its size in bytes. */
uint32_t motes_option_value_count(const motes_option *option);
size_t motes_option_size(const motes_option *option);
/* Value number `index` of the field. A count above 2^53 is rounded, and a pointer gives 0. */
double motes_option_value(const motes_option *option, const void *options, uint32_t index);
/* The word for a choice's `value`; NULL if there is none. */
const char *motes_option_word(const motes_option *option, int value);

motes_status motes_option_check(const motes_option *option, const void *options);
/* What `options` lack for this one to have an effect; NULL if nothing. */
const char *motes_option_lacks(const motes_option *option, const void *options);
/* Whether a run under `options` would go otherwise with another value of this one. */
bool motes_option_shapes_results(const motes_option *option, const void *options);

#ifdef __cplusplus
}
#endif
#endif
