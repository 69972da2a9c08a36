/* The T, O and R lines of a .pomdp file, and all that has been read so far. */
#ifndef MOTES_FORMATS_MODELS_POMDP_STATEMENTS_H
#define MOTES_FORMATS_MODELS_POMDP_STATEMENTS_H

#include "formats/models/model_contents.h"
#include "formats/models/pomdp_lexer.h"
#include "formats/models/pomdp_table.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MOTES_POMDP_REWARD_WIDTH = 5 };

typedef struct motes_pomdp_reader {
    motes_model_file *file;
    motes_pomdp_lexer lexer;
    double discount;
    bool values_are_costs;
    double *start; /* A probability for each state; NULL until given. */
    uint32_t start_line;
    motes_pomdp_row start_row; /* The same as a row of T, once a `reset` has needed it. */
    bool has_reset;
    motes_pomdp_table transition, observation;
    double *rewards; /* Rows of action, state, next state, observation and reward; -1 is any. */
    size_t reward_count, reward_capacity;
    size_t work; /* Entries so far, with every `*` expanded. */
} motes_pomdp_reader;

/* Counts entries towards the limit, and every so often hears an interrupt. */
motes_status motes_pomdp_spend(motes_pomdp_reader *reader, size_t entries);
/* Moves past the name or number of a state, action or observation. */
motes_status motes_pomdp_member(motes_pomdp_reader *reader, motes_name_list list, size_t *index);
/* Moves past a number from 0 to 1. */
motes_status motes_pomdp_probability(motes_pomdp_reader *reader, double *value);

/* Each reads what follows the first colon of a statement that began on `line`. */
motes_status motes_pomdp_read_probabilities(motes_pomdp_reader *reader, motes_pomdp_table *table,
                                            uint32_t line);
motes_status motes_pomdp_read_rewards(motes_pomdp_reader *reader);

#ifdef __cplusplus
}
#endif
#endif
