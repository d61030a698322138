/* Priors: how much a definition is worth before any query is known. They come from a hash table, by key, of
 * the definitions that other files use and of the files that others import. Any thread may read one. */
#pragma once

#include "index/analyze/lang/kind.h"
#include "index/base/vector.h"

/* A score is in points, where one point is worth as much as being used in twice as many files. Priors are
 * stored in eighths of a point. */
enum { PRIOR_STEPS = 8 };

/* Each member is in PRIOR_STEPS. */
struct prior {
    int use;        /* log2(1 + the files that use the definition) */
    int centrality; /* a quarter of log2(1 + the files that import its file) */
    int visibility; /* 0, or less for a private or nested definition */
    int copy;       /* 0, or less in a bundle or a nested work tree */
};

static inline int prior_sum(struct prior prior) {
    return prior.use + prior.centrality + prior.visibility + prior.copy;
}

/* A slot has the upper 48 bits of a key, then a byte of use and a byte of centrality; 0 is a free slot. In a
 * file's slot, the byte of use is 1 for a copy. Lookups probe linearly. Zeroed, the table is empty. */
struct prior_table {
    const uint64_t *slots;
    size_t count;
};
typedef VECTOR(uint64_t) prior_list;

/* The key of a file. */
uint64_t prior_file_key(const char *path);
/* A hash of the last name of a container, which is what a qualifier names; 0 for no container. */
uint32_t prior_container_hash(const char *container);
/* The key of a definition. It does not depend on the line, so a prior outlives edits to the file. */
uint64_t prior_symbol_key(uint64_t file_key, uint64_t name_hash, uint32_t container_hash, enum kind kind);

/* Converts a number of files to a byte of use, or of centrality. */
uint8_t prior_use_of(double files);
uint8_t prior_centrality_of(double importers);

void prior_list_add(prior_list *list, uint64_t key, uint8_t use, uint8_t centrality);
/* Lays a list out as the slots of a table, and releases it. Of entries with one key, the highest is kept. */
prior_list prior_list_lay_out(prior_list *list);

/* What priors and nearness need to know of one file. It is stored, so it has no padding. */
struct file_summary {
    uint64_t key;
    uint64_t path_words; /* path_words_of() its path */
    uint32_t dialect;    /* dialect_hash() of its language */
    uint8_t depth, centrality;
    uint8_t is_copy, is_module; /* booleans; the latter is DIALECT_FILE_MODULES */
};

/* The cheap part of a summary: without a language, and with every bit of `path_words` set. */
struct file_summary prior_look_up_file(const struct prior_table *table, const char *path);
/* The `copy` member of the priors in a file. */
int prior_of_copy(const struct file_summary *file);
struct file_summary prior_summarize_file(const struct prior_table *table, const char *path,
                                         const char *language);

/* A definition, as far as its prior depends on it. */
struct prior_subject {
    const struct file_summary *file;
    uint64_t name_hash;
    uint32_t container_hash;
    enum kind kind;
    bool file_scope;
};

/* Whether a definition belongs to a type or a function, as opposed to a file, a package or a namespace. */
static inline bool prior_is_nested(const struct prior_subject *subject) {
    /* A method of no class, as at the top of a Ruby file, is a function. */
    return subject->container_hash ? kind_is_member(subject->kind) || subject->file->is_module
                                   : subject->kind == KIND_FIELD;
}

struct prior prior_of(const struct prior_table *table, const struct prior_subject *subject);
