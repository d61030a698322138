/* Runs a symbol search over workspaces: their stored segments, and those of their buffers. */
#include "index/query/symbol/search.h"
#include "index/query/symbol/segments.h"
#include "index/workspace/workspace.h"

bool search_symbols(const struct symbol_request *request, struct symbol_hits *hits, struct error *error) {
    *hits = (struct symbol_hits){0};
    struct view *views = views_open(request->sources, request->source_count, request->cancel, error);
    if (!views)
        return false;
    struct searched_segments segments =
        searched_segments_of(views, request->sources, request->source_count, &request->place);
    bool done = symbol_search(&segments, request->query,
                              (struct symbol_search_options){request->limit, request->explain,
                                                             request->highlights, .cancel = request->cancel,
                                                             .is_capped = request->is_capped},
                              hits) ||
                error_set(error, ERROR_CANCELLED, "cancelled");
    searched_segments_release(&segments);
    return views_close(views, request->source_count, error) && done;
}

void symbol_hits_release(struct symbol_hits *hits) {
    vector_release(&hits->list);
    arena_release(&hits->arena);
}
