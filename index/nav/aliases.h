/* Finds the other names that imports give to a definition, as `import {a as b}` does, and follows them
 * through the files that import those in turn. Strings live as long as the navigator. */
#pragma once

#include "index/nav/resolve/resolution.h"

/* A name that stands for the definition within one file. */
struct alias {
    size_t source;
    const char *path, *name;
    uint32_t start, end; /* the bytes of the file in which it does */
    bool is_member;      /* it does so after a dot, as in module.name, and not on its own */
};

/* To initialize one, set the first two fields and zero the rest. */
struct aliases {
    struct navigator *navigator;
    const struct resolution *resolution;
    VECTOR(struct alias) list;
    /* Private. */
    VECTOR(struct imported_name) queue;
    struct table queued;
};

/* Notes a file of the request's source that mentions the definition's own name. */
void aliases_note_vertex(struct aliases *aliases, struct vertex *vertex);
/* The same for a file whose imports are not parsed. `file` has the lines that mention the name. */
void aliases_note_lines(struct aliases *aliases, const struct grep_file *file, const char *language);
/* Completes `list` from the files that were noted. */
void aliases_follow(struct aliases *aliases);
void aliases_release(struct aliases *aliases);
