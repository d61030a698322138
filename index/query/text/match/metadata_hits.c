#include "index/query/text/match/metadata_hits.h"

#include "index/regex/regex.h"
#include "index/store/db/meta.h"
#include "index/store/docs/commits.h"
#include "index/store/docs/labels.h"
#include "index/store/files.h"

#include <assert.h>

enum { MAX_COMMITS_PER_FILE = 20 };

struct collector {
    const struct node *node;
    struct corpus *corpus;
    struct metadata_hits *metadata_hits;
    char *words; /* the folded words that a label or commit must contain; "" if the filter's value has none */
};

bool node_is_metadata_filter(const struct node *node) {
    return node->type == NODE_FILTER && node->filter >= FILTER_SECTION && node->filter <= FILTER_AUTHOR;
}

static char *words_of(const struct node *node) {
    char *words = tokens_fold_words(node->regex ? "" : node->text);
    words[strcspn(words, "|")] = '\0';
    if (node->form == FORM_PREFIX || !words[1])
        words[strlen(words) - 1] = '\0';
    return words;
}

/* Whether a text, which is known to contain the collector's `words`, matches the filter. */
static bool matches(const struct collector *collector, const char *text) {
    return collector->node->regex ? regex_occurs_in(collector->node->regex, text)
                                  : *collector->words || strstr(text, collector->node->text) ||
                                        string_equal(collector->node->text, "*");
}

static void add(struct collector *collector, size_t doc_id, struct label label, const struct commit *commit) {
    struct metadata_hits *metadata_hits = collector->metadata_hits;
    label.name = NULL;
    label.text = commit ? NULL : arena_copy_text(&metadata_hits->arena, label.text);
    vector_push(&metadata_hits->list,
                (struct metadata_hit){doc_id, label, commit, metadata_hits->list.count});
}

static void find_labels(struct collector *collector, const struct corpus_part *part) {
    const char *name = collector->node->field ? collector->node->field : LABEL_SECTION;
    struct database *database = part->view->snapshot.database;
    sqlite3_stmt *rows = part->count ? labels_with(database, name, collector->words) : NULL;
    struct label label;
    for (int64_t file; rows && labels_next(database, rows, &file, &label);)
        if (corpus_part_find(part, file) != SIZE_MAX && matches(collector, label.text))
            add(collector, corpus_part_find(part, file), label, NULL);
    for (size_t i = 0; i < part->view->unsaved_buffers.count; i++) {
        const struct prose *prose = &part->view->unsaved_buffers.items[i]->analysis.prose;
        for (size_t j = 0; j < prose->labels.count; j++) {
            char *words = string_equal(prose->labels.items[j].name, name)
                              ? tokens_fold_words(prose->labels.items[j].text)
                              : NULL;
            if (words && strstr(words, collector->words) && matches(collector, prose->labels.items[j].text))
                add(collector, part->first + part->count + i, prose->labels.items[j], NULL);
            free(words);
        }
    }
}

static size_t doc_id_at(const struct corpus_part *part, const char *path) {
    for (size_t i = 0; i < part->view->unsaved_buffers.count; i++)
        if (strcmp(part->view->unsaved_buffers.items[i]->path, path) == 0)
            return part->first + part->count + i;
    struct file_place place;
    return files_find(part->view->snapshot.database, path, &place) ? corpus_part_find(part, place.id)
                                                                   : SIZE_MAX;
}

static const struct commit *keep_commit(const struct commit *commit, struct arena *arena) {
    struct commit *copy = arena_allocate(arena, sizeof *copy);
    *copy = (struct commit){arena_copy_text(arena, commit->key), arena_copy_text(arena, commit->author),
                            arena_copy_text(arena, commit->message), commit->time};
    return copy;
}

static void find_commits(struct collector *collector, const struct corpus_part *part, uint8_t *counts) {
    struct database *database = part->view->snapshot.database;
    bool by_author = collector->node->filter == FILTER_AUTHOR;
    sqlite3_stmt *rows = commits_with(database, by_author, collector->words);
    int64_t state = meta_get(database, META_HISTORY);
    collector->corpus->complete &= (state & 1) != 0;
    collector->corpus->is_history_unread |= state && !(state & 1);
    struct commit commit;
    for (struct buffer paths;
         !cancel_requested(collector->corpus->cancel) && commits_next(database, rows, &commit, &paths);) {
        const struct commit *kept = matches(collector, by_author ? commit.author : commit.message)
                                        ? keep_commit(&commit, &collector->metadata_hits->arena)
                                        : NULL;
        for (size_t at = 0; kept && at < paths.length; at += strlen(paths.data + at) + 1) {
            size_t doc_id = doc_id_at(part, paths.data + at);
            if (doc_id != SIZE_MAX && counts[doc_id] < MAX_COMMITS_PER_FILE) {
                counts[doc_id]++;
                add(collector, doc_id, (struct label){0}, kept);
            }
        }
    }
}

static int compare_metadata_hits(const void *left, const void *right) {
    const struct metadata_hit *a = left, *b = right;
    return a->doc_id != b->doc_id ? ORDER(a->doc_id, b->doc_id) : ORDER(a->order, b->order);
}

struct metadata_hits *metadata_hits_find(const struct node *node, struct corpus *corpus) {
    assert(node_is_metadata_filter(node));
    struct collector collector = {node, corpus, memory_allocate(1, sizeof *collector.metadata_hits),
                                  words_of(node)};
    uint8_t *counts = memory_allocate(corpus->count, 1);
    for (const struct corpus_part *part = corpus->parts.items;
         part && part < corpus->parts.items + corpus->parts.count; part++) {
        if (node->filter < FILTER_HISTORY)
            find_labels(&collector, part);
        else if (part->doc_table)
            find_commits(&collector, part, counts);
    }
    vector_sort(&collector.metadata_hits->list, compare_metadata_hits);
    free(counts);
    free(collector.words);
    return collector.metadata_hits;
}

void metadata_hits_destroy(struct metadata_hits *metadata_hits) {
    vector_release(&metadata_hits->list);
    arena_release(&metadata_hits->arena);
    free(metadata_hits);
}

static size_t first_from(const struct metadata_hits *metadata_hits, size_t doc_id) {
    size_t index;
    SEEK_FIRST(index, metadata_hits->list.count, metadata_hits->list.items[index].doc_id >= doc_id);
    return index;
}

const struct metadata_hit *metadata_hits_in_file(const struct metadata_hits *metadata_hits, size_t doc_id,
                                                 size_t *count) {
    size_t first = first_from(metadata_hits, doc_id);
    *count = first_from(metadata_hits, doc_id + 1) - first;
    return *count ? &metadata_hits->list.items[first] : NULL;
}

static bool holds(const struct node *node, size_t doc_id, uint32_t place, bool is_byte) {
    size_t count = 0;
    const struct metadata_hit *metadata_hits =
        node->metadata_hits ? metadata_hits_in_file(node->metadata_hits, doc_id, &count) : NULL;
    for (size_t i = 0; i < count; i++) {
        const struct label *label = &metadata_hits[i].label;
        if (place >= (is_byte ? label->source_start : label->first) &&
            place < (is_byte ? label->source_end : label->end))
            return true;
    }
    for (const struct node *child = node->children; child; child = child->next)
        if (holds(child, doc_id, place, is_byte) != (node->type == NODE_AND))
            return node->type == NODE_OR;
    return node->type == NODE_AND || node->type == NODE_NOT;
}

bool section_rules_allow(const struct section_rule *rules, size_t doc_id, uint32_t place, bool is_byte) {
    for (; rules; rules = rules->next)
        if (!holds(rules->node, doc_id, place, is_byte))
            return false;
    return true;
}
