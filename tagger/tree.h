/* A syntax tree from tree-sitter, flattened into an array in pre-order. Every step to a parent or a sibling
 * is then one addition, and no walk needs recursion, however deep the code nests. */
#pragma once

#include "index/base/vector.h"

#include <stdbool.h>
#include <stdint.h>
#include <tree_sitter/api.h>

/* A named node or a keyword. Punctuation and comments are left out. */
struct node {
    const char *type, *field; /* `field` is NULL if the node is in none */
    const char *text;
    uint32_t length, first_line, last_line;
    uint32_t size;   /* how many nodes the subtree has, with this one */
    uint32_t parent; /* how many nodes back the parent is; 0 for the root */
    TSSymbol symbol;
    struct scope *scope; /* of the node's children; see tag_writer.h */
};

struct tree {
    VECTOR(struct node) nodes;
    /* The bytes in ERROR nodes, or SIZE_MAX if nothing could be parsed. 0 only if the text has no error. */
    size_t error_bytes;
};

/* `text` must outlive the tree. */
struct tree tree_parse(TSParser *parser, const char *text, size_t length);

/* Each of these takes NULL for a node, and then returns NULL or false. `types` and `words` are lists with
 * spaces between their items. */
struct node *node_parent(struct node *node);
struct node *node_first_child(struct node *node);
struct node *node_next_sibling(struct node *node);
struct node *node_field(struct node *node, const char *field);
struct node *node_child_of_type(struct node *node, const char *types);
bool node_is(const struct node *node, const char *types);
bool node_is_in_field(const struct node *node, const char *field);
bool node_reads(const struct node *node, const char *words);
bool node_reads_as(const struct node *node, const struct node *other);

#define FOR_CHILDREN(child, parent)                                                                          \
    for (struct node *child = node_first_child(parent); (child); (child) = node_next_sibling(child))
