/* Runs one ranked search, from the query's text to a page of results: parse, evaluate, rank, present. */
#include "index/base/os/parallel.h"
#include "index/base/top_k.h"
#include "index/query/text/match/spelling.h"
#include "index/query/text/nearness.h"
#include "index/query/text/score.h"
#include "index/query/text/snippets/matches.h"
#include "index/saved/lookup/prepared_lookup.h"

/* Files are scored on all cores, in batches of about this many matches. */
enum { BATCH_MATCHES = 1024 };

struct ranked {
    double score;
    size_t source;
    const char *path;
    size_t doc_id;
};

static int compare_ranked(const void *left, const void *right) {
    const struct ranked *a = left, *b = right;
    if (a->score != b->score)
        return ORDER(b->score, a->score);
    return a->source != b->source ? ORDER(a->source, b->source) : strcmp(a->path, b->path);
}

struct ranking {
    const struct scoring *scoring;
    const struct ranked *after;
    size_t batch_files;
    struct top_k best[PARALLEL_MAX_WORKERS];
};

static void rank_batch(void *context, unsigned worker, size_t batch) {
    struct ranking *ranking = context;
    const struct evaluation *evaluation = ranking->scoring->evaluation;
    const struct corpus *corpus = evaluation->corpus;
    size_t end = MINIMUM((batch + 1) * ranking->batch_files, corpus->count);
    for (size_t doc_id = batch * ranking->batch_files;
         (doc_id = bitset_next(evaluation->matches, doc_id, end)) < end && !cancel_requested(corpus->cancel);
         doc_id++) {
        struct ranked file = {scoring_score(ranking->scoring, doc_id), corpus_source_of(corpus, doc_id),
                              corpus_file(corpus, doc_id)->path, doc_id};
        if (!ranking->after || compare_ranked(&file, ranking->after) > 0)
            top_k_offer(&ranking->best[worker], &file);
    }
}

/* Returns the best `wanted` files (0 for all) that come after `after`, which may be NULL, best first. Counts
 * every matching file in `*total`. */
static struct top_k rank(const struct scoring *scoring, const struct ranked *after, size_t wanted,
                         size_t *total) {
    const struct corpus *corpus = scoring->evaluation->corpus;
    for (size_t i = 0; i < file_set_words(corpus); i++)
        *total += (size_t)__builtin_popcountll(scoring->evaluation->matches[i]);
    size_t batch_count = 1 + *total / BATCH_MATCHES;
    struct ranking ranking = {
        .scoring = scoring, .after = after, .batch_files = corpus->count / batch_count + 1};
    for (size_t i = 0; i < PARALLEL_MAX_WORKERS; i++)
        ranking.best[i] = top_k_create(wanted, sizeof(struct ranked), compare_ranked);
    parallel_run(&(struct parallel_loop){batch_count, rank_batch, NULL, &ranking});
    for (struct top_k *other = ranking.best + 1; other < ranking.best + PARALLEL_MAX_WORKERS; other++) {
        for (size_t i = 0; i < other->count; i++)
            top_k_offer(ranking.best, (const struct ranked *)other->items + i);
        top_k_release(other);
    }
    top_k_sort(ranking.best);
    return ranking.best[0];
}

static void present(const struct text_request *request, const struct scoring *scoring,
                    const struct ranked *file) {
    struct arena arena = {0};
    bool has_more = false;
    match_list matches =
        matches_choose(scoring->evaluation, file->doc_id, request->lines_per_file, &has_more, &arena);
    struct text_result result = {file->source,  file->path, file->score, matches.items,
                                 matches.count, NULL,       has_more};
    if (request->explain)
        result.explanation = scoring_explain(scoring, file->doc_id, &arena);
    request->deliver(request->context, &result);
    vector_release(&matches);
    arena_release(&arena);
}

static void present_page(const struct text_request *request, const struct evaluation *evaluation,
                         struct page_cursor *page_cursor, struct text_summary *summary, uint64_t identity) {
    struct scoring scoring;
    scoring_init(&scoring, evaluation, &page_cursor->statistics, request->scorer);
    struct ranked after = {page_cursor->score, page_cursor->source, page_cursor->path, 0};
    /* Rank one more file than the page holds, to learn whether there is another page. */
    size_t wanted = request->limit ? request->limit + 1 : 0,
           limit = request->limit ? request->limit : SIZE_MAX;
    struct top_k best = rank(&scoring, request->cursor ? &after : NULL, wanted, &summary->total);
    const struct ranked *files = best.items;
    for (size_t i = 0; i < MINIMUM(best.count, limit) && !cancel_requested(request->cancel); i++)
        present(request, &scoring, &files[i]);
    if (best.count > limit) {
        const struct ranked *last = &files[limit - 1];
        summary->next_cursor = page_cursor_print(
            &(struct page_cursor){page_cursor->statistics, last->score, last->source, (char *)last->path},
            identity);
    }
    top_k_release(&best);
    scoring_release(&scoring);
}

static bool search_views(const struct text_request *request, struct view *views, struct node *root,
                         struct page_cursor *page_cursor, struct text_summary *summary, uint64_t identity,
                         struct error *error) {
    struct corpus corpus;
    struct evaluation evaluation;
    int64_t began = clock_now();
    corpus_open(&corpus, views, request->sources, request->source_count, CORPUS_TERMS, request->cancel);
    struct prepared_results prepared = prepared_results_find(&corpus, root);
    evaluation_run(&evaluation, &corpus, root, prepared.possible ? prepared.possible : corpus.live);
    if (!request->cursor)
        page_cursor->statistics = statistics_gather(&evaluation);
    bool fits = page_cursor->statistics.frequencies.count == evaluation.term_queries.count;
    if (fits && request->scorer == SCORER_DEFAULT)
        nearness_find(&evaluation, &page_cursor->statistics);
    if (fits && !cancel_requested(request->cancel))
        present_page(request, &evaluation, page_cursor, summary, identity);
    if (!summary->total && !cancel_requested(request->cancel))
        summary->suggestions = spelling_suggest(&corpus, root, request->query);
    summary->is_history_unread = corpus.is_history_unread;
    summary->complete = corpus_is_complete(&corpus);
    summary->prepared = string_copy(prepared.text);
    if (!request->cursor)
        query_cost_record(&corpus, root, request->query,
                          &(struct query_cost){clock_now() - began, !request->limit, prepared.is_own});
    prepared_results_release(&prepared);
    evaluation_release(&evaluation);
    corpus_close(&corpus);
    if (cancel_requested(request->cancel))
        return error_set(error, ERROR_CANCELLED, "cancelled");
    return fits || error_set(error, ERROR_INVALID, "the cursor is not one that this query gave");
}

bool search_text(const struct text_request *request, struct text_summary *summary, struct error *error) {
    *summary = (struct text_summary){0};
    struct query_tree tree;
    struct page_cursor page_cursor = {0};
    struct buffer printed = {0};
    struct view *views = NULL;
    bool done = tree_parse(&tree, request->query, error);
    if (done)
        node_print(&printed, tree.root);
    uint64_t identity = hash_bytes(buffer_text(&printed), printed.length) + request->scorer;
    summary->query = buffer_detach(&printed);
    done = done && (!request->cursor || page_cursor_parse(&page_cursor, request->cursor, identity, error)) &&
           (views = views_open(request->sources, request->source_count, request->cancel, error));
    if (done) {
        done = search_views(request, views, tree.root, &page_cursor, summary, identity, error);
        done &= views_close(views, request->source_count, error);
    }
    page_cursor_release(&page_cursor);
    tree_release(&tree);
    return done;
}

bool search_text_check(const char *query, struct error *error) {
    struct query_tree tree;
    bool done = tree_parse(&tree, query, error);
    tree_release(&tree);
    return done;
}

void text_summary_release(struct text_summary *summary) {
    free(summary->query);
    free(summary->prepared);
    free(summary->next_cursor);
    string_list_release(&summary->suggestions);
}
