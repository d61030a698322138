/* The corpus: the files that one search runs on, which are the stored files and the unsaved buffers of every
 * source. Each has a doc id. Doc ids count from 0 and hold only within one corpus, unlike a stored file's id
 * in the database.
 *
 * A corpus is for one thread at a time, and borrows its views. Errors in reading stick to a view's database,
 * and views_close() reports them. */
#pragma once

#include "index/base/bitset.h"
#include "index/store/docs/doc_table.h"
#include "index/workspace/workspace.h"

/* A set of a corpus's files: a bitset (see bitset.h) indexed by doc id. The caller frees it. */
typedef uint64_t *file_set;

/* A file whose terms are not in the full-text index. With CORPUS_TERMS, it is tokenized for this search. */
struct unindexed_file {
    size_t doc_id;
    struct doc_info file;
    /* NULL for a stored file that the text stage has not reached. */
    const struct unsaved_buffer *unsaved_buffer;
    struct tokens tokens;
};

/* The files of one source. */
struct corpus_part {
    struct view *view;
    const struct boosts *boosts;
    struct doc_table *doc_table; /* NULL if the source has no index */
    /* The doc ids of the doc table's files; those of the source's unsaved buffers follow. */
    size_t first, count;
};

struct corpus {
    VECTOR(struct corpus_part) parts; /* one for each source */
    VECTOR(struct unindexed_file) unindexed;
    size_t count;
    file_set live; /* the files to search: not replaced by a buffer, or by the same file in another source */
    size_t live_count;
    uint64_t total_length;          /* of the live files' contents, in token positions */
    bool complete;                  /* false if files are missing, or could not be searched */
    bool is_history_unread;         /* a filter needed a log that could not be read */
    size_t files_read;              /* how many files scans have read so far */
    struct index_settings settings; /* of the first source */
    const atomic_bool *cancel;
    struct budget *budget; /* see corpus_spend() */
};

/* Whether a search looks up terms, or only scans text and so needs no file tokenized. */
enum corpus_use { CORPUS_TERMS, CORPUS_TEXT };

/* Opens a corpus over `count` views, one for each source. */
void corpus_open(struct corpus *corpus, struct view *views, const struct source *sources, size_t count,
                 enum corpus_use use, const atomic_bool *cancel);
/* Opens a CORPUS_TERMS corpus of just the stored files that have changed since a revision. */
void corpus_open_changed(struct corpus *corpus, struct view *view, const struct source *source, int64_t since,
                         const atomic_bool *cancel);
void corpus_close(struct corpus *corpus);

/* Counts bytes of postings or text against the query's budget. Returns false, and they must not be read, if
 * the budget is spent or the query is cancelled. For one thread at a time. */
bool corpus_spend(const struct corpus *corpus, size_t bytes);
/* `complete`, and false also if the budget has kept something from being read. */
bool corpus_is_complete(const struct corpus *corpus);

/* The doc id of a stored file, given its id in the database; SIZE_MAX if the part does not have the file. */
static inline size_t corpus_part_find(const struct corpus_part *part, int64_t id) {
    size_t index = part->count ? doc_table_find(part->doc_table, id) : SIZE_MAX;
    return index == SIZE_MAX ? index : part->first + index;
}

/* Whether any of a part's files has terms in the full-text index. */
static inline bool corpus_part_has_postings(const struct corpus_part *part) {
    return part->count && part->count > part->doc_table->without_terms.count;
}

/* The index in `parts` of the source that a file belongs to. */
size_t corpus_source_of(const struct corpus *corpus, size_t doc_id);
const struct doc_info *corpus_file(const struct corpus *corpus, size_t doc_id);
const struct corpus_part *corpus_part_of(const struct corpus *corpus, size_t doc_id);
/* Appends a whole file's text and its symbols; either output may be NULL. The symbols' names may be borrowed
 * from an unsaved buffer. */
void corpus_read(const struct corpus *corpus, size_t doc_id, struct buffer *text, struct symbols *symbols);

/* Returns the whole prose of a document: an unsaved buffer's own, or else `stored`, which this fills and the
 * caller releases. */
const struct prose *corpus_read_prose(const struct corpus *corpus, size_t doc_id, struct prose *stored);

/* Reads and tokenizes a whole file. The caller releases the tokens. */
struct tokens corpus_tokenize(const struct corpus *corpus, size_t doc_id);

/* An empty set. */
static inline file_set file_set_create(const struct corpus *corpus) {
    return bitset_create(corpus->count);
}

/* How many 64-bit words a set has. */
static inline size_t file_set_words(const struct corpus *corpus) {
    return bitset_words(corpus->count);
}

/* Loops over the doc ids in a set, in ascending order. The body may remove the current one. */
#define FOR_EACH_FILE(doc_id, corpus, set)                                                                   \
    for (size_t doc_id = bitset_next(set, 0, (corpus)->count); (doc_id) < (corpus)->count;                   \
         (doc_id) = bitset_next(set, (doc_id) + 1, (corpus)->count))

/* The same for a costly body: it ends early if the query is cancelled. */
#define FOR_EACH_FILE_UNTIL_CANCEL(doc_id, corpus, set)                                                      \
    for (size_t doc_id = bitset_next(set, 0, (corpus)->count);                                               \
         (doc_id) < (corpus)->count && !cancel_requested((corpus)->cancel);                                  \
         (doc_id) = bitset_next(set, (doc_id) + 1, (corpus)->count))
