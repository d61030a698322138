#include "tagger/tree.h"

#include "index/base/strings.h"

#include <ctype.h>

static bool is_wanted(TSNode node, const char *type) {
    if (ts_node_is_missing(node))
        return false;
    return ts_node_is_named(node) ? !string_ends_with(type, "comment") : islower((unsigned char)*type);
}

/* Adds the node at the cursor, if it is wanted, as a child of the node at index `parent`. */
static bool add_node(struct tree *tree, const TSTreeCursor *cursor, const char *text, size_t parent) {
    TSNode node = ts_tree_cursor_current_node(cursor);
    const char *type = ts_node_type(node);
    if (tree->nodes.count && !is_wanted(node, type))
        return false;
    uint32_t start = ts_node_start_byte(node);
    uint32_t distance = (uint32_t)(tree->nodes.count - parent);
    vector_push(&tree->nodes, (struct node){.type = type,
                                            .field = ts_tree_cursor_current_field_name(cursor),
                                            .text = text + start,
                                            .length = ts_node_end_byte(node) - start,
                                            .first_line = ts_node_start_point(node).row,
                                            .last_line = ts_node_end_point(node).row,
                                            .size = 1,
                                            .parent = distance,
                                            .symbol = ts_node_is_named(node) ? ts_node_symbol(node) : 0});
    return true;
}

static void flatten(struct tree *tree, TSNode root, const char *text) {
    TSTreeCursor cursor = ts_tree_cursor_new(root);
    for (size_t parent = 0;;) {
        if (add_node(tree, &cursor, text, parent) && ts_tree_cursor_goto_first_child(&cursor)) {
            parent = tree->nodes.count - 1;
            continue;
        }
        while (!ts_tree_cursor_goto_next_sibling(&cursor)) {
            if (!ts_tree_cursor_goto_parent(&cursor)) {
                ts_tree_cursor_delete(&cursor);
                return;
            }
            tree->nodes.items[parent].size = (uint32_t)(tree->nodes.count - parent);
            parent -= tree->nodes.items[parent].parent;
        }
    }
}

struct tree tree_parse(TSParser *parser, const char *text, size_t length) {
    struct tree tree = {.error_bytes = SIZE_MAX};
    TSTree *parsed = ts_parser_parse_string(parser, NULL, text, (uint32_t)length);
    if (!parsed)
        return tree;
    flatten(&tree, ts_tree_root_node(parsed), text);
    tree.error_bytes = ts_node_has_error(ts_tree_root_node(parsed));
    ts_tree_delete(parsed);
    for (size_t i = 0; tree.error_bytes && i < tree.nodes.count;) {
        bool is_error = node_is(&tree.nodes.items[i], "ERROR");
        tree.error_bytes += is_error ? tree.nodes.items[i].length : 0;
        i += is_error ? tree.nodes.items[i].size : 1;
    }
    return tree;
}

struct node *node_parent(struct node *node) {
    return node && node->parent ? node - node->parent : NULL;
}

struct node *node_first_child(struct node *node) {
    return node && node->size > 1 ? node + 1 : NULL;
}

struct node *node_next_sibling(struct node *node) {
    const struct node *parent = node_parent(node);
    return parent && node->parent + node->size < parent->size ? node + node->size : NULL;
}

struct node *node_field(struct node *node, const char *field) {
    FOR_CHILDREN (child, node)
        if (node_is_in_field(child, field))
            return child;
    return NULL;
}

struct node *node_child_of_type(struct node *node, const char *types) {
    FOR_CHILDREN (child, node)
        if (node_is(child, types))
            return child;
    return NULL;
}

bool node_is(const struct node *node, const char *types) {
    return node && string_among_exactly(types, node->type, strlen(node->type));
}

bool node_is_in_field(const struct node *node, const char *field) {
    return node && string_equal(node->field, field);
}

bool node_reads(const struct node *node, const char *words) {
    return node && string_among_exactly(words, node->text, node->length);
}

bool node_reads_as(const struct node *node, const struct node *other) {
    return node && other && node->length == other->length &&
           memcmp(node->text, other->text, node->length) == 0;
}
