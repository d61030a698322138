#include "index/query/text/match/spelling.h"

#include "index/query/text/match/phrase_positions.h"
#include "index/query/text/match/term_query.h"
#include "index/store/text/vocabulary.h"

#include <ctype.h>

enum { ONE_EDIT_LENGTH = 3, TWO_EDITS_LENGTH = 6, MAX_SUGGESTIONS = 5, MAX_CORRECTED_WORDS = 4 };
/* For suggestions: how many parts of a compound, and spellings of each, are tried. */
enum { QUICK_PARTS = 3, QUICK_TRIES = 24 };

/* A word's characters, the UTF-8 bytes of each packed into one number. */
struct letters {
    size_t count;
    uint32_t items[IDENTIFIER_LIMIT + CHARACTER_FOLDED_LIMIT];
};

static void split(struct letters *letters, const char *text, size_t length) {
    letters->count = 0;
    for (size_t i = 0; i < MINIMUM(length, COUNT_OF(letters->items)); i++) {
        unsigned char byte = (unsigned char)text[i];
        if ((byte & 0xc0) == 0x80 && letters->count)
            letters->items[letters->count - 1] = letters->items[letters->count - 1] << 8 | byte;
        else
            letters->items[letters->count++] = byte;
    }
}

/* Whether `a` is within `edits` edits of `b`. With at most two edits, trying each at the first difference is
 * quicker than filling a table. */
static bool within(const uint32_t *a, size_t a_count, const uint32_t *b, size_t b_count, unsigned edits) {
    for (; a_count && b_count && *a == *b; a_count--, b_count--)
        a++, b++;
    if (!a_count || !b_count || a_count > b_count + edits || b_count > a_count + edits)
        return a_count + b_count <= edits;
    if (!edits)
        return false;
    bool swapped = a_count > 1 && b_count > 1 && a[0] == b[1] && a[1] == b[0];
    return within(a + 1, a_count - 1, b + 1, b_count - 1, edits - 1) ||
           within(a + 1, a_count - 1, b, b_count, edits - 1) ||
           within(a, a_count, b + 1, b_count - 1, edits - 1) ||
           (swapped && within(a + 2, a_count - 2, b + 2, b_count - 2, edits - 1));
}

static unsigned distance_from(const struct letters *a, const char *text, size_t length, unsigned limit) {
    struct letters b;
    split(&b, text, length);
    unsigned distance = limit + 1;
    while (distance && within(a->items, a->count, b.items, b.count, distance - 1))
        distance--;
    return distance;
}

unsigned spelling_distance(const char *a, size_t a_length, const char *b, size_t b_length, unsigned limit) {
    struct letters letters;
    split(&letters, a, a_length);
    return distance_from(&letters, b, b_length, limit);
}

struct spelling {
    char *text;
    unsigned cost; /* twice the edits, less one if they only move letters, as the commonest typo does */
    int64_t files;
};

/* Collects spellings of one identifier, by replacing one stretch of it at a time. */
struct speller {
    const struct corpus *corpus;
    const char *word;
    size_t start, end; /* the stretch being replaced, in bytes of `word` */
    struct letters letters;
    unsigned limit;
    bool has_byte[256]; /* which bytes the folded stretch has */
    uint32_t checksum;  /* of the folded stretch's bytes, regardless of their order */
    bool quick;         /* find the likeliest spellings soon, rather than all of them */
    VECTOR(struct spelling) found;
};

static uint32_t sum_bytes(const char *text, size_t length) {
    uint32_t sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += (uint32_t)hash_bytes(text + i, 1);
    return sum;
}

/* A cheap prefilter: each character of the candidate that the word lacks takes an edit of its own. */
static bool may_be_near(void *context, const char *candidate, size_t length) {
    const struct speller *speller = context;
    unsigned lacking = 0;
    for (const unsigned char *at = (const unsigned char *)candidate, *end = at + length; at < end; at++)
        lacking += !speller->has_byte[*at] & ((*at & 0xc0) != 0x80);
    return lacking <= speller->limit;
}

static void consider(void *context, const char *candidate, size_t length, int64_t files) {
    struct speller *speller = context;
    unsigned distance = distance_from(&speller->letters, candidate, length, speller->limit);
    if (!distance || distance > speller->limit)
        return;
    const char *old = speller->word + speller->start;
    char *text = string_format("%.*s%.*s%s", (int)speller->start, speller->word, (int)length, candidate,
                               speller->word + speller->end);
    /* The replacement takes the case of what it replaces, which keeps camelCase boundaries where they
     * were. */
    bool capitals = isupper((unsigned char)old[0]) && isupper((unsigned char)speller->word[speller->end - 1]);
    for (size_t i = 0; i < (capitals ? length : !!isupper((unsigned char)old[0])); i++)
        text[speller->start + i] = (char)toupper((unsigned char)text[speller->start + i]);
    vector_push(
        &speller->found,
        (struct spelling){text, 2 * distance - (sum_bytes(candidate, length) == speller->checksum), files});
}

static void consider_unindexed(struct speller *speller, size_t doc_id) {
    struct buffer text = {0};
    struct word_counts words = {0};
    struct identifier identifier;
    corpus_read(speller->corpus, doc_id, &text, NULL);
    for (identifier_rewind(&identifier); identifier_next(&identifier, text.data, text.length);)
        word_counts_collect(&words, &identifier);
    size_t position = 0;
    for (const struct word_count *word; (word = table_next(&words.table, &position));)
        consider(speller, word->word, word->length, 1);
    word_counts_release(&words);
    buffer_release(&text);
}

static void scan_vocabularies(struct speller *speller, unsigned char initial) {
    const struct corpus *corpus = speller->corpus;
    size_t count = speller->letters.count;
    for (size_t i = 0; i < corpus->parts.count; i++)
        for (size_t length = count - speller->limit;
             corpus->parts.items[i].count && length <= count + speller->limit; length++)
            vocabulary_scan(corpus->parts.items[i].view->snapshot.database, length, initial,
                            &(struct vocabulary_visitor){may_be_near, consider, speller});
}

static void respell(struct speller *speller, size_t start, size_t end, const char *folded, size_t length) {
    split(&speller->letters, folded, length);
    speller->start = start;
    speller->end = end;
    speller->limit =
        (speller->letters.count >= ONE_EDIT_LENGTH) + (speller->letters.count >= TWO_EDITS_LENGTH);
    speller->checksum = sum_bytes(folded, length);
    memset(speller->has_byte, 0, sizeof speller->has_byte);
    for (size_t i = 0; i < length; i++)
        speller->has_byte[(unsigned char)folded[i]] = true;
    if (!speller->limit)
        return;
    size_t before = speller->found.count;
    for (size_t i = 0; i < speller->corpus->unindexed.count; i++)
        consider_unindexed(speller, speller->corpus->unindexed.items[i].doc_id);
    /* A typo seldom hits the first letter, unless it swaps it with the second. */
    for (size_t i = 0; speller->quick && i < (folded[0] == folded[1] ? 1U : 2U); i++)
        scan_vocabularies(speller, (unsigned char)folded[i]);
    if (!speller->quick || speller->found.count == before)
        scan_vocabularies(speller, 0);
}

/* Whether some file has `text` as a whole identifier or, with `as_part`, as a part of one. Compounds are not
 * in the vocabulary, so this asks the postings. */
static bool occurs(const struct corpus *corpus, const char *text, bool as_part) {
    struct arena arena = {0};
    struct hit_finder finder = {0};
    phrase_query_list phrases = {0};
    phrase_queries_compile(&phrases,
                           &(struct phrase_request){.text = text,
                                                    .distance = PHRASE_IN_ORDER,
                                                    .places = (1 << PLACE_COUNT) - 1,
                                                    .wholes_only = !as_part,
                                                    .prose = &corpus->settings.prose},
                           &arena);

    bool found = false;
    for (size_t i = 0; phrases.count && !found && i < corpus->parts.count; i++)
        found = corpus->parts.items[i].count &&
                phrase_query_has_postings(corpus, &corpus->parts.items[i], phrases.items);
    for (size_t i = 0; phrases.count && !found && i < corpus->unindexed.count; i++) {
        hits_find_in_tokens(&finder, phrases.items, &corpus->unindexed.items[i].tokens);
        found = finder.hits.count;
    }

    phrase_queries_release(&phrases);
    hit_finder_release(&finder);
    arena_release(&arena);
    return found;
}

static int compare_spellings(const void *left, const void *right) {
    const struct spelling *a = left, *b = right;
    if (a->cost != b->cost)
        return ORDER(a->cost, b->cost);
    return a->files != b->files ? ORDER(b->files, a->files) : strcmp(a->text, b->text);
}

/* Respells one part of a compound, and keeps the spellings that make a compound which some file has. */
static void respell_part(struct speller *speller, const struct identifier *identifier,
                         const struct identifier_part *part) {
    size_t first = speller->found.count, kept = first;
    respell(speller, part->start, part->end, identifier->folded + part->folded_start,
            (size_t)(part->folded_end - part->folded_start));
    if (speller->found.count > first)
        qsort(speller->found.items + first, speller->found.count - first, sizeof *speller->found.items,
              compare_spellings);
    for (size_t i = first; i < speller->found.count; i++) {
        bool tried =
            (!speller->quick || i - first < QUICK_TRIES) && !cancel_requested(speller->corpus->cancel);
        if (tried && occurs(speller->corpus, speller->found.items[i].text, false))
            speller->found.items[kept++] = speller->found.items[i];
        else
            free(speller->found.items[i].text);
    }
    speller->found.count = kept;
}

struct suspect {
    const struct identifier_part *part;
    int64_t files;
};

static int compare_suspects(const void *left, const void *right) {
    const struct suspect *a = left, *b = right;
    return a->files != b->files ? ORDER(a->files, b->files) : ORDER(a->part, b->part);
}

/* Respells the parts of a compound, rarest first: the rarer a part, the likelier that it is the typo. */
static void respell_parts(struct speller *speller, const struct identifier *identifier) {
    const struct corpus *corpus = speller->corpus;
    VECTOR(struct suspect) suspects = {0};
    for (const struct identifier_part *part = identifier->parts;
         part < identifier->parts + identifier->part_count; part++) {
        char *word = memory_copy(identifier->folded + part->folded_start,
                                 (size_t)(part->folded_end - part->folded_start));
        struct suspect suspect = {part, 0};
        for (size_t i = 0; i < corpus->parts.count; i++)
            suspect.files += corpus->parts.items[i].count
                                 ? vocabulary_count(corpus->parts.items[i].view->snapshot.database, word)
                                 : 0;
        if (strlen(word) >= ONE_EDIT_LENGTH && !isdigit((unsigned char)*word))
            vector_push(&suspects, suspect);
        free(word);
    }
    vector_sort(&suspects, compare_suspects);
    for (size_t i = 0; i < suspects.count && !(speller->quick && (speller->found.count || i == QUICK_PARTS));
         i++)
        respell_part(speller, identifier, suspects.items[i].part);
    vector_release(&suspects);
}

/* Moves the speller's texts into a sorted list. Of spellings that differ only in case, the first is kept. */
static string_list list_spellings(struct speller *speller) {
    string_list spellings = {0};
    struct table seen = {0};
    struct arena arena = {0};
    vector_sort(&speller->found, compare_spellings);
    for (size_t i = 0; i < speller->found.count; i++) {
        struct buffer folded = {0};
        token_append_whole_name(&folded, speller->found.items[i].text);
        if (table_put(&seen, arena_copy(&arena, folded.data, folded.length), folded.length, &seen))
            free(speller->found.items[i].text);
        else
            vector_push(&spellings, speller->found.items[i].text);
        buffer_release(&folded);
    }
    table_release(&seen);
    arena_release(&arena);
    vector_release(&speller->found);
    return spellings;
}

static string_list spell(const struct corpus *corpus, const char *word, bool quick) {
    struct speller speller = {.corpus = corpus, .word = word, .quick = quick};
    struct identifier identifier;
    identifier_rewind(&identifier);
    if (identifier_count(word) != 1 || !identifier_next(&identifier, word, strlen(word)))
        return (string_list){0};
    if (identifier.compound)
        respell_parts(&speller, &identifier);
    if (!memchr(identifier.folded, '_', identifier.length) && !(quick && speller.found.count))
        respell(&speller, identifier.start, identifier.end, identifier.folded, identifier.length);
    return list_spellings(&speller);
}

string_list spellings_of(const struct corpus *corpus, const char *word) {
    return spell(corpus, word, false);
}

/* A word of the query that no file has: its bytes in the query, and its likely spellings. */
struct correction {
    size_t start, end;
    string_list spellings;
};
typedef VECTOR(struct correction) correction_list;

static void find_corrections(const struct corpus *corpus, const struct node *node, const char *query,
                             correction_list *corrections) {
    for (const struct node *child = node->children; child; child = child->next)
        find_corrections(corpus, child, query, corrections);
    if (!node->term_query || !node->term_query->positive || node->term_query->frequency ||
        node->term_query->regex || node->form == FORM_FUZZY)
        return;
    struct identifier identifier;
    const char *text = query + node->start;
    for (identifier_rewind(&identifier); corrections->count < MAX_CORRECTED_WORDS &&
                                         identifier_next(&identifier, text, node->end - node->start);) {
        char *word = memory_copy(text + identifier.start, identifier.end - identifier.start);
        bool known = occurs(corpus, word, !identifier.compound);
        struct correction correction = {node->start + identifier.start, node->start + identifier.end,
                                        known ? (string_list){0} : spell(corpus, word, true)};
        if (correction.spellings.count)
            vector_push(corrections, correction);
        free(word);
    }
}

string_list spelling_suggest(const struct corpus *corpus, const struct node *root, const char *query) {
    correction_list corrections = {0};
    string_list suggestions = {0};
    find_corrections(corpus, root, query, &corrections);
    for (size_t rank = 0; corrections.count && rank < MAX_SUGGESTIONS; rank++) {
        struct buffer suggestion = {0};
        buffer_append_text(&suggestion, query);
        for (size_t i = corrections.count; i-- > 0;) {
            const struct correction *correction = &corrections.items[i];
            const char *spelling = correction->spellings.items[rank < correction->spellings.count ? rank : 0];
            buffer_splice(&suggestion, correction->start, correction->end - correction->start, spelling,
                          strlen(spelling));
        }
        /* Drop a suggestion that does not parse: `adn` may have become the operator `and`. */
        struct query_tree tree;
        if (tree_parse(&tree, suggestion.data, &(struct error){0}) &&
            !string_list_has(&suggestions, suggestion.data))
            string_list_add(&suggestions, suggestion.data);
        tree_release(&tree);
        buffer_release(&suggestion);
    }
    for (size_t i = 0; i < corrections.count; i++)
        string_list_release(&corrections.items[i].spellings);
    vector_release(&corrections);
    return suggestions;
}
