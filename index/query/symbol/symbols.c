/* Runs a symbol search over workspaces: their stored segments, and those of their buffers. */
#include "index/query/symbol/search.h"
#include "index/workspace.h"

bool search_symbols(const struct symbol_request *request, struct symbol_hits *hits, struct error *error) {
    *hits = (struct symbol_hits){0};
    struct view *views = views_open(request->sources, request->source_count, request->cancel, error);
    if (!views)
        return false;
    VECTOR(struct searched_segment) segments = {0};
    uint8_t none_dead = 0;
    for (size_t source = 0; source < request->source_count; source++) {
        const struct view *view = &views[source];
        const struct boosts *boosts = &request->sources[source].boosts;
        for (size_t i = 0; i < view->snapshot.segments.count; i++)
            vector_push(&segments,
                        (struct searched_segment){view->snapshot.segments.items[i].view, source, boosts});
        for (size_t i = 0; i < view->drafts.count; i++)
            vector_push(&segments, (struct searched_segment){
                                       {view->drafts.items[i]->segment, &none_dead}, source, boosts});
    }
    bool done = symbol_search(segments.items, segments.count, request->query, request->limit, request->cancel,
                              hits) ||
                error_set(error, ERROR_CANCELLED, "cancelled");
    vector_release(&segments);
    return views_close(views, request->source_count, error) && done;
}

void symbol_hits_release(struct symbol_hits *hits) {
    vector_release(&hits->list);
    arena_release(&hits->arena);
}
