#include "index/query/symbol/sieve.h"

static const struct {
    enum sieve sieve;
    unsigned least_letters, least_words;
    int longest_excess; /* how much longer than the pattern the name can be */
} tiers[TIER_COUNT] = {
    [TIER_TYPO_WORD] = {SIEVE_TYPO_WORD, TYPO_WORD_LENGTH, 1, SHAPE_LIMIT},
    [TIER_TYPO_PREFIX] = {SIEVE_TYPO_PREFIX, TYPO_PREFIX_LENGTH, 1, SHAPE_LIMIT},
    [TIER_GAPPED] = {SIEVE_GAPS, 2 * GAP_RUN, 1, SHAPE_LIMIT},
    [TIER_INNER_ABBREVIATION] = {SIEVE_WORD, 2, 1, SHAPE_LIMIT},
    [TIER_ANY_ORDER] = {SIEVE_WORDS, 2, 2, SHAPE_LIMIT},
    [TIER_TYPO_NAME] = {SIEVE_TYPO_PREFIX, TYPO_NAME_LENGTH, 1, 1},
    [TIER_SUBSTRING] = {SIEVE_ANYWHERE, 2, 1, SHAPE_LIMIT},
    [TIER_RUN_TOGETHER] = {SIEVE_PREFIX, 2, 2, 0},
    [TIER_LEADING_ABBREVIATION] = {SIEVE_ABBREVIATION, 2, 1, SHAPE_LIMIT},
    [TIER_FULL_ABBREVIATION] = {SIEVE_ABBREVIATION, 2, 1, SHAPE_LIMIT},
    [TIER_MID_WORD] = {SIEVE_ANYWHERE, 1, 1, SHAPE_LIMIT},
    [TIER_WORD] = {SIEVE_WORD, 1, 1, SHAPE_LIMIT},
    [TIER_PERMUTATION] = {SIEVE_WORDS, 2, 2, 0},
    [TIER_LAST_WORDS] = {SIEVE_LAST_WORDS, 1, 1, SHAPE_LIMIT},
    [TIER_PREFIX] = {SIEVE_PREFIX, 0, 0, SHAPE_LIMIT},
    [TIER_SAME_LETTERS] = {SIEVE_PREFIX, 1, 1, 0},
    [TIER_CASELESS] = {SIEVE_PREFIX, 1, 1, 0},
    [TIER_IDENTICAL] = {SIEVE_PREFIX, 0, 0, 0},
};

enum sieve sieve_for(const struct pattern *pattern, enum tier tier) {
    if (!pattern->shape.length && pattern->text_length && tier == TIER_SUBSTRING &&
        signature_keeps_punctuation(*pattern->text))
        return SIEVE_PUNCTUATION;
    bool possible =
        pattern->shape.length >= tiers[tier].least_letters && pattern->word_count >= tiers[tier].least_words;
    return possible ? tiers[tier].sieve : SIEVE_NOTHING;
}

unsigned sieve_longest_key(const struct pattern *pattern, enum tier tier) {
    return pattern->shape.length + (unsigned)tiers[tier].longest_excess;
}

/* A bitmap of blocks. */
struct blocks {
    const struct segment *segment;
    uint64_t *words;
};

static struct blocks blocks_filled(const struct segment *segment, int byte) {
    size_t size = segment->row_words * sizeof(uint64_t);
    return (struct blocks){segment, memset(memory_resize(NULL, size, 1), byte, size)};
}

static void intersect(struct blocks blocks, const uint64_t *restrict other) {
    uint64_t *restrict words = blocks.words;
    for (size_t i = 0, count = blocks.segment->row_words; i < count; i++)
        words[i] &= other[i];
}

static void unite(struct blocks blocks, const uint64_t *restrict other) {
    uint64_t *restrict words = blocks.words;
    for (size_t i = 0, count = blocks.segment->row_words; i < count; i++)
        words[i] |= other[i];
}

static void assign(struct blocks blocks, struct blocks from) {
    memcpy(blocks.words, from.words, blocks.segment->row_words * sizeof(uint64_t));
}

static void require(struct blocks blocks, enum feature feature, const uint8_t *letters, size_t count) {
    intersect(blocks, segment_row(blocks.segment, signature_row(feature, letters, count)));
}

/* The features that end with the last of `count` letters, which start a word or the key, or neither. */
static void require_last(struct blocks blocks, enum feature anchor, const uint8_t *letters, size_t count) {
    if (count >= 2)
        require(blocks, FEATURE_STEPS, letters + count - MINIMUM(count, 3U), MINIMUM(count, 3U));
    if (anchor != FEATURE_STEPS && count <= 3)
        require(blocks, FEATURE_START, letters, count);
    if (anchor == FEATURE_PREFIX && signature_keeps_prefix(count))
        require(blocks, FEATURE_PREFIX, letters, count);
}

static void require_run(struct blocks blocks, enum feature anchor, const uint8_t *letters, size_t count) {
    for (size_t end = 1; end <= count; end++)
        require_last(blocks, anchor, letters, end);
}

/* Whatever the slip, the letters before it and those after it are there as typed. */
static void require_typo(struct blocks blocks, enum feature anchor, const struct shape *shape) {
    const struct segment *segment = blocks.segment;
    unsigned length = shape->length;
    /* after[i] has the features of the letters from i on. */
    struct blocks after[SHAPE_LIMIT + 2], before = blocks_filled(segment, 0xff),
                                          any = blocks_filled(segment, 0);
    for (unsigned i = length + 1; i >= 2; i--) {
        after[i] = blocks_filled(segment, 0xff);
        if (i + 2 <= length) {
            assign(after[i], after[i + 1]);
            require(after[i], FEATURE_STEPS, shape->key + i, MINIMUM(length - i, 3U));
        }
    }
    /* The slip is at i or, being a swap, at i and i + 1; one at i + 1 alone is covered too. */
    for (unsigned i = 0; i + 2 <= length; i++) {
        if (i)
            require_last(before, anchor, shape->key, i);
        intersect(after[i + 2], before.words);
        unite(any, after[i + 2].words);
    }
    intersect(blocks, any.words);
    for (unsigned i = 2; i <= length + 1; i++)
        free(after[i].words);
    free(before.words);
    free(any.words);
}

/* ended[i] has the blocks in which the first i letters can be runs that each start a word. */
static void require_gaps(struct blocks blocks, const struct shape *shape) {
    struct blocks ended[SHAPE_LIMIT + 1];
    for (unsigned i = 0; i <= shape->length; i++) {
        ended[i] = blocks_filled(blocks.segment, i ? 0 : 0xff);
        if (i < GAP_RUN)
            continue;
        const uint8_t *run = shape->key + i - GAP_RUN;
        assign(ended[i], ended[i - GAP_RUN]);
        require(ended[i], FEATURE_START, run, GAP_RUN);
        require(ended[i], FEATURE_START, run, GAP_RUN - 1);
        unite(ended[i], ended[i - 1].words);
        require(ended[i], FEATURE_STEPS, run, GAP_RUN);
    }
    intersect(blocks, ended[shape->length].words);
    for (unsigned i = 0; i <= shape->length; i++)
        free(ended[i].words);
}

static void require_pattern(struct blocks blocks, enum sieve sieve, const struct pattern *pattern) {
    const struct shape *shape = &pattern->shape;
    switch (sieve) {
    case SIEVE_PREFIX:
    case SIEVE_ANYWHERE:
        require_run(blocks, sieve == SIEVE_PREFIX ? FEATURE_PREFIX : FEATURE_STEPS, shape->key,
                    shape->length);
        break;
    case SIEVE_LAST_WORDS:
    case SIEVE_ABBREVIATION:
    case SIEVE_WORD:
        require_run(blocks, FEATURE_START, shape->key, shape->length);
        for (size_t count = 1; sieve == SIEVE_LAST_WORDS && count <= MINIMUM(shape->length, 3U); count++)
            require(blocks, FEATURE_END, shape->key + shape->length - count, count);
        if (sieve == SIEVE_ABBREVIATION)
            require(blocks, FEATURE_PREFIX, shape->key, 1);
        break;
    case SIEVE_WORDS:
        for (unsigned i = 0; i < pattern->word_count; i++)
            require_run(blocks, FEATURE_START, shape->key + pattern->words[i].start,
                        pattern->words[i].length);
        break;
    case SIEVE_GAPS:
        require_gaps(blocks, shape);
        break;
    case SIEVE_TYPO_PREFIX:
    case SIEVE_TYPO_WORD:
        require_typo(blocks, sieve == SIEVE_TYPO_PREFIX ? FEATURE_PREFIX : FEATURE_START, shape);
        break;
    default:
        break;
    }
}

uint64_t *sieve_run(enum sieve sieve, const struct reading *reading, const struct segment *segment) {
    const struct pattern *pattern = &reading->pattern;
    struct blocks blocks = blocks_filled(segment, 0xff);
    require_pattern(blocks, sieve, pattern);
    for (size_t i = 0; !pattern->shape.length && i < MINIMUM(pattern->text_length, (size_t)SHAPE_LIMIT); i++)
        if (signature_keeps_punctuation(pattern->text[i]))
            require(blocks, FEATURE_PUNCTUATION, (const uint8_t *)pattern->text + i, 1);
    for (unsigned i = 0; i < reading->qualifier_count; i++)
        for (size_t count = 1; count <= reading->qualifiers[i].length; count++)
            if (signature_keeps_prefix(count))
                require(blocks, FEATURE_CONTAINER, reading->qualifiers[i].key, count);
    return blocks.words;
}
