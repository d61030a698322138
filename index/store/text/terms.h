/* The FTS5 table of terms, with one row for each text file, and the tasks that add and delete its rows. The
 * table is contentless, so a file's terms are deleted by tokenizing its stored pages again. */
#pragma once

#include "index/analyze/tokens.h"
#include "index/store/docs/chunks.h"
#include "index/store/docs/pages.h"
#include "index/store/text/vocabulary.h"

/* Creates the table. The connection must have the tokenizer; see tokenizer.h. */
void terms_create(struct database *database);

/* One file whose terms are to be added, or deleted if the file is retired: replaced or removed, but still in
 * FTS5. Load a task, prepare it, apply it and release it. */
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

/* The number of files whose terms are yet to be added or deleted. */
int64_t terms_count_waiting(struct database *database);
/* Loads the first waiting file whose id is above `after`; false if there is none. */
bool terms_task_load(struct database *database, int64_t after, struct terms_task *task);
/* Tokenizes the file. Needs no database, so it can run on any thread. */
void terms_task_prepare(struct terms_task *task);
/* Adds or deletes the file's terms. Needs a write transaction, within which tasks must come in the order in
 * which they were loaded. Their changes to the vocabulary gather in `words`, for one vocabulary_update()
 * before the commit. */
void terms_task_apply(struct database *database, const struct terms_task *task, struct word_counts *words);
void terms_task_release(struct terms_task *task);
