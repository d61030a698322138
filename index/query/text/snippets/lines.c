#include "index/query/text/snippets/lines.h"

#include "index/query/text/snippets/highlight.h"

/* The part of a highlight that lies in one line. */
struct piece {
    struct highlight highlight;
    struct span span;
};

struct line {
    const struct excerpt *excerpt;
    uint32_t number, start, end;
    size_t first_piece, piece_count;
    /* What lines are ranked by, in this order. `term_queries` has a bit for each term on the line. */
    uint64_t term_queries;
    uint32_t gaps; /* between the terms, where they are closest */
    unsigned priority;
    uint32_t ordered;
    bool whole;
    size_t first_hit, hit_count;
};

struct chooser {
    VECTOR(struct piece) pieces;
    VECTOR(struct line) lines;
    term_hit_list hits;
};

/* Goes forwards through an excerpt, counting lines and columns. */
struct reader {
    const struct excerpt *excerpt;
    uint32_t at, line, line_start, columns[ENCODING_COUNT];
};

static void advance(struct reader *reader, uint32_t offset) {
    const char *text = buffer_text(&reader->excerpt->text);
    for (const char *line_end; (line_end = memchr(text + reader->at, '\n', offset - reader->at));) {
        reader->at = reader->line_start = (uint32_t)(line_end + 1 - text);
        reader->line++;
        memset(reader->columns, 0, sizeof reader->columns);
    }
    utf8_count(text + reader->at, offset - reader->at, reader->columns);
    reader->at = offset;
}

static struct line *line_at(struct chooser *chooser, const struct reader *reader) {
    struct line *last = chooser->lines.count ? &chooser->lines.items[chooser->lines.count - 1] : NULL;
    if (last && last->excerpt == reader->excerpt && last->number == reader->line)
        return last;
    const char *text = buffer_text(&reader->excerpt->text);
    uint32_t end = (uint32_t)(strchrnul(text + reader->at, '\n') - text);
    vector_push(&chooser->lines, (struct line){reader->excerpt, reader->line, reader->line_start, end,
                                               chooser->pieces.count, .first_hit = chooser->hits.count});
    return &chooser->lines.items[chooser->lines.count - 1];
}

/* Adds a highlight's pieces to their lines. Where highlights overlap the earlier is shown, but the line gets
 * the credit of both. */
static void add_highlight(struct chooser *chooser, struct reader *reader, struct highlight highlight) {
    const char *text = buffer_text(&reader->excerpt->text);
    do {
        bool overlaps = highlight.start < reader->at;
        advance(reader, MAXIMUM(highlight.start, reader->at));
        struct line *line = line_at(chooser, reader);
        line->priority = MAXIMUM(line->priority, highlight.priority);
        line->term_queries |= (uint64_t)1 << highlight.term_query % 64;
        line->whole |= highlight.whole;
        if (highlight.span) {
            vector_push(&chooser->hits, (struct term_hit){highlight.position, highlight.span,
                                                          highlight.term_query % MAX_WINDOW_TERMS});
            line->hit_count++;
        }
        if (overlaps)
            return;
        struct piece piece = {highlight, {.line = reader->line}};
        piece.highlight.end = MINIMUM(highlight.end, line->end);
        memcpy(piece.span.start, reader->columns, sizeof piece.span.start);
        utf8_count(text + highlight.start, piece.highlight.end - highlight.start, piece.span.length);
        vector_push(&chooser->pieces, piece);
        line->piece_count++;
        advance(reader, piece.highlight.end);
        /* A phrase goes on with the next line's first word. */
        highlight.start = line->end + (uint32_t)strspn(text + line->end, " \t\n");
    } while (highlight.start < highlight.end);
}

static int compare_lines(const void *left, const void *right) {
    const struct line *a = left, *b = right;
    const int orders[] = {ORDER(__builtin_popcountll(b->term_queries), __builtin_popcountll(a->term_queries)),
                          ORDER(a->gaps, b->gaps), ORDER(b->priority, a->priority),
                          ORDER(b->ordered, a->ordered), ORDER(b->whole, a->whole)};
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    return a->number != b->number ? ORDER(a->number, b->number) : ORDER(a->first_piece, b->first_piece);
}

static struct text_match describe(const struct line *line, const struct piece *piece, struct arena *arena) {
    const char *text = buffer_text(&line->excerpt->text);
    const struct highlight *highlight = &piece->highlight;
    size_t start = line->start, end = line->end;
    if (end - start > MAX_TEXT_LENGTH) {
        start =
            utf8_floor(text, highlight->start - MINIMUM(highlight->start - start, (size_t)MAX_LEAD_LENGTH));
        end = utf8_floor(text, MINIMUM(end, start + MAX_TEXT_LENGTH));
    }
    struct text_match match = {.span = piece->span,
                               .text = arena_copy(arena, text + start, end - start),
                               .defines = highlight->symbol,
                               .kind = highlight->symbol ? highlight->symbol->kind : KIND_OTHER};
    text_match_set_range(&match, highlight->start - start, MINIMUM(highlight->end, end) - start);
    return match;
}

static int compare_pieces(const void *left, const void *right) {
    const struct highlight *a = &((const struct piece *)left)->highlight,
                           *b = &((const struct piece *)right)->highlight;
    return a->priority != b->priority ? ORDER(b->priority, a->priority) : ORDER(a->start, b->start);
}

static match_list describe_best(struct chooser *chooser, size_t max_lines, struct arena *arena) {
    for (size_t i = 0; i < chooser->lines.count; i++) {
        struct line *line = &chooser->lines.items[i];
        struct window window = line->hit_count > 1
                                   ? window_find_best(chooser->hits.items + line->first_hit, line->hit_count)
                                   : (struct window){0};
        line->gaps = window.gaps;
        line->ordered = window.ordered;
    }
    vector_sort(&chooser->lines, compare_lines);
    size_t count = MINIMUM(chooser->lines.count, max_lines);
    match_list matches = {0};
    for (size_t i = 0; i < count; i++) {
        const struct line *line = &chooser->lines.items[i];
        struct piece *pieces = chooser->pieces.items + line->first_piece;
        qsort(pieces, line->piece_count, sizeof *pieces, compare_pieces);
        for (size_t j = 0; j < MINIMUM(line->piece_count, (size_t)MAX_MATCHES_IN_LINE); j++)
            vector_push(&matches, describe(line, &pieces[j], arena));
    }
    return matches;
}

/* Whether a file has lines to show. Words in a document are shown in snippets of its prose instead. */
static bool has_lines(const struct evaluation *evaluation, size_t doc_id) {
    for (size_t i = 0; i < evaluation->term_queries.count; i++) {
        const struct term_query *term_query = evaluation->term_queries.items[i];
        if (term_query->positive && bitset_has(term_query->found, doc_id) &&
            (!corpus_file(evaluation->corpus, doc_id)->prose || term_query->regex ||
             term_query_best_hits(term_query, doc_id, true)))
            return true;
    }
    return false;
}

match_list lines_choose(const struct evaluation *evaluation, size_t doc_id, size_t max_lines, bool *has_more,
                        struct arena *arena) {
    struct chooser chooser = {0};
    excerpt_list excerpts = has_lines(evaluation, doc_id)
                                ? excerpts_load(evaluation, doc_id, max_lines == SIZE_MAX, has_more)
                                : (excerpt_list){0};
    for (size_t i = 0; i < excerpts.count; i++) {
        struct reader reader = {.excerpt = &excerpts.items[i], .line = excerpts.items[i].start.line};
        memcpy(reader.columns, reader.excerpt->start.columns, sizeof reader.columns);
        highlight_list highlights = highlights_find(evaluation, doc_id, reader.excerpt);
        for (size_t j = 0; j < highlights.count; j++)
            add_highlight(&chooser, &reader, highlights.items[j]);
        vector_release(&highlights);
    }
    *has_more |= chooser.lines.count > max_lines;
    match_list matches = describe_best(&chooser, max_lines, arena);
    vector_release(&chooser.pieces);
    vector_release(&chooser.lines);
    vector_release(&chooser.hits);
    excerpts_release(&excerpts);
    return matches;
}
