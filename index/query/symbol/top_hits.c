#include "index/query/symbol/top_names.h"

#include "index/base/os/path.h"

enum { MAX_REPEATS = 0xff };

struct group {
    VECTOR(struct finding) findings;
    size_t length;
    /* Together, these two are its key in the table. */
    uint64_t rank;
    char name[];
};

/* Negative if `a` is better. */
static int compare_names(uint64_t a_rank, const char *a, size_t a_length, const struct group *b) {
    if (a_rank != b->rank)
        return ORDER(b->rank, a_rank);
    return a_length != b->length ? ORDER(a_length, b->length) : memcmp(a, b->name, a_length);
}

static int compare_groups(const void *left, const void *right) {
    const struct group *a = *(struct group *const *)left, *b = *(struct group *const *)right;
    return compare_names(a->rank, a->name, a->length, b);
}

static bool is_full(const struct top_names *top_names) {
    return top_names->limit && top_names->heap.count >= top_names->limit;
}

uint64_t top_names_threshold(const struct top_names *top_names) {
    return is_full(top_names) ? top_names->heap.items[0]->rank : 0;
}

static void destroy_group(struct group *group) {
    vector_release(&group->findings);
    free(group);
}

static void heap_add(struct top_names *top_names, struct group *group) {
    vector_push(&top_names->heap, group);
    struct group **heap = top_names->heap.items;
    size_t at = top_names->heap.count - 1;
    for (; at && compare_groups(&group, &heap[(at - 1) / 2]) > 0; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = group;
}

static void heap_replace_worst(struct top_names *top_names, struct group *group) {
    struct group **heap = top_names->heap.items;
    table_remove(&top_names->groups, &heap[0]->rank, sizeof(uint64_t) + heap[0]->length);
    destroy_group(heap[0]);
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < top_names->heap.count; at = child) {
        child += child + 1 < top_names->heap.count && compare_groups(&heap[child + 1], &heap[child]) > 0;
        if (compare_groups(&heap[child], &group) <= 0)
            break;
        heap[at] = heap[child];
    }
    heap[at] = group;
}

void top_names_offer(struct top_names *top_names, uint64_t rank, const char *name, size_t length,
                     const struct finding *finding) {
    if (is_full(top_names) && compare_names(rank, name, length, top_names->heap.items[0]) > 0)
        return;
    char key[sizeof rank + SYMBOL_NAME_LIMIT];
    memcpy(mempcpy(key, &rank, sizeof rank), name, length);
    struct group *group = table_get(&top_names->groups, key, sizeof rank + length);
    if (!group) {
        group = memory_allocate(1, sizeof *group + length + 1);
        group->rank = rank;
        group->length = length;
        memcpy(group->name, name, length);
        table_put(&top_names->groups, &group->rank, sizeof rank + length, group);
        if (is_full(top_names))
            heap_replace_worst(top_names, group);
        else
            heap_add(top_names, group);
    }
    vector_push(&group->findings, *finding);
}

enum tier top_names_tier(const struct top_names *top_names) {
    enum tier tier = TIER_NONE;
    for (size_t i = 0; i < top_names->heap.count; i++)
        tier = MAXIMUM(tier, symbol_rank_tier(top_names->heap.items[i]->rank));
    return tier;
}

struct place {
    const struct finding *finding;
    const char *path;
    struct span span;
    unsigned depth;
    uint32_t slot;
};
typedef VECTOR(struct place) place_list;

static int compare_places(const void *left, const void *right) {
    const struct place *a = left, *b = right;
    int order =
        a->depth != b->depth ? ORDER(a->depth, b->depth) : ORDER(a->finding->source, b->finding->source);
    if (!order)
        order = strcmp(a->path, b->path);
    if (!order)
        order = a->span.line != b->span.line ? ORDER(a->span.line, b->span.line)
                                             : ORDER(a->span.start[0], b->span.start[0]);
    if (!order)
        order = ORDER(a->finding->partition->kind, b->finding->partition->kind);
    return order ? order : strcmp(a->finding->container, b->finding->container);
}

/* The group's first `wanted` places, in order. A name such as `flags` has tens of thousands, so the list
 * is cut whenever it has doubled, and what comes after its last place is not kept. */
static place_list list_places(const struct group *group, size_t wanted) {
    place_list places = {0};
    bool was_cut = false;
    for (size_t i = 0; i < group->findings.count; i++) {
        struct place place = {.finding = &group->findings.items[i]};
        struct cursor occurrences = place.finding->occurrences;
        for (struct occurrence found; segment_next_occurrence(place.finding->view, &occurrences, &found);) {
            place.span = found.span;
            place.slot = found.slot;
            place.path = segment_path(place.finding->view->segment, found.slot);
            place.depth = path_depth(place.path);
            if (!was_cut || compare_places(&place, &places.items[wanted - 1]) < 0)
                vector_push(&places, place);
            if (places.count / 2 >= wanted) {
                vector_keep_first(&places, wanted, compare_places);
                was_cut = true;
            }
        }
    }
    vector_keep_first(&places, wanted, compare_places);
    return places;
}

static void add_hit(struct symbol_hits *hits, const struct group *group, const struct place *place,
                    size_t repeat) {
    /* Beyond the last repeat that a rank has room for, the scores of a run are all the same. */
    uint64_t rank = repeat < MAX_REPEATS ? group->rank | (MAX_REPEATS - repeat) << RANK_REPEAT_SHIFT
                                         : group->rank >> RANK_WEIGHT_SHIFT << RANK_WEIGHT_SHIFT;
    struct symbol_hit hit = {
        .source = place->finding->source,
        .path = arena_copy_text(&hits->arena, place->path),
        .language =
            arena_copy_text(&hits->arena, segment_language(place->finding->view->segment, place->slot)),
        .name = arena_copy_text(&hits->arena, group->name),
        .container = arena_copy_text(&hits->arena, place->finding->container),
        .span = place->span,
        .kind = (enum kind)place->finding->partition->kind,
        .declaration = place->finding->partition->traits & TRAIT_DECLARATION,
        .score = (double)rank / (double)((uint64_t)1 << RANK_QUALITY_SHIFT),
    };
    vector_push(&hits->list, hit);
}

/* Lists groups that differ in name alone. */
static void list_equals(struct group *const *groups, size_t count, size_t limit, struct symbol_hits *hits) {
    size_t room = limit - hits->list.count;
    count = MINIMUM(count, room);
    place_list *places = memory_allocate(count, sizeof *places);
    for (size_t i = 0; i < count; i++)
        places[i] = list_places(groups[i], room - count + 1);
    for (size_t repeat = 0, listed = 1; listed; repeat++) {
        listed = 0;
        for (size_t i = 0; i < count && hits->list.count < limit; i++) {
            if (repeat < places[i].count) {
                add_hit(hits, groups[i], &places[i].items[repeat], repeat);
                listed++;
            }
        }
    }
    for (size_t i = 0; i < count; i++)
        vector_release(&places[i]);
    free(places);
}

void top_names_list(struct top_names *top_names, struct symbol_hits *hits) {
    size_t limit = top_names->limit ? top_names->limit : SIZE_MAX;
    vector_sort(&top_names->heap, compare_groups);
    struct group *const *groups = top_names->heap.items;
    for (size_t first = 0, end = 0; first < top_names->heap.count && hits->list.count < limit; first = end) {
        while (end < top_names->heap.count &&
               groups[end]->rank >> RANK_WEIGHT_SHIFT == groups[first]->rank >> RANK_WEIGHT_SHIFT)
            end++;
        list_equals(groups + first, end - first, limit, hits);
    }
}

void top_names_release(struct top_names *top_names) {
    for (size_t i = 0; i < top_names->heap.count; i++)
        destroy_group(top_names->heap.items[i]);
    vector_release(&top_names->heap);
    table_release(&top_names->groups);
}
