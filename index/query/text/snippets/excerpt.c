#include "index/query/text/snippets/excerpt.h"

enum {
    SMALL_FILE_PAGES = 2,    /* a file with no more pages is read whole */
    MAX_PAGES_SEARCHED = 64, /* when looking for a definition */
};

struct chooser {
    struct database *database;
    const struct doc_info *file;
    page_marks marks;
    bool *chosen;
};

/* The page that has a token position or, with `in_bytes`, a byte offset. */
static size_t page_of(const struct chooser *chooser, bool in_bytes, uint32_t place) {
    size_t page = chooser->marks.count - 1;
    while (page &&
           (in_bytes ? chooser->marks.items[page].offset : chooser->marks.items[page].position) > place)
        page--;
    return page;
}

static bool page_defines(const struct chooser *chooser, size_t page, const struct term_query *term_query,
                         const struct term_freq *term_freq) {
    struct symbols symbols = {0};
    struct hit_finder finder = {0};
    pages_read(chooser->database, chooser->file->id, (int64_t)page, (int64_t)page + 1, NULL, &symbols);
    bool found = false;
    for (size_t i = 0; i < symbols.list.count && !found; i++) {
        const struct symbol *symbol = &symbols.list.items[i];
        enum grade grade;
        found = COLUMN_FIRST_KIND + symbol->kind == term_freq->column &&
                term_query_matches_symbol(term_query, symbol, &finder, &grade) && grade >= term_freq->grade;
    }
    hit_finder_release(&finder);
    symbols_release(&symbols);
    return found;
}

static void choose_for(struct chooser *chooser, const struct term_query *term_query, size_t doc_id) {
    /* Token positions in prose count its rendered text, so they do not tell a page. */
    const struct term_freq *mention = chooser->file->prose && !term_query->regex
                                          ? NULL
                                          : term_query_best_hits(term_query, doc_id, false),
                           *definition = term_query_best_hits(term_query, doc_id, true);
    size_t first = mention ? page_of(chooser, term_query->regex, mention->first) : 0;
    if (mention)
        chooser->chosen[first] =
            chooser->chosen[page_of(chooser, term_query->regex, MAXIMUM(mention->first_end, 1U) - 1)] = true;
    if (definition && term_query->regex) {
        chooser->chosen[page_of(chooser, term_query->regex, definition->first)] = true;
        return;
    }
    /* A definition is a mention too, so it seldom lies before the first mention. Without a mention to start
     * from, all the pages have to be searched. */
    size_t count = mention ? MINIMUM(chooser->marks.count, (size_t)MAX_PAGES_SEARCHED) : chooser->marks.count;
    for (size_t i = 0; definition && i < count; i++) {
        size_t page = (first + i) % chooser->marks.count;
        if (page_defines(chooser, page, term_query, definition)) {
            chooser->chosen[page] = true;
            return;
        }
    }
}

static void load_chosen(const struct chooser *chooser, excerpt_list *excerpts) {
    for (size_t first = 0, end = 0; first < chooser->marks.count; first = end + 1) {
        for (end = first; end < chooser->marks.count && chooser->chosen[end];)
            end++;
        if (end == first)
            continue;
        struct excerpt excerpt = {.start = chooser->marks.items[first]};
        pages_read(chooser->database, chooser->file->id, (int64_t)first, (int64_t)end, &excerpt.text,
                   &excerpt.symbols);
        vector_push(excerpts, excerpt);
    }
}

excerpt_list excerpts_load(const struct evaluation *evaluation, size_t doc_id, bool wants_all,
                           bool *is_partial) {
    const struct corpus *corpus = evaluation->corpus;
    struct chooser chooser = {.database = corpus_part_of(corpus, doc_id)->view->snapshot.database,
                              .file = corpus_file(corpus, doc_id)};
    excerpt_list excerpts = {0};
    if (chooser.file->has_terms && !wants_all)
        chooser.marks = terms_load_marks(chooser.database, chooser.file->id);
    if (chooser.marks.count <= SMALL_FILE_PAGES) {
        vector_push(&excerpts, (struct excerpt){0});
        corpus_read(corpus, doc_id, &excerpts.items->text, &excerpts.items->symbols);
    } else {
        chooser.chosen = memory_allocate(chooser.marks.count, sizeof *chooser.chosen);
        for (size_t i = 0; i < evaluation->term_queries.count; i++)
            if (evaluation->term_queries.items[i]->positive)
                choose_for(&chooser, evaluation->term_queries.items[i], doc_id);
        const struct window *window = chooser.file->prose ? NULL : evaluation_window(evaluation, doc_id);
        if (window)
            chooser.chosen[page_of(&chooser, false, window->start)] =
                chooser.chosen[page_of(&chooser, false, window->end - 1)] = true;
        load_chosen(&chooser, &excerpts);
        *is_partial |= memchr(chooser.chosen, false, chooser.marks.count) != NULL;
        free(chooser.chosen);
    }
    vector_release(&chooser.marks);
    return excerpts;
}

void excerpts_release(excerpt_list *excerpts) {
    for (size_t i = 0; i < excerpts->count; i++) {
        buffer_release(&excerpts->items[i].text);
        symbols_release(&excerpts->items[i].symbols);
    }
    vector_release(excerpts);
}
