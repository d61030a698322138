#include "index/query/lines/regex_passages.h"

#include "index/base/top_k.h"
#include "index/query/lines/line_scorer.h"
#include "index/query/scan/scan.h"

/* The budgets: the text that is scanned, the files that it may be in, and the matches that are scored. */
enum { MAX_SCANNED_BYTES = 6 << 20, MAX_COMMON_BYTES = 2 << 20, MAX_FILES = 2000 };
enum { MAX_SCORED_BYTES = 192 << 10, MAX_MATCHED_FILES = 400, MAX_LINES_IN_FILE = 100 };

struct collector {
    struct line_context *context;
    struct line_scorer scorer;
    struct buffer line;
    struct top_k passages;
    size_t matched_files;
};

/* The files in which the terms weigh most. */
static void choose_posted(struct line_context *context, const struct term_postings *postings,
                          file_set files) {
    struct top_k best = top_k_create(MAX_FILES * context->effort, sizeof(struct passage), passage_compare);
    for (size_t i = 0; i < postings->files.count; i++) {
        const struct posted_file *file = &postings->files.items[i];
        term_set terms =
            file->terms[CONTEXT_CODE] | file->terms[CONTEXT_COMMENT] | file->terms[CONTEXT_STRING];
        top_k_offer(&best, &(struct passage){.score = line_query_weigh(&context->query, terms),
                                             .doc_id = file->doc_id});
    }
    for (size_t i = 0; i < best.count; i++)
        bitset_add(files, ((const struct passage *)best.items)[i].doc_id);
    context->corpus.complete &= best.count == postings->files.count;
    top_k_release(&best);
}

/* The accepted files that have terms in the index, up to a total size. */
static void choose_first(struct line_context *context, size_t max_bytes, file_set files) {
    size_t bytes = 0;
    FOR_EACH_FILE (doc_id, &context->corpus, context->corpus.live) {
        const struct doc_info *file = corpus_file(&context->corpus, doc_id);
        if (!file->has_terms || !line_context_accepts(context, doc_id))
            continue;
        if (bytes > max_bytes) {
            context->corpus.complete = false;
            return;
        }
        bytes += (size_t)file->size;
        bitset_add(files, doc_id);
    }
}

static bool wants_lines(void *context, size_t source, const char *path) {
    (void)context, (void)source, (void)path;
    return true;
}

/* The weight of a line by itself, without the text around it; 0 if it is no hit. */
static double weigh_line(struct collector *collector, size_t doc_id, const struct grep_line *line) {
    const struct line_query *query = &collector->context->query;
    if (!query->term_count && !query->phrases.count)
        return 1;
    buffer_resize(&collector->line, 0);
    buffer_append(&collector->line, line->text, line->length);
    line_scorer_start(&collector->scorer, &collector->line, corpus_file(&collector->context->corpus, doc_id),
                      (struct carry){0});
    struct line_match match;
    if (!line_scorer_score(&collector->scorer, 0, line->length, &match))
        return 0;
    return query->term_count ? match.weight * match.share : 1;
}

static bool collect(void *opaque, size_t doc_id, const struct grep_file *file) {
    struct collector *collector = opaque;
    struct line_context *context = collector->context;
    double share = line_context_class_share(context, doc_id) * line_context_bonus_share(context, doc_id);
    size_t max_bytes = MAX_SCORED_BYTES * context->effort;
    for (size_t i = 0, rank = 0; i < file->line_count && collector->scorer.bytes_scored < max_bytes; i++) {
        const struct grep_line *line = &file->lines[i];
        double weight = weigh_line(collector, doc_id, line);
        uint32_t offset = line->offset + line->spans->start;
        /* With terms, a file's best line may be any of its lines. */
        if (weight > 0)
            top_k_offer(&collector->passages,
                        &(struct passage){
                            weight * share *
                                line_rank_share(context->query.term_count ? MINIMUM(rank, (size_t)1) : rank),
                            doc_id, offset, offset, 0});
        rank += weight > 0;
    }
    bool goes_on =
        collector->scorer.bytes_scored < max_bytes &&
        (context->query.term_count || ++collector->matched_files < MAX_MATCHED_FILES * context->effort);
    context->corpus.complete &= goes_on;
    return goes_on;
}

passage_list regex_passages_find(struct line_context *context, const struct regex *regex,
                                 const struct term_postings *postings, bool is_common) {
    file_set files = file_set_create(&context->corpus);
    if (postings)
        choose_posted(context, postings, files);
    else
        choose_first(context, is_common ? MAX_COMMON_BYTES * context->effort : SIZE_MAX, files);
    struct collector collector = {context, .scorer.query = &context->query,
                                  .passages = top_k_create(line_context_max_passages(context),
                                                           sizeof(struct passage), passage_compare)};
    scan_run(&(struct scan){&context->corpus, regex, files, MAX_LINES_IN_FILE, .wants_lines = wants_lines,
                            .found = collect, .context = &collector,
                            .max_bytes = MAX_SCANNED_BYTES * context->effort},
             &(struct grep_plan){0});
    passage_list passages = {0};
    top_k_sort(&collector.passages);
    for (size_t i = 0; i < collector.passages.count; i++)
        vector_push(&passages, ((const struct passage *)collector.passages.items)[i]);
    top_k_release(&collector.passages);
    line_scorer_release(&collector.scorer);
    buffer_release(&collector.line);
    free(files);
    return passages;
}
