/* Whether times rise by even steps. They may do so in several ways, and each is followed for as
 * long as the times fit it. */
#ifndef MOTES_FORMATS_TABLES_TIME_PACE_H
#define MOTES_FORMATS_TABLES_TIME_PACE_H

#include "formats/tables/date.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum motes_time_verdict {
    MOTES_TIME_EVEN,
    MOTES_TIME_REPEATS,
    MOTES_TIME_FALLS,
    MOTES_TIME_UNEVEN
} motes_time_verdict;

/* Where a time stands. */
typedef struct motes_time_place {
    uint64_t row;           /* Rows without a time count as steps too. */
    const double *periods;  /* After one of which a count may start again, up to a 0; or NULL. */
    const double *controls; /* The row's: one of them may be the length of every step. */
    size_t control_count;
} motes_time_place;

typedef struct motes_step_range {
    double least, most;
    bool is_set;
} motes_step_range;

/* Starts as all zeros. */
typedef struct motes_pace {
    bool has_previous; /* Clear it, and the gap to the next time is not judged. */
    motes_date previous;
    uint64_t previous_row;

    unsigned ruled_out;     /* A bit for each way. */
    motes_step_range fixed; /* The steps that fit every gap, */
    motes_step_range mean;  /* and those that fit every sum of gaps from the first. */
    double total, rounding; /* The latest such sum, and its greatest error. */
    double first_rounding;
    double steps;
    motes_step_range months, working_time;
    double holidays;
    uint64_t other_controls; /* A bit for each that has differed from a gap. */
} motes_pace;

/* After a time that falls, or is uneven, `pace` is of no more use. */
motes_time_verdict motes_pace_add(motes_pace *pace, motes_date time, const motes_time_place *place);

#ifdef __cplusplus
}
#endif
#endif
