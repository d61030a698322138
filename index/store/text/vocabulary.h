/* The words of the index, with the number of files that have each: what spellings are chosen from. FTS5's
 * own list of terms cannot be scanned without reading every posting. */
#pragma once

#include "index/analyze/text/identifier.h"
#include "index/store/db/database.h"

/* Counts by word. Zeroed, it is empty. */
struct word_counts {
    struct table table; /* to struct word_count */
    struct arena arena;
};

struct word_count {
    int64_t files;
    uint32_t length;
    char word[];
};

/* Notes, for one file, an identifier's parts and, if it is humped and has no underscore, the whole of it.
 * Numbers, and words that are very short or long, are left out. */
void word_counts_note(struct word_counts *counts, const struct identifier *identifier);
/* Adds `amount` for each word of `file`. */
void word_counts_add(struct word_counts *counts, const struct word_counts *file, int64_t amount);
void word_counts_release(struct word_counts *counts);

/* Applies the counts as changes, inside a transaction. */
void vocabulary_update(struct database *database, const struct word_counts *changes);

struct vocabulary_visitor {
    bool (*wants)(void *context, const char *word, size_t length);
    void (*take)(void *context, const char *word, size_t length, int64_t files);
    void *context;
};

/* The files that have a folded word. */
int64_t vocabulary_count(struct database *database, const char *word);
/* Visits the words of so many characters that start with the byte `initial`; with 0, all of them. */
void vocabulary_scan(struct database *database, size_t characters, unsigned char initial,
                     const struct vocabulary_visitor *visitor);
