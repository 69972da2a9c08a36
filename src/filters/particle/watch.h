/* Keeping watch on the rounding of particles in float. Now and then a few of them are put to the
 * test of models/rounding.h. If they lose something, a built-in model goes on in double, and any
 * other gets a warning. All of it follows from the inputs and the particles, so every back end and
 * every rank looks at the same steps and finds the same. */
#ifndef MOTES_FILTERS_PARTICLE_WATCH_H
#define MOTES_FILTERS_PARTICLE_WATCH_H

#include "base/archive.h"
#include "models/rounding.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A look costs about as much as a step of a few hundred particles, and on CUDA it waits for the
 * device. So looks come at calls 1, 8, 32 and 128, and from then on once in this many. */
enum { MOTES_LONGEST_GAP = 256 };

/* The watch on one part of the model: its transition or its likelihood. */
typedef struct motes_watched_part {
    uint64_t calls;     /* Since the schedule last started. */
    uint64_t suspected; /* 1 if the latest look found a loss. */
} motes_watched_part;

/* Zeros at the start of a run. */
typedef struct motes_watch_run {
    motes_watched_part moves, weighings;
    double reach;        /* How far from zero the inputs so far could have led. */
    double looked_reach; /* The same, when the schedule last started. */
    uint64_t changes;    /* Steps before which the model's settings changed. */
    uint64_t is_stale;   /* 1 if they changed after the latest step and before a save. */
    motes_loss loss;     /* The one to warn of, if its `excess` is above 0. */
} motes_watch_run;

typedef struct motes_watch {
    motes_rounding *rounding; /* Owned; NULL if there is nothing to watch. */
    motes_watch_run run;
    uint64_t revision; /* The model's, at the latest step. */
    char warning[512];
} motes_watch;

/* Destroy `watch` after a failure too. */
motes_status motes_watch_create(motes_watch *watch, const motes_model *model);
void motes_watch_destroy(motes_watch *watch);
void motes_watch_reset(motes_watch *watch, const motes_model *model);
/* Has the next steps looked at as closely as the first ones of a run. */
void motes_watch_look_again(motes_watch *watch);

/* Which parts to look at in a step. */
typedef struct motes_look {
    bool move, weigh;
} motes_look;

/* Counts a step, which has an `observation` only if it weighs. */
motes_look motes_watch_count(motes_watch *watch, const motes_model *model, bool moves,
                             const double *control, const double *observation);
/* Takes the finding of a look at `part`, and keeps it for the warning if it is sure. */
void motes_watch_note(motes_watch *watch, motes_watched_part *part, motes_loss loss);

/* Valid until the next call. NULL if nothing was found. */
const char *motes_watch_warning(motes_watch *watch, const motes_model *model);

/* Copies the watch's state to `run`, and lists the fields of that. */
void motes_watch_keep(motes_archive *archive, const motes_watch *watch, const motes_model *model,
                      motes_watch_run *run);

#ifdef __cplusplus
}
#endif
#endif
