#include "index/query/symbol/segments.h"

#include "index/analyze/language.h"
#include "index/base/os/path.h"
#include "index/store/db/meta.h"

const struct prior_table *searched_segments_priors(const struct searched_segments *segments, size_t source) {
    static const struct prior_table none;
    return segments->importances[source] ? &segments->importances[source]->table : &none;
}

/* A buffer's segment lasts only until the next edit, so its impacts are made for each search. */
static struct impacts impacts_of_buffer(struct searched_segments *segments, const struct segment *segment,
                                        const struct prior_table *priors) {
    struct buffer bytes = {0};
    struct impacts impacts;
    impacts_write(&bytes, segment, priors);
    struct cursor cursor = cursor_over(
        memcpy(arena_allocate(&segments->arena, bytes.length), bytes.data, bytes.length), bytes.length);
    impacts_read(&impacts, &cursor);
    buffer_release(&bytes);
    return impacts;
}

static void add(struct searched_segments *segments, struct segment_view view, bool is_stored,
                const struct source *sources, size_t source) {
    const struct language_choice *choice = &sources[source].languages;
    if (choice->off || *choice->exceptions) {
        size_t dead_size = bitset_words(view.segment->file_count) * sizeof *view.dead;
        view.dead = memcpy(arena_allocate(&segments->arena, dead_size), view.dead, dead_size);
        const char *known_language = NULL, *known_extension = NULL;
        bool chosen = false;
        for (uint32_t slot = 0; slot < view.segment->file_count; slot++) {
            const char *path = segment_path(view.segment, slot),
                       *language = segment_language(view.segment, slot);
            if (!string_equal(language, known_language) ||
                !string_equal(path_extension(path), known_extension))
                chosen = language_is_chosen(choice, language, path);
            known_language = language;
            known_extension = path_extension(path);
            if (!chosen)
                bitset_add(view.dead, slot);
        }
    }
    const struct prior_table *priors = searched_segments_priors(segments, source);
    vector_push(
        &segments->list,
        (struct searched_segment){view, source, &sources[source].boosts, priors,
                                  is_stored ? importance_impacts(segments->importances[source], view.segment)
                                            : impacts_of_buffer(segments, view.segment, priors),
                                  &segments->contexts[source]});
}

struct searched_segments searched_segments_of(const struct view *views, const struct source *sources,
                                              size_t count, const struct user_place *place) {
    struct searched_segments segments = {.contexts = user_contexts_open(views, sources, count, place),
                                         .importances = memory_allocate(count, sizeof(struct importance *)),
                                         .source_count = count};
    uint64_t *none_dead = arena_allocate(&segments.arena, sizeof *none_dead);
    for (size_t source = 0; source < count; source++) {
        const struct view *view = &views[source];
        struct database *database = view->snapshot.database;
        if (database) {
            segments.importances[source] = readers_importance(view->snapshot.readers, database->folder);
            int64_t symbols = meta_get(database, META_SYMBOLS);
            segments.symbol_count = MAXIMUM(segments.symbol_count, symbols);
        }
        for (size_t i = 0; i < view->snapshot.segments.count; i++)
            add(&segments, view->snapshot.segments.items[i].view, true, sources, source);
        for (size_t i = 0; i < view->unsaved_buffers.count; i++)
            add(&segments, (struct segment_view){view->unsaved_buffers.items[i]->segment, none_dead, false},
                false, sources, source);
    }
    return segments;
}

void searched_segments_release(struct searched_segments *segments) {
    user_contexts_close(segments->contexts, segments->source_count);
    for (size_t i = 0; i < segments->source_count; i++)
        importance_drop(segments->importances[i]);
    free(segments->importances);
    vector_release(&segments->list);
    arena_release(&segments->arena);
}
