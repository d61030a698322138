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
    /* Rewrites every text in place, before it is parsed. May be NULL. */
    void (*prepare)(char *text);
    /* The grammar to try for a text in which this one finds errors. May be NULL. */
    const struct grammar *alternative;
    /* Rewrites in place the syntax that the grammar does not know, in a text that has errors. Returns whether
     * there was any. May be NULL. */
    bool (*repair)(char *text);
    /* Rewrites in place a text that has errors, as one of the ways to read it. Variants count from 0; returns
     * false when there are no more. May be NULL. */
    bool (*make_variant)(char *text, size_t length, int variant);
    /* Whether no other file can name a definition. May be NULL. */
    bool (*hides)(struct node *definition);
    /* Reads the "name" field for a rule that has a `kind`. NULL stands for name_of(). */
    struct name (*read_name)(struct node *node);
};

extern const struct grammar javascript_grammar, typescript_grammar, tsx_grammar, java_grammar, csharp_grammar,
    php_grammar, python_grammar, ruby_grammar, rust_grammar;

/* Appends the tags of a text, and its syntax errors, to `output`. It may overwrite parts of the text. */
void grammar_tag(const struct grammar *grammar, struct buffer *text, struct buffer *output);

/* Writes the tag of a definition, and gives a type, a module or a function a scope of its own. */
void rule_define(struct tag_writer *writer, struct node *definition, struct name name, enum kind kind);
/* Defines a namespace without braces, which holds the rest of its file, or all up to the next one. */
void rule_define_rest(struct tag_writer *writer, struct node *definition, struct name name);
/* The `visit` functions for a function and for a class that have no name. */
void rule_open_function(struct tag_writer *writer, struct node *node);
void rule_open_anonymous_class(struct tag_writer *writer, struct node *node);
/* Parses what is between the brackets of a node as a file, and tags it in the node's scope. */
void rule_parse_within(struct tag_writer *writer, struct node *node);
