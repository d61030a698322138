#include "index/query/text/snippets/highlight.h"

enum { MAX_REGEX_HIGHLIGHTS = 2000 };

/* The bytes of one token position, and of the identifier that it is a part of. */
struct extent {
    uint32_t start, end;
    uint32_t whole_start, whole_end;
    bool opens, closes; /* the position is that identifier's first part; its last part */
};

struct highlighter {
    const struct evaluation *evaluation;
    const struct excerpt *excerpt;
    size_t doc_id;
    const char *language;
    bool tokenized, names_only;
    struct tokens tokens;
    VECTOR(struct extent) extents; /* by token position */
    struct hit_finder finder;
    highlight_list found;
};

static void note_extents(void *context, const struct identifier *identifier) {
    struct highlighter *highlighter = context;
    while (highlighter->extents.count < identifier->position)
        vector_push(&highlighter->extents, (struct extent){0});
    for (uint32_t i = 0; i < identifier->part_count; i++)
        vector_push(&highlighter->extents,
                    (struct extent){identifier->parts[i].start, identifier->parts[i].end, identifier->start,
                                    identifier->end, i == 0, i + 1 == identifier->part_count});
}

/* Text that every hit of the phrase query contains, ignoring case; NULL if a hit can run over several
 * lines. */
static const char *anchor_of(const struct phrase_query *phrase_query) {
    const struct phrase_word *word = phrase_query->words.items;
    const struct variant *variants = phrase_query->variants.items,
                         *anchor = &variants[word->part_count ? word->parts->first : word->wholes.first];
    for (size_t i = 1; i < word->part_count; i++)
        if (variants[word->parts[i].first].length > anchor->length)
            anchor = &variants[word->parts[i].first];
    return phrase_query->words.count == 1 ? anchor->token + 1 : NULL;
}

static void copy_line_around(struct buffer *thinned, const struct buffer *text, size_t *at) {
    const char *before = memrchr(text->data, '\n', *at);
    size_t start = before ? (size_t)(before - text->data) : 0;
    *at = (size_t)(strchrnul(text->data + *at, '\n') - text->data);
    memcpy(thinned->data + start, text->data + start, *at - start);
}

static void copy_lines_with(struct buffer *thinned, const struct buffer *text, const struct buffer *lower,
                            const char *anchor) {
    size_t at = 0;
    for (const char *found; (found = strstr(lower->data + at, anchor));) {
        at = (size_t)(found - lower->data);
        copy_line_around(thinned, text, &at);
    }
}

/* Copies the excerpt's text with the lines that cannot hold a hit blanked, since tokenizing is most of the
 * cost of a result. Returns false if some term needs every line. */
static bool thin_out(const struct highlighter *highlighter, struct buffer *thinned) {
    const struct buffer *text = &highlighter->excerpt->text;
    struct buffer lower = {0};
    buffer_append(&lower, text->data, text->length);
    memset(buffer_reserve(thinned, text->length), ' ', text->length);
    buffer_resize(thinned, text->length);
    /* A character outside ASCII may fold to anything, so each such byte becomes an X, and lines with an X are
     * kept. */
    for (unsigned char *at = (unsigned char *)lower.data; *at; at++)
        *at = *at >= 0x80 ? 'X' : *at | 0x20 * (*at >= 'A' && *at <= 'Z');
    copy_lines_with(thinned, text, &lower, "X");
    bool possible = true;
    for (size_t i = 0; i < highlighter->evaluation->term_queries.count; i++) {
        const struct term_query *term_query = highlighter->evaluation->term_queries.items[i];
        for (size_t j = 0; possible && term_query->positive && j < term_query->phrases.count; j++) {
            const struct phrase_query *phrase_query = &term_query->phrases.items[j];
            possible = phrase_query->of_definitions ||
                       (!term_query->restriction.by_context && anchor_of(phrase_query));
            if (possible && !phrase_query->of_definitions)
                copy_lines_with(thinned, text, &lower, anchor_of(phrase_query));
        }
    }
    buffer_release(&lower);
    return possible;
}

static void tokenize(struct highlighter *highlighter) {
    const struct symbols none = {0};
    struct token_source source = {
        "",           highlighter->language, &highlighter->excerpt->text,       &none,
        note_extents, highlighter,           highlighter->excerpt->start.carry, highlighter->excerpt->prose};
    struct buffer thinned = {0};
    if (!source.prose && thin_out(highlighter, &thinned)) {
        source.text = &thinned;
        source.language = NULL;
    }
    tokens_make(&highlighter->tokens, &source);
    highlighter->tokenized = true;
    buffer_release(&thinned);
}

/* The symbol whose name holds all the bytes from `start` to `end` of the excerpt, or NULL. */
static const struct symbol *symbol_around(const struct excerpt *excerpt, uint32_t start, uint32_t end) {
    const struct symbol *symbols = excerpt->symbols.list.items;
    size_t low = symbols_seek(&excerpt->symbols, (size_t)excerpt->start.offset + start + 1);
    return low && symbols[low - 1].offset + symbols[low - 1].span.length[ENCODING_UTF8] >=
                       excerpt->start.offset + end
               ? &symbols[low - 1]
               : NULL;
}

static void add(struct highlighter *highlighter, const struct term_query *term_query,
                struct highlight highlight, enum grade grade) {
    const struct symbol *symbol = highlight.symbol;
    if (symbol && term_query_is_filter(term_query, FILTER_REF))
        return;
    if (symbol)
        highlight.priority = term_query_hit_priority(
            term_query,
            &(struct term_freq){.column = (uint8_t)(COLUMN_FIRST_KIND + symbol->kind),
                                .grade =
                                    (uint8_t)(symbol->declaration ? MINIMUM(grade, GRADE_DECLARED) : grade)});
    vector_push(&highlighter->found, highlight);
}

static void find_words(struct highlighter *highlighter, const struct term_query *term_query, size_t index,
                       const struct phrase_query *phrase_query) {
    const struct excerpt *excerpt = highlighter->excerpt;
    if (!highlighter->tokenized)
        tokenize(highlighter);
    hits_find_in_tokens(&highlighter->finder, phrase_query, &highlighter->tokens);
    for (size_t i = 0; i < highlighter->finder.hits.count; i++) {
        const struct hit *hit = &highlighter->finder.hits.items[i];
        if (!section_rules_allow(term_query->restriction.sections, highlighter->doc_id,
                                 excerpt->start.position + (uint32_t)hit->start, false))
            continue;
        const struct extent *first = &highlighter->extents.items[(uint32_t)hit->start];
        const struct extent *last =
            &highlighter->extents
                 .items[MINIMUM((size_t)(uint32_t)hit->start + hit->span, highlighter->extents.count) - 1];
        bool whole = hit->grade == GRADE_WHOLE;
        struct highlight highlight = {whole && first->opens ? first->whole_start : first->start,
                                      hit->compound || (whole && last->closes) ? last->whole_end : last->end,
                                      index,
                                      whole,
                                      NULL,
                                      0,
                                      (uint32_t)hit->start,
                                      hit->span};
        highlight.symbol = symbol_around(excerpt, highlight.start, highlight.end);
        whole &= highlight.symbol &&
                 highlight.end - highlight.start == highlight.symbol->span.length[ENCODING_UTF8];
        if (highlight.symbol || !highlighter->names_only)
            add(highlighter, term_query, highlight, whole ? GRADE_WHOLE : GRADE_PART);
    }
}

static void find_regex(struct highlighter *highlighter, const struct term_query *term_query, size_t index) {
    const struct excerpt *excerpt = highlighter->excerpt;
    struct lexer lexer;
    lexer_init(&lexer, syntax_of(highlighter->language), buffer_text(&excerpt->text), excerpt->text.length);
    lexer_resume(&lexer, excerpt->start.carry);
    struct regex_match match;
    for (size_t from = 0, count = 0;
         count < MAX_REGEX_HIGHLIGHTS &&
         regex_find(term_query->regex, lexer.text, lexer.length, from, &match) == REGEX_FOUND;) {
        if (term_query_allows_context(term_query, lexer_context_at(&lexer, match.start)) &&
            section_rules_allow(term_query->restriction.sections, highlighter->doc_id,
                                excerpt->start.offset + (uint32_t)match.start, true)) {
            uint32_t start = (uint32_t)match.start, end = (uint32_t)match.end;
            add(highlighter, term_query,
                (struct highlight){start, end, index, true,
                                   end > start ? symbol_around(excerpt, start, end) : NULL, 0, 0, 0},
                GRADE_PART);
            count++;
        }
        from = regex_resume_at(lexer.text, lexer.length, &match);
    }
}

/* Highlights the whole names of matching definitions. This is for a term that matches only definitions, and
 * for a name that the text spells differently. */
static void mark_definitions(struct highlighter *highlighter, const struct term_query *term_query,
                             size_t index) {
    const struct excerpt *excerpt = highlighter->excerpt;
    for (size_t i = 0; i < excerpt->symbols.list.count; i++) {
        const struct symbol *symbol = &excerpt->symbols.list.items[i];
        uint32_t start = symbol->offset - excerpt->start.offset,
                 end = start + symbol->span.length[ENCODING_UTF8];
        enum grade grade;
        if (start <= end && end <= excerpt->text.length &&
            term_query_matches_symbol(term_query, symbol, &highlighter->finder, &grade))
            add(highlighter, term_query,
                (struct highlight){start, end, index, grade != GRADE_PART, symbol, 0, 0, 0}, grade);
    }
}

static bool has_definitions(const struct term_query *term_query, size_t doc_id) {
    FOR_EACH_TERM_FREQ (term_query, doc_id) {
        if (term_freq->column >= COLUMN_FIRST_KIND)
            return true;
    }
    return false;
}

static void find_term_query(struct highlighter *highlighter, const struct term_query *term_query,
                            size_t index, size_t doc_id) {
    size_t first = highlighter->found.count;
    /* In a document, words are found in the rendered prose, and regexes and definitions in the file's own
     * text. */
    bool is_rendered = highlighter->excerpt->prose;
    highlighter->names_only = !is_rendered && corpus_file(highlighter->evaluation->corpus, doc_id)->prose;
    if (term_query->regex && !is_rendered && !term_query_wants_definitions_only(term_query))
        find_regex(highlighter, term_query, index);
    for (size_t i = 0;
         (!highlighter->names_only || has_definitions(term_query, doc_id)) && i < term_query->phrases.count;
         i++)
        if (!term_query->phrases.items[i].of_definitions)
            find_words(highlighter, term_query, index, &term_query->phrases.items[i]);
    bool found_definition = false;
    for (size_t i = first; i < highlighter->found.count; i++)
        found_definition |= highlighter->found.items[i].symbol != NULL;
    if (!found_definition && has_definitions(term_query, doc_id))
        mark_definitions(highlighter, term_query, index);
}

static int compare_highlights(const void *left, const void *right) {
    const struct highlight *a = left, *b = right;
    return a->start != b->start ? ORDER(a->start, b->start)
           : a->end != b->end   ? ORDER(b->end, a->end)
                                : ORDER(a->term_query, b->term_query);
}

highlight_list highlights_find(const struct evaluation *evaluation, size_t doc_id,
                               const struct excerpt *excerpt) {
    struct highlighter highlighter = {.evaluation = evaluation,
                                      .excerpt = excerpt,
                                      .doc_id = doc_id,
                                      .language = corpus_file(evaluation->corpus, doc_id)->language};
    for (size_t i = 0; i < evaluation->term_queries.count; i++)
        if (evaluation->term_queries.items[i]->positive &&
            bitset_has(evaluation->term_queries.items[i]->found, doc_id))
            find_term_query(&highlighter, evaluation->term_queries.items[i], i, doc_id);
    vector_sort(&highlighter.found, compare_highlights);
    tokens_release(&highlighter.tokens);
    vector_release(&highlighter.extents);
    hit_finder_release(&highlighter.finder);
    return highlighter.found;
}
