/* The imports stage: resolves the imports of stale files, dependencies first, a slice to a transaction. */
#include "index/graph/order.h"
#include "index/store/db/meta.h"
#include "index/update/stages/regex_pipeline.h"

enum { SLICE_FILES = 2000 };

static size_t settle_slice(struct graph *graph, struct database *database) {
    vertex_list stale = graph_stale(graph, SLICE_FILES);
    ordered_list ordered = order_among(graph, &stale);
    for (size_t i = 0; i < ordered.count; i++)
        graph_store_edges(graph, ordered.items[i].vertex);
    size_t count = stale.count;
    meta_add(database, META_RESOLUTIONS, (int64_t)count);
    vector_release(&ordered);
    vector_release(&stale);
    return count;
}

bool update_imports(const struct update *update, struct error *error) {
    struct database *database = update->database;
    int64_t began = clock_now();
    size_t total = (size_t)vertices_count_stale(database), settled = 0, count = 1;
    bool done = database_end(database, error);
    /* No file changes during the stage, so what the graph has read stays true. */
    struct graph *graph = graph_create(database);
    while (done && count && settled < total) {
        database_begin(database, DATABASE_WRITE);
        regex_pipeline_advance(update->regex_pipeline);
        settled += count = settle_slice(graph, database);
        done = database_end(database, error) &&
               (settled >= total || update->proceed(update->context, STAGE_IMPORTS, settled, total) ||
                error_set(error, ERROR_CANCELLED, "cancelled"));
    }
    graph_destroy(graph);
    update_log_stage(update, "imports", settled, "files", began);
    return done;
}
