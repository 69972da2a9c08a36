/* An engine made of one engine on each rank. Rank r holds the r-th run of whole tiles, so noise and
 * weights are those of a single engine. */
#ifndef MOTES_ENGINE_MPI_SHARED_ENGINE_H
#define MOTES_ENGINE_MPI_SHARED_ENGINE_H

#include "engine/engine.h"

/* `plan` is for the whole filter, and `make_local` makes this rank's part. Sends no message. */
motes_status motes_shared_engine_create(const motes_engine_plan *plan,
                                        motes_engine_maker *make_local, motes_engine **out);

#endif
