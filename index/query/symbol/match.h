/* Fuzzy matching of a typed pattern against one name: in which way it fits, and at which letters. What that
 * is worth is for ranking to say. */
#pragma once

#include "index/analyze/text/name_key.h"

/* The kinds of match, worst first. The examples are for the name tcp_v4_connect. */
enum tier {
    TIER_NONE,
    TIER_TYPO_WORD,            /* cnonect */
    TIER_TYPO_PREFIX,          /* tpc_v4 */
    TIER_LOOSE,                /* tcpv4cnnct: without vowels; see pattern_match_loosely() */
    TIER_GAPPED,               /* tcpcon: runs of three letters or more, with words left out between */
    TIER_INNER_ABBREVIATION,   /* vcon */
    TIER_ANY_ORDER,            /* conn tcp */
    TIER_TYPO_NAME,            /* tcp_v4_conect */
    TIER_SUBSTRING,            /* pv4c: the letters in a row, with no regard for words */
    TIER_RUN_TOGETHER,         /* tcpv4Con_nect: all the letters, but other words */
    TIER_LEADING_ABBREVIATION, /* tv4 */
    TIER_FULL_ABBREVIATION,    /* tcv4con */
    TIER_MID_WORD,             /* nnec */
    TIER_WORD,                 /* v4_con */
    TIER_PERMUTATION,          /* connect tcp v4 */
    TIER_LAST_WORDS,           /* v4_connect */
    TIER_PREFIX,               /* tcpv4con */
    TIER_SAME_LETTERS,         /* tcpV4Connect */
    TIER_CASELESS,             /* TCP_V4_CONNECT */
    TIER_IDENTICAL,
    TIER_COUNT
};

/* The shortest patterns that may have a typo, and the shortest run beside a gap. */
enum { TYPO_NAME_LENGTH = 3, TYPO_PREFIX_LENGTH = 4, TYPO_WORD_LENGTH = 6, GAP_RUN = 3 };

/* A pattern that may match loosely has at least this many letters, in at most this many words. */
enum { LOOSE_LENGTH = 4, MAX_LOOSE_WORDS = 2 };

static inline bool tier_is_typo(enum tier tier) {
    return tier == TIER_TYPO_NAME || tier == TIER_TYPO_PREFIX || tier == TIER_TYPO_WORD;
}

struct pattern_word {
    uint8_t start, length; /* in the key */
};

struct pattern {
    const char *text; /* borrowed */
    size_t text_length;
    struct name_key name_key;
    struct pattern_word words[NAME_KEY_LIMIT]; /* longest first */
    unsigned word_count;
    bool ends_word; /* it ends in an underscore, so another word follows */
    bool has_signs; /* it ends in punctuation, as `operator!=` and `lock!` do */
};

void pattern_init(struct pattern *pattern, const char *text, size_t length);
/* Smart case: whether the pattern has capitals, or punctuation at either end, which a name can agree with or
 * not. */
bool pattern_is_particular(const struct pattern *pattern);

struct match {
    enum tier tier;
    bool agrees; /* the name has the pattern's capitals, and its punctuation at either end */
};

/* Matches in every tier but TIER_LOOSE. `typos` is the worst tier of typo that counts; TIER_COUNT for none.
 */
struct match pattern_match(const struct pattern *pattern, const char *name, size_t length,
                           const struct name_key *name_key, enum tier typos);
/* TIER_LOOSE or TIER_NONE. The pattern is an abbreviation from the start of the name that may also skip
 * vowels, as `mdladmin` does in ModelAdmin, or go from a word's initial to a word that is hidden in it, as
 * `getqs` does in get_queryset. */
struct match pattern_match_loosely(const struct pattern *pattern, const struct name_key *name_key);
/* The longest key that the pattern can match loosely; 0 if it cannot. */
static inline unsigned pattern_loose_limit(const struct pattern *pattern) {
    return pattern->word_count <= MAX_LOOSE_WORDS ? 3 * pattern->name_key.length : 0;
}

/* The letters of the name's key that a match of this tier covers. */
key_positions pattern_locate(const struct pattern *pattern, const struct name_key *name_key, enum tier tier);
