#include "index/query/files/file_hits.h"

#include "index/analyze/lang/dialect.h"
#include "index/base/os/path.h"

enum {
    /* For a symbol, centrality only adds to its use. For a file, being imported is its use. */
    CENTRALITY_WEIGHT = 2,
    DEPTH_DISCOUNT = POINT / 8,
};

int file_scope_points(struct file_scope *scope, size_t source, const struct doc_info *file) {
    const struct user_context *context = &scope->segments->contexts[source];
    if (context->dialect && file->language != scope->known_language) {
        scope->known_language = file->language;
        scope->known_dialect = dialect_hash(dialect_of(file->language), file->language);
    }
    struct file_summary summary =
        prior_look_up_file(searched_segments_priors(scope->segments, source), file->path);
    summary.dialect = context->dialect ? scope->known_dialect : 1;
    /* Someone who asks for a file does not want the one that they are in. */
    int nearness = user_context_nearness(context, &summary, file->path);
    return points_of_prior(CENTRALITY_WEIGHT * summary.centrality + prior_of_copy(&summary)) +
           signal_of_file_class(scope->corpus->parts.items[source].boosts, file->file_class) +
           MINIMUM(nearness, 4 * POINT) + user_context_picks(context, &summary, 0) -
           DEPTH_DISCOUNT * summary.depth;
}

int file_hits_compare(const void *left, const void *right) {
    const struct file_hit *a = left, *b = right;
    int order = ORDER(b->score, a->score);
    order = order ? order : ORDER(strlen(a->path), strlen(b->path));
    order = order ? order : ORDER(a->source, b->source);
    return order ? order : strcmp(a->path, b->path);
}

struct top_k file_hits_create(size_t limit) {
    return top_k_create(limit, sizeof(struct file_hit), file_hits_compare);
}

file_hit_list file_hits_finish(struct top_k *top) {
    top_k_sort(top);
    file_hit_list list = {memory_copy(top->count ? top->items : "", top->count * sizeof(struct file_hit)),
                          top->count, top->count};
    top_k_release(top);
    return list;
}
