/* An engine has one array of a value a particle that it lends to three uses in turn. No two of them
 * overlap in time, and sharing saves two values a particle. The loan records the present use, and
 * gives the array to no other. */
#ifndef MOTES_ENGINE_LOAN_H
#define MOTES_ENGINE_LOAN_H

#include "engine/engine.h"

typedef enum motes_use {
    MOTES_UNUSED,
    MOTES_FOR_ANCESTORS,      /* From a selection, until the next pass that carries weights. */
    MOTES_FOR_FORMER_WEIGHTS, /* From a pass that carries the log-weights, until a selection. */
    /* On the CPU, from a selection that keeps no ancestors to the end of the pass that gathers,
     * which finds them in the old running sums while it writes the new ones. */
    MOTES_FOR_NEXT_SUMS
} motes_use;

typedef struct motes_loan {
    void *array;
    motes_use use;
} motes_loan;

/* NULL if it is lent for something else. */
static inline void *motes_loaned(const motes_loan *loan, motes_use use) {
    return loan->use == use ? loan->array : NULL;
}

/* Takes `array`, whose content is for `use`, and gives the one that the loan had. */
static inline void *motes_loan_exchange(motes_loan *loan, void *array, motes_use use) {
    void *former = loan->array;
    loan->array = array;
    loan->use = use;
    return former;
}

/* The array for the log-weights of `pass`. It either keeps the present ones, or restores those. */
static inline void *motes_weights_for_pass(const motes_pass *pass, motes_loan *loan,
                                           void *present) {
    if (pass->prior == MOTES_PRIOR_CARRIED)
        return motes_loan_exchange(loan, present, MOTES_FOR_FORMER_WEIGHTS);
    return pass->prior == MOTES_PRIOR_FORMER ? motes_loan_exchange(loan, present, MOTES_UNUSED)
                                             : present;
}

#endif
