/* The vocabulary: the words of the index, each with the number of files that have it. Spelling suggestions
 * are chosen from it, since FTS5's own list of terms cannot be scanned without reading every posting. */
#pragma once

#include "index/analyze/text/identifier.h"
#include "index/store/db/database.h"

/* A count of files for each word. A zeroed struct is empty. */
struct word_counts {
    struct table table; /* to struct word_count */
    struct arena arena;
};

struct word_count {
    int64_t files;
    uint32_t length;
    uint32_t last_file; /* the inverter's, so that it counts each file once */
    char word[];
};

/* Adds to one file's words the parts of an identifier and, if it is camel case without an underscore, the
 * whole identifier. Numbers, and words that are very short or long, are left out. */
void word_counts_collect(struct word_counts *counts, const struct identifier *identifier);
/* The count of the word in a token of the term index; NULL unless word_counts_collect() takes that word. */
struct word_count *word_counts_claim_token(struct word_counts *counts, const char *token, size_t length);
void word_counts_release(struct word_counts *counts);

/* Adds `changes`, which may be negative, to the stored counts. Needs a write transaction. */
void vocabulary_update(struct database *database, const struct word_counts *changes);

/* The first callback filters the words, and `take` gets each that passes, with its number of files. */
struct vocabulary_visitor {
    bool (*accepts)(void *context, const char *word, size_t length);
    void (*take)(void *context, const char *word, size_t length, int64_t files);
    void *context;
};

/* The number of files that have a folded word. */
int64_t vocabulary_count(struct database *database, const char *word);
/* Visits the words that are `characters` long and start with the byte `initial`; with 0, all words of that
 * length. */
void vocabulary_scan(struct database *database, size_t characters, unsigned char initial,
                     const struct vocabulary_visitor *visitor);
