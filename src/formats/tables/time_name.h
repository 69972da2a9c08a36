/* What the name of a column says about time. */
#ifndef MOTES_FORMATS_TABLES_TIME_NAME_H
#define MOTES_FORMATS_TABLES_TIME_NAME_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* From YEAR to TIME, each is finer than the one before. */
typedef enum motes_time_part {
    MOTES_NO_TIME,
    MOTES_PART_YEAR,
    MOTES_PART_QUARTER,
    MOTES_PART_MONTH,
    MOTES_PART_WEEK,
    MOTES_PART_DAY,
    MOTES_PART_HOUR,
    MOTES_PART_MINUTE,
    MOTES_PART_SECOND,
    MOTES_PART_TIME, /* A date, a stamp, or a count of any unit. */
    MOTES_PART_STEP,
    MOTES_TIME_PARTS
} motes_time_part;

/* "Time (s)", "sim_time" and "timeStamp" are times, and "response_time" is none. */
motes_time_part motes_time_part_of(const char *name);
/* Such as "arrival_time" or "valid_date", but not "response_time". */
bool motes_mentions_time(const char *name);
/* "T" is also a temperature, and "HR" a heart rate. */
bool motes_may_name_measurement(const char *name);
/* The second half of a ROS stamp. */
bool motes_names_nanoseconds(const char *name);
/* Such as "dt", "duration" or "time_step". */
bool motes_names_step_length(const char *name);

#ifdef __cplusplus
}
#endif
#endif
