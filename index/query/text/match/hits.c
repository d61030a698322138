#include "index/query/text/match/hits.h"

#include <assert.h>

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
        finding->source->read(finding->source->context, variant->first_alike, positions);
        vector_reserve(list, before + positions->count);
        for (size_t i = 0; i < positions->count; i++)
            list->items[list->count++] =
                (struct hit){positions->items[i], variant->compound ? compound_span : 1,
                             (uint8_t)variant->grade, variant->compound, true};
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

/* Keeps the hits that have a variant of the choice exactly `offset` positions after their start. */
static void keep_followed(const struct finding *finding, hit_list *hits, struct choice choice,
                          uint64_t offset) {
    position_list *positions = &finding->finder->positions;
    for (size_t i = 0; i < hits->count; i++)
        hits->items[i].counts = false;
    for (size_t variant = choice.first; variant < choice.first + choice.count; variant++) {
        positions->count = 0;
        finding->source->read(finding->source->context,
                              finding->phrase_query->variants.items[variant].first_alike, positions);
        for (size_t i = 0, other = 0; i < hits->count && other < positions->count; i++) {
            while (other < positions->count && positions->items[other] < hits->items[i].start + offset)
                other++;
            hits->items[i].counts |=
                other < positions->count && positions->items[other] == hits->items[i].start + offset;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < hits->count; i++)
        if (hits->items[i].counts)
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
                                               (uint32_t)word->part_count, GRADE_PART, false, true});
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

/* The index of the first of `hits` that starts at or after `start`. */
static size_t first_from(const hit_list *hits, token_position start) {
    size_t index;
    SEEK_FIRST(index, hits->count, hits->items[index].start >= start);
    return index;
}

static void find_phrase(const struct finding *finding) {
    struct hit_finder *finder = finding->finder;
    hit_list *hits = &finder->hits, *word = &finder->words.items[0];
    find_word(finding, &finding->phrase_query->words.items[0], hits);
    for (size_t index = 1; index < finding->phrase_query->words.count && hits->count; index++) {
        find_word(finding, &finding->phrase_query->words.items[index], word);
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
                                               MINIMUM(hit.grade, after->grade), after->compound, true};
        }
        hits->count = kept;
    }
}

static bool overlaps(const struct hit *hit, const struct hit *others, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (hit->start < others[i].start + others[i].span && others[i].start < hit->start + hit->span)
            return true;
    return false;
}

/* Tries for a proximity match that opens with `opening`, a hit of word `opener`. Each other word takes its
 * nearest hit that is still free. */
static void try_window(const struct finding *finding, size_t opener, struct hit opening) {
    struct hit_finder *finder = finding->finder;
    hit_list *hits = &finder->hits;
    size_t first = hits->count;
    token_position end = opening.start + opening.span;
    uint64_t covered = opening.span;
    vector_push(hits, opening);
    for (size_t index = 0; index < finding->phrase_query->words.count; index++) {
        const hit_list *word = &finder->words.items[index];
        size_t next = index == opener ? 0 : first_from(word, opening.start);
        while (index != opener && next < word->count &&
               overlaps(&word->items[next], hits->items + first, hits->count - first))
            next++;
        if (index == opener || next == word->count)
            continue;
        struct hit hit = word->items[next];
        hit.counts = false;
        vector_push(hits, hit);
        hits->items[first].grade = MINIMUM(hits->items[first].grade, hit.grade);
        end = MAXIMUM(end, hit.start + hit.span);
        covered += hit.span;
    }
    if (hits->count - first < finding->phrase_query->words.count ||
        end - opening.start - covered > (uint64_t)finding->phrase_query->distance ||
        first_from(&finder->next, opening.start) != first_from(&finder->next, end))
        hits->count = first;
}

static void find_near(const struct finding *finding) {
    struct hit_finder *finder = finding->finder;
    size_t count = finding->phrase_query->words.count;
    finder->hits.count = 0;
    for (size_t i = 0; i < count; i++)
        find_word(finding, &finding->phrase_query->words.items[i], &finder->words.items[i]);
    read_choice(finding, finding->phrase_query->breaks, 1, &finder->next);
    for (size_t opener = 0; opener < count; opener++)
        for (size_t i = 0; i < finder->words.items[opener].count; i++)
            try_window(finding, opener, finder->words.items[opener].items[i]);
}

void hits_find(struct hit_finder *finder, const struct phrase_query *phrase_query,
               const struct position_source *source) {
    assert(phrase_query->words.count);
    while (finder->words.count < phrase_query->words.count)
        vector_push(&finder->words, (hit_list){0});
    struct finding finding = {finder, phrase_query, source};
    if (phrase_query->distance == PHRASE_IN_ORDER)
        find_phrase(&finding);
    else
        find_near(&finding);
}

static void read_collected(void *context, size_t variant, position_list *positions) {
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
}
