#include "index/query/symbol/top_hits.h"

#include <assert.h>

enum { MIN_HITS_BETWEEN_CUTS = 8 };

/* The hits that count as repeats of each other. */
struct name_group {
    /* As of the latest cut: how many were kept, and the index in the list of the worst of those. */
    size_t kept, worst;
    /* The key in the table: a byte that is 1 for fields, and then the name. */
    char key[];
};

struct top_hits top_hits_create(size_t limit) {
    return (struct top_hits){.threshold = INT32_MIN, .limit = limit, .next_cut = limit ? limit : SIZE_MAX};
}

static int compare_names(const char *name, size_t length, const struct scored_hit *other) {
    return length != other->name_length ? ORDER(length, other->name_length)
                                        : memcmp(name, other->name, length);
}

/* Among equal scores: shorter names, then paths nearer the root. Negative if `a` comes first. */
static int compare_ties(const struct scored_hit *a, const struct scored_hit *b) {
    int order = compare_names(a->name, a->name_length, b);
    order = order
                ? order
                : ORDER(a->searched->impacts.files[a->slot].depth, b->searched->impacts.files[b->slot].depth);
    order = order ? order : ORDER(a->searched->source, b->searched->source);
    order = order ? order
                  : strcmp(segment_path(a->searched->view.segment, a->slot),
                           segment_path(b->searched->view.segment, b->slot));
    order = order ? order : ORDER(a->span.line, b->span.line);
    order = order ? order : ORDER(a->span.start[0], b->span.start[0]);
    order = order ? order : ORDER(a->partition->kind, b->partition->kind);
    return order ? order : strcmp(a->container, b->container);
}

static int score_before_repeats(const struct scored_hit *hit) {
    return hit->score - hit->signals.values[SIGNAL_REPEAT];
}

static int compare_before_repeats(const struct scored_hit *a, const struct scored_hit *b) {
    int order = ORDER(score_before_repeats(b), score_before_repeats(a));
    return order ? order : compare_ties(a, b);
}

static int compare_hits(const struct scored_hit *a, const struct scored_hit *b) {
    return a->score != b->score ? ORDER(b->score, a->score) : compare_ties(a, b);
}

static int compare_pointers_before_repeats(const void *a, const void *b) {
    return compare_before_repeats(*(struct scored_hit *const *)a, *(struct scored_hit *const *)b);
}

static int compare_pointers(const void *a, const void *b) {
    return compare_hits(*(struct scored_hit *const *)a, *(struct scored_hit *const *)b);
}

/* Sets each hit's repeat signal, keeps the best `limit` in order, and raises the threshold. */
static void cut(struct top_hits *top) {
    VECTOR(struct scored_hit *) hits = {0};
    for (size_t i = 0; i < top->list.count; i++) {
        vector_push(&hits, &top->list.items[i]);
        top->list.items[i].group->kept = 0;
    }
    vector_sort(&hits, compare_pointers_before_repeats);
    struct top_k best = top_k_create(top->limit, sizeof *hits.items, compare_pointers);
    for (size_t i = 0; i < hits.count; i++) {
        struct scored_hit *hit = hits.items[i];
        int repeat = signal_of_repeat(hit->group->kept++, hit->is_field);
        hit->score = score_before_repeats(hit) + repeat;
        hit->signals.values[SIGNAL_REPEAT] = repeat;
        top_k_offer(&best, &hit);
    }
    for (size_t i = 0; i < hits.count; i++)
        hits.items[i]->group->kept = 0;
    top_k_sort(&best);
    struct scored_hit *kept = memory_allocate(best.count, sizeof *kept);
    for (size_t i = 0; i < best.count; i++) {
        kept[i] = *((struct scored_hit **)best.items)[i];
        kept[i].group->kept++;
        kept[i].group->worst = i;
    }
    free(top->list.items);
    top->list.items = kept;
    top->list.count = top->list.capacity = best.count;
    if (top->limit && best.count == top->limit) {
        assert(kept[best.count - 1].score >= top->threshold);
        top->threshold = kept[best.count - 1].score;
    }
    top->next_cut = top->limit + MAXIMUM(top->limit / 2, (size_t)MIN_HITS_BETWEEN_CUTS);
    top_k_release(&best);
    vector_release(&hits);
}

/* Whether a hit with this score would come after the last of a full list. */
static bool misses_list(const struct top_hits *top, const struct scored_hit *hit, int score) {
    return score < top->threshold ||
           (score == top->threshold && compare_ties(hit, &top->list.items[top->limit - 1]) > 0);
}

static struct name_group *find_group(const struct top_hits *top, const char *name, size_t length,
                                     bool is_field) {
    char key[1 + SYMBOL_NAME_LIMIT];
    key[0] = (char)is_field;
    memcpy(key + 1, name, length);
    return table_get(&top->groups, key, 1 + length);
}

bool top_hits_may_keep(const struct top_hits *top, int max_score, const char *name, size_t length,
                       bool is_field) {
    if (top->threshold == INT32_MIN)
        return true;
    const struct scored_hit *last = &top->list.items[top->limit - 1];
    if (max_score <= top->threshold)
        return max_score == top->threshold && compare_names(name, length, last) <= 0;
    const struct name_group *group = find_group(top, name, length, is_field);
    return !group || !group->kept || max_score + signal_of_repeat(group->kept, is_field) >= top->threshold ||
           max_score >= score_before_repeats(&top->list.items[group->worst]);
}

void top_hits_offer(struct top_hits *top, const struct scored_hit *hit) {
    assert(hit->name_length <= SYMBOL_NAME_LIMIT && !hit->signals.values[SIGNAL_REPEAT]);
    if (misses_list(top, hit, hit->score))
        return;
    struct name_group *group = find_group(top, hit->name, hit->name_length, hit->is_field);
    if (!group) {
        group = arena_allocate(&top->arena, sizeof *group + hit->name_length + 2);
        group->key[0] = (char)hit->is_field;
        memcpy(group->key + 1, hit->name, hit->name_length);
        table_put(&top->groups, group->key, 1 + hit->name_length, group);
    }
    /* A name such as `flags` has tens of thousands of hits, and nearly all of them end here. */
    if (group->kept && misses_list(top, hit, hit->score + signal_of_repeat(group->kept, hit->is_field)) &&
        compare_before_repeats(hit, &top->list.items[group->worst]) > 0)
        return;
    vector_push(&top->list, *hit);
    top->list.items[top->list.count - 1].group = group;
    top->list.items[top->list.count - 1].name = group->key + 1;
    if (top->list.count >= top->next_cut)
        cut(top);
}

void top_hits_merge(struct top_hits *top, const struct top_hits *other) {
    for (size_t i = 0; i < other->list.count; i++) {
        struct scored_hit hit = other->list.items[i];
        hit.score = score_before_repeats(&hit);
        hit.signals.values[SIGNAL_REPEAT] = 0;
        top_hits_offer(top, &hit);
    }
}

const struct scored_hit *top_hits_finish(struct top_hits *top, size_t *count) {
    cut(top);
    *count = top->list.count;
    return top->list.items;
}

void top_hits_release(struct top_hits *top) {
    vector_release(&top->list);
    table_release(&top->groups);
    arena_release(&top->arena);
}
