#include "index/query/text/nearness.h"

#include "index/base/os/parallel.h"
#include "index/query/text/match/phrase_positions.h"

/* Of a longer query, only the first words take part. */
enum { MAX_WORDS = 12 };
/* Words that are all in more files than this have too many positions to read, and are near each other in too
 * many files to tell those apart. The first limit is for two words. */
enum { MAX_FILES_OF_PAIR = 8000, MAX_FILES = 20000 };
/* Windows are found in up to MAX_BATCHES batches of files: one for each BATCH_BYTES of positions. */
enum { MAX_BATCHES = 128, BATCH_BYTES = 8 * 1024 };

struct nearness {
    struct evaluation *evaluation;
    const struct term_query *words[MAX_WORDS];
    size_t word_count;
    file_set files; /* the matches that have two of the words or more */
    /* For the source that is being searched. */
    struct phrase_positions positions[MAX_WORDS];
    size_t batch_files;
};

bool nearness_counts(const struct term_query *term_query) {
    return term_query->positive && term_query->node->type == NODE_TERM && term_query->phrases.count &&
           !term_query->phrases.items->of_definitions;
}

/* The scratch space of one thread. */
struct merger {
    struct hit_finder finder;
    term_hit_list hits, merged;
};

/* Merges the finder's hits in the contents of a file into those of the earlier words. */
static void merge_hits(struct merger *merger, const struct term_query *word, uint32_t index, size_t doc_id) {
    term_hit_list earlier = merger->hits, merged = merger->merged;
    size_t taken = 0;
    merged.count = 0;
    vector_reserve(&merged, earlier.count + merger->finder.hits.count);
    for (size_t i = 0; i < merger->finder.hits.count; i++) {
        const struct hit *hit = &merger->finder.hits.items[i];
        uint32_t start = (uint32_t)hit->start;
        if (TOKEN_POSITION_COLUMN(hit->start) != COLUMN_CONTENTS ||
            (word->restriction.sections &&
             !section_rules_allow(word->restriction.sections, doc_id, start, false)))
            continue;
        while (taken < earlier.count && earlier.items[taken].start <= start)
            merged.items[merged.count++] = earlier.items[taken++];
        merged.items[merged.count++] = (struct term_hit){start, hit->span, index};
    }
    while (taken < earlier.count)
        merged.items[merged.count++] = earlier.items[taken++];
    merger->hits = merged;
    merger->merged = earlier;
}

/* `tokens` is NULL for a file that has postings. */
static void find_window(const struct nearness *nearness, struct merger *merger, size_t doc_id,
                        const struct tokens *tokens) {
    merger->hits.count = 0;
    for (uint32_t i = 0; i < nearness->word_count; i++) {
        const struct term_query *word = nearness->words[i];
        if (!bitset_has(word->found, doc_id) ||
            (!tokens && !bitset_has(nearness->positions[i].files, doc_id)))
            continue;
        if (tokens)
            hits_find_in_tokens(&merger->finder, word->phrases.items, tokens);
        else
            phrase_positions_find_hits(&nearness->positions[i], doc_id, &merger->finder);
        merge_hits(merger, word, i, doc_id);
    }
    struct window window = window_find_best(merger->hits.items, merger->hits.count);
    if (window.term_count > 1)
        nearness->evaluation->windows[doc_id] = window;
}

static void merger_release(struct merger *merger) {
    hit_finder_release(&merger->finder);
    vector_release(&merger->hits);
    vector_release(&merger->merged);
}

static void find_in_batch(void *context, unsigned worker, size_t batch) {
    (void)worker;
    const struct nearness *nearness = context;
    const struct corpus *corpus = nearness->evaluation->corpus;
    struct merger merger = {0};
    size_t end = MINIMUM((batch + 1) * nearness->batch_files, corpus->count);
    for (size_t doc_id = batch * nearness->batch_files;
         (doc_id = bitset_next(nearness->files, doc_id, end)) < end && !cancel_requested(corpus->cancel);
         doc_id++)
        find_window(nearness, &merger, doc_id, NULL);
    merger_release(&merger);
}

static void find_in_part(struct nearness *nearness, const struct corpus_part *part) {
    const struct corpus *corpus = nearness->evaluation->corpus;
    struct postings postings;
    size_t bytes = 0;
    postings_open(&postings, part->view->snapshot.database);
    for (size_t i = 0; i < nearness->word_count; i++) {
        phrase_positions_load(&nearness->positions[i], &postings, corpus, part,
                              nearness->words[i]->phrases.items, nearness->files);
        bytes += nearness->positions[i].bytes;
    }
    postings_close(&postings);
    size_t batch_count = MINIMUM(1 + bytes / BATCH_BYTES, (size_t)MAX_BATCHES);
    nearness->batch_files = corpus->count / batch_count + 1;
    parallel_run(&(struct parallel_loop){batch_count, find_in_batch, NULL, nearness});
    for (size_t i = 0; i < nearness->word_count; i++)
        phrase_positions_release(&nearness->positions[i]);
}

/* Returns whether the words are worth looking at. */
static bool choose_words(struct nearness *nearness, const struct statistics *statistics) {
    const struct evaluation *evaluation = nearness->evaluation;
    double rarest = statistics->files;
    for (size_t i = 0; i < evaluation->term_queries.count && nearness->word_count < MAX_WORDS; i++) {
        if (nearness_counts(evaluation->term_queries.items[i])) {
            nearness->words[nearness->word_count++] = evaluation->term_queries.items[i];
            rarest = MINIMUM(rarest, statistics->frequencies.items[i]);
        }
    }
    return nearness->word_count > 1 && rarest <= (nearness->word_count == 2 ? MAX_FILES_OF_PAIR : MAX_FILES);
}

/* Returns whether there are any such files. */
static bool choose_files(struct nearness *nearness) {
    const struct corpus *corpus = nearness->evaluation->corpus;
    nearness->files = file_set_create(corpus);
    for (size_t i = 0; i < file_set_words(corpus); i++) {
        uint64_t once = 0;
        for (size_t word = 0; word < nearness->word_count; word++) {
            nearness->files[i] |= once & nearness->words[word]->found[i];
            once |= nearness->words[word]->found[i] & nearness->evaluation->matches[i];
        }
    }
    return bitset_next(nearness->files, 0, corpus->count) < corpus->count;
}

void nearness_find(struct evaluation *evaluation, const struct statistics *statistics) {
    const struct corpus *corpus = evaluation->corpus;
    struct nearness nearness = {.evaluation = evaluation};
    if (choose_words(&nearness, statistics) && choose_files(&nearness)) {
        evaluation->windows = memory_allocate(corpus->count, sizeof *evaluation->windows);
        for (size_t i = 0; i < corpus->parts.count; i++)
            if (corpus_part_has_postings(&corpus->parts.items[i]))
                find_in_part(&nearness, &corpus->parts.items[i]);
        struct merger merger = {0};
        for (size_t i = 0; i < corpus->unindexed.count && !cancel_requested(corpus->cancel); i++)
            if (bitset_has(nearness.files, corpus->unindexed.items[i].doc_id))
                find_window(&nearness, &merger, corpus->unindexed.items[i].doc_id,
                            &corpus->unindexed.items[i].tokens);
        merger_release(&merger);
    }
    free(nearness.files);
}
