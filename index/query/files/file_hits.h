/* What the searches for a file by its name and by a pasted place have in common: their hits, and the signals
 * of a file that do not depend on the query. For one thread. */
#pragma once

#include "index/base/top_k.h"
#include "index/query/corpus.h"
#include "index/query/file_filters.h"
#include "index/query/symbol/segments.h"

struct file_hit {
    size_t source;
    const char *path;
    int score;                     /* on the scale of symbols, in thousandths of a point */
    struct span span;              /* the place that the query named, or else the start */
    struct byte_ranges highlights; /* in the base name */
    size_t doc_id;                 /* SIZE_MAX for a file that is not text */
};
typedef VECTOR(struct file_hit) file_hit_list;

/* What a file search runs on. Hits borrow from the corpus and the arena. */
struct file_scope {
    const struct corpus *corpus;
    const struct searched_segments *segments; /* for the priors and the user's context */
    const struct file_filters *filters;
    struct arena *arena;
    /* Private: the dialect of the language that was last asked about. */
    const char *known_language;
    uint32_t known_dialect;
};

/* The sum of a file's centrality, file class, nearness and picks, less a little for each folder above it. */
int file_scope_points(struct file_scope *scope, size_t source, const struct doc_info *file);

/* A heap for hits: the highest score first, then the shortest path. */
struct top_k file_hits_create(size_t limit);
/* Sorts the heap, and moves its hits to a list. */
file_hit_list file_hits_finish(struct top_k *top);
int file_hits_compare(const void *left, const void *right);
