#include "index/query/text/snippets/snippets.h"

#include "index/query/text/match/term_query.h"
#include "index/query/text/snippets/highlight.h"
#include "index/store/docs/chunks.h"

/* A document with no more chunks than this is read whole. */
enum { SMALL_DOCUMENT = 16 };

struct snippet {
    size_t first_match, match_count;
    uint64_t term_queries;
};

struct chooser {
    const struct evaluation *evaluation;
    size_t doc_id;
    struct arena *arena;
    match_list matches;
    VECTOR(struct snippet) snippets;
};

/* The index of the first of the prose's gaps after byte `at`. */
static size_t gap_after(const struct prose *prose, size_t at) {
    size_t index;
    SEEK_FIRST(index, prose->gaps.count, prose->gaps.items[index].at > at);
    return index;
}

/* Whether a byte is left once white space is folded. */
static bool is_shown(const struct prose *prose, size_t at) {
    return (unsigned char)prose->text.data[at] > ' ' || (unsigned char)prose->text.data[at + 1] > ' ';
}

/* Where a snippet around byte `at` starts: at the start of the sentence, or else of a word not too far
 * back. */
static size_t snippet_start(const struct prose *prose, size_t at) {
    size_t gap = gap_after(prose, at), limit = gap ? prose->gaps.items[gap - 1].at : 0, start = at;
    for (size_t shown = 0;
         start > limit && shown < MAX_LEAD_LENGTH && at - start < (size_t)MAX_LEAD_LENGTH * MAX_LEAD_LENGTH;
         start--)
        shown += is_shown(prose, start - 1);
    const char *space = start > limit ? memchr(prose->text.data + start, ' ', at - start) : NULL;
    return space ? (size_t)(space - prose->text.data) : utf8_floor(prose->text.data, start);
}

static size_t snippet_end(const struct prose *prose, size_t start, size_t at) {
    size_t gap = gap_after(prose, at - 1),
           limit = gap < prose->gaps.count ? prose->gaps.items[gap].at : prose->text.length, end = start;
    for (size_t shown = 0;
         end < limit &&
         (end < at || (shown < MAX_TEXT_LENGTH && end - at < (size_t)MAX_LEAD_LENGTH * MAX_LEAD_LENGTH));
         end++)
        shown += is_shown(prose, end);
    const char *space = end < limit ? memrchr(prose->text.data + at, ' ', end - at) : NULL;
    return space ? (size_t)(space - prose->text.data) : utf8_floor(prose->text.data, end);
}

/* Adds a match for each line of the file that the highlight lies on. `text` holds the snippet, with white
 * space folded, up to byte `*at` of the prose. */
static void add_matches(struct chooser *chooser, const struct prose *prose, const struct highlight *highlight,
                        struct buffer *text, size_t *at) {
    const char *bytes = prose->text.data;
    for (size_t start = highlight->start; start < highlight->end;
         start = MAXIMUM(*at, start + 1) + strspn(bytes + MAXIMUM(*at, start + 1), " \t\n")) {
        struct text_match match = {.is_snippet = true};
        size_t end = prose_locate(prose, start, highlight->end, &match.span);
        buffer_append_folded(text, bytes + *at, start - *at);
        match.shown_start = (uint32_t)text->length;
        buffer_append_folded(text, bytes + start, end - start);
        match.shown_end = (uint32_t)text->length;
        *at = end;
        vector_push(&chooser->matches, match);
    }
}

/* Makes a snippet of the first highlight and of those after it that fit. Returns how many highlights it
 * took. */
static size_t add_snippet(struct chooser *chooser, const struct prose *prose,
                          const struct highlight *highlights, size_t count) {
    size_t at = snippet_start(prose, highlights->start), end = snippet_end(prose, at, highlights->end),
           taken = 0;
    struct snippet snippet = {chooser->matches.count, 0, 0};
    struct buffer text = {0};
    for (; taken < count && highlights[taken].start < end; taken++) {
        snippet.term_queries |= (uint64_t)1 << highlights[taken].term_query % 64;
        if (highlights[taken].start >= at &&
            chooser->matches.count - snippet.first_match < MAX_MATCHES_IN_LINE)
            add_matches(chooser, prose, &highlights[taken], &text, &at);
    }
    buffer_append_folded(&text, prose->text.data + at, MAXIMUM(end, at) - at);
    size_t length = text.length - (text.length && text.data[text.length - 1] == ' ');
    const char *kept = arena_copy(chooser->arena, buffer_text(&text), length);
    for (; snippet.first_match + snippet.match_count < chooser->matches.count; snippet.match_count++) {
        struct text_match *match = &chooser->matches.items[snippet.first_match + snippet.match_count];
        match->text = kept;
        text_match_set_range(match, MINIMUM(match->shown_start, length), MINIMUM(match->shown_end, length));
    }
    vector_push(&chooser->snippets, snippet);
    buffer_release(&text);
    return MAXIMUM(taken, (size_t)1);
}

static void add_snippets(struct chooser *chooser, const struct prose *prose) {
    enum { ENOUGH = 1000 };
    struct excerpt excerpt = {.start.position = prose->position, .text = prose->text, .prose = prose};
    highlight_list highlights = highlights_find(chooser->evaluation, chooser->doc_id, &excerpt);
    for (size_t i = 0; i < highlights.count && chooser->snippets.count < ENOUGH;)
        i += add_snippet(chooser, prose, highlights.items + i, highlights.count - i);
    vector_release(&highlights);
}

/* Flags the chunks that hold each term's first hit: one chunk, unless the hit is longer than their overlap.
 * Also flags the chunk in which the document's window starts. The caller frees the array. */
static bool *choose_chunks(const struct chooser *chooser, const chunk_list *chunks) {
    bool *chosen = memory_allocate(chunks->count + 1, sizeof *chosen);
    for (size_t i = 0; i < chooser->evaluation->term_queries.count; i++) {
        const struct term_query *term_query = chooser->evaluation->term_queries.items[i];
        const struct term_freq *term_freq = term_query->positive && !term_query->regex
                                                ? term_query_best_hits(term_query, chooser->doc_id, false)
                                                : NULL;
        size_t index = chunks->count - 1;
        while (term_freq && index && chunks->items[index].first > term_freq->first)
            index--;
        uint32_t reach = term_query->node->form == FORM_NEAR
                             ? term_query->node->distance + (uint32_t)strlen(term_query->node->text)
                             : 0;
        for (bool more = term_freq; more && index < chunks->count; index++) {
            chosen[index] = true;
            more = chunks->items[index].end < term_freq->first_end + reach;
        }
    }
    const struct window *window = evaluation_window(chooser->evaluation, chooser->doc_id);
    size_t after;
    SEEK_FIRST(after, chunks->count, window && chunks->items[after].first > window->start);
    if (window && after)
        chosen[after - 1] = true;
    return chosen;
}

static void add_from_chunks(struct chooser *chooser, struct database *database, int64_t file,
                            const chunk_list *chunks) {
    bool *chosen = choose_chunks(chooser, chunks);
    for (size_t first = 0, end = 0; first < chunks->count; first = end + 1) {
        for (end = first; chosen[end];)
            end++;
        struct prose prose = {0};
        if (end > first)
            chunks_read(database, file, (int64_t)first, (int64_t)end, &prose);
        if (prose.text.length)
            add_snippets(chooser, &prose);
        prose_release(&prose);
    }
    free(chosen);
}

static int compare_snippets(const void *left, const void *right) {
    const struct snippet *a = left, *b = right;
    int order = ORDER(__builtin_popcountll(b->term_queries), __builtin_popcountll(a->term_queries));
    return order ? order : ORDER(a->first_match, b->first_match);
}

match_list snippets_choose(const struct evaluation *evaluation, size_t doc_id, size_t max, bool *has_more,
                           struct arena *arena) {
    struct chooser chooser = {evaluation, doc_id, arena, {0}, {0}};
    struct database *database = corpus_part_of(evaluation->corpus, doc_id)->view->snapshot.database;
    int64_t file = corpus_file(evaluation->corpus, doc_id)->id;
    chunk_list chunks = file ? chunks_load(database, file, 0, PAGE_LIMIT, false) : (chunk_list){0};
    struct prose stored = {0};
    bool is_partial = chunks.count > SMALL_DOCUMENT && max < SIZE_MAX;
    if (is_partial)
        add_from_chunks(&chooser, database, file, &chunks);
    else
        add_snippets(&chooser, corpus_read_prose(evaluation->corpus, doc_id, &stored));
    vector_sort(&chooser.snippets, compare_snippets);
    *has_more |= is_partial || chooser.snippets.count > max;
    match_list best = {0};
    for (size_t i = 0; chooser.matches.items && i < MINIMUM(chooser.snippets.count, max); i++)
        for (size_t j = 0; j < chooser.snippets.items[i].match_count; j++)
            vector_push(&best, chooser.matches.items[chooser.snippets.items[i].first_match + j]);
    prose_release(&stored);
    chunks_release(&chunks);
    vector_release(&chooser.matches);
    vector_release(&chooser.snippets);
    return best;
}
