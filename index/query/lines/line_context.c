#include "index/query/lines/line_context.h"

#include <math.h>

enum { SHORT_LIST = 50, MAX_PASSAGES = 32 };

static const double class_shares[] = {[FILE_CLASS_SOURCE] = 1,
                                      [FILE_CLASS_SECONDARY] = 0.96,
                                      [FILE_CLASS_ARCHIVED] = 0.85,
                                      [FILE_CLASS_BINARY] = 0.75};
static const double bonus_share = 0.03, next_line_share = 0.97;

void line_context_init(struct line_context *context, const struct line_request *request) {
    size_t limit = request->limit && request->limit < MAX_LINE_HITS ? request->limit : MAX_LINE_HITS;
    *context =
        (struct line_context){.request = request, .limit = limit, .effort = 1 + (limit - 1) / SHORT_LIST};
    corpus_open(&context->corpus, request->views, request->sources, request->source_count, CORPUS_TEXT,
                request->cancel);
    context->asked = file_set_create(&context->corpus);
    line_query_init(&context->query, &context->corpus, request->text ? request->text : "", request->phrases);
    context->corpus.complete &= !context->query.is_cut;
}

void line_context_release(struct line_context *context) {
    line_query_release(&context->query);
    free(context->asked);
    corpus_close(&context->corpus);
}

bool line_context_accepts(struct line_context *context, size_t doc_id) {
    const struct line_request *request = context->request;
    struct corpus *corpus = &context->corpus;
    if (request->accepts && bitset_has(corpus->live, doc_id) && !bitset_has(context->asked, doc_id)) {
        const struct doc_info *file = corpus_file(corpus, doc_id);
        bitset_add(context->asked, doc_id);
        if (!request->accepts(request->context, corpus_source_of(corpus, doc_id), file->path, file->language))
            bitset_remove(corpus->live, doc_id);
    }
    return bitset_has(corpus->live, doc_id);
}

double line_context_class_share(const struct line_context *context, size_t doc_id) {
    enum file_class class = corpus_file(&context->corpus, doc_id)->file_class;
    bool is_outside = corpus_part_of(&context->corpus, doc_id)->boosts->outside;
    return class_shares[is_outside ? MAXIMUM(class, FILE_CLASS_ARCHIVED) : class];
}

double line_context_bonus_share(const struct line_context *context, size_t doc_id) {
    const struct line_request *request = context->request;
    double bonus = request->file_bonus
                       ? request->file_bonus(request->context, corpus_source_of(&context->corpus, doc_id),
                                             corpus_file(&context->corpus, doc_id)->path)
                       : 0;
    return 1 - bonus_share * (1 - fmin(fmax(bonus, 0), 1));
}

double line_rank_share(size_t rank) {
    return pow(next_line_share, (double)rank);
}

int passage_compare(const void *left, const void *right) {
    const struct passage *a = left, *b = right;
    return a->score != b->score     ? ORDER(b->score, a->score)
           : a->doc_id != b->doc_id ? ORDER(a->doc_id, b->doc_id)
                                    : ORDER(a->first, b->first);
}

size_t line_context_max_passages(const struct line_context *context) {
    return MAX_PASSAGES * context->effort;
}
