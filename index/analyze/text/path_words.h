/* Finds a typed word in a path or in the name of a container: it has to start where a word starts there. Case
 * is ignored for ASCII, and "-" and "_" are alike. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How well a typed word fits, worst first. */
enum word_fit {
    WORD_FIT_NONE,
    WORD_FIT_PART,  /* it starts a word: `mm_ty` or `types` in include/mm_types.h */
    WORD_FIT_WHOLE, /* it is the whole of a name, with or without the extension: `include` or `mm_types` */
};

/* `text` is names with "/", ".", ":" or "\" between them. */
enum word_fit path_word_fit(const char *text, const char *word, size_t length);

struct word_place {
    const char *start;  /* NULL if the word does not fit */
    bool is_whole_word; /* a word of the text ends where it does */
};

/* The first place at which the word is a whole one of the text or, failing that, the first at which it fits.
 */
struct word_place path_word_find(const char *text, const char *word, size_t length);

/* A bit for each letter that a text has, ignoring case and accents; digits share bits. A text can match only
 * in one that has all its bits. */
uint32_t path_letters_of(const char *text, size_t length);

/* A Bloom filter of the first letters of each word in a path. */
uint64_t path_words_of(const char *path);
/* The bits that path_words_of() has for every path in which the word fits. */
uint64_t path_words_needed(const char *word, size_t length);
