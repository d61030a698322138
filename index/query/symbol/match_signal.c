#include "index/query/symbol/match_signal.h"

#include "index/analyze/text/path_words.h"
#include "index/base/os/path.h"

#include <strings.h>

/* The constants here are in hundredths of a point. */
enum {
    SCALE = POINT / 100,
    BASE = 10000, /* keeps scores positive, which some clients rely on */
    /* The more letters have been typed, the likelier it is that a name which has just those is the one. */
    WHOLE_NAME = 200,
    WHOLE_NAME_PER_LETTER = 150,
    MAX_WHOLE_NAME = 1600,
    /* One or two letters are somewhere in most names, so only a prefix says much. */
    SHORT_INFIX = -400,
    /* For a name that lacks the query's capitals, leading underscores or signs. */
    DISAGREES = -400,
    DISAGREES_WHOLE = -600,
    ASKED_KIND = 300,
    EXACT_CONTAINER = 200,
    PARTIAL_CONTAINER = -400,
    /* Scope words: for having any; if none names the symbol's own container or module; for each that is a
       part of a name. */
    SCOPED = -100,
    INDIRECT_SCOPE = -600,
    PARTIAL_SCOPE_WORD = -200,
    MIN_SCOPED_PREFIX = 3,
};

static const struct {
    int points;
    bool is_whole; /* it accounts for every letter of the name */
} tiers[TIER_COUNT] = {
    [TIER_IDENTICAL] = {0, true},
    [TIER_CASELESS] = {-125, true},
    [TIER_SAME_LETTERS] = {-250, true},
    [TIER_PERMUTATION] = {-700, true},
    [TIER_PREFIX] = {0, false},
    [TIER_LAST_WORDS] = {-350, false},
    [TIER_WORD] = {-450, false},
    [TIER_MID_WORD] = {-600, false},
    [TIER_FULL_ABBREVIATION] = {-650, false},
    [TIER_LEADING_ABBREVIATION] = {-800, false},
    [TIER_RUN_TOGETHER] = {-850, false},
    [TIER_SUBSTRING] = {-900, false},
    [TIER_TYPO_NAME] = {-925, false},
    [TIER_ANY_ORDER] = {-950, false},
    [TIER_INNER_ABBREVIATION] = {-1100, false},
    [TIER_GAPPED] = {-1200, false},
    [TIER_LOOSE] = {-1250, false},
    [TIER_TYPO_PREFIX] = {-1400, false},
    [TIER_TYPO_WORD] = {-1600, false},
};

int match_min_prior(const struct reading *reading, enum tier tier, struct leniency leniency) {
    /* No prefilter knows the scope words, so the name alone has to narrow the search well. */
    enum tier worst = !reading->scope_word_count                             ? TIER_NONE + 1
                      : reading->pattern.name_key.length < MIN_SCOPED_PREFIX ? TIER_SAME_LETTERS
                                                                             : TIER_WORD;
    if (tier < worst || tier < leniency.worst || (tier_is_typo(tier) && tier < leniency.typos) ||
        (tier == TIER_LOOSE && leniency.has_prefix_match))
        return INT32_MAX;
    bool is_weak = reading->scope_word_count
                       ? !tiers[tier].is_whole && tier != TIER_PREFIX
                       : tier == TIER_LOOSE || (tier < TIER_WORD && leniency.has_prefix_match);
    return is_weak && leniency.is_large ? WELL_USED_PRIOR : INT32_MIN;
}

int match_max_points(const struct reading *reading, enum tier tier, bool agrees) {
    int points = BASE + tiers[tier].points;
    if (tiers[tier].is_whole)
        points += MINIMUM(WHOLE_NAME + WHOLE_NAME_PER_LETTER * (int)reading->letters, (int)MAX_WHOLE_NAME);
    else if (tier < TIER_PREFIX && reading->pattern.name_key.length <= 2)
        points += SHORT_INFIX;
    points += agrees ? 0 : tiers[tier].is_whole ? DISAGREES_WHOLE : DISAGREES;
    points += ~reading->kinds ? ASKED_KIND : 0;
    points += reading->qualifier_count ? EXACT_CONTAINER : reading->scope_word_count ? SCOPED : 0;
    return points * SCALE;
}

enum qualification { QUALIFIED_NOT, QUALIFIED_PARTLY, QUALIFIED_EXACTLY };

/* Each qualifier must begin one of the container's names, in order. It is exact if they are its last
 * names, in full. QUALIFIED_NOT if the container does not fit. */
static enum qualification qualify(const struct reading *reading, const char *container) {
    size_t total = 0, length;
    for (const char *rest = container; container_next(&rest, &length);)
        total++;
    unsigned begun = 0, equal = 0, count = reading->qualifier_count;
    for (size_t index = 0; index < total; index++) {
        const char *name = container_next(&container, &length);
        struct name_key name_key;
        name_key_init(&name_key, name, length);
        const struct name_key *next = &reading->qualifiers[begun];
        begun += begun < count && memcmp(next->key, name_key.key, next->length) == 0;
        if (index + count >= total) {
            const struct name_key *level = &reading->qualifiers[index + count - total];
            equal += memcmp(level->key, name_key.key, level->length + 1) == 0 &&
                     !(level->capitals & ~name_key.capitals);
        }
    }
    return equal == count ? QUALIFIED_EXACTLY : begun == count ? QUALIFIED_PARTLY : QUALIFIED_NOT;
}

/* A cheap test that spares most names the matching of a scoped reading. */
static bool may_be_whole_or_prefix(const struct name_key *pattern, const struct name_key *name) {
    return name->length == pattern->length ||
           (name->length > pattern->length && memcmp(name->key, pattern->key, pattern->length) == 0);
}

/* The path_words_needed() of the scope words that the container lacks. */
static uint64_t needed_of_path(const struct reading *reading, const char *container) {
    uint64_t needed = 0;
    for (const struct scope_word *word = reading->scope_words;
         word < reading->scope_words + reading->scope_word_count; word++)
        if (!path_word_fit(container, word->text, word->length))
            needed |= path_words_needed(word->text, word->length);
    return needed;
}

bool match_entry(const struct symbol_query *query, struct leniency leniency, const struct entry *entry,
                 int max_prior, struct entry_match *match) {
    match->count = 0;
    match->max_points = INT32_MIN;
    match->path_words = UINT64_MAX;
    for (const struct reading *reading = query->readings; reading < query->readings + query->reading_count;
         reading++) {
        if (!(reading->kinds & KIND_BIT(entry->kind)) || (reading->qualifier_count && !*entry->container))
            continue;
        bool is_scoped = reading->scope_word_count;
        if (is_scoped && max_prior < match_min_prior(reading, TIER_WORD, leniency) &&
            !may_be_whole_or_prefix(&reading->pattern.name_key, entry->key))
            continue;
        struct match fits[2] = {pattern_match(&reading->pattern, entry->name, entry->length, entry->key,
                                              is_scoped ? TIER_COUNT : leniency.typos)};
        if (fits[0].tier < TIER_LOOSE && max_prior >= match_min_prior(reading, TIER_LOOSE, leniency))
            fits[1] = pattern_match_loosely(&reading->pattern, entry->key);
        for (size_t i = 0; i < COUNT_OF(fits); i++) {
            if (!fits[i].tier || max_prior < match_min_prior(reading, fits[i].tier, leniency))
                continue;
            enum qualification qualification =
                reading->qualifier_count ? qualify(reading, entry->container) : QUALIFIED_EXACTLY;
            if (!qualification)
                continue;
            int points =
                match_max_points(reading, fits[i].tier, fits[i].agrees) -
                match_length_discount(entry->key->length) +
                (qualification == QUALIFIED_PARTLY ? (PARTIAL_CONTAINER - EXACT_CONTAINER) * SCALE : 0);
            match->list[match->count++] = (struct reading_match){reading, fits[i].tier, points, TIER_NONE};
            match->max_points = MAXIMUM(match->max_points, points);
            match->path_words &= needed_of_path(reading, entry->container);
        }
    }
    return match->count;
}

/* Whether a word is the whole of the last name in `text`, which ends at `end`, with or without its extension.
 */
static bool is_last_name(struct scope_word word, const char *text, const char *end, const char *separators) {
    const char *name = end;
    while (name > text && !strchr(separators, name[-1]))
        name--;
    return name + word.length <= end && strncasecmp(name, word.text, word.length) == 0 &&
           (name + word.length == end || name[word.length] == '.');
}

/* Whether a word names the symbol's own container or, unless the symbol is nested, its file or folder. */
static bool names_owner(struct scope_word word, const struct entry *entry, const struct entry_place *place) {
    return is_last_name(word, entry->container, strchr(entry->container, '\0'), ":.\\/") ||
           (!place->is_nested &&
            (is_last_name(word, place->path, strchr(place->path, '\0'), "/") ||
             is_last_name(word, place->path, place->path + path_folder_length(place->path), "/")));
}

/* Lowers `*points` by how loosely the scope words fit. False if one of them does not. */
static bool fit_scope(const struct reading *reading, const struct entry *entry,
                      const struct entry_place *place, int *points) {
    bool is_direct = false;
    for (unsigned i = 0; i < reading->scope_word_count; i++) {
        struct scope_word word = reading->scope_words[i];
        uint64_t needed = path_words_needed(word.text, word.length);
        enum word_fit in_container = path_word_fit(entry->container, word.text, word.length),
                      in_path = (place->file->path_words & needed) == needed
                                    ? path_word_fit(place->path, word.text, word.length)
                                    : WORD_FIT_NONE;
        if (!in_container && !in_path)
            return false;
        if (MAXIMUM(in_container, in_path) == WORD_FIT_PART)
            *points += PARTIAL_SCOPE_WORD * SCALE;
        else
            is_direct |= names_owner(word, entry, place);
    }
    *points += reading->scope_word_count && !is_direct ? INDIRECT_SCOPE * SCALE : 0;
    return true;
}

struct reading_match match_occurrence(const struct entry_match *match, struct leniency leniency,
                                      const struct entry *entry, const struct entry_place *place) {
    struct reading_match best = {.points = INT32_MIN};
    enum tier best_tier = TIER_NONE;
    for (unsigned i = 0; i < match->count; i++) {
        struct reading_match each = match->list[i];
        if (place->prior < match_min_prior(each.reading, each.tier, leniency) ||
            !fit_scope(each.reading, entry, place, &each.points))
            continue;
        best = each.points > best.points ? each : best;
        best_tier = MAXIMUM(best_tier, each.tier);
    }
    best.best_tier = best_tier;
    return best;
}

int match_path_scope(const struct reading *reading, const char *path, const struct file_summary *file) {
    int points = 0;
    return fit_scope(reading, &(struct entry){.container = ""}, &(struct entry_place){path, file, false, 0},
                     &points)
               ? points
               : OUT_OF_SCOPE;
}
