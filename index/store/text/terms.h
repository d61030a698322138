/* The FTS5 table of terms, with one row for each text file, and the batches that add and delete its rows. The
 * table is contentless, so a file's terms are deleted by tokenizing its stored pages again. */
#pragma once

#include "index/analyze/tokens.h"
#include "index/store/docs/chunks.h"
#include "index/store/docs/pages.h"
#include "index/store/text/leaves.h"
#include "index/store/text/vocabulary.h"

/* Creates the table. The connection must have the tokenizer; see tokenizer.h. */
void terms_create(struct database *database);

/* One file whose terms are to be added, or deleted if the file is retired: replaced or removed, but still in
 * FTS5. */
struct terms_file {
    int64_t id, size;
    bool retired, is_prose;
    char *path, *language;
    page_list pages;
    chunk_list chunks;
    /* Made by terms_batch_invert(). */
    uint32_t lengths[FIELD_COUNT];
    struct buffer marks;
};

/* A batch takes files until it has this much text. */
enum { TERMS_BATCH_BYTES = 24 * 1024 * 1024 };

/* The files that make one segment. Load a batch, invert it, store it and release it. */
struct terms_batch {
    VECTOR(struct terms_file) files;
    int64_t bytes;
    /* Made by terms_batch_invert(). */
    atomic_size_t inverted; /* how many of the first files */
    struct leaves leaves;
    struct word_counts words;
    bool damaged;
};

/* The number of files whose terms are yet to be added or deleted. */
int64_t terms_count_waiting(struct database *database);
/* Loads the next waiting files whose ids are above `*after`, and advances `*after`. Returns false if there
 * are none. */
bool terms_batch_load(struct database *database, int64_t *after, struct terms_batch *batch);
/* Makes the segment. Once `cancel` is raised, it leaves out the files that it has not begun. Needs no
 * database, so it can run on any thread. */
void terms_batch_invert(struct terms_batch *batch, const atomic_bool *cancel);
/* Adds or deletes the terms of the inverted files. Needs a write transaction. */
void terms_batch_store(struct database *database, const struct terms_batch *batch);
void terms_batch_release(struct terms_batch *batch);
