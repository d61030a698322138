/* A grammar of tree-sitter, with our rules for the nodes that define symbols. The rules do what a tags query
 * would. They are C because containers and locals depend on scopes, which queries cannot see. */
#pragma once

#include "tagger/tag_writer.h"

/* A rule has either a `visit` function, or a `kind`: then the node's "name" field is a symbol of that kind.
 */
struct rule {
    const char *types; /* of nodes, with spaces between them; NULL ends a list of rules */
    enum kind kind;
    void (*visit)(struct tag_writer *writer, struct node *node);
};

struct grammar {
    const TSLanguage *(*language)(void);
    const struct rule *rules;
    const char *separator; /* between the parts of a container */
    /* The grammar to try for a text in which this one finds errors. May be NULL. */
    const struct grammar *alternative;
};

extern const struct grammar javascript_grammar, typescript_grammar, tsx_grammar;

/* Appends the tags of a text, and its syntax errors, to `output`. */
void grammar_tag(const struct grammar *grammar, const struct buffer *text, struct buffer *output);

/* Writes the tag of a definition, and gives a type, a module or a function a scope of its own. */
void rule_define(struct tag_writer *writer, struct node *definition, struct name name, enum kind kind);
/* The `visit` function for a function without a name. */
void rule_open_function(struct tag_writer *writer, struct node *node);
