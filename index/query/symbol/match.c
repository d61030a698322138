/* Each kind of match is tested at all places in the name at once, with sets of key positions as bits. */
#include "index/query/symbol/match.h"

#include "index/base/vector.h"
#include "index/store/symbols/signature.h"

#include <string.h>
#include <strings.h>

/* What the name of an operator or a method can end in. */
#define SIGNS "!?=<>+*/%&|^~])'"

static int compare_words(const void *left, const void *right) {
    const struct pattern_word *a = left, *b = right;
    return a->length != b->length ? ORDER(b->length, a->length) : ORDER(a->start, b->start);
}

void pattern_init(struct pattern *pattern, const char *text, size_t length) {
    *pattern = (struct pattern){.text = text, .text_length = length};
    name_key_init(&pattern->name_key, text, length);
    for (unsigned i = 0; i < pattern->name_key.length; i++) {
        if (pattern->name_key.heads >> i & 1)
            pattern->words[pattern->word_count++].start = (uint8_t)i;
        pattern->words[pattern->word_count - 1].length++;
    }
    pattern->has_signs = pattern->name_key.length && strchr(SIGNS, text[length - 1]);
    pattern->ends_word = pattern->name_key.length && text[length - 1] == '_';
    qsort(pattern->words, pattern->word_count, sizeof *pattern->words, compare_words);
}

bool pattern_is_particular(const struct pattern *pattern) {
    return pattern->has_signs || pattern->ends_word || pattern->name_key.capitals ||
           (pattern->name_key.decorated && pattern->name_key.length);
}

struct fitting {
    const struct pattern *pattern;
    const struct name_key *name;
    unsigned length;                       /* of the pattern's key */
    key_positions letters[NAME_KEY_LIMIT]; /* where each letter of the pattern is in the name */
};

static inline key_positions anywhere(const struct fitting *fitting, unsigned i) {
    return fitting->letters[i];
}

/* Where letter `i` of the pattern is in the name; but where the pattern clearly starts a later word, the name
 * has to as well. */
static inline key_positions aligned(const struct fitting *fitting, unsigned i) {
    key_positions found = anywhere(fitting, i);
    return i && (fitting->pattern->name_key.firm >> i & 1) ? found & fitting->name->starts : found;
}

/* Those of `starts` from which letters of the pattern follow in a row. */
static inline key_positions in_a_row(const struct fitting *fitting, key_positions starts, unsigned from,
                                     unsigned count, bool align) {
    for (unsigned i = 0; starts && i < count; i++)
        starts &= (align ? aligned(fitting, from + i) : anywhere(fitting, from + i)) >> i;
    return starts;
}

/* Where the pattern can end as an abbreviation that begins at one of `starts`. */
static key_positions abbreviation_ends(const struct fitting *fitting, key_positions starts) {
    key_positions reached = starts & aligned(fitting, 0);
    for (unsigned i = 1; reached && i < fitting->length; i++)
        reached = name_key_successors(fitting->name, reached) & aligned(fitting, i);
    return reached;
}

static bool fits_with_gaps(const struct fitting *fitting) {
    const struct name_key *name = fitting->name;
    /* Where a run can be after its first letter, its second, and its third or a later one. */
    key_positions first = name->starts & aligned(fitting, 0), second = 0, later = 0;
    for (unsigned i = 1; i < fitting->length && (first | second | later); i++) {
        key_positions letter = aligned(fitting, i);
        key_positions beyond = later ? ~(key_positions)0 << key_positions_first(later) << 1 : 0;
        later = name_key_successors(name, second | later) & letter;
        second = name_key_successors(name, first) & letter;
        first = beyond & name->starts & letter;
    }
    return later;
}

/* Gives each word of the pattern a word of the name, the longest first. Returns the letters that they take;
 * none if a word does not fit. */
static key_positions place_words(const struct fitting *fitting) {
    const struct name_key *name = fitting->name;
    key_positions taken = 0, ends = name->starts | KEY_POSITION(name->length);
    for (unsigned i = 0; i < fitting->pattern->word_count; i++) {
        struct pattern_word word = fitting->pattern->words[i];
        key_positions places = in_a_row(fitting, name->starts, word.start, word.length, false);
        for (unsigned letter = 0; places && taken && letter < word.length; letter++)
            places &= ~(taken >> letter);
        if (!places)
            return 0;
        key_positions whole = places & ends >> word.length;
        key_positions firmly_whole =
            places & name->heads & (name->heads | KEY_POSITION(name->length)) >> word.length;
        taken |= (KEY_POSITION(word.length) - 1) << key_positions_first(firmly_whole ? firmly_whole
                                                                        : whole      ? whole
                                                                                     : places);
    }
    return taken;
}

static enum tier fit_any_order(const struct fitting *fitting) {
    if (!place_words(fitting))
        return TIER_NONE;
    return fitting->length == fitting->name->length ? TIER_PERMUTATION : TIER_ANY_ORDER;
}

static enum tier fit(const struct fitting *fitting) {
    const struct name_key *name = fitting->name;
    unsigned length = fitting->length;
    key_positions loose = in_a_row(fitting, ~(key_positions)0, 0, length, false),
                  exact = in_a_row(fitting, loose, 0, length, true);
    if (exact & 1)
        return length == name->length ? TIER_SAME_LETTERS : TIER_PREFIX;
    if (exact & name->starts & KEY_POSITION(name->length - length))
        return TIER_LAST_WORDS;
    enum tier reordered = fitting->pattern->word_count > 1 ? fit_any_order(fitting) : TIER_NONE;
    if (reordered == TIER_PERMUTATION)
        return reordered;
    if (exact & name->starts)
        return TIER_WORD;
    /* One or two letters off the end of a word are a coincidence, as `git` is in big_item. */
    if (exact & ~((length > 1 ? name->heads >> 1 : 0) | (length > 2 ? name->heads >> 2 : 0)))
        return TIER_MID_WORD;
    key_positions ends = abbreviation_ends(fitting, 1);
    if (ends)
        return ends >> key_positions_last(name->heads) ? TIER_FULL_ABBREVIATION : TIER_LEADING_ABBREVIATION;
    if (loose)
        return length == name->length ? TIER_RUN_TOGETHER : TIER_SUBSTRING;
    if (reordered)
        return reordered;
    if (abbreviation_ends(fitting, name->starts))
        return TIER_INNER_ABBREVIATION;
    return length >= 2 * GAP_RUN && fits_with_gaps(fitting) ? TIER_GAPPED : TIER_NONE;
}

/* Whether one slip turns the pattern's key into the start of `key`; `*whole` if into all of it. */
static bool fits_with_typo(const struct name_key *pattern, const uint8_t *key, unsigned length, bool *whole) {
    /* Letters of the pattern, and of the name, that a wrong, swapped, extra or missing letter takes up. */
    static const struct { unsigned typed, meant; } slips[] = {{1, 1}, {2, 2}, {1, 0}, {0, 1}};
    unsigned same = 0;
    while (same < pattern->length && same < length && pattern->key[same] == key[same])
        same++;
    bool fits = false;
    for (size_t i = 0; i < COUNT_OF(slips); i++) {
        unsigned typed = same + slips[i].typed, meant = same + slips[i].meant;
        if (typed > pattern->length || meant + (pattern->length - typed) > length)
            continue;
        if (slips[i].typed == 2 &&
            (pattern->key[same] != key[same + 1] || pattern->key[same + 1] != key[same]))
            continue;
        if (memcmp(pattern->key + typed, key + meant, pattern->length - typed) == 0) {
            fits = true;
            *whole |= meant + (pattern->length - typed) == length;
        }
    }
    return fits;
}

static enum tier fit_typo(const struct name_key *pattern, const struct name_key *name, enum tier worst) {
    bool whole = false;
    if (pattern->length >= TYPO_NAME_LENGTH && fits_with_typo(pattern, name->key, name->length, &whole)) {
        if (whole)
            return TIER_TYPO_NAME;
        if (worst <= TIER_TYPO_PREFIX && pattern->length >= TYPO_PREFIX_LENGTH)
            return TIER_TYPO_PREFIX;
    }
    if (worst > TIER_TYPO_WORD || pattern->length < TYPO_WORD_LENGTH)
        return TIER_NONE;
    for (key_positions starts = name->starts; starts; starts &= starts - 1) {
        unsigned start = key_positions_first(starts);
        if (fits_with_typo(pattern, name->key + start, name->length - start, &whole))
            return TIER_TYPO_WORD;
    }
    return TIER_NONE;
}

/* Fills in `letters`, and stops as soon as it is plain that the name cannot fit: its letters must come
 * in the pattern's order, at least within each word of the pattern. */
static bool find_letters(struct fitting *fitting) {
    const struct name_key *pattern = &fitting->pattern->name_key;
    key_positions ahead = 0;
    for (unsigned i = 0; i < fitting->length; i++) {
        fitting->letters[i] = name_key_find(fitting->name, pattern->key[i]);
        key_positions found = fitting->letters[i] & (pattern->heads >> i & 1 ? ~(key_positions)0 : ahead);
        if (!found)
            return false;
        ahead = found ^ -found;
    }
    return true;
}

static enum tier fit_with_capitals(struct fitting *fitting) {
    for (key_positions capitals = fitting->pattern->name_key.capitals; capitals; capitals &= capitals - 1)
        fitting->letters[key_positions_first(capitals)] &= fitting->name->capitals;
    return fit(fitting);
}

/* A pattern without letters or digits, such as `+=`, is looked for as it stands. */
static enum tier fit_punctuation(const struct pattern *pattern, const char *name, size_t length,
                                 const struct name_key *name_key) {
    const char *found = memmem(name, length, pattern->text, pattern->text_length);
    if (found == name && (name_key->decorated || !pattern->text_length))
        return length == pattern->text_length ? TIER_IDENTICAL : TIER_PREFIX;
    return found && signature_keeps_punctuation(*pattern->text) ? TIER_SUBSTRING : TIER_NONE;
}

/* Whether the name ends in the signs that the pattern ends in. */
static bool has_same_signs(const struct pattern *pattern, const char *name, size_t length) {
    size_t count = 0;
    while (count < pattern->text_length && strchr(SIGNS, pattern->text[pattern->text_length - 1 - count]))
        count++;
    return count < length &&
           memcmp(name + length - count, pattern->text + pattern->text_length - count, count) == 0 &&
           !strchr(SIGNS, name[length - count - 1]);
}

struct match pattern_match(const struct pattern *pattern, const char *name, size_t length,
                           const struct name_key *name_key, enum tier typos) {
    if (!pattern->name_key.length)
        return (struct match){fit_punctuation(pattern, name, length, name_key), true};
    struct fitting fitting;
    fitting.pattern = pattern;
    fitting.name = name_key;
    fitting.length = pattern->name_key.length;
    enum tier tier = fitting.length <= name_key->length && find_letters(&fitting) ? fit(&fitting) : TIER_NONE;
    enum tier typo = typos <= TIER_TYPO_NAME && tier < TIER_TYPO_NAME
                         ? fit_typo(&pattern->name_key, name_key, typos)
                         : TIER_NONE;
    if (typo > tier)
        return (struct match){typo, !pattern_is_particular(pattern)};
    /* `dev_` is dev_err before device or dev. */
    bool goes_on = tier == TIER_PREFIX  ? name_key->heads >> fitting.length & 1
                   : tier < TIER_PREFIX ? tier != TIER_LAST_WORDS
                                        : name[length - 1] == '_';
    bool agrees = tier && (!pattern->ends_word || goes_on) &&
                  (!pattern->has_signs || has_same_signs(pattern, name, length)) &&
                  (!pattern->name_key.decorated || name_key->decorated) &&
                  (!pattern->name_key.capitals || fit_with_capitals(&fitting) == tier);
    if (tier == TIER_SAME_LETTERS && length == pattern->text_length &&
        strncasecmp(name, pattern->text, length) == 0)
        tier = memcmp(name, pattern->text, length) == 0 ? TIER_IDENTICAL : TIER_CASELESS;
    return (struct match){tier, agrees};
}

static key_positions vowels_of(const struct name_key *name) {
    key_positions vowels = 0;
    for (const char *vowel = "aeiou"; *vowel; vowel++)
        vowels |= name_key_find(name, (uint8_t)*vowel);
    return vowels;
}

/* Where a loose match can go on from `set`. */
static key_positions loose_successors(const struct name_key *name, key_positions vowels, key_positions set) {
    enum { SHORTEST_HIDDEN_WORD = 3 };
    key_positions next = name_key_successors(name, set) | key_positions_next(set, ~vowels);
    for (key_positions initials = set & name->heads; initials; initials &= initials - 1) {
        key_positions initial = initials & -initials,
                      end = key_positions_next(initial, name->heads | KEY_POSITION(name->length));
        key_positions from = initial << SHORTEST_HIDDEN_WORD, to = end >> (SHORTEST_HIDDEN_WORD - 1);
        next |= from && to > from ? (to - from) & ~vowels : 0;
    }
    return next;
}

struct match pattern_match_loosely(const struct pattern *pattern, const struct name_key *name_key) {
    struct fitting fitting;
    fitting.pattern = pattern;
    fitting.name = name_key;
    fitting.length = pattern->name_key.length;
    if (fitting.length < LOOSE_LENGTH || name_key->key[0] != pattern->name_key.key[0] ||
        name_key->length <= fitting.length || name_key->length > pattern_loose_limit(pattern) ||
        !find_letters(&fitting))
        return (struct match){TIER_NONE, false};
    key_positions reached = 1, vowels = vowels_of(name_key);
    for (unsigned i = 1; reached && i < fitting.length; i++)
        reached = loose_successors(name_key, vowels, reached) & aligned(&fitting, i);
    return (struct match){reached ? TIER_LOOSE : TIER_NONE, !pattern_is_particular(pattern)};
}

static key_positions tier_successors(const struct name_key *name, enum tier tier, key_positions set) {
    if (tier == TIER_LOOSE)
        return loose_successors(name, vowels_of(name), set);
    key_positions later_words =
        tier == TIER_GAPPED && set ? name->starts & ~(key_positions)0 << key_positions_first(set) << 1 : 0;
    return name_key_successors(name, set) | later_words;
}

/* Walks an abbreviation forwards to every place that it can reach, and then back along one way there. */
static key_positions locate_abbreviation(const struct fitting *fitting, enum tier tier) {
    const struct name_key *name = fitting->name;
    key_positions reached[NAME_KEY_LIMIT], marked = 0, chosen = 0;
    reached[0] =
        (tier == TIER_INNER_ABBREVIATION || tier == TIER_GAPPED ? name->starts : 1) & aligned(fitting, 0);
    for (unsigned i = 1; i < fitting->length; i++)
        reached[i] = tier_successors(name, tier, reached[i - 1]) & aligned(fitting, i);
    for (unsigned i = fitting->length; i-- > 0;) {
        key_positions ways = 0;
        for (key_positions left = reached[i]; left; left &= left - 1)
            ways |= !chosen || (tier_successors(name, tier, left & -left) & chosen) ? left & -left : 0;
        key_positions adjacent = ways & chosen >> 1, initials = ways & name->starts;
        ways = adjacent && !(chosen & name->starts) ? adjacent : initials ? initials : ways;
        marked |= chosen = ways & -ways;
    }
    return marked;
}

/* Where a pattern with a typo starts. */
static unsigned locate_typo(const struct name_key *pattern, const struct name_key *name) {
    for (key_positions starts = name->starts; starts; starts &= starts - 1) {
        unsigned start = key_positions_first(starts);
        if (fits_with_typo(pattern, name->key + start, name->length - start, &(bool){0}))
            return start;
    }
    return 0;
}

key_positions pattern_locate(const struct pattern *pattern, const struct name_key *name_key, enum tier tier) {
    key_positions all = KEY_POSITION(name_key->length) - 1, run = KEY_POSITION(pattern->name_key.length) - 1;
    if (tier_is_typo(tier))
        return tier == TIER_TYPO_NAME ? all : run << locate_typo(&pattern->name_key, name_key) & all;
    struct fitting fitting = {.pattern = pattern, .name = name_key, .length = pattern->name_key.length};
    if (!fitting.length || fitting.length > name_key->length || !find_letters(&fitting))
        return 0;
    if (tier == TIER_PERMUTATION || tier == TIER_ANY_ORDER)
        return place_words(&fitting);
    if (tier < TIER_MID_WORD && tier != TIER_SUBSTRING && tier != TIER_RUN_TOGETHER)
        return locate_abbreviation(&fitting, tier);
    if (tier == TIER_LAST_WORDS)
        return run << (name_key->length - fitting.length);
    key_positions starts = in_a_row(&fitting, all, 0, fitting.length, false);
    starts = starts & name_key->starts ? starts & name_key->starts : starts;
    return starts ? run << key_positions_first(starts) : 0;
}
