#include "command/recording.h"

#include "base/status.h"
#include "command/console.h"
#include "formats/robot/bag.h"
#include "formats/robot/carmen.h"

typedef struct choice_list {
    size_t count;
    motes_bag_choice items[3 * CLI_LIST_LIMIT + 3];
} choice_list;

static void add(choice_list *list, const char *name, const char *value) {
    if (value) list->items[list->count++] = (motes_bag_choice){name, value};
}

static void add_each(choice_list *list, const char *name, const cli_texts *texts) {
    for (size_t i = 0; i < texts->count; ++i) add(list, name, texts->values[i]);
}

motes_status cli_open_recording(const char *path, const cli_bag_choices *choices,
                                motes_scan_log **out) {
    choice_list list = {0};
    add_each(&list, "scan-topic", choices->scan_topics);
    add_each(&list, "tf-topic", choices->tf_topics);
    add_each(&list, "mount", choices->mounts);
    add(&list, "odom-topic", choices->odom_topic);
    add(&list, "odom-frame", choices->odom_frame);
    add(&list, "base-frame", choices->base_frame);
    if (motes_is_bag(path)) {
        MOTES_TRY(motes_bag_open(path, list.items, list.count, &cli_warnings, out));
        cli_note("%s", motes_bag_description(*out));
        return MOTES_OK;
    }
    MOTES_TRY(motes_carmen_open(path, &cli_warnings, out));
    if (list.count == 0) return MOTES_OK;
    (*out)->close(*out);
    *out = NULL;
    return cli_usage_error("--%s is for ROS bags, and %s is not one", list.items[0].name, path);
}
