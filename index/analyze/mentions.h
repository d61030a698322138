/* Finds the names that a file's code mentions, outside comments and strings, and how it writes each one. This
 * is the input for counting how many files use a definition. */
#pragma once

#include "index/analyze/lang/symbols.h"

enum mention_form {
    WRITTEN_BARE,   /* name */
    WRITTEN_MEMBER, /* x.name, x->name */
    WRITTEN_SCOPED, /* x::name */
    WRITTEN_TAGGED, /* struct name */
};

struct name_mention {
    uint64_t name; /* hash_bytes() of the name */
    uint32_t
        qualifier; /* mention_qualifier() of the word before the dot, arrow or colons; 0 if there is none */
    enum mention_form form;
    /* Whether the mention says that the file uses another file's name, whatever the qualifier: it is the
     * first in this form, and the file has no symbol of its own that it could mean. */
    bool is_external;
};

/* Keeps its memory from one file to the next. Start from zero. For one thread at a time. */
struct mention_finder {
    VECTOR(struct name_mention) list; /* the result: each name once for each form and qualifier */
    /* Private: a hash set with linear probing, in which 0 is a free slot. */
    uint64_t *seen;
    size_t seen_count, seen_capacity;
};

/* `symbols` are the file's own, with its locals. */
void mentions_find(struct mention_finder *finder, const char *language, const struct buffer *text,
                   const struct symbols *symbols);
void mention_finder_release(struct mention_finder *finder);

/* The hash by which a qualifier is compared with the name of a container or a module. Never 0. */
uint32_t mention_qualifier(const char *word, size_t length);
