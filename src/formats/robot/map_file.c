#include "formats/robot/map_file.h"

#include "base/path.h"
#include "base/status.h"
#include "formats/robot/image_file.h"
#include "formats/text/choice.h"
#include "formats/text/names.h"
#include "formats/text/yaml_load.h"
#include "localize/planar/map.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FREE = 0, OCCUPIED = 100, UNKNOWN = -1, WHITE = 255, SAVED_AS_UNKNOWN = 205 };
enum { TRINARY, SCALE, RAW };

static const char modes[] = "trinary|scale|raw";

/* How grey levels become cells. */
typedef struct shading {
    int mode;
    bool negate;
    double occupied_thresh;
    double free_thresh;
} shading;

static motes_status read_threshold(const motes_yaml_node *root, const char *key, double *value) {
    const motes_yaml_node *node = NULL;
    MOTES_TRY(motes_yaml_require(root, key, &node));
    MOTES_TRY(motes_yaml_number(node, value));
    if (*value >= 0 && *value <= 1) return MOTES_OK;
    return motes_yaml_fail(node, "%.60s is not from 0 to 1", node->text);
}

static motes_status read_shading(const motes_yaml_node *root, shading *rule) {
    const motes_yaml_node *negate = NULL;
    MOTES_TRY(motes_yaml_choice(motes_yaml_find(root, "mode"), modes, &rule->mode));
    MOTES_TRY(motes_yaml_require(root, "negate", &negate));
    MOTES_TRY(motes_yaml_boolean(negate, &rule->negate));
    MOTES_TRY(read_threshold(root, "occupied_thresh", &rule->occupied_thresh));
    MOTES_TRY(read_threshold(root, "free_thresh", &rule->free_thresh));
    if (rule->free_thresh <= rule->occupied_thresh || rule->mode == RAW) return MOTES_OK;
    return motes_yaml_fail(motes_yaml_find(root, "free_thresh"), "it is above occupied_thresh");
}

static motes_status read_placement(const motes_yaml_node *root, motes_grid *grid) {
    const motes_yaml_node *node = NULL;
    MOTES_TRY(motes_yaml_require(root, "resolution", &node));
    MOTES_TRY(motes_yaml_numbers(node, 1, &grid->resolution));
    if (grid->resolution <= 0) return motes_yaml_fail(node, "a cell's side must be above 0");
    MOTES_TRY(motes_yaml_require(root, "origin", &node));
    return motes_yaml_numbers(node, 3, grid->origin);
}

static int8_t cell_of_grey(const shading *rule, int grey) {
    if (rule->mode == RAW) return (int8_t)(grey <= OCCUPIED ? grey : UNKNOWN);
    const double occupancy = (double)(rule->negate ? grey : WHITE - grey) / WHITE;
    if (occupancy >= rule->occupied_thresh) return OCCUPIED;
    if (occupancy <= rule->free_thresh) return FREE;
    if (rule->mode == TRINARY) return UNKNOWN;
    return (int8_t)lround(OCCUPIED * (occupancy - rule->free_thresh) /
                          (rule->occupied_thresh - rule->free_thresh));
}

/* map_saver often records the image's path on the machine where it ran. */
static motes_status find_image(const char *path, const motes_yaml_node *node,
                               const motes_warnings *warnings, char image_path[PATH_MAX]) {
    const char *name = "";
    MOTES_TRY(motes_yaml_text(node, &name));
    if (!motes_path_beside(path, name, image_path))
        return motes_yaml_fail(node, "the path is too long");
    if (access(image_path, F_OK) == 0) return MOTES_OK;
    const char *base = name + strlen(name);
    while (base > name && base[-1] != '/' && base[-1] != '\\') --base;
    char beside[PATH_MAX];
    if (*base && motes_path_beside(path, base, beside) && access(beside, F_OK) == 0) {
        motes_warn(warnings, "%s:%" PRIu32 ": image: there is no %s, so %s is read", node->file,
                   node->line, image_path, beside);
        memcpy(image_path, beside, strlen(beside) + 1);
    }
    return MOTES_OK;
}

static void warn_of_unknown_keys(const motes_yaml_node *root, const motes_warnings *warnings) {
    static const char keys[] = "image|resolution|origin|negate|occupied_thresh|free_thresh|mode";
    for (const motes_yaml_node *node = root->items; node < root->items + root->count; ++node) {
        if (motes_is_choice(keys, node->key)) continue;
        motes_warn(warnings, "%s:%" PRIu32 ": %.100s: no map has this key, and it is ignored",
                   node->file, node->line, node->key);
    }
}

static void warn_of_free_grey(const motes_yaml_node *root, const shading *rule,
                              const motes_image *image, const motes_warnings *warnings) {
    if (rule->mode != TRINARY || rule->negate || !image->has_grey[SAVED_AS_UNKNOWN]) return;
    if (image->cell_of_grey[SAVED_AS_UNKNOWN] != FREE) return;
    const motes_yaml_node *node = motes_yaml_find(root, "free_thresh");
    motes_warn(warnings,
               "%s:%" PRIu32 ": free_thresh: at %s, grey 205 is free space, though map savers "
               "write it for unknown; 0.196 keeps it unknown",
               node->file, node->line, node->text);
}

/* The lowest and the highest of the levels that are marked. */
static motes_label describe_greys(const bool marked[MOTES_GREY_LEVELS]) {
    int low = 0, high = WHITE;
    while (low <= WHITE && !marked[low]) ++low;
    while (high > low && !marked[high]) --high;
    motes_label label = {"no grey level"};
    if (low == high) snprintf(label.text, sizeof label.text, "grey %d", low);
    if (low < high) snprintf(label.text, sizeof label.text, "grey %d to %d", low, high);
    return label;
}

static motes_label describe_greys_of(const motes_image *image, int8_t cell) {
    bool marked[MOTES_GREY_LEVELS];
    for (int grey = 0; grey <= WHITE; ++grey) marked[grey] = image->cell_of_grey[grey] == cell;
    return describe_greys(marked);
}

static void warn_of_flaw(const char *file, const shading *rule, const motes_image *image,
                         const motes_map *map, const motes_warnings *warnings) {
    static const char *const flaws[] = {
        [MOTES_MAP_IS_SOUND] = "most of the map is occupied, as when `negate` is wrong",
        [MOTES_MAP_HAS_NO_OBSTACLE] = "the map has no obstacle, so no pose on it is trusted",
        [MOTES_MAP_HAS_NO_FREE_CELL] = "the map has no free cell, so no robot can be on it",
        [MOTES_MAP_IS_SOLID] = "nearly all of the map is occupied, so no pose on it is trusted"};
    if (map->flaw == MOTES_MAP_IS_SOUND && !motes_map_is_mostly_occupied(map)) return;
    char settings[128] = ", which heeds neither negate nor the thresholds";
    if (rule->mode != RAW) {
        snprintf(settings, sizeof settings, ", negate %d, occupied_thresh %g and free_thresh %g",
                 rule->negate, rule->occupied_thresh, rule->free_thresh);
    }
    motes_warn(warnings,
               "%s: %s: the image has %s%s; with mode %s%s, %s is occupied and %s is free", file,
               flaws[map->flaw], describe_greys(image->has_grey).text,
               image->has_transparency ? ", and pixels that are not opaque, which are unknown" : "",
               motes_name_choice(modes, rule->mode).text, settings,
               describe_greys_of(image, OCCUPIED).text, describe_greys_of(image, FREE).text);
}

static void flip_rows(motes_image *image) {
    for (size_t row = 0; row < image->height / 2; ++row) {
        int8_t *restrict upper = image->cells + row * image->width;
        int8_t *restrict lower = image->cells + (image->height - 1 - row) * image->width;
        for (size_t column = 0, width = image->width; column < width; ++column) {
            const int8_t cell = upper[column];
            upper[column] = lower[column];
            lower[column] = cell;
        }
    }
}

static motes_status build_map(const char *path, const motes_yaml_node *root,
                              const motes_warnings *warnings, motes_image *image, motes_map **out,
                              char image_path[PATH_MAX]) {
    const motes_yaml_node *image_node = NULL;
    motes_grid grid = {.struct_size = sizeof grid};
    shading rule = {.mode = TRINARY};
    MOTES_TRY(motes_yaml_require(root, "image", &image_node));
    warn_of_unknown_keys(root, warnings);
    MOTES_TRY(read_placement(root, &grid));
    MOTES_TRY(read_shading(root, &rule));
    MOTES_TRY(find_image(path, image_node, warnings, image_path));

    for (int grey = 0; grey <= WHITE; ++grey) image->cell_of_grey[grey] = cell_of_grey(&rule, grey);
    image->ignores_alpha = rule.mode == RAW;
    MOTES_TRY(motes_locate(motes_image_read(image_path, image), root->file, image_node->line));
    warn_of_free_grey(root, &rule, image, warnings);
    flip_rows(image);
    grid.width = image->width;
    grid.height = image->height;
    grid.cells = image->cells;
    MOTES_TRY(motes_locate(motes_map_create(&grid, out), root->file, 0));
    warn_of_flaw(root->file, &rule, image, *out, warnings);
    return MOTES_OK;
}

motes_status motes_map_load_naming_image(const char *path, const motes_warnings *warnings,
                                         motes_map **out, char image_path[PATH_MAX]) {
    *out = NULL;
    motes_yaml *document = NULL;
    MOTES_TRY(motes_yaml_load(path, warnings, &document));
    motes_image image = {0};
    const motes_status status =
        build_map(path, motes_yaml_root(document), warnings, &image, out, image_path);
    free(image.cells);
    motes_yaml_destroy(document);
    return status;
}

motes_status motes_map_load(const char *path, const motes_warnings *warnings, motes_map **out) {
    MOTES_REQUIRE_POINTER(out);
    *out = NULL;
    MOTES_REQUIRE_POINTER(path);
    char image_path[PATH_MAX];
    return motes_map_load_naming_image(path, warnings, out, image_path);
}
