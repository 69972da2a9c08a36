/* What a checkpoint holds, in order. checkpoint_file.c keeps it on disk. */
#include "filters/checkpoint.h"

#include "base/memory.h"
#include "base/status.h"
#include "engine/mpi/ranks.h"
#include "filters/checkpoint_facts.h"
#include "filters/checkpoint_file.h"

#include <stdio.h>
#include <stdlib.h>

static const motes_attachment NOTHING = {0};

static motes_status transfer_state(motes_filter *filter, motes_archive *archive) {
    MOTES_TRY(MOTES_TRANSFER(archive, filter->progress));
    MOTES_TRY(
        archive->transfer(archive, filter->control, filter->model->controls * sizeof(double)));
    return motes_filter_outcome(filter, filter->family->transfer(filter->self, archive));
}

static motes_status write_content(motes_filter *filter, motes_archive *archive,
                                  const motes_attachment *attachment) {
    MOTES_TRY(motes_checkpoint_facts(filter, attachment->size, archive));
    MOTES_TRY(archive->transfer(archive, attachment->data, attachment->size));
    return transfer_state(filter, archive);
}

/* Only the first rank has a file. The others hand over their particles as it goes, so after a
 * failure it goes through the rest without writing. */
typedef struct ranks_writer {
    motes_archive archive;
    motes_archive *file; /* NULL on the other ranks. */
    motes_status status;
} ranks_writer;

static motes_status write_for_ranks(motes_archive *archive, void *data, size_t size) {
    ranks_writer *self = (ranks_writer *)archive;
    if (self->file && self->status == MOTES_OK)
        self->status = self->file->transfer(self->file, data, size);
    return MOTES_OK;
}

static motes_status explain(motes_status status, const char *action, const char *path) {
    if (status == MOTES_OK) return status;
    return motes_fail(status, "cannot %s %s: %s", action, path, motes_error_message());
}

motes_status motes_filter_save_with(motes_filter *filter, const char *path,
                                    const motes_attachment *attachment) {
    MOTES_TRY(motes_filter_check(filter));
    MOTES_REQUIRE(path && *path, "the checkpoint's path is NULL or empty");
    motes_ranks *ranks = filter->options.ranks;
    motes_checkpoint_file file;
    ranks_writer writer = {
        {.transfer = write_for_ranks}, motes_is_first_rank(ranks) ? &file.archive : NULL, MOTES_OK};
    motes_status status =
        motes_ranks_agree(ranks, writer.file ? motes_checkpoint_create(&file, path) : MOTES_OK, 0);
    if (status == MOTES_OK)
        status = write_content(filter, ranks ? &writer.archive : &file.archive, attachment);
    if (status == MOTES_OK) status = writer.status;
    if (writer.file) {
        if (status == MOTES_OK) status = motes_checkpoint_commit(&file);
        motes_checkpoint_close(&file);
    }
    return explain(motes_ranks_agree(ranks, status, 0), "save", path);
}

motes_status motes_filter_save(motes_filter *filter, const char *path) {
    return motes_filter_save_with(filter, path, &NOTHING);
}

/* The file has passed its checksum and fits this filter, so only a forged one or a failing disk
 * can go wrong here. The old state is gone by then, and half of the new one must not stay. */
static motes_status read_state(motes_filter *filter, motes_checkpoint_file *file) {
    motes_status status = transfer_state(filter, &file->archive);
    if (status == MOTES_OK) status = motes_checkpoint_finish(file);
    if (status == MOTES_OK || filter->broken) return status;
    char cause[256];
    snprintf(cause, sizeof cause, "%s", motes_error_message());
    const bool restarted = motes_filter_reset(filter) == MOTES_OK;
    return motes_fail(status, "%s; the filter %s", cause,
                      restarted ? "has been reset" : "must be reset");
}

/* All that comes before the state, and can be refused without harm. */
static motes_status read_preamble(motes_filter *filter, motes_checkpoint_file *file,
                                  const motes_attachment *attachment, void *saved) {
    MOTES_TRY(motes_checkpoint_facts(filter, attachment->size, &file->archive));
    MOTES_TRY(file->archive.transfer(&file->archive, saved, attachment->size));
    return attachment->check ? attachment->check(saved, attachment->user) : MOTES_OK;
}

motes_status motes_filter_load_with(motes_filter *filter, const char *path,
                                    const motes_attachment *attachment) {
    MOTES_TRY(motes_filter_check(filter));
    MOTES_REQUIRE(path && *path, "the checkpoint's path is NULL or empty");
    motes_checkpoint_file file;
    motes_status status = motes_checkpoint_open(&file, path);
    void *saved = motes_allocate(1, attachment->size, "a checkpoint");
    if (!saved) status = MOTES_ERR_MEMORY;
    if (status == MOTES_OK) status = read_preamble(filter, &file, attachment, saved);
    const uint64_t topic = status == MOTES_OK ? motes_checksum_value(&file.checksum) : 0;
    status = motes_ranks_agree(filter->options.ranks, status, topic);
    if (status == MOTES_OK) status = read_state(filter, &file);
    if (status == MOTES_OK && saved && attachment->data)
        memcpy(attachment->data, saved, attachment->size);
    motes_checkpoint_close(&file);
    free(saved);
    return explain(status, "load", path);
}

motes_status motes_filter_load(motes_filter *filter, const char *path) {
    return motes_filter_load_with(filter, path, &NOTHING);
}
