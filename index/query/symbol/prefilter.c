#include "index/query/symbol/prefilter.h"

static const struct {
    enum prefilter prefilter;
    unsigned min_letters, min_words;
    int longest_excess; /* how much longer than the pattern the name can be */
} tiers[TIER_COUNT] = {
    [TIER_TYPO_WORD] = {PREFILTER_TYPO_WORD, TYPO_WORD_LENGTH, 1, NAME_KEY_LIMIT},
    [TIER_TYPO_PREFIX] = {PREFILTER_TYPO_PREFIX, TYPO_PREFIX_LENGTH, 1, NAME_KEY_LIMIT},
    [TIER_LOOSE] = {PREFILTER_INITIAL, LOOSE_LENGTH, 1, 0},
    [TIER_GAPPED] = {PREFILTER_GAPS, 2 * GAP_RUN, 1, NAME_KEY_LIMIT},
    [TIER_INNER_ABBREVIATION] = {PREFILTER_INNER_ABBREVIATION, 2, 1, NAME_KEY_LIMIT},
    [TIER_ANY_ORDER] = {PREFILTER_WORDS, 2, 2, NAME_KEY_LIMIT},
    [TIER_TYPO_NAME] = {PREFILTER_TYPO_PREFIX, TYPO_NAME_LENGTH, 1, 1},
    [TIER_SUBSTRING] = {PREFILTER_SUBSTRING, 2, 1, NAME_KEY_LIMIT},
    [TIER_RUN_TOGETHER] = {PREFILTER_SUBSTRING, 2, 2, 0},
    [TIER_LEADING_ABBREVIATION] = {PREFILTER_ABBREVIATION, 2, 1, NAME_KEY_LIMIT},
    [TIER_FULL_ABBREVIATION] = {PREFILTER_ABBREVIATION, 2, 1, NAME_KEY_LIMIT},
    [TIER_MID_WORD] = {PREFILTER_MID_WORD, 1, 1, NAME_KEY_LIMIT},
    [TIER_WORD] = {PREFILTER_WORD, 1, 1, NAME_KEY_LIMIT},
    [TIER_PERMUTATION] = {PREFILTER_PERMUTATION, 2, 2, 0},
    [TIER_LAST_WORDS] = {PREFILTER_LAST_WORDS, 1, 1, NAME_KEY_LIMIT},
    [TIER_PREFIX] = {PREFILTER_PREFIX, 0, 0, NAME_KEY_LIMIT},
    [TIER_SAME_LETTERS] = {PREFILTER_PREFIX, 1, 1, 0},
    [TIER_CASELESS] = {PREFILTER_PREFIX, 1, 1, 0},
    [TIER_IDENTICAL] = {PREFILTER_PREFIX, 0, 0, 0},
};

enum prefilter prefilter_for(const struct pattern *pattern, enum tier tier) {
    if (!pattern->name_key.length && pattern->text_length && tier == TIER_SUBSTRING &&
        signature_keeps_punctuation(*pattern->text))
        return PREFILTER_PUNCTUATION;
    bool possible = pattern->name_key.length >= tiers[tier].min_letters &&
                    pattern->word_count >= tiers[tier].min_words &&
                    (tier != TIER_LOOSE || pattern_loose_limit(pattern));
    return possible ? tiers[tier].prefilter : PREFILTER_NOTHING;
}

unsigned prefilter_longest_key(const struct pattern *pattern, enum tier tier) {
    return tier == TIER_LOOSE ? pattern_loose_limit(pattern)
                              : pattern->name_key.length + (unsigned)tiers[tier].longest_excess;
}

/* A bitmap of blocks. A few rows leave it mostly empty, so it lists its words that are not, and later rows
 * are read only there. */
struct blocks {
    const struct segment *segment;
    size_t live_count;
    uint32_t *live;
    uint64_t *words;
};

/* An empty set. Its words are followed by room for the groups of a struct block_set. */
static struct blocks *blocks_create(const struct segment *segment) {
    size_t count = segment->row_words;
    struct blocks *blocks = memory_resize(NULL, sizeof *blocks + count * sizeof *blocks->live, 1);
    *blocks = (struct blocks){segment, 0, (uint32_t *)(blocks + 1),
                              memory_allocate(count + bitset_words(count), sizeof(uint64_t))};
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
static void require_words(struct blocks *blocks, const struct name_key *name_key, unsigned steps,
                          bool in_a_row) {
    for (key_positions firm = name_key->firm & ~(key_positions)1; firm; firm &= firm - 1) {
        unsigned at = key_positions_first(firm);
        for (size_t count = 1; count <= MINIMUM(name_key->length - at, steps); count++)
            require(blocks, FEATURE_START, name_key->key + at, count);
        if (in_a_row)
            require(blocks, FEATURE_JOINT, name_key->key + at - 1, 2);
    }
}

static void require_abbreviation(struct blocks *blocks, const struct name_key *name_key) {
    for (size_t end = 1; end <= name_key->length; end++) {
        if (end <= 3)
            require(blocks, FEATURE_START, name_key->key, end);
        if (end >= 3)
            require(blocks, FEATURE_STEPS, name_key->key + end - 3, 3);
    }
}

/* Whatever the typo, the letters before it and those after it are there as typed. */
static void require_typo(struct blocks *blocks, enum anchor anchor, const struct name_key *name_key) {
    struct blocks *any = blocks_create(blocks->segment), *rest = blocks_create(blocks->segment);
    /* The typo is at i or, being a swap, at i and i + 1; one at i + 1 alone is covered too. */
    for (unsigned i = 0; i + 2 <= name_key->length && blocks->live_count; i++) {
        if (i)
            require_last(blocks, anchor, name_key->key, i);
        unite(rest, blocks);
        require_run(rest, ANCHOR_NONE, name_key->key + i + 2, name_key->length - i - 2);
        unite(any, rest);
        clear(rest);
    }
    clear(blocks);
    unite(blocks, any);
    blocks_destroy(any);
    blocks_destroy(rest);
}

/* After i letters, `ended[i % 4]` has the blocks in which those can be runs that each start a word. */
static void require_gaps(struct blocks *blocks, const struct name_key *name_key) {
    struct blocks *ended[GAP_RUN + 1];
    for (size_t i = 0; i < COUNT_OF(ended); i++)
        ended[i] = blocks_create(blocks->segment);
    unite(ended[0], blocks);
    for (unsigned i = GAP_RUN; i <= name_key->length; i++) {
        const uint8_t *run = name_key->key + i - GAP_RUN;
        struct blocks *now = ended[i % COUNT_OF(ended)];
        clear(now);
        unite(now, ended[(i - GAP_RUN) % COUNT_OF(ended)]);
        require(now, FEATURE_START, run, GAP_RUN);
        require(now, FEATURE_START, run, GAP_RUN - 1);
        unite(now, ended[(i - 1) % COUNT_OF(ended)]);
        require(now, FEATURE_STEPS, run, GAP_RUN);
    }
    intersect(blocks, ended[name_key->length % COUNT_OF(ended)]->words);
    for (size_t i = 0; i < COUNT_OF(ended); i++)
        blocks_destroy(ended[i]);
}

/* A name that is all the pattern's words starts with one of them, and ends with one. */
static void require_word_at_edge(struct blocks *blocks, const struct pattern *pattern, enum feature edge) {
    struct blocks *any = blocks_create(blocks->segment), *one = blocks_create(blocks->segment);
    for (const struct pattern_word *word = pattern->words; word < pattern->words + pattern->word_count;
         word++) {
        unite(one, blocks);
        for (size_t count = MINIMUM(word->length, 3U); count; count--)
            require(one, edge,
                    pattern->name_key.key + word->start + (edge == FEATURE_END ? word->length - count : 0),
                    count);
        unite(any, one);
        clear(one);
    }
    clear(blocks);
    unite(blocks, any);
    blocks_destroy(any);
    blocks_destroy(one);
}

static void require_pattern(struct blocks *blocks, enum prefilter prefilter, const struct pattern *pattern) {
    const struct name_key *name_key = &pattern->name_key;
    switch (prefilter) {
    case PREFILTER_LAST_WORDS:
        for (size_t count = 1; count <= MINIMUM(name_key->length, 3U); count++)
            require(blocks, FEATURE_END, name_key->key + name_key->length - count, count);
        /* fall through */
    case PREFILTER_PREFIX:
    case PREFILTER_WORD:
    case PREFILTER_MID_WORD:
        require_words(blocks, name_key, 3, true);
        /* fall through */
    case PREFILTER_SUBSTRING:
        require_run(blocks,
                    prefilter == PREFILTER_PREFIX     ? ANCHOR_NAME
                    : prefilter >= PREFILTER_MID_WORD ? ANCHOR_NONE
                                                      : ANCHOR_WORD,
                    name_key->key, name_key->length);
        break;
    case PREFILTER_PERMUTATION:

    case PREFILTER_WORDS:
        for (unsigned i = 0; i < pattern->word_count; i++)
            require_run(blocks, ANCHOR_WORD, name_key->key + pattern->words[i].start,
                        pattern->words[i].length);
        if (prefilter == PREFILTER_PERMUTATION) {
            require_word_at_edge(blocks, pattern, FEATURE_PREFIX);
            require_word_at_edge(blocks, pattern, FEATURE_END);
        }
        break;
    case PREFILTER_ABBREVIATION:
        require(blocks, FEATURE_PREFIX, name_key->key, 1);
        /* fall through */
    case PREFILTER_INNER_ABBREVIATION:
        require_abbreviation(blocks, name_key);
        require_words(blocks, name_key, 3, false);
        break;
    case PREFILTER_INITIAL:
        require(blocks, FEATURE_PREFIX, name_key->key, 1);
        require_words(blocks, name_key, 1, false);
        break;
    case PREFILTER_GAPS:
        require_gaps(blocks, name_key);
        require_words(blocks, name_key, 1, false);
        break;
    case PREFILTER_TYPO_PREFIX:
    case PREFILTER_TYPO_WORD:
        require_typo(blocks, prefilter == PREFILTER_TYPO_PREFIX ? ANCHOR_NAME : ANCHOR_WORD, name_key);
        break;
    default:
        break;
    }
}

struct block_set prefilter_run(enum prefilter prefilter, const struct reading *reading,
                               const struct segment *segment, const uint64_t *groups) {
    const struct pattern *pattern = &reading->pattern;
    struct blocks *blocks = blocks_create(segment);
    for (size_t group = bitset_next(groups, 0, segment->row_words); group < segment->row_words;
         group = bitset_next(groups, group + 1, segment->row_words)) {
        blocks->live[blocks->live_count++] = (uint32_t)group;
        blocks->words[group] = UINT64_MAX;
    }
    require_pattern(blocks, prefilter, pattern);
    for (size_t i = 0; !pattern->name_key.length && i < MINIMUM(pattern->text_length, (size_t)NAME_KEY_LIMIT);
         i++)
        if (signature_keeps_punctuation(pattern->text[i]))
            require(blocks, FEATURE_PUNCTUATION, (const uint8_t *)pattern->text + i, 1);
    for (unsigned i = 0; i < reading->qualifier_count; i++)
        for (size_t count = 1; count <= reading->qualifiers[i].length; count++)
            if (signature_keeps_prefix(count))
                require(blocks, FEATURE_CONTAINER, reading->qualifiers[i].key, count);
    struct block_set found = {blocks->words, blocks->words + segment->row_words};
    for (size_t i = 0; i < blocks->live_count; i++)
        bitset_add(found.groups, blocks->live[i]);
    free(blocks);
    return found;
}
