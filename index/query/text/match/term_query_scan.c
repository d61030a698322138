/* Runs a term query that is a regex, on the lines of files and on the names that they define. */
#include "index/query/scan/scan.h"
#include "index/query/text/match/term_query.h"

#include <assert.h>

enum { MAX_COUNTED = 100 };

/* Counts the matches in one file that the term's in: and section: restrictions allow. Returns false if the
 * regex was too costly to finish. */
static bool scan_in_context(struct term_query *term_query, size_t doc_id, const struct buffer *text,
                            const char *language) {
    struct lexer lexer;
    lexer_init(&lexer, syntax_of(language), buffer_text(text), text->length);
    struct regex_match match;
    enum regex_outcome outcome = REGEX_NOT_FOUND;
    for (size_t from = 0, count = 0;
         count < MAX_COUNTED &&
         (outcome = regex_find(term_query->regex, lexer.text, text->length, from, &match)) == REGEX_FOUND;) {
        if (term_query_allows_context(term_query, lexer_context_at(&lexer, match.start)) &&
            section_rules_allow(term_query->restriction.sections, doc_id, (uint32_t)match.start, true)) {
            term_query_add_hits(term_query, doc_id,
                                (struct term_freq){0, 1, (uint32_t)match.start, (uint32_t)match.end,
                                                   COLUMN_CONTENTS, GRADE_WHOLE, false, 0});
            count++;
        }
        from = regex_resume_at(lexer.text, text->length, &match);
    }
    return outcome != REGEX_TOO_COSTLY;
}

static void scan_names(struct term_query *term_query, size_t doc_id, const struct symbols *symbols) {
    for (size_t i = 0; i < symbols->list.count; i++) {
        const struct symbol *symbol = &symbols->list.items[i];
        if (regex_occurs_in(term_query->regex, symbol->name))
            term_query_add_hits(term_query, doc_id,
                                (struct term_freq){0, 1, symbol->offset, symbol->offset,
                                                   (uint8_t)(COLUMN_FIRST_KIND + symbol->kind),
                                                   symbol->declaration ? GRADE_DECLARED : GRADE_WHOLE, false,
                                                   0});
    }
}

static bool depends_on_place(const struct term_query *term_query) {
    return term_query->restriction.by_context || term_query->restriction.sections;
}

struct line_scan {
    struct term_query *term_query;
    file_set matched;
};

static bool wants_lines(void *context, size_t source, const char *path) {
    (void)source, (void)path;
    return !depends_on_place(((struct line_scan *)context)->term_query);
}

static bool count_line_hits(void *context, size_t doc_id, const struct grep_file *file) {
    struct line_scan *scan = context;
    bitset_add(scan->matched, doc_id);
    for (const struct grep_line *line = file->lines; line && line < file->lines + file->line_count; line++)
        term_query_add_hits(
            scan->term_query, doc_id,
            (struct term_freq){0, (uint32_t)line->span_count, line->offset + line->spans->start,
                               line->offset + line->spans->end, COLUMN_CONTENTS, GRADE_WHOLE, false, 0});
    return true;
}

void term_query_scan(struct term_query *term_query, struct corpus *corpus, const uint64_t *files) {
    assert(term_query->regex);
    bool lines = !term_query_wants_definitions_only(term_query),
         names = (term_query->named || !lines) && term_query_allows_context(term_query, CONTEXT_CODE);
    struct line_scan scan = {term_query, file_set_create(corpus)};
    file_set untried = file_set_create(corpus);
    for (size_t i = 0; i < file_set_words(corpus); i++) {
        untried[i] = files[i] & ~term_query->tried[i];
        term_query->tried[i] |= files[i];
    }
    if (lines)
        scan_run(&(struct scan){corpus, term_query->regex, untried, MAX_COUNTED, .wants_lines = wants_lines,
                                .found = count_line_hits, .context = &scan},
                 &(struct grep_plan){0});
    FOR_EACH_FILE_UNTIL_CANCEL (doc_id, corpus, names ? untried : scan.matched) {
        struct buffer text = {0};
        struct symbols symbols = {0};
        bool in_context = depends_on_place(term_query) && bitset_has(scan.matched, doc_id);
        if ((in_context || names) && !cancel_requested(corpus->cancel))
            corpus_read(corpus, doc_id, in_context ? &text : NULL, names ? &symbols : NULL);
        corpus->files_read += names;
        corpus->complete &=
            !in_context || scan_in_context(term_query, doc_id, &text, corpus_file(corpus, doc_id)->language);
        scan_names(term_query, doc_id, &symbols);
        term_query_decide_match(term_query, doc_id);
        symbols_release(&symbols);
        buffer_release(&text);
    }
    free(untried);
    free(scan.matched);
}
