#include "index/query/symbol/prefilter.h"

static const struct {
    enum sieve sieve;
    unsigned least_letters, least_words;
    int longest_excess; /* how much longer than the pattern the name can be */
} tiers[TIER_COUNT] = {
    [TIER_TYPO_WORD] = {SIEVE_TYPO_WORD, TYPO_WORD_LENGTH, 1, SHAPE_LIMIT},
    [TIER_TYPO_PREFIX] = {SIEVE_TYPO_PREFIX, TYPO_PREFIX_LENGTH, 1, SHAPE_LIMIT},
    [TIER_GAPPED] = {SIEVE_GAPS, 2 * GAP_RUN, 1, SHAPE_LIMIT},
    [TIER_INNER_ABBREVIATION] = {SIEVE_INNER_ABBREVIATION, 2, 1, SHAPE_LIMIT},
    [TIER_ANY_ORDER] = {SIEVE_WORDS, 2, 2, SHAPE_LIMIT},
    [TIER_TYPO_NAME] = {SIEVE_TYPO_PREFIX, TYPO_NAME_LENGTH, 1, 1},
    [TIER_SUBSTRING] = {SIEVE_SUBSTRING, 2, 1, SHAPE_LIMIT},
    [TIER_RUN_TOGETHER] = {SIEVE_SUBSTRING, 2, 2, 0},
    [TIER_LEADING_ABBREVIATION] = {SIEVE_ABBREVIATION, 2, 1, SHAPE_LIMIT},
    [TIER_FULL_ABBREVIATION] = {SIEVE_ABBREVIATION, 2, 1, SHAPE_LIMIT},
    [TIER_MID_WORD] = {SIEVE_MID_WORD, 1, 1, SHAPE_LIMIT},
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

/* A bitmap of blocks. A few rows leave it mostly empty, so it lists its words that are not, and later rows
 * are read only there. */
struct blocks {
    const struct segment *segment;
    size_t live_count;
    uint32_t *live;
    uint64_t *words;
};

static struct blocks *blocks_create(const struct segment *segment, bool full) {
    size_t count = segment->row_words;
    struct blocks *blocks = memory_resize(NULL, sizeof *blocks + count * sizeof *blocks->live, 1);
    *blocks = (struct blocks){segment, full ? count : 0, (uint32_t *)(blocks + 1),
                              memory_resize(NULL, count, sizeof(uint64_t))};
    memset(blocks->words, full ? 0xff : 0, count * sizeof(uint64_t));
    for (uint32_t i = 0; i < blocks->live_count; i++)
        blocks->live[i] = i;
    return blocks;
}

static void blocks_destroy(struct blocks *blocks) {
    free(blocks->words);
    free(blocks);
}

static void intersect(struct blocks *blocks, const uint64_t *other) {
    size_t kept = 0;
    for (size_t i = 0, count = blocks->live_count; i < count; i++) {
        uint32_t word = blocks->live[i];
        blocks->live[kept] = word;
        kept += (blocks->words[word] &= other[word]) != 0;
    }
    blocks->live_count = kept;
}

static void unite(struct blocks *blocks, const struct blocks *other) {
    for (size_t i = 0; i < other->live_count; i++) {
        uint32_t word = other->live[i];
        if (!blocks->words[word])
            blocks->live[blocks->live_count++] = word;
        blocks->words[word] |= other->words[word];
    }
}

static void clear(struct blocks *blocks) {
    while (blocks->live_count)
        blocks->words[blocks->live[--blocks->live_count]] = 0;
}

static void require(struct blocks *blocks, enum feature feature, const uint8_t *letters, size_t count) {
    if (blocks->live_count)
        intersect(blocks, segment_row(blocks->segment, signature_row(feature, letters, count)));
}

enum anchor { ANCHOR_NONE, ANCHOR_WORD, ANCHOR_NAME };

/* Of `count` letters in a row, the features that end with the last. */
static void require_last(struct blocks *blocks, enum anchor anchor, const uint8_t *letters, size_t count) {
    for (size_t size = 2; size <= MINIMUM(count, 4U); size++)
        require(blocks, size == 3 ? FEATURE_STEPS : FEATURE_RUN, letters + count - size, size);
    if (anchor >= ANCHOR_WORD && count <= 3)
        require(blocks, FEATURE_START, letters, count);
    if (anchor == ANCHOR_NAME && signature_keeps_prefix(count))
        require(blocks, FEATURE_PREFIX, letters, count);
}

static void require_run(struct blocks *blocks, enum anchor anchor, const uint8_t *letters, size_t count) {
    for (size_t end = 1; end <= count && blocks->live_count; end++)
        require_last(blocks, anchor, letters, end);
}

/* Where the pattern clearly starts a later word, so does the name, with the same first `steps` letters. */
static void require_words(struct blocks *blocks, const struct shape *shape, unsigned steps, bool in_a_row) {
    for (positions firm = shape->firm & ~(positions)1; firm; firm &= firm - 1) {
        unsigned at = positions_first(firm);
        for (size_t count = 1; count <= MINIMUM(shape->length - at, steps); count++)
            require(blocks, FEATURE_START, shape->key + at, count);
        if (in_a_row)
            require(blocks, FEATURE_JOINT, shape->key + at - 1, 2);
    }
}

static void require_abbreviation(struct blocks *blocks, const struct shape *shape) {
    for (size_t end = 1; end <= shape->length; end++) {
        if (end <= 3)
            require(blocks, FEATURE_START, shape->key, end);
        if (end >= 3)
            require(blocks, FEATURE_STEPS, shape->key + end - 3, 3);
    }
}

/* Whatever the slip, the letters before it and those after it are there as typed. */
static void require_typo(struct blocks *blocks, enum anchor anchor, const struct shape *shape) {
    struct blocks *any = blocks_create(blocks->segment, false), *rest = blocks_create(blocks->segment, false);
    /* The slip is at i or, being a swap, at i and i + 1; one at i + 1 alone is covered too. */
    for (unsigned i = 0; i + 2 <= shape->length && blocks->live_count; i++) {
        if (i)
            require_last(blocks, anchor, shape->key, i);
        unite(rest, blocks);
        require_run(rest, ANCHOR_NONE, shape->key + i + 2, shape->length - i - 2);
        unite(any, rest);
        clear(rest);
    }
    clear(blocks);
    unite(blocks, any);
    blocks_destroy(any);
    blocks_destroy(rest);
}

/* After i letters, `ended[i % 4]` has the blocks in which those can be runs that each start a word. */
static void require_gaps(struct blocks *blocks, const struct shape *shape) {
    struct blocks *ended[GAP_RUN + 1];
    for (size_t i = 0; i < COUNT_OF(ended); i++)
        ended[i] = blocks_create(blocks->segment, i == 0);
    for (unsigned i = GAP_RUN; i <= shape->length; i++) {
        const uint8_t *run = shape->key + i - GAP_RUN;
        struct blocks *now = ended[i % COUNT_OF(ended)];
        clear(now);
        unite(now, ended[(i - GAP_RUN) % COUNT_OF(ended)]);
        require(now, FEATURE_START, run, GAP_RUN);
        require(now, FEATURE_START, run, GAP_RUN - 1);
        unite(now, ended[(i - 1) % COUNT_OF(ended)]);
        require(now, FEATURE_STEPS, run, GAP_RUN);
    }
    intersect(blocks, ended[shape->length % COUNT_OF(ended)]->words);
    for (size_t i = 0; i < COUNT_OF(ended); i++)
        blocks_destroy(ended[i]);
}

static void require_pattern(struct blocks *blocks, enum sieve sieve, const struct pattern *pattern) {
    const struct shape *shape = &pattern->shape;
    switch (sieve) {
    case SIEVE_LAST_WORDS:
        for (size_t count = 1; count <= MINIMUM(shape->length, 3U); count++)
            require(blocks, FEATURE_END, shape->key + shape->length - count, count);
        /* fall through */
    case SIEVE_PREFIX:
    case SIEVE_WORD:
    case SIEVE_MID_WORD:
        require_words(blocks, shape, 3, true);
        /* fall through */
    case SIEVE_SUBSTRING:
        require_run(blocks,
                    sieve == SIEVE_PREFIX     ? ANCHOR_NAME
                    : sieve >= SIEVE_MID_WORD ? ANCHOR_NONE
                                              : ANCHOR_WORD,
                    shape->key, shape->length);
        break;
    case SIEVE_WORDS:
        for (unsigned i = 0; i < pattern->word_count; i++)
            require_run(blocks, ANCHOR_WORD, shape->key + pattern->words[i].start, pattern->words[i].length);
        break;
    case SIEVE_ABBREVIATION:
        require(blocks, FEATURE_PREFIX, shape->key, 1);
        /* fall through */
    case SIEVE_INNER_ABBREVIATION:
        require_abbreviation(blocks, shape);
        require_words(blocks, shape, 3, false);
        break;
    case SIEVE_GAPS:
        require_gaps(blocks, shape);
        require_words(blocks, shape, 1, false);
        break;
    case SIEVE_TYPO_PREFIX:
    case SIEVE_TYPO_WORD:
        require_typo(blocks, sieve == SIEVE_TYPO_PREFIX ? ANCHOR_NAME : ANCHOR_WORD, shape);
        break;
    default:
        break;
    }
}

uint64_t *sieve_run(enum sieve sieve, const struct reading *reading, const struct segment *segment) {
    const struct pattern *pattern = &reading->pattern;
    struct blocks *blocks = blocks_create(segment, true);
    require_pattern(blocks, sieve, pattern);
    for (size_t i = 0; !pattern->shape.length && i < MINIMUM(pattern->text_length, (size_t)SHAPE_LIMIT); i++)
        if (signature_keeps_punctuation(pattern->text[i]))
            require(blocks, FEATURE_PUNCTUATION, (const uint8_t *)pattern->text + i, 1);
    for (unsigned i = 0; i < reading->qualifier_count; i++)
        for (size_t count = 1; count <= reading->qualifiers[i].length; count++)
            if (signature_keeps_prefix(count))
                require(blocks, FEATURE_CONTAINER, reading->qualifiers[i].key, count);
    uint64_t *words = blocks->words;
    free(blocks);
    return words;
}
