/* The files that one search runs on, numbered from 0: the stored files and the buffers of every source. */
#pragma once

#include "index/store/docs/doc_table.h"
#include "index/workspace/workspace.h"

/* A set of a corpus's files, a bit each. The caller frees it. */
typedef uint64_t *file_set;

/* A file whose terms are not in FTS5, so that it has been tokenized for this search. */
struct loose_file {
    size_t number;
    struct doc_info file;
    const struct unsaved_buffer
        *unsaved_buffer; /* NULL for a stored file that the text stage has not reached */
    struct tokens tokens;
};

struct corpus_part {
    struct view *view;
    const struct boosts *boosts;
    struct doc_table *doc_table; /* NULL if it has no index */
    size_t first, count;         /* the numbers of the roster's files; those of its buffers follow */
};

struct corpus {
    VECTOR(struct corpus_part) parts; /* one for each source */
    VECTOR(struct loose_file) loose;
    size_t count;
    file_set live; /* those that count: not replaced by a buffer, or by the same file in another source */
    size_t live_count;
    uint64_t total_length;          /* of their contents */
    bool complete;                  /* false if files are missing, or could not be searched */
    size_t files_read;              /* by scans so far */
    struct index_settings settings; /* of the first source */
    const atomic_bool *cancel;
};

/* What the search goes by. */
enum corpus_use { CORPUS_TERMS, CORPUS_TEXT };

void corpus_open(struct corpus *corpus, struct view *views, const struct source *sources, size_t count,
                 enum corpus_use use, const atomic_bool *cancel);
/* Of just the stored files that have changed since a revision, for their terms. */
void corpus_open_changed(struct corpus *corpus, struct view *view, const struct source *source, int64_t since,
                         const atomic_bool *cancel);
void corpus_close(struct corpus *corpus);

/* The number of a stored file, by its id; SIZE_MAX if the part does not have it. */
static inline size_t corpus_part_find(const struct corpus_part *part, int64_t id) {
    size_t index = part->count ? doc_table_find(part->doc_table, id) : SIZE_MAX;
    return index == SIZE_MAX ? index : part->first + index;
}

size_t corpus_source_of(const struct corpus *corpus, size_t number);
const struct doc_info *corpus_file(const struct corpus *corpus, size_t number);
const struct corpus_part *corpus_part_of(const struct corpus *corpus, size_t number);
/* Adds a whole file's text, and its symbols unless `symbols` is NULL. The symbols' names may be borrowed. */
void corpus_read(const struct corpus *corpus, size_t number, struct buffer *text, struct symbols *symbols);

/* The whole of a prose file: a buffer's own, or else `stored`, which the caller releases. */
const struct prose *corpus_read_prose(const struct corpus *corpus, size_t number, struct prose *stored);

file_set file_set_create(const struct corpus *corpus);
size_t file_set_words(const struct corpus *corpus);
/* The first member that is `from` or more; the corpus's count if there is none. */
size_t file_set_next(const struct corpus *corpus, const uint64_t *set, size_t from);

static inline bool file_set_has(const uint64_t *set, size_t number) {
    return set[number / 64] >> number % 64 & 1;
}

static inline void file_set_add(file_set set, size_t number) {
    set[number / 64] |= (uint64_t)1 << number % 64;
}

static inline void file_set_remove(file_set set, size_t number) {
    set[number / 64] &= ~((uint64_t)1 << number % 64);
}

#define FOR_EACH_FILE(number, corpus, set)                                                                   \
    for (size_t number = file_set_next(corpus, set, 0); (number) < (corpus)->count;                          \
         (number) = file_set_next(corpus, set, (number) + 1))
