#include "index/query/text/match/hits.h"

#include "index/base/bitset.h"

#include <assert.h>

enum { MIN_MARK_WORDS = 64 };

struct ordered {
    size_t index, size;
};

struct finding {
    struct hit_finder *finder;
    const struct phrase_query *phrase_query;
    const struct position_source *source;
};

static void swap_lists(hit_list *a, hit_list *b) {
    hit_list kept = *a;
    *a = *b;
    *b = kept;
}

/* Merges the sorted hits from `middle` on with the sorted hits before it. The merge is stable. */
static void merge_halves(struct hit_finder *finder, hit_list *list, size_t middle) {
    if (!middle || middle == list->count || list->items[middle - 1].start <= list->items[middle].start)
        return;
    vector_reserve(&finder->scratch, list->count);
    const struct hit *left = list->items, *right = list->items + middle, *left_end = right,
                     *right_end = list->items + list->count;
    for (size_t i = 0; i < list->count; i++)
        finder->scratch.items[i] =
            right == right_end || (left < left_end && left->start <= right->start) ? *left++ : *right++;
    finder->scratch.count = list->count;
    swap_lists(list, &finder->scratch);
}

static void read_choice(const struct finding *finding, struct choice choice, uint32_t compound_span,
                        hit_list *list) {
    position_list *positions = &finding->finder->positions;
    list->count = 0;
    for (size_t index = choice.first; index < choice.first + choice.count; index++) {
        const struct variant *variant = &finding->phrase_query->variants.items[index];
        size_t before = list->count;
        positions->count = 0;
        finding->source->read(finding->source->context, variant->first_alike, true, positions);
        vector_reserve(list, before + positions->count);
        for (size_t i = 0; i < positions->count; i++)
            list->items[list->count++] =
                (struct hit){positions->items[i], variant->compound ? compound_span : 1,
                             (uint8_t)variant->grade, variant->compound, 1};
        merge_halves(finding->finder, list, before);
    }
}

static size_t size_of_choice(const struct finding *finding, struct choice choice) {
    size_t size = 0;
    for (size_t i = 0; i < choice.count; i++)
        size += finding->source->size(finding->source->context,
                                      finding->phrase_query->variants.items[choice.first + i].first_alike);
    return size;
}

static int compare_sizes(const void *a, const void *b) {
    return ORDER(((const struct ordered *)a)->size, ((const struct ordered *)b)->size);
}

/* A position's bit among the marks, which wrap around at `mask`. Columns share their bits. */
static size_t mark_of(token_position position, size_t mask) {
    return (size_t)position & mask;
}

/* Keeps the hits that have a variant of the choice exactly `offset` positions after their start. The hits are
 * the fewer, so their places are marked and the variants' positions need no sorting. */
static void keep_followed(const struct finding *finding, hit_list *hits, struct choice choice,
                          uint64_t offset) {
    struct hit_finder *finder = finding->finder;
    position_list *positions = &finder->positions;
    size_t words = MIN_MARK_WORDS;
    while (words < hits->count)
        words *= 2;
    size_t mask = words * 64 - 1;
    uint64_t *marks = memset(vector_reserve(&finder->marks, words), 0, words * sizeof *marks);
    for (size_t i = 0; i < hits->count; i++) {
        hits->items[i].count = 0;
        bitset_add(marks, mark_of(hits->items[i].start + offset, mask));
    }
    positions->count = 0;
    for (size_t variant = choice.first; variant < choice.first + choice.count; variant++)
        finding->source->read(finding->source->context,
                              finding->phrase_query->variants.items[variant].first_alike, false, positions);
    for (size_t i = 0, index = 0; i < positions->count; i++) {
        token_position position = positions->items[i];
        if (!bitset_has(marks, mark_of(position, mask)))
            continue;
        /* One token's positions ascend, so the hit is often the one after the last. */
        if (++index >= hits->count || hits->items[index].start + offset != position)
            SEEK_FIRST(index, hits->count, hits->items[index].start + offset >= position);
        if (index < hits->count && hits->items[index].start + offset == position)
            hits->items[index].count = 1;
    }
    size_t kept = 0;
    for (size_t i = 0; i < hits->count; i++)
        if (hits->items[i].count)
            hits->items[kept++] = hits->items[i];
    hits->count = kept;
}

/* Finds a word's parts in a row, into the finder's `sequence`. The rarest parts are read first, which mostly
 * ends the search early: in a file of generated macros a common part has hundreds of thousands of
 * positions. */
static void find_sequence(const struct finding *finding, const struct phrase_word *word) {
    struct hit_finder *finder = finding->finder;
    hit_list *sequence = &finder->sequence;
    sequence->count = finder->order.count = 0;
    for (size_t i = 0; i < word->part_count; i++) {
        vector_push(&finder->order, (struct ordered){i, size_of_choice(finding, word->parts[i])});
        if (!finder->order.items[i].size)
            return;
    }
    vector_sort(&finder->order, compare_sizes);
    size_t rarest = word->part_count ? finder->order.items->index : 0;
    read_choice(finding, word->part_count ? word->parts[rarest] : (struct choice){0}, 1, &finder->next);
    for (size_t i = 0; i < finder->next.count; i++)
        if ((uint32_t)finder->next.items[i].start >= rarest)
            vector_push(sequence, (struct hit){finder->next.items[i].start - rarest,
                                               (uint32_t)word->part_count, GRADE_PART, false, 1});
    for (size_t i = 1; i < word->part_count && sequence->count; i++)
        keep_followed(finding, sequence, word->parts[finder->order.items[i].index],
                      finder->order.items[i].index);
}

/* Sets the spans of camelCase compounds from their end markers. A compound's marker lies before the next
 * hit's start; a compound without a marker keeps its plain span. */
static void set_camel_case_spans(hit_list *hits, const hit_list *ends) {
    for (size_t i = 0, end = 0; i < hits->count && end < ends->count; i++) {
        while (end < ends->count && ends->items[end].start < hits->items[i].start)
            end++;
        if (hits->items[i].compound && end < ends->count &&
            (i + 1 == hits->count || ends->items[end].start < hits->items[i + 1].start))
            hits->items[i].span = (uint32_t)(ends->items[end].start - hits->items[i].start) + 1;
    }
}

static void find_word(const struct finding *finding, const struct phrase_word *word, hit_list *hits) {
    struct hit_finder *finder = finding->finder;
    read_choice(finding, word->wholes, word->plain_span, hits);
    read_choice(finding, word->ends, 1, &finder->next);
    set_camel_case_spans(hits, &finder->next);
    find_sequence(finding, word);
    /* The parts of a compound that was found whole are the same hit. */
    size_t wholes = hits->count;
    for (size_t i = 0, whole = 0; i < finder->sequence.count; i++) {
        while (whole < wholes && hits->items[whole].start < finder->sequence.items[i].start)
            whole++;
        if (whole == wholes || hits->items[whole].start != finder->sequence.items[i].start)
            vector_push(hits, finder->sequence.items[i]);
    }
    merge_halves(finder, hits, wholes);
}

/* Returns the hits of the phrase's word at `index`. They are found only for the first of words that are
 * alike, so the words must be asked for in order. */
static hit_list *hits_of_word(const struct finding *finding, size_t index) {
    const struct phrase_word *word = &finding->phrase_query->words.items[index];
    hit_list *hits = &finding->finder->words.items[word->first_alike];
    if (word->first_alike == index)
        find_word(finding, word, hits);
    return hits;
}

static void append_hits(hit_list *hits, const hit_list *added) {
    vector_reserve(hits, hits->count + added->count);
    if (added->count)
        memcpy(hits->items + hits->count, added->items, added->count * sizeof *added->items);
    hits->count += added->count;
}

static void find_phrase(const struct finding *finding) {
    hit_list *hits = &finding->finder->hits;
    if (finding->phrase_query->words.count == 1)
        find_word(finding, finding->phrase_query->words.items, hits);
    else
        append_hits(hits, hits_of_word(finding, 0));
    for (size_t index = 1; index < finding->phrase_query->words.count && hits->count; index++) {
        const hit_list *word = hits_of_word(finding, index);
        size_t kept = 0, next = 0;
        for (size_t i = 0; i < hits->count; i++) {
            struct hit hit = hits->items[i];
            token_position wanted = hit.start + hit.span;
            /* The hits' ends are nearly in order, so `next` seldom has to step back. */
            while (next && word->items[next - 1].start >= wanted)
                next--;
            while (next < word->count && word->items[next].start < wanted)
                next++;
            if (next == word->count || word->items[next].start != wanted)
                continue;
            const struct hit *after = &word->items[next];
            hits->items[kept++] = (struct hit){hit.start, hit.span + after->span,
                                               MINIMUM(hit.grade, after->grade), after->compound, 1};
        }
        hits->count = kept;
    }
}

static void find_near(const struct finding *finding) {
    struct hit_finder *finder = finding->finder;
    const struct phrase_query *phrase_query = finding->phrase_query;
    for (size_t i = 0; i < phrase_query->words.count; i++)
        if (!hits_of_word(finding, i)->count)
            return;
    read_choice(finding, phrase_query->breaks, 1, &finder->next);
    proximity_match(&finder->proximity, phrase_query, finder->words.items, &finder->next);
    swap_lists(&finder->hits, &finder->words.items[0]);
    for (size_t i = 1; i < phrase_query->words.count; i++) {
        size_t before = finder->hits.count;
        if (phrase_query->words.items[i].first_alike == i)
            append_hits(&finder->hits, &finder->words.items[i]);
        merge_halves(finder, &finder->hits, before);
    }
}

void hits_find(struct hit_finder *finder, const struct phrase_query *phrase_query,
               const struct position_source *source) {
    assert(phrase_query->words.count);
    while (finder->words.count < phrase_query->words.count)
        vector_push(&finder->words, (hit_list){0});
    finder->hits.count = 0;
    struct finding finding = {finder, phrase_query, source};
    if (phrase_query->distance == PHRASE_IN_ORDER)
        find_phrase(&finding);
    else
        find_near(&finding);
}

static void read_collected(void *context, size_t variant, bool sorted, position_list *positions) {
    (void)sorted;
    const position_list *collected = (const position_list *)context + variant;
    for (size_t i = 0; i < collected->count; i++)
        vector_push(positions, collected->items[i]);
}

static size_t size_collected(void *context, size_t variant) {
    return ((const position_list *)context)[variant].count;
}

static void collect_column(const struct phrase_query *phrase_query, const struct buffer *stream,
                           unsigned column, position_list *collected) {
    /* Chain the variants whose text occurs in the stream at all, by their first letter. A link is an index
     * plus 1. */
    uint32_t chains[256] = {0}, *next = memory_allocate(phrase_query->variants.count, sizeof *next);
    const char *searched = NULL;
    bool occurs = false, any = false;
    for (uint32_t i = 0; i < phrase_query->variants.count; i++) {
        const char *text = phrase_query->variants.items[i].token + 1;
        if (phrase_query->variants.items[i].first_alike != i)
            continue;
        occurs = searched && strcmp(text, searched) == 0 ? occurs : strstr(stream->data, text) != NULL;
        searched = text;
        any |= occurs;
        next[i] = chains[(unsigned char)*text];
        chains[(unsigned char)*text] = occurs ? i + 1 : next[i];
    }
    const char *at = buffer_text(stream), *end = at + stream->length, *token;
    size_t length;
    uint32_t positions = 0;
    for (bool colocated; any && tokens_next(&at, end, &token, &length, &colocated);) {
        positions += !colocated;
        for (uint32_t link = chains[(unsigned char)token[1]]; link; link = next[link - 1]) {
            const struct variant *variant = &phrase_query->variants.items[link - 1];
            if (*token == *variant->token &&
                (variant->is_prefix ? length >= variant->length : length == variant->length) &&
                memcmp(token, variant->token, variant->length) == 0)
                vector_push(&collected[link - 1], TOKEN_POSITION(column, positions - 1));
        }
    }
    free(next);
}

void hits_find_in_tokens(struct hit_finder *finder, const struct phrase_query *phrase_query,
                         const struct tokens *tokens) {
    position_list *collected = memory_allocate(phrase_query->variants.count, sizeof *collected);
    for (unsigned column = 0; column < COLUMN_COUNT; column++)
        if ((column >= COLUMN_FIRST_KIND) == phrase_query->of_definitions && tokens->streams[column].length)
            collect_column(phrase_query, &tokens->streams[column], column, collected);
    hits_find(finder, phrase_query, &(struct position_source){read_collected, size_collected, collected});
    for (size_t i = 0; i < phrase_query->variants.count; i++)
        vector_release(&collected[i]);
    free(collected);
}

void hit_finder_release(struct hit_finder *finder) {
    for (size_t i = 0; i < finder->words.count; i++)
        vector_release(&finder->words.items[i]);
    vector_release(&finder->words);
    vector_release(&finder->hits);
    vector_release(&finder->positions);
    vector_release(&finder->scratch);
    vector_release(&finder->sequence);
    vector_release(&finder->next);
    vector_release(&finder->order);
    vector_release(&finder->marks);
    proximity_release(&finder->proximity);
}
