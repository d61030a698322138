#include "index/query/text/match/metadata_hits.h"

#include "index/regex/regex.h"
#include "index/store/db/meta.h"
#include "index/store/docs/commits.h"
#include "index/store/docs/labels.h"
#include "index/store/files.h"

#include <math.h>

enum { MAX_COMMITS_A_FILE = 20 };

struct collector {
    const struct node *node;
    struct corpus *corpus;
    struct metadata_hits *metadata_hits;
    char *words; /* that a note's own must hold; "" if they tell nothing */
};

bool node_finds_metadata_hits(const struct node *node) {
    return node->type == NODE_FILTER && node->filter >= FILTER_SECTION && node->filter <= FILTER_AUTHOR;
}

static char *words_of(const struct node *node) {
    char *words = tokens_fold_words(node->regex ? "" : node->text);
    words[strcspn(words, "|")] = '\0';
    if (node->form == FORM_PREFIX || !words[1])
        words[strlen(words) - 1] = '\0';
    return words;
}

/* For a text that has the words. */
static bool matches(const struct collector *finder, const char *text) {
    return finder->node->regex
               ? regex_occurs_in(finder->node->regex, text)
               : *finder->words || strstr(text, finder->node->text) || string_equal(finder->node->text, "*");
}

static void add(struct collector *finder, size_t number, struct label label, const struct commit *commit) {
    struct metadata_hits *metadata_hits = finder->metadata_hits;
    label.name = NULL;
    label.text = commit ? NULL : arena_copy_text(&metadata_hits->arena, label.text);
    vector_push(&metadata_hits->list,
                (struct metadata_hit){number, label, commit, metadata_hits->list.count});
}

static void find_labels(struct collector *finder, const struct corpus_part *part) {
    const char *name = finder->node->field ? finder->node->field : LABEL_SECTION;
    struct database *database = part->view->snapshot.database;
    sqlite3_stmt *rows = part->count ? labels_with(database, name, finder->words) : NULL;
    struct label label;
    for (int64_t file; rows && labels_next(database, rows, &file, &label);)
        if (corpus_part_find(part, file) != SIZE_MAX && matches(finder, label.text))
            add(finder, corpus_part_find(part, file), label, NULL);
    for (size_t i = 0; i < part->view->unsaved_buffers.count; i++) {
        const struct prose *prose = &part->view->unsaved_buffers.items[i]->analysis.prose;
        for (size_t j = 0; j < prose->labels.count; j++) {
            char *words = string_equal(prose->labels.items[j].name, name)
                              ? tokens_fold_words(prose->labels.items[j].text)
                              : NULL;
            if (words && strstr(words, finder->words) && matches(finder, prose->labels.items[j].text))
                add(finder, part->first + part->count + i, prose->labels.items[j], NULL);
            free(words);
        }
    }
}

static size_t number_at(const struct corpus_part *part, const char *path) {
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

static void find_commits(struct collector *finder, const struct corpus_part *part, uint8_t *counts) {
    struct database *database = part->view->snapshot.database;
    bool by_author = finder->node->filter == FILTER_AUTHOR;
    sqlite3_stmt *rows = commits_with(database, by_author, finder->words);
    finder->corpus->complete &= meta_get(database, META_HISTORY) != 0;
    struct commit commit;
    for (struct buffer paths;
         !cancel_requested(finder->corpus->cancel) && commits_next(database, rows, &commit, &paths);) {
        const struct commit *kept = matches(finder, by_author ? commit.author : commit.message)
                                        ? keep_commit(&commit, &finder->metadata_hits->arena)
                                        : NULL;
        for (size_t at = 0; kept && at < paths.length; at += strlen(paths.data + at) + 1) {
            size_t number = number_at(part, paths.data + at);
            if (number != SIZE_MAX && counts[number] < MAX_COMMITS_A_FILE) {
                counts[number]++;
                add(finder, number, (struct label){0}, kept);
            }
        }
    }
}

static int compare_metadata_hits(const void *left, const void *right) {
    const struct metadata_hit *a = left, *b = right;
    return a->number != b->number ? ORDER(a->number, b->number) : ORDER(a->order, b->order);
}

struct metadata_hits *metadata_hits_find(const struct node *node, struct corpus *corpus) {
    struct collector finder = {node, corpus, memory_allocate(1, sizeof *finder.metadata_hits),
                               words_of(node)};
    uint8_t *counts = memory_allocate(corpus->count, 1);
    for (const struct corpus_part *part = corpus->parts.items;
         part && part < corpus->parts.items + corpus->parts.count; part++) {
        if (node->filter < FILTER_HISTORY)
            find_labels(&finder, part);
        else if (part->doc_table)
            find_commits(&finder, part, counts);
    }
    vector_sort(&finder.metadata_hits->list, compare_metadata_hits);
    free(counts);
    free(finder.words);
    return finder.metadata_hits;
}

void metadata_hits_destroy(struct metadata_hits *metadata_hits) {
    vector_release(&metadata_hits->list);
    arena_release(&metadata_hits->arena);
    free(metadata_hits);
}

static size_t first_from(const struct metadata_hits *metadata_hits, size_t number) {
    size_t index;
    SEEK_FIRST(index, metadata_hits->list.count, metadata_hits->list.items[index].number >= number);
    return index;
}

const struct metadata_hit *metadata_hits_of(const struct metadata_hits *metadata_hits, size_t number,
                                            size_t *count) {
    size_t first = first_from(metadata_hits, number);
    *count = first_from(metadata_hits, number + 1) - first;
    return *count ? &metadata_hits->list.items[first] : NULL;
}

static bool holds(const struct node *node, size_t number, uint32_t place, bool is_byte) {
    size_t count = 0;
    const struct metadata_hit *metadata_hits =
        node->metadata_hits ? metadata_hits_of(node->metadata_hits, number, &count) : NULL;
    for (size_t i = 0; i < count; i++) {
        const struct label *label = &metadata_hits[i].label;
        if (place >= (is_byte ? label->source_start : label->first) &&
            place < (is_byte ? label->source_end : label->end))
            return true;
    }
    for (const struct node *child = node->children; child; child = child->next)
        if (holds(child, number, place, is_byte) != (node->type == NODE_AND))
            return node->type == NODE_OR;
    return node->type == NODE_AND || node->type == NODE_NOT;
}

bool section_rules_allow(const struct section_rule *rules, size_t number, uint32_t place, bool is_byte) {
    for (; rules; rules = rules->next)
        if (!holds(rules->node, number, place, is_byte))
            return false;
    return true;
}

struct boosted {
    uint32_t first, end;
    double boost;
};

static void add_boosted(struct emphasis *emphasis, const struct label *label) {
    if (string_equal(label->name, LABEL_BOOST))
        vector_push(&emphasis->stretches,
                    (struct boosted){label->first, label->end, fmax(strtod(label->text, NULL), 0)});
}

double emphasis_at(struct emphasis *emphasis, const struct corpus *corpus, size_t number, uint32_t position) {
    if (emphasis->known != number + 1) {
        const struct corpus_part *part = corpus_part_of(corpus, number);
        struct database *database = part->view->snapshot.database;
        const struct prose *drafted =
            number >= part->first + part->count
                ? &part->view->unsaved_buffers.items[number - part->first - part->count]->analysis.prose
                : NULL;
        emphasis->known = number + 1;
        emphasis->stretches.count = 0;
        for (size_t i = 0; drafted && i < drafted->labels.count; i++)
            add_boosted(emphasis, &drafted->labels.items[i]);
        sqlite3_stmt *rows =
            drafted ? NULL : labels_of(database, LABEL_BOOST, corpus_file(corpus, number)->id);
        struct label label;
        while (rows && labels_next(database, rows, &(int64_t){0}, &label))
            add_boosted(emphasis, &label);
    }
    for (size_t i = 0; i < emphasis->stretches.count; i++)
        if (position >= emphasis->stretches.items[i].first && position < emphasis->stretches.items[i].end)
            return emphasis->stretches.items[i].boost;
    return 1;
}
