/* Cuts text into identifiers, and those into parts: getIterator, HTTPServer and get_iterator have two.
 * Each part takes one position, which is what phrases and proximity count. */
#pragma once

#include "index/analyze/text/words.h"

/* The longest identifier, in folded bytes. The rest of a longer one becomes the next identifier. */
enum { IDENTIFIER_LIMIT = 200 };

struct identifier_part {
    uint32_t start, end;              /* in the text */
    uint8_t folded_start, folded_end; /* in the identifier's `folded` */
};

struct identifier {
    uint32_t start, end; /* in the text */
    uint32_t position;   /* of the first part */
    uint32_t length, part_count;
    bool compound;   /* the identifier has several parts, or underscores */
    bool camel_case; /* camel case: some part is told apart by case alone */
    char folded[IDENTIFIER_LIMIT + CHARACTER_FOLDED_LIMIT]; /* with its underscores; no NUL */
    struct identifier_part parts[IDENTIFIER_LIMIT];
};

/* Steps to the next identifier of `text`; false at the end. Begin with identifier_rewind(). An ideograph
 * is an identifier by itself, so that a word of such a script is found as a phrase. */
bool identifier_next(struct identifier *identifier, const char *text, size_t length);

size_t identifier_count(const char *text);

static inline void identifier_rewind(struct identifier *identifier) {
    identifier->end = identifier->position = identifier->part_count = 0;
}
