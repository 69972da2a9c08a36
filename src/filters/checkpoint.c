/* What a checkpoint holds. checkpoint_file.c keeps it on disk. */
#include "filters/checkpoint.h"

#include "base/archive_facts.h"
#include "base/status.h"
#include "engine/mpi/ranks.h"
#include "filters/checkpoint_facts.h"
#include "filters/checkpoint_file.h"
#include "filters/filter.h"

#include <stdio.h>

static const motes_owner NOBODY = {MOTES_OWNER_NONE, NULL, NULL};

/* It is a fact like an option, so that a mismatch is told in words. */
static void match_owner(motes_archive *archive, const motes_owner *owner) {
    static const char *const words[] = {"none", "localizer", NULL};
    static const motes_option kind = {.name = "owner",
                                      .offset = offsetof(motes_owner, kind),
                                      .type = MOTES_OPTION_CHOICE,
                                      .words = words};
    archive->scope = "";
    motes_match_options(archive, &(motes_option_list){&kind, 1, sizeof *owner}, owner);
}

/* All that a load compares, and the owner's state. */
static void transfer_setting(const motes_filter *filter, const motes_owner *owner,
                             motes_archive *archive) {
    match_owner(archive, owner);
    motes_match_filter_options(archive, &filter->options);
    if (owner->transfer) {
        owner->transfer(owner->self, archive);
    } else {
        motes_match_model(archive, filter->model, filter->options.filter);
    }
}

static motes_status transfer_state(motes_filter *filter, motes_archive *archive) {
    motes_progress *progress = &filter->progress;
    archive->scope = "progress.";
    MOTES_KEEP(archive, "steps", &progress->steps, 1);
    MOTES_KEEP(archive, "updates", &progress->updates, 1);
    MOTES_KEEP(archive, "log_evidence", &progress->log_evidence, 1);
    MOTES_KEEP(archive, "log_likelihood", &progress->log_likelihood, 1);
    MOTES_KEEP(archive, "control", filter->control, filter->model->controls);
    return motes_filter_outcome(filter, filter->family->transfer(filter->self, archive));
}

static motes_status explain(motes_status status, const char *action, const char *path) {
    if (status == MOTES_OK) return status;
    return motes_fail(status, "cannot %s %s: %s", action, path, motes_error_message());
}

/* ---- Saving --------------------------------------------------------------------------------- */

static motes_status write_nothing(motes_archive *archive, const void *data, size_t size) {
    (void)archive, (void)data, (void)size;
    return MOTES_OK;
}

motes_status motes_filter_save_with(motes_filter *filter, const char *path,
                                    const motes_owner *owner) {
    MOTES_TRY(motes_filter_check(filter));
    MOTES_REQUIRE(path && *path, "the checkpoint's path is NULL or empty");
    motes_ranks *ranks = filter->options.ranks;
    /* Only the first rank has a file. The others go through the fields to hand over particles. */
    const bool writes = motes_is_first_rank(ranks);
    motes_checkpoint_file file = {.archive = {.write = write_nothing}};
    motes_status status = writes ? motes_checkpoint_create(&file, path) : MOTES_OK;
    status = motes_ranks_agree(ranks, status, 0);
    if (status == MOTES_OK) {
        transfer_setting(filter, owner, &file.archive);
        status = transfer_state(filter, &file.archive);
    }
    if (status == MOTES_OK && writes) status = motes_checkpoint_commit(&file);
    motes_checkpoint_close(&file);
    return explain(motes_ranks_agree(ranks, status, 0), "save", path);
}

motes_status motes_filter_save(motes_filter *filter, const char *path) {
    return motes_filter_save_with(filter, path, &NOBODY);
}

/* ---- Loading -------------------------------------------------------------------------------- */

/* Everything that can be refused without harm. */
static motes_status rehearse(motes_filter *filter, const motes_owner *owner,
                             motes_archive *archive) {
    transfer_setting(filter, owner, archive);
    archive->rehearsing = true;
    const motes_status status = transfer_state(filter, archive);
    archive->rehearsing = false;
    return status == MOTES_OK ? motes_archive_refuse_unknown(archive) : status;
}

/* The file has passed its checksum and fits this filter, so only a forged one or a failing disk
 * can go wrong here. The old state is gone by then, and half of the new one must not stay. */
static motes_status read_state(motes_filter *filter, motes_archive *archive) {
    const motes_status status = transfer_state(filter, archive);
    if (status == MOTES_OK || filter->broken) return status;
    char cause[256];
    snprintf(cause, sizeof cause, "%s", motes_error_message());
    const bool restarted = motes_filter_reset(filter) == MOTES_OK;
    return motes_fail(status, "%s; the filter %s", cause,
                      restarted ? "has been reset" : "must be reset");
}

motes_status motes_filter_load_with(motes_filter *filter, const char *path,
                                    const motes_owner *owner) {
    MOTES_TRY(motes_filter_check(filter));
    MOTES_REQUIRE(path && *path, "the checkpoint's path is NULL or empty");
    motes_checkpoint_file file;
    motes_status status = motes_checkpoint_open(&file, path);
    if (status == MOTES_OK) status = rehearse(filter, owner, &file.archive);
    const uint64_t topic = status == MOTES_OK ? motes_checksum_value(&file.checksum) : 0;
    status = motes_ranks_agree(filter->options.ranks, status, topic);
    if (status == MOTES_OK) status = read_state(filter, &file.archive);
    motes_checkpoint_close(&file);
    return explain(status, "load", path);
}

motes_status motes_filter_load(motes_filter *filter, const char *path) {
    return motes_filter_load_with(filter, path, &NOBODY);
}
