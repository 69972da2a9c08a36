/* Builds the tree from the events of libyaml, whose own loader sets no limits. */
#include "formats/text/yaml_load.h"

#include "base/memory.h"
#include "base/status.h"
#include "formats/text/storage.h"
#include "formats/text/text.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { SIZE_LIMIT = 32 << 20, VALUE_LIMIT = 4000000, DEPTH_LIMIT = 32, ANCHOR_LIMIT = 256 };

struct motes_yaml {
    motes_arena arena;
    motes_yaml_node root;
};

typedef struct anchor {
    const char *name;
    motes_yaml_node node;
    size_t values; /* What an alias of it adds to the document. */
} anchor;

typedef struct loader {
    motes_arena *arena;
    const char *file;
    motes_text *text;
    motes_status read_status;
    const char *unread; /* The rest of the line that libyaml is being given; NULL between lines. */
    size_t unread_count;
    size_t bytes;
    uint64_t tab_line; /* The latest one that is indented with a tab. */
    yaml_parser_t parser;
    yaml_event_t event;
    size_t values; /* With every alias expanded. */
    /* The items so far of every list and map that is still open. */
    motes_yaml_node *stack;
    size_t stack_count, stack_capacity;
    size_t anchor_count;
    anchor anchors[ANCHOR_LIMIT];
} loader;

static motes_status read_line(loader *self) {
    char *line = NULL;
    MOTES_TRY(motes_text_read_line(self->text, &line));
    if (!line) return MOTES_OK;
    self->unread = line;
    /* libyaml takes a tab on a blank line, or before a comment, for faulty indentation. */
    const char *content = line + strspn(line, " \t");
    const bool has_tab = memchr(line, '\t', (size_t)(content - line));
    if (has_tab && (*content == '\0' || *content == '#')) self->unread = content;
    if (has_tab && self->unread == line) self->tab_line = motes_text_line_number(self->text);
    self->unread_count = strlen(self->unread);
    self->bytes += strlen(line) + 1;
    if (self->bytes <= SIZE_LIMIT) return MOTES_OK;
    return motes_fail_at(self->file, 0, "the file is larger than the limit of %d MiB for YAML",
                         SIZE_LIMIT >> 20);
}

static int supply_text(void *user, unsigned char *bytes, size_t capacity, size_t *count) {
    loader *self = user;
    *count = 0;
    if (!self->unread) self->read_status = read_line(self);
    if (self->read_status != MOTES_OK || !self->unread) return self->read_status == MOTES_OK;
    *count = self->unread_count < capacity ? self->unread_count : capacity;
    memcpy(bytes, self->unread, *count);
    self->unread += *count;
    self->unread_count -= *count;
    if (*count < capacity) {
        bytes[(*count)++] = '\n';
        self->unread = NULL;
    }
    return 1;
}

static uint32_t event_line(const loader *self) { return (uint32_t)self->event.start_mark.line + 1; }

static motes_status next_event(loader *self) {
    const yaml_parser_t *parser = &self->parser;
    yaml_event_delete(&self->event);
    if (yaml_parser_parse(&self->parser, &self->event)) return MOTES_OK;
    MOTES_TRY(self->read_status);
    if (!parser->problem) {
        return motes_fail(MOTES_ERR_MEMORY, "out of memory while reading %s", self->file);
    }
    const size_t line = parser->problem_mark.line + 1;
    if (line == self->tab_line && parser->error == YAML_SCANNER_ERROR &&
        (strstr(parser->problem, "tab") || strstr(parser->problem, "cannot start"))) {
        return motes_fail_at(self->file, line, "not valid YAML: indent with spaces, not tabs");
    }
    if (!parser->context) {
        return motes_fail_at(self->file, line, "not valid YAML: %s", parser->problem);
    }
    return motes_fail_at(self->file, line, "not valid YAML: %s, %s from line %zu", parser->problem,
                         parser->context, parser->context_mark.line + 1);
}

static motes_status count_values(loader *self, size_t count) {
    self->values += count;
    if (self->values <= VALUE_LIMIT) return MOTES_OK;
    return motes_fail_at(self->file, event_line(self),
                         "more values than the limit of %d, with aliases expanded", VALUE_LIMIT);
}

static motes_status push(loader *self, const motes_yaml_node *node) {
    motes_yaml_node *stack = motes_grow(self->stack, &self->stack_capacity, self->stack_count + 1,
                                        sizeof *stack, "YAML values");
    if (!stack) return MOTES_ERR_MEMORY;
    self->stack = stack;
    stack[self->stack_count++] = *node;
    return MOTES_OK;
}

static motes_status keep_text(loader *self, const yaml_char_t *text, const char **copy) {
    if (!text) return MOTES_OK;
    *copy = motes_arena_copy(self->arena, (const char *)text);
    return *copy ? MOTES_OK : MOTES_ERR_MEMORY;
}

static motes_status read_alias(loader *self, motes_yaml_node *node) {
    const char *name = (const char *)self->event.data.alias.anchor;
    for (size_t i = self->anchor_count; i-- > 0;) {
        const anchor *known = &self->anchors[i];
        if (strcmp(known->name, name) != 0) continue;
        node->kind = known->node.kind;
        node->count = known->node.count;
        node->items = known->node.items;
        node->text = known->node.text;
        return count_values(self, known->values);
    }
    return motes_fail_at(self->file, node->line, "the alias *%s has no anchor before it", name);
}

static int by_key_then_place(const void *first, const void *second) {
    const motes_yaml_node *one = *(const motes_yaml_node *const *)first;
    const motes_yaml_node *other = *(const motes_yaml_node *const *)second;
    const int order = strcmp(one->key, other->key);
    return order != 0 ? order : (one > other) - (one < other);
}

/* Of the entries that share a key, leaves the last: marked if it repeats one of the map's `own`
 * entries, which come first, and never a merged one in place of another. */
static motes_status drop_repeats(motes_yaml_node *entries, size_t own, size_t *count) {
    const void **sorted = motes_allocate(*count, sizeof *sorted, "YAML keys");
    if (!sorted) return MOTES_ERR_MEMORY;
    for (size_t i = 0; i < *count; ++i) sorted[i] = &entries[i];
    qsort(sorted, *count, sizeof *sorted, by_key_then_place);
    for (size_t i = 1; i < *count; ++i) {
        motes_yaml_node *earlier = (motes_yaml_node *)sorted[i - 1];
        motes_yaml_node *later = (motes_yaml_node *)sorted[i];
        if (strcmp(earlier->key, later->key) != 0) continue;
        const bool is_merged = later >= entries + own;
        if (!is_merged) later->earlier_line = earlier->line;
        (is_merged ? later : earlier)->file = NULL;
    }
    free(sorted);
    size_t kept = 0;
    for (size_t i = 0; i < *count; ++i) {
        if (entries[i].file) entries[kept++] = entries[i];
    }
    *count = kept;
    return MOTES_OK;
}

static motes_status push_merged(loader *self, motes_yaml_node source) {
    const bool is_list = source.kind == MOTES_YAML_LIST;
    for (size_t i = 0; i < (is_list ? source.count : 1); ++i) {
        const motes_yaml_node *map = is_list ? &source.items[i] : &source;
        if (map->kind != MOTES_YAML_MAP) return motes_yaml_fail(map, "only maps can be merged");
        MOTES_TRY(count_values(self, map->count));
        for (size_t j = 0; j < map->count; ++j) MOTES_TRY(push(self, &map->items[j]));
    }
    return MOTES_OK;
}

static motes_status settle_map(loader *self, size_t first, size_t *count) {
    const size_t own = *count;
    for (size_t i = first; i < first + own; ++i) {
        if (strcmp(self->stack[i].key, "<<") != 0) continue;
        MOTES_TRY(push_merged(self, self->stack[i]));
        self->stack[i].file = NULL;
    }
    *count = self->stack_count - first;
    return drop_repeats(self->stack + first, own, count);
}

static motes_status read_node(loader *self, int depth, motes_yaml_node *node);

static motes_status read_item(loader *self, int depth, const motes_yaml_node *parent) {
    motes_yaml_node item = {.key = parent->key};
    MOTES_TRY(read_node(self, depth, &item));
    if (parent->kind == MOTES_YAML_LIST) return push(self, &item);
    if (item.kind != MOTES_YAML_SCALAR) {
        return motes_fail_at(self->file, item.line, "a key must be text, not a list or a map");
    }
    motes_yaml_node value = {.key = item.text};
    MOTES_TRY(next_event(self));
    MOTES_TRY(read_node(self, depth, &value));
    value.line = item.line;
    return push(self, &value);
}

static motes_status read_items(loader *self, int depth, motes_yaml_node *node) {
    if (depth == DEPTH_LIMIT) {
        return motes_fail_at(self->file, node->line, "nested deeper than the limit of %d levels",
                             DEPTH_LIMIT);
    }
    const size_t first = self->stack_count;
    MOTES_TRY(next_event(self));
    while (self->event.type != YAML_SEQUENCE_END_EVENT &&
           self->event.type != YAML_MAPPING_END_EVENT) {
        MOTES_TRY(read_item(self, depth + 1, node));
        MOTES_TRY(next_event(self));
    }
    size_t count = self->stack_count - first;
    if (count == 0) return MOTES_OK;
    if (node->kind == MOTES_YAML_MAP) MOTES_TRY(settle_map(self, first, &count));
    motes_yaml_node *items = motes_arena_allocate(self->arena, count, sizeof *items);
    if (!items) return MOTES_ERR_MEMORY;
    node->items = memcpy(items, self->stack + first, count * sizeof *items);
    node->count = (uint32_t)count;
    self->stack_count = first;
    return MOTES_OK;
}

/* Reads the value that begins with the current event into `node`, whose key is set. */
static motes_status read_node(loader *self, int depth, motes_yaml_node *node) {
    const yaml_event_t *event = &self->event;
    node->line = event_line(self);
    node->file = self->file;
    node->text = "";
    if (event->type == YAML_ALIAS_EVENT) return read_alias(self, node);

    const size_t values_before = self->values;
    const char *name = NULL;
    MOTES_TRY(count_values(self, 1));
    if (event->type == YAML_SCALAR_EVENT) {
        MOTES_TRY(keep_text(self, event->data.scalar.anchor, &name));
        MOTES_TRY(keep_text(self, event->data.scalar.value, &node->text));
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        node->kind = MOTES_YAML_LIST;
        MOTES_TRY(keep_text(self, event->data.sequence_start.anchor, &name));
    } else {
        node->kind = MOTES_YAML_MAP;
        MOTES_TRY(keep_text(self, event->data.mapping_start.anchor, &name));
    }
    if (node->kind != MOTES_YAML_SCALAR) MOTES_TRY(read_items(self, depth, node));
    if (!name) return MOTES_OK;
    if (self->anchor_count == ANCHOR_LIMIT) {
        return motes_fail_at(self->file, node->line, "more anchors than the limit of %d",
                             ANCHOR_LIMIT);
    }
    self->anchors[self->anchor_count++] = (anchor){name, *node, self->values - values_before};
    return MOTES_OK;
}

static motes_status read_documents(loader *self, motes_yaml_node *root) {
    MOTES_TRY(next_event(self));
    for (;;) {
        MOTES_TRY(next_event(self));
        if (self->event.type == YAML_STREAM_END_EVENT) break;
        motes_yaml_node node = {.key = ""};
        MOTES_TRY(next_event(self));
        MOTES_TRY(read_node(self, 0, &node));
        MOTES_TRY(next_event(self));
        if (node.kind == MOTES_YAML_SCALAR && node.text[0] == '\0') continue; /* A stray "---". */
        if (root->file) return motes_yaml_fail(&node, "a second YAML document begins here");
        if (node.kind != MOTES_YAML_MAP) {
            return motes_yaml_fail(&node, "expected YAML, with lines such as `key: value`");
        }
        *root = node;
    }
    return root->file ? MOTES_OK : motes_fail_at(self->file, 0, "the file is empty");
}

static motes_status parse(loader *self, motes_yaml *document) {
    self->arena = &document->arena;
    self->file = motes_arena_copy(self->arena, motes_text_name(self->text));
    if (!self->file) return MOTES_ERR_MEMORY;
    if (!yaml_parser_initialize(&self->parser)) {
        return motes_fail(MOTES_ERR_MEMORY, "out of memory while reading %s", self->file);
    }
    yaml_parser_set_encoding(&self->parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input(&self->parser, supply_text, self);
    const motes_status status = read_documents(self, &document->root);
    yaml_event_delete(&self->event);
    yaml_parser_delete(&self->parser);
    free(self->stack);
    return status;
}

motes_status motes_yaml_load(const char *path, const motes_warnings *warnings, motes_yaml **out) {
    *out = NULL;
    loader self = {0};
    MOTES_TRY(motes_text_open(path, warnings, &self.text));
    motes_yaml *document = motes_allocate(1, sizeof *document, "a YAML document");
    const motes_status status = document ? parse(&self, document) : MOTES_ERR_MEMORY;
    motes_text_close(self.text);
    if (status == MOTES_OK) {
        *out = document;
    } else {
        motes_yaml_destroy(document);
    }
    return status;
}

void motes_yaml_destroy(motes_yaml *document) {
    if (document) motes_arena_free(&document->arena);
    free(document);
}

const motes_yaml_node *motes_yaml_root(const motes_yaml *document) { return &document->root; }
