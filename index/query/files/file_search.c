#include "index/query/files/file_search.h"

#include "index/base/os/path.h"
#include "index/query/files/file_match.h"
#include "index/query/symbol/match_signal.h"
#include "index/store/files.h"

enum { MIN_TYPO_LETTERS = 5, MAX_BINARY_FILES = 200 };

struct search {
    struct file_scope *scope;
    struct file_query query;
    struct top_k top;
    enum tier best_tier;
};

static void offer(struct search *search, size_t source, size_t doc_id, const struct doc_info *file,
                  struct file_match match) {
    if (!file_filters_accept(search->scope->filters, file->path, file->language))
        return;
    search->best_tier = MAXIMUM(search->best_tier, match.tier);
    top_k_offer(&search->top,
                &(struct file_hit){source, file->path,
                                   match.points + file_scope_points(search->scope, source, file),
                                   .doc_id = doc_id});
}

static void scan(struct search *search, bool allows_typo) {
    const struct corpus *corpus = search->scope->corpus;
    FOR_EACH_FILE (doc_id, corpus, corpus->live) {
        const struct doc_info *file = corpus_file(corpus, doc_id);
        struct file_match match = file_query_match(&search->query, file, allows_typo);
        if (match.points)
            offer(search, corpus_source_of(corpus, doc_id), doc_id, file, match);
        if (doc_id % 4096 == 0 && cancel_requested(corpus->cancel))
            return;
    }
}

/* Pictures and other files that are not text are in no corpus. Listing them takes a scan of the files table,
 * so they are found only by a name with its extension. */
static void scan_binary_files(struct search *search) {
    const struct pattern *name = &search->query.name.pattern;
    struct arena *arena = search->scope->arena;
    for (size_t source = 0; source < search->scope->corpus->parts.count; source++) {
        struct database *database = search->scope->corpus->parts.items[source].view->snapshot.database;
        string_list paths =
            database ? files_list_without_text(database, arena_copy(arena, name->text, name->text_length),
                                               MAX_BINARY_FILES)
                     : (string_list){0};
        for (size_t i = 0; i < paths.count; i++) {
            struct doc_info file = {.path = arena_copy_text(arena, paths.items[i]), .language = ""};
            doc_info_summarize_path(&file);
            struct file_match match = file_query_match(&search->query, &file, false);
            if (match.points)
                offer(search, source, SIZE_MAX, &file, match);
        }
        string_list_release(&paths);
    }
}

/* After the first file of a name, each other one loses what a repeated symbol does. */
static void discount_repeats(file_hit_list *hits, struct arena *arena) {
    struct table counts = {0};
    for (size_t i = 0; i < hits->count; i++) {
        const char *name = path_name(hits->items[i].path);
        struct table_entry *entry = table_claim(&counts, name, strcspn(name + 1, ".") + 1);
        size_t *earlier = entry->value = entry->value ? entry->value : arena_allocate(arena, sizeof *earlier);
        hits->items[i].score += signal_of_repeat((*earlier)++, false);
    }
    table_release(&counts);
    vector_sort(hits, file_hits_compare);
}

file_hit_list file_search(struct file_scope *scope, const char *text, size_t limit) {
    struct search *search = memory_allocate(1, sizeof *search);
    const struct file_query *query = &search->query;
    search->scope = scope;
    search->top = file_hits_create(limit);
    if (file_query_parse(&search->query, text)) {
        bool is_name = query->word_count == 1 || query->has_slash;
        scan(search, false);
        if (is_name && query->has_extension && search->best_tier < TIER_PREFIX)
            scan_binary_files(search);
        if (is_name && !search->top.count && query->name.pattern.name_key.length >= MIN_TYPO_LETTERS)
            scan(search, true);
    }
    file_hit_list hits = file_hits_finish(&search->top);
    for (struct file_hit *hit = hits.items; hit < hits.items + hits.count; hit++) {
        struct doc_info file = {.path = hit->path};
        doc_info_summarize_path(&file);
        hit->highlights =
            file_query_highlights(query, hit->path, file_query_match(query, &file, true), scope->arena);
    }
    /* Whoever types a whole name with its extension wants to see every file of that name. */
    if (!query->has_extension)
        discount_repeats(&hits, scope->arena);
    file_query_release(&search->query);
    free(search);
    return hits;
}
