/* The FTS5 table of terms, with one row for each text file. It is contentless, and its tokenizer only
 * reads back the streams that tokens_make() wrote on a worker thread. */
#pragma once

#include "index/analyze/tokens.h"
#include "index/store/docs/chunks.h"
#include "index/store/docs/pages.h"
#include "index/store/text/vocabulary.h"

/* Every connection needs this before it touches the table. */
void terms_register(struct database *database);
void terms_create(struct database *database);

/* A file whose terms are to be added or, if it is retired, deleted. */
struct terms_task {
    int64_t file, size;
    bool retired;
    char *path, *language;
    page_list pages;
    bool is_prose;
    chunk_list chunks;
    /* Made by terms_task_prepare(). */
    struct tokens tokens;
    struct word_counts words;
    struct buffer marks;
    bool damaged;
};

int64_t terms_count_waiting(struct database *database);
/* Loads the first waiting file whose id is above `after`; false if there is none. */
bool terms_task_load(struct database *database, int64_t after, struct terms_task *task);
/* Tokenizes. Needs no database, so it can run on any thread. */
void terms_task_prepare(struct terms_task *task);
/* Within one transaction, tasks must come in the order in which they were loaded. Their changes to the
 * vocabulary gather in `words`, for one vocabulary_update() before the commit. */
void terms_task_apply(struct database *database, const struct terms_task *task, struct word_counts *words);
void terms_task_release(struct terms_task *task);

/* Inside a transaction: does a short stretch of merging, and returns whether more is due. Deleted
 * postings go for good once they are a fair share of the index, or at once with `thorough`. */
bool terms_merge(struct database *database, bool thorough);

/* Whether the index is due for a rebuild. In SQLite 3.40 each full merge leaves FTS5 with more levels, and
 * at 2000 of them it takes its own index for corrupt. */
bool terms_are_worn(struct database *database);

/* Where a page begins, so that it can be read without those before it. */
struct page_mark {
    uint32_t offset, position, line, columns[ENCODING_COUNT];
    struct carry carry;
};
typedef VECTOR(struct page_mark) page_marks;

/* One for each page. */
page_marks terms_load_marks(struct database *database, int64_t file);
