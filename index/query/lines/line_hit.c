#include "index/query/lines/line_hit.h"

#include "index/store/docs/pages.h"

#include <ctype.h>

/* The bytes of a line that are shown, and how many of those may come before the match if it is clipped. */
enum { MAX_TEXT_LENGTH = 240, MAX_LEAD_LENGTH = 80 };

static void set_span(struct line_hit *hit, const struct scored_line *line) {
    const struct line_match *match = &line->match;
    const char *text = line->pages->text.data;
    uint32_t start = match->highlights->start, end = match->highlights[match->highlight_count - 1].end;
    if (line->pages->prose) {
        prose_locate(line->pages->prose, start, end, &hit->span);
        return;
    }
    hit->span.line = line->number;
    /* A page may start within a long line. */
    if (!match->line_start)
        memcpy(hit->span.start, line->pages->start.columns, sizeof hit->span.start);
    utf8_count(text + match->line_start, start - match->line_start, hit->span.start);
    utf8_count(text + start, end - start, hit->span.length);
}

static void set_text(struct line_hit *hit, const struct scored_line *line, struct arena *arena) {
    const struct line_match *match = &line->match;
    const char *text = line->pages->text.data;
    size_t start = match->line_start, end = match->line_end, first = match->highlights->start;
    while (start < end && isspace((unsigned char)text[start]))
        start++;
    while (start < end && isspace((unsigned char)text[end - 1]))
        end--;
    if (end - start > MAX_TEXT_LENGTH) {
        if (MINIMUM(first, end) > start + MAX_LEAD_LENGTH)
            start = utf8_floor(text, MINIMUM(first, end) - MAX_LEAD_LENGTH);
        end = utf8_floor(text, MINIMUM(end, start + MAX_TEXT_LENGTH));
    }
    hit->text = arena_copy(arena, text + start, end - start);
    struct byte_range *highlights = arena_allocate(arena, match->highlight_count * sizeof *highlights);
    for (size_t i = 0; i < match->highlight_count; i++) {
        size_t from = MAXIMUM(match->highlights[i].start, start), to = MINIMUM(match->highlights[i].end, end);
        if (from < to)
            highlights[hit->highlight_count++] =
                (struct byte_range){(uint32_t)(from - start), (uint32_t)(to - start)};
    }
    hit->highlights = highlights;
}

static void set_shares(struct line_hit *hit, const struct line_query *query, const struct line_match *match) {
    term_set known = query->all & query->known,
             counted = known & ~query->numbers ? known & ~query->numbers : known,
             pairs = query->follows & counted & counted << 1;
    hit->coverage =
        counted ? line_query_weigh(query, match->terms & counted) / line_query_weigh(query, counted) : 1;
    hit->adjacency =
        pairs ? (double)__builtin_popcountll(match->ordered & pairs) / __builtin_popcountll(pairs) : 1;
}

/* The innermost definition that holds a line, or NULL. */
static const struct symbol *symbol_around(const struct symbols *symbols, uint32_t line) {
    const struct symbol *found = NULL;
    for (size_t i = 0; i < symbols->list.count && symbols->list.items[i].span.line <= line; i++) {
        const struct symbol *symbol = &symbols->list.items[i];
        if (symbol->last_line >= line && symbol->last_line > symbol->span.line &&
            !kind_is_local(symbol->kind))
            found = symbol;
    }
    return found;
}

static bool overlaps_definition(const struct symbols *symbols, const struct span *match) {
    size_t first;
    SEEK_FIRST(first, symbols->list.count, symbols->list.items[first].span.line >= match->line);
    for (size_t i = first; i < symbols->list.count && symbols->list.items[i].span.line == match->line; i++) {
        const struct span *name = &symbols->list.items[i].span;
        if (name->start[0] < match->start[0] + match->length[0] &&
            match->start[0] < name->start[0] + name->length[0] && !kind_is_local(symbols->list.items[i].kind))
            return true;
    }
    return false;
}

/* Reads the symbols of some pages, and of the page before, on which an enclosing definition may start. */
static void read_symbols(const struct corpus *corpus, const struct page_range *pages,
                         struct symbols *symbols) {
    if (pages->end == PAGE_LIMIT)
        corpus_read(corpus, pages->doc_id, NULL, symbols);
    else
        pages_read(corpus_part_of(corpus, pages->doc_id)->view->snapshot.database,
                   corpus_file(corpus, pages->doc_id)->id, (int64_t)pages->first - (pages->first > 0),
                   (int64_t)pages->end, NULL, symbols);
}

/* Fills in what the symbols tell, for every hit that is on the same pages as the first. */
static void set_symbols(struct line_hit *hits, const struct ranked_line *lines, size_t count,
                        const struct corpus *corpus, struct arena *arena) {
    struct symbols symbols = {0};
    read_symbols(corpus, lines->line->pages, &symbols);
    for (size_t i = 0; i < count; i++) {
        if (lines[i].line->pages != lines->line->pages)
            continue;
        const struct symbol *around = symbol_around(&symbols, hits[i].span.line);
        hits[i].enclosing = around ? arena_copy_text(arena, around->name) : "";
        hits[i].is_definition = overlaps_definition(&symbols, &hits[i].span);
    }
    symbols_release(&symbols);
}

void line_hits_add(struct line_hits *hits, const struct line_context *context,
                   const struct ranked_line *lines, size_t count) {
    size_t first = hits->list.count;
    for (size_t i = 0; i < count; i++) {
        const struct scored_line *line = lines[i].line;
        struct line_hit hit = {.source = lines[i].source,
                               .path = arena_copy_text(&hits->arena, lines[i].path),
                               .score = lines[i].score,
                               .context = line->match.context,
                               .is_prose = corpus_file(&context->corpus, line->pages->doc_id)->prose};
        set_span(&hit, line);
        set_text(&hit, line, &hits->arena);
        set_shares(&hit, &context->query, &line->match);
        vector_push(&hits->list, hit);
    }
    for (size_t i = 0; i < count; i++)
        if (!hits->list.items[first + i].enclosing)
            set_symbols(&hits->list.items[first + i], lines + i, count - i, &context->corpus, &hits->arena);
}
