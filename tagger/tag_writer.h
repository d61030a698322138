/* Writes the tags of one file, in the format of index/analyze/ctags/tags.h, and keeps track of scopes. */
#pragma once

#include "index/analyze/lang/kind.h"
#include "index/base/arena.h"
#include "index/base/buffer.h"
#include "index/base/table.h"
#include "tagger/tree.h"

enum scope_type {
    SCOPE_MODULE,   /* a file or a namespace */
    SCOPE_TYPE,     /* a function here is a method */
    SCOPE_FUNCTION, /* a variable here is a local */
};

struct scope {
    enum scope_type type;
    const char *container; /* the qualified name of what holds the scope's symbols; "" for none */
    bool is_private;       /* no other file can name the scope's symbols */
    struct scope *outer;
    struct scope *module; /* the innermost scope of SCOPE_MODULE, which may be this one */
    struct node *owner;   /* the node that opened the scope */
};

struct tag_writer {
    const struct grammar *grammar;
    const char *text;
    const char *separator; /* between the parts of a container */
    struct buffer output;
    struct arena arena;
    struct table seen; /* for tag_is_first() */
    bool *taken; /* for each byte, whether an earlier variant of the text had a tag there; may be NULL */
    int depth;   /* of rule_parse_within() */
};

/* A name, and its place in the file. Its text need not be what the file has there. */
struct name {
    const char *text, *place;
    size_t length, place_length;
};

/* The text of a node, without the quotes of a string. NULL gives an empty name, which makes no tag. */
struct name name_of(const struct node *node);
/* A node's text without its first `count` bytes, such as a sigil. */
struct name name_after(const struct node *node, size_t count);
/* A name with text before and after it, at the same place. An empty name stays empty. */
struct name name_join(struct tag_writer *writer, const char *prefix, struct name name, const char *suffix);

struct tag {
    struct name name;
    enum kind kind;
    const struct node *definition; /* the whole of it */
    const struct scope *scope;     /* that the symbol is in */
    bool declaration, file_scope;
};

/* Writes a tag. Functions and variables get the kind that their scope implies. */
void tag_write(struct tag_writer *writer, struct tag tag);
/* Whether this is the first call with this container and name. */
bool tag_is_first(struct tag_writer *writer, const struct scope *scope, struct name name);

/* The scope that a node is in. */
struct scope *scope_around(const struct node *node);
/* Makes a scope within `outer`. With an empty name, it has the same container. */
struct scope *scope_create(struct tag_writer *writer, struct scope *outer, enum scope_type type,
                           struct name name);
/* Gives the children of `node` a new scope within `outer`. `node` may be NULL. */
void scope_open(struct tag_writer *writer, struct node *node, struct scope *outer, enum scope_type type,
                struct name name);
/* Whether the last part of a scope's container is this name. */
bool scope_is_called(const struct tag_writer *writer, const struct scope *scope, struct name name);
