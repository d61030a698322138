/* Bit-sliced signatures, by which a block of names is found without reading it. Each feature of a name is
 * hashed to a row: a bitset with a bit for each block. A clear bit proves that no name in the block has the
 * feature. */
#pragma once

#include "index/analyze/text/name_key.h"

enum { SIGNATURE_ROWS = 4096 };

/* "Steps" are letters that an abbreviation can take in turn: see name_key_successors(). */
enum feature {
    FEATURE_PREFIX,      /* the key's first letters; see signature_keeps_prefix() */
    FEATURE_START,       /* one to three steps from the start of a word */
    FEATURE_STEPS,       /* three steps from anywhere */
    FEATURE_RUN,         /* two or four letters in a row */
    FEATURE_JOINT,       /* the letters on either side of the start of a word */
    FEATURE_END,         /* the key's last one to three letters */
    FEATURE_PUNCTUATION, /* one byte for which signature_keeps_punctuation() holds */
    FEATURE_CONTAINER,   /* a prefix of one of the names in the container */
};

/* The row of a feature, which is made of `count` letters of a name key. */
unsigned signature_row(enum feature feature, const uint8_t *letters, size_t count);
/* Whether prefixes of this length are features. */
bool signature_keeps_prefix(size_t length);
/* Whether this byte of a name is a FEATURE_PUNCTUATION. */
bool signature_keeps_punctuation(char byte);

/* Sets `bit` in the row of each feature of a name, or of a container. */
void signature_add_name(uint64_t rows[SIGNATURE_ROWS], uint64_t bit, const char *name,
                        const struct name_key *name_key);
void signature_add_container(uint64_t rows[SIGNATURE_ROWS], uint64_t bit, const char *container);

/* Steps through "ns::C" or "pkg.Type" a name at a time: returns the next one and its length, or NULL. */
const char *container_next(const char **rest, size_t *length);
