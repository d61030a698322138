#include "index/query/symbol/segments.h"

#include "index/analyze/language.h"
#include "index/base/os/path.h"

static void add(struct searched_segments *segments, struct segment_view view, const struct source *sources,
                size_t source) {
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
    vector_push(&segments->list, (struct searched_segment){view, source, &sources[source].boosts});
}

struct searched_segments searched_segments_of(const struct view *views, const struct source *sources,
                                              size_t count) {
    struct searched_segments segments = {0};
    uint64_t *none_dead = arena_allocate(&segments.arena, sizeof *none_dead);
    for (size_t source = 0; source < count; source++) {
        const struct view *view = &views[source];
        for (size_t i = 0; i < view->snapshot.segments.count; i++)
            add(&segments, view->snapshot.segments.items[i].view, sources, source);
        for (size_t i = 0; i < view->unsaved_buffers.count; i++)
            add(&segments, (struct segment_view){view->unsaved_buffers.items[i]->segment, none_dead, false},
                sources, source);
    }
    return segments;
}

void searched_segments_release(struct searched_segments *segments) {
    vector_release(&segments->list);
    arena_release(&segments->arena);
}
