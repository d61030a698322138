#include "index/saved/lookup/prepared_lookup.h"

#include "index/query/text/match/evaluate.h"
#include "index/saved/tables/prepared.h"

static uint64_t hash_node(const struct node *node) {
    struct buffer printed = {0};
    node_print(&printed, node);
    uint64_t hash = hash_bytes(printed.data, printed.length);
    buffer_release(&printed);
    return hash;
}

conjunct_list conjuncts_of(const struct node *root) {
    conjunct_list conjuncts = {0};
    /* kind: and in: change what the terms beside them mean, so two queries must agree on all of those. */
    uint64_t restrictions = 0;
    bool several = root->type == NODE_AND;
    for (const struct node *node = several ? root->children : root; node;
         node = several ? node->next : NULL) {
        if (several && node_restricts(root, node))
            restrictions += hash_node(node) | 1;
        else
            vector_push(&conjuncts, hash_node(node));
    }
    vector_push(&conjuncts, restrictions);
    return conjuncts;
}

/* Whether a prepared query has complete results, and all its conjuncts are among `conjuncts`. */
static bool is_implied(const struct prepared_query *query, const conjunct_list *conjuncts) {
    size_t found = 0;
    for (size_t i = 0; i < query->conjunct_count; i++) {
        size_t j = 0;
        while (j < conjuncts->count && conjuncts->items[j] != query->conjuncts[i])
            j++;
        found += j < conjuncts->count;
    }
    return query->revision && query->complete && found == query->conjunct_count;
}

/* Chooses the prepared query to use: the one with this very key, or else the wider one with the most
 * conjuncts. */
static const struct prepared_query *choose(const prepared_list *queries, const conjunct_list *conjuncts,
                                           const char *key) {
    const struct prepared_query *best = NULL;
    for (size_t i = 0; i < queries->count; i++) {
        const struct prepared_query *query = &queries->items[i];
        if (is_implied(query, conjuncts) &&
            (!best || string_equal(query->key, key) ||
             (!string_equal(best->key, key) && query->conjunct_count > best->conjunct_count)))
            best = query;
    }
    return best;
}

/* Adds the files with these ids to `set`, and releases `ids`. */
static void set_files(const struct corpus_part *part, id_list ids, file_set set) {
    for (size_t i = 0; i < ids.count; i++) {
        size_t doc_id = corpus_part_find(part, ids.items[i]);
        if (doc_id != SIZE_MAX)
            bitset_add(set, doc_id);
    }
    vector_release(&ids);
}

static void apply(struct prepared_results *results, const struct corpus *corpus,
                  const struct corpus_part *part, const struct prepared_query *query, bool is_same) {
    struct database *database = part->view->snapshot.database;
    size_t words = file_set_words(corpus);
    if (!results->possible)
        *results = (struct prepared_results){memory_copy(corpus->live, words * sizeof *corpus->live),
                                             file_set_create(corpus), string_copy(query->text), false};
    file_set matches = file_set_create(corpus), changed = file_set_create(corpus);
    set_files(part, prepared_files(database, query->id), matches);
    set_files(part, prepared_changed_files(database, query->revision), changed);
    for (size_t doc_id = part->first; doc_id < part->first + part->count; doc_id++)
        if (!bitset_has(matches, doc_id) && !bitset_has(changed, doc_id))
            bitset_remove(results->possible, doc_id);
    for (size_t i = 0; is_same && i < words; i++)
        results->known[i] |= matches[i] & ~changed[i] & corpus->live[i];
    free(matches);
    free(changed);
}

struct prepared_results prepared_results_find(const struct corpus *corpus, const struct node *root) {
    struct prepared_results results = {0};
    conjunct_list conjuncts = conjuncts_of(root);
    struct buffer key = {0};
    struct arena arena = {0};
    node_print(&key, root);
    for (size_t i = 0; i < corpus->parts.count; i++) {
        const struct corpus_part *part = &corpus->parts.items[i];
        prepared_list queries =
            part->count ? prepared_queries(part->view->snapshot.database, &arena) : (prepared_list){0};
        const struct prepared_query *query = choose(&queries, &conjuncts, key.data);
        if (query)
            apply(&results, corpus, part, query, string_equal(query->key, key.data));
        results.is_own |= query && string_equal(query->key, key.data);
        vector_release(&queries);
    }
    arena_release(&arena);
    buffer_release(&key);
    vector_release(&conjuncts);
    return results;
}

void prepared_results_release(struct prepared_results *results) {
    free(results->possible);
    free(results->known);
    free(results->text);
}

struct recurrence recurrence_from_settings(const struct preparing *settings) {
    return (struct recurrence){settings->times, clock_wall() - (int64_t)(settings->days * 86400 * 1e9)};
}

void query_cost_record(const struct corpus *corpus, const struct node *root, const char *text,
                       const struct query_cost *query_cost) {
    struct buffer key = {0};
    node_print(&key, root);
    for (size_t i = 0; i < corpus->parts.count && !cancel_requested(corpus->cancel); i++) {
        struct workspace *workspace = corpus->parts.items[i].view->workspace;
        struct preparing settings = workspace_preparing(workspace);
        /* A prepared query is cheap only because it is prepared, so it counts as costly and goes on
         * recurring. */
        bool costly = query_cost->was_prepared || query_cost->wanted_all ||
                      (double)query_cost->milliseconds >= settings.costly_milliseconds ||
                      (corpus->files_read &&
                       (double)corpus->files_read >= settings.costly_share * (double)corpus->live_count);
        if (workspace->index_dir && settings.log_size && costly &&
            query_log_add(workspace->index_dir, key.data, text, settings.log_size,
                          recurrence_from_settings(&settings)) &&
            !query_cost->was_prepared && workspace->observer.began_matching)
            workspace_ticket(workspace);
    }
    buffer_release(&key);
}
