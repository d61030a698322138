/* Runs one line search: load postings, find passages, read and score their lines, rank, describe. */
#include "index/query/lines/line_search.h"

#include "index/query/lines/line_hit.h"
#include "index/query/lines/passages.h"
#include "index/query/lines/regex_passages.h"

/* Punctuation of up to COMMON_SIGNS bytes is taken to be in most files. Longer texts are not scanned for. */
enum { COMMON_SIGNS = 2, MAX_SIGNS = 200 };

/* A line is left out with less than this share of the best one's score. */
static const double min_share_of_best = 0.25;

typedef VECTOR(struct ranked_line) ranking;

static int compare_files(const struct ranked_line *a, const struct ranked_line *b) {
    return a->source != b->source ? ORDER(a->source, b->source) : strcmp(a->path, b->path);
}

static int compare_scores(const void *left, const void *right) {
    const struct ranked_line *a = left, *b = right;
    int order = a->score != b->score ? ORDER(b->score, a->score) : compare_files(a, b);
    return order                                ? order
           : a->line->number != b->line->number ? ORDER(a->line->number, b->line->number)
                                                : ORDER(a->line, b->line);
}

static int compare_by_file(const void *left, const void *right) {
    const struct ranked_line *a = left, *b = right;
    int order = ORDER(a->line->pages->doc_id, b->line->pages->doc_id);
    return order ? order : compare_scores(a, b);
}

static int compare_by_line(const void *left, const void *right) {
    const struct scored_line *a = ((const struct ranked_line *)left)->line,
                             *b = ((const struct ranked_line *)right)->line;
    return a->pages->doc_id == b->pages->doc_id && a->number != b->number ? ORDER(a->number, b->number)
                                                                          : compare_by_file(left, right);
}

static bool is_same_file(const struct ranked_line *a, const struct ranked_line *b) {
    return a->line->pages->doc_id == b->line->pages->doc_id;
}

/* Keeps the best match of each line, and lowers the later lines of each file. */
static void spread_over_files(ranking *lines) {
    vector_sort(lines, compare_by_line);
    size_t kept = 0;
    for (size_t i = 0; i < lines->count; i++) {
        const struct ranked_line *line = &lines->items[i];
        if (!kept || !is_same_file(line, &lines->items[kept - 1]) ||
            line->line->number != lines->items[kept - 1].line->number)
            lines->items[kept++] = *line;
    }
    lines->count = kept;
    vector_sort(lines, compare_by_file);
    for (size_t i = 0, rank = 0; i < lines->count; i++) {
        rank = i && is_same_file(&lines->items[i], &lines->items[i - 1]) ? rank + 1 : 0;
        lines->items[i].score *= line_rank_share(rank);
    }
}

static ranking rank(const struct line_context *context, const struct line_reader *reader) {
    const struct line_query *query = &context->query;
    double full_weight = run_full_weight(query, query->all & query->known), best = 0;
    ranking lines = {0};
    for (size_t i = 0; i < reader->lines.count; i++) {
        const struct scored_line *line = &reader->lines.items[i];
        size_t doc_id = line->pages->doc_id;
        double score = line_match_score(&line->match, full_weight) * line->pages->share;
        best = MAXIMUM(best, score);
        vector_push(&lines, (struct ranked_line){line, score, corpus_source_of(&context->corpus, doc_id),
                                                 corpus_file(&context->corpus, doc_id)->path});
    }
    size_t kept = 0;
    for (size_t i = 0; i < lines.count; i++)
        if (lines.items[i].score >= best * min_share_of_best)
            lines.items[kept++] = lines.items[i];
    lines.count = kept;
    spread_over_files(&lines);
    vector_keep_first(&lines, context->limit, compare_scores);
    return lines;
}

/* The index has no punctuation, so a text without words is scanned for. Returns its regex, for the caller to
 * destroy, or NULL if there is nothing to scan for. */
static struct regex *compile_signs(const struct line_request *request, bool *is_common) {
    const char *text = request->text ? request->text + strspn(request->text, " \t\r\n") : "";
    if (!*text && request->phrases && request->phrases->count)
        text = request->phrases->items[0];
    size_t length = strcspn(text, "\r\n");
    while (length && strchr(" \t", text[length - 1]))
        length--;
    if (!length || length > MAX_SIGNS || utf8_valid_prefix(text, length) < length)
        return NULL;
    *is_common = length <= COMMON_SIGNS && utf8_ascii_prefix(text, length) == length;
    char *signs = memory_copy(text, length);
    struct buffer pattern = {0};
    regex_append_quoted(&pattern, signs);
    struct regex *regex = regex_compile(buffer_text(&pattern), &(size_t){0}, &(struct error){0});
    buffer_release(&pattern);
    free(signs);
    return regex;
}

static passage_list find_passages(struct line_context *context, const struct regex *regex, bool is_common) {
    if (!context->query.term_count)
        return regex_passages_find(context, regex, NULL, is_common);
    struct term_postings postings;
    term_postings_load(&postings, context);
    passage_list passages =
        regex ? regex_passages_find(context, regex, &postings, false) : passages_find(context, &postings);
    term_postings_release(&postings);
    return passages;
}

static void search(struct line_context *context, const struct regex *regex, bool is_common,
                   struct line_hits *hits) {
    passage_list passages = find_passages(context, regex, is_common);
    struct line_reader reader;
    line_reader_init(&reader, context, regex);
    line_reader_read_passages(&reader, &passages);
    line_reader_read_unindexed(&reader);
    ranking lines = rank(context, &reader);
    /* The list has room for lines of the passages that were left out. */
    if (passages.count == line_context_max_passages(context) && lines.count < context->limit)
        context->corpus.complete = false;
    if (!cancel_requested(context->corpus.cancel))
        line_hits_add(hits, context, lines.items, lines.count);
    vector_release(&lines);
    line_reader_release(&reader);
    vector_release(&passages);
}

bool line_search(const struct line_request *request, struct line_hits *hits) {
    *hits = (struct line_hits){0};
    struct line_context context;
    line_context_init(&context, request);
    bool is_common = false;
    struct regex *signs =
        context.query.term_count || request->regex ? NULL : compile_signs(request, &is_common);
    if (context.query.term_count || request->regex || signs)
        search(&context, signs ? signs : request->regex, is_common, hits);
    hits->complete = corpus_is_complete(&context.corpus);
    regex_destroy(signs);
    line_context_release(&context);
    return !cancel_requested(request->cancel);
}

void line_hits_release(struct line_hits *hits) {
    vector_release(&hits->list);
    arena_release(&hits->arena);
}
