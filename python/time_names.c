/* Python tells a column of times by its name, as the command does. */
#include "formats/tables/time_name.h"

#include <motes/motes.h>

MOTES_API int motes_time_part_named(const char *name) { return (int)motes_time_part_of(name); }
