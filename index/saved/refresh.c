#include "index/saved/refresh.h"

#include "index/query/text/match/evaluate.h"
#include "index/saved/lookup/prepared_lookup.h"
#include "index/saved/tables/prepared.h"
#include "index/saved/tables/saved.h"
#include "index/store/db/meta.h"

struct refresh {
    struct workspace *workspace;
    const struct update *update;
    struct saved_searches saved;
    /* `wanted` has the saved searches in their order, then the recurring queries; the key of one that does
     * not parse is NULL. `prepared` has the queries that the index holds. */
    prepared_list wanted, prepared;
    struct arena arena;
};

static void want(struct refresh *refresh, const char *text) {
    struct prepared_query query = {.text = arena_copy_text(&refresh->arena, text)};
    struct query_tree tree;
    if (tree_parse(&tree, text, &(struct error){0})) {
        struct buffer key = {0};
        conjunct_list conjuncts = conjuncts_of(tree.root);
        node_print(&key, tree.root);
        query.key = arena_copy_text(&refresh->arena, key.data);
        query.conjunct_count = conjuncts.count;
        query.conjuncts = memcpy(arena_allocate(&refresh->arena, conjuncts.count * sizeof(uint64_t)),
                                 conjuncts.items, conjuncts.count * sizeof(uint64_t));
        vector_release(&conjuncts);
        buffer_release(&key);
    }
    tree_release(&tree);
    vector_push(&refresh->wanted, query);
}

/* Turns a failure into a warning: saved searches that cannot be read must not keep the index from being
 * used. */
static void warn_of(const struct refresh *refresh, const struct error *error) {
    if (error->code)
        engine_notice(refresh->workspace->engine, SEVERITY_WARNING, error->message);
}

static void list_wanted(struct refresh *refresh) {
    struct workspace *workspace = refresh->workspace;
    const struct preparing *settings = &refresh->update->settings->preparing;
    struct error error;
    struct database *saved = saved_open(workspace->data_folder, DATABASE_READ, &error);
    if (saved)
        saved_read_searches(saved, &refresh->saved);
    if (workspace->announced_change < 0)
        workspace->announced_change = saved ? saved_latest_change(saved) : 0;
    saved_close(saved, &error);
    warn_of(refresh, &error);
    for (size_t i = 0; i < refresh->saved.list.count; i++)
        want(refresh, refresh->saved.list.items[i].query);

    string_list recurring = {0};
    if (settings->log_size)
        query_log_recurring(workspace->index_dir, recurrence_from_settings(settings), settings->max_queries,
                            &recurring);
    else
        query_log_delete(workspace->index_dir);
    for (size_t i = 0; i < recurring.count; i++)
        want(refresh, recurring.items[i]);
    string_list_release(&recurring);
}

static const struct prepared_query *find(const prepared_list *queries, const char *key) {
    for (size_t i = 0; key && i < queries->count; i++)
        if (string_equal(queries->items[i].key, key))
            return &queries->items[i];
    return NULL;
}

static void reload(struct refresh *refresh) {
    vector_release(&refresh->prepared);
    refresh->prepared = prepared_queries(refresh->update->database, &refresh->arena);
}

static bool add_and_sweep(struct refresh *refresh, struct error *error) {
    struct database *database = refresh->update->database;
    reload(refresh);
    database_begin(database, DATABASE_WRITE);
    for (size_t i = 0; i < refresh->prepared.count; i++)
        if (!find(&refresh->wanted, refresh->prepared.items[i].key))
            prepared_remove(database, refresh->prepared.items[i].id);
    for (size_t i = 0; i < refresh->wanted.count; i++)
        if (refresh->wanted.items[i].key && !find(&refresh->prepared, refresh->wanted.items[i].key))
            prepared_add(database, &refresh->wanted.items[i]);
    reload(refresh);
    return database_end(database, error);
}

static void test_query(struct database *database, struct corpus *corpus, const struct prepared_query *query,
                       int64_t revision) {
    struct query_tree tree;
    if (tree_parse(&tree, query->key, &(struct error){0})) {
        struct evaluation evaluation;
        corpus->complete = true;
        evaluation_run(&evaluation, corpus, tree.root, corpus->live);
        for (size_t doc_id = 0; doc_id < corpus->count; doc_id++)
            if (query->revision || bitset_has(evaluation.matches, doc_id))
                prepared_set_match(database, query->id, corpus_file(corpus, doc_id)->id,
                                   bitset_has(evaluation.matches, doc_id));
        prepared_set_tested(database, query->id, revision, corpus_is_complete(corpus));
        evaluation_release(&evaluation);
    }
    tree_release(&tree);
}

/* Tests the files that have changed since revision `since` against each query that is current as of that
 * revision. Those files alone make up the corpus, so a save costs the same in a tree of any size. */
static bool test_changed_files(struct refresh *refresh, int64_t since, int64_t revision,
                               struct error *error) {
    struct database *database = refresh->update->database;
    struct source source = {.workspace = refresh->workspace, .boosts = boosts_default()};
    struct view view = {.workspace = refresh->workspace, .complete = true};
    if (!snapshot_open(&view.snapshot, refresh->workspace->readers, error))
        return false;
    int64_t began = clock_now();
    struct corpus corpus;
    corpus_open_changed(&corpus, &view, &source, since, refresh->update->cancel);
    database_begin(database, DATABASE_WRITE);
    for (size_t i = 0; i < refresh->prepared.count; i++) {
        struct prepared_query *query = &refresh->prepared.items[i];
        if (query->revision == since) {
            test_query(database, &corpus, query, revision);
            query->revision = revision;
        }
    }
    update_log_stage(refresh->update, "prepared", corpus.count, "files", began);
    corpus_close(&corpus);
    /* Roll back after a failure or a cancellation: partial results must not be stored as complete. */
    if (!snapshot_close(&view.snapshot, error) ||
        (cancel_requested(refresh->update->cancel) && !error_set(error, ERROR_CANCELLED, "cancelled")))
        database->error = *error;
    return database_end(database, error);
}

static void announce(struct refresh *refresh, struct database *saved) {
    struct workspace *workspace = refresh->workspace;
    struct saved_changes changes = {0};
    saved_read_changes(saved, NULL, workspace->announced_change, &changes);
    workspace->announced_change = saved_latest_change(saved);
    for (size_t i = 0; workspace->observer.began_matching && i < changes.list.count; i++)
        if (changes.list.items[i].added_count && !changes.list.items[i].is_first)
            workspace->observer.began_matching(workspace->observer.context, &changes.list.items[i]);
    saved_changes_release(&changes);
}

/* Records in each saved search's history how its matches have changed. Changes are then announced from the
 * history, which also has those that another process found. */
static bool keep_history(struct refresh *refresh, struct error *error) {
    struct database *database = refresh->update->database;
    struct error failure;
    struct database *saved = saved_open(refresh->workspace->data_folder, DATABASE_WRITE, &failure);
    /* Read the saved searches again: they may have changed while the files were tested. */
    struct saved_searches current = {0};
    if (saved)
        saved_read_searches(saved, &current);
    reload(refresh);
    for (size_t i = 0; i < refresh->saved.list.count; i++) {
        const struct saved_search *search = &refresh->saved.list.items[i],
                                  *now = saved_searches_find(&current, search->name);
        const struct prepared_query *query = find(&refresh->prepared, refresh->wanted.items[i].key);
        if (!query || !now || !string_equal(now->query, search->query) ||
            (query->recorded && now->total >= 0))
            continue;
        string_list paths = {0};
        prepared_paths(database, query->id, &paths);
        if (!database_failed(database))
            saved_record(saved, search->name, &paths);
        string_list_release(&paths);
    }
    if (saved)
        announce(refresh, saved);
    saved_searches_release(&current);
    saved_close(saved, &failure);
    warn_of(refresh, &failure);
    for (size_t i = 0; !failure.code && i < refresh->prepared.count; i++)
        if (!refresh->prepared.items[i].recorded)
            prepared_set_recorded(database, refresh->prepared.items[i].id);
    return database_end(database, error);
}

bool refresh_prepared(void *context, const struct update *update, struct error *error) {
    struct refresh refresh = {.workspace = context, .update = update};
    list_wanted(&refresh);
    bool done = add_and_sweep(&refresh, error);
    /* In an index that was never filled, every file would seem to have just begun to match. */
    int64_t revision =
        meta_get(update->database, META_FULLY_SCANNED) ? meta_get(update->database, META_REVISION) : 0;
    for (size_t i = 0; done && revision && i < refresh.prepared.count; i++)
        if (refresh.prepared.items[i].revision != revision)
            done = test_changed_files(&refresh, refresh.prepared.items[i].revision, revision, error);
    done = done && (!revision || !refresh.saved.list.count || keep_history(&refresh, error));
    saved_searches_release(&refresh.saved);
    vector_release(&refresh.wanted);
    vector_release(&refresh.prepared);
    arena_release(&refresh.arena);
    return done;
}
