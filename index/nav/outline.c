/* The outline of a file: its symbols, each nested in the one whose extent holds it. */
#include "index/nav/code/extent.h"
#include "index/nav/resolve/navigator.h"

/* Symbols that are nested deeper are listed at this depth, which editors' JSON parsers can take. */
enum { MAX_DEPTH = 48 };

struct entry {
    const struct symbol *symbol;
    struct extent extent;
};

static int compare_entries(const void *left, const void *right) {
    const struct entry *a = left, *b = right;
    if (a->extent.start != b->extent.start)
        return ORDER(a->extent.start, b->extent.start);
    return a->extent.end != b->extent.end ? ORDER(b->extent.end, a->extent.end) : ORDER(a->symbol, b->symbol);
}

static bool holds(const struct entry *outer, const struct entry *inner) {
    return inner->extent.end <= outer->extent.end &&
           (inner->extent.start > outer->extent.start || inner->extent.end < outer->extent.end);
}

static void add_items(struct code *code, const atomic_bool *cancel, struct outline *outline) {
    const struct symbols *symbols = &code->analysis->symbols;
    VECTOR(struct entry) entries = {0};
    for (size_t i = 0; i < symbols->list.count && !cancel_requested(cancel); i++)
        if (!kind_is_local(symbols->list.items[i].kind) && symbols->list.items[i].kind != KIND_IMPORT)
            vector_push(&entries,
                        (struct entry){&symbols->list.items[i], extent_of(code, &symbols->list.items[i])});
    vector_sort(&entries, compare_entries);
    const struct entry *open[MAX_DEPTH];
    unsigned depth = 0;
    for (size_t i = 0; i < entries.count; i++) {
        const struct entry *entry = &entries.items[i];
        while (depth && !holds(open[depth - 1], entry))
            depth--;
        vector_push(&outline->list,
                    (struct outline_item){arena_copy_text(&outline->arena, entry->symbol->name),
                                          arena_copy_text(&outline->arena, entry->symbol->container),
                                          entry->symbol->kind, entry->symbol->span,
                                          code_point(code, entry->extent.start),
                                          code_point(code, entry->extent.end), depth});
        if (depth < MAX_DEPTH)
            open[depth++] = entry;
    }
    vector_release(&entries);
}

bool find_outline(const struct navigation_request *request, struct outline *outline, struct error *error) {
    struct navigator navigator;
    *outline = (struct outline){0};
    if (navigator_open(&navigator, request, error) && navigator.subject)
        add_items(navigator.subject, request->cancel, outline);
    return navigator_close(&navigator, error);
}

void outline_release(struct outline *outline) {
    vector_release(&outline->list);
    arena_release(&outline->arena);
}
