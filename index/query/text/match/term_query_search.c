/* Runs a term query's phrase queries, on the postings and on the files that are not in the full-text index
 * yet. */
#include "index/base/os/parallel.h"
#include "index/query/text/match/phrase_positions.h"
#include "index/query/text/match/term_query.h"
#include "index/store/text/prefix_table.h"

#include <assert.h>

/* Hits are found on all cores, in up to MAX_BATCHES batches of files: one for each BATCH_BYTES of
 * positions. */
enum { MAX_BATCHES = 128, BATCH_BYTES = 8 * 1024 };
/* A prefix whose postings fill this many leaves is counted on all cores. */
enum { MANY_LEAVES = 16 };

struct file_term_freq {
    size_t doc_id;
    struct term_freq term_freq;
    bool boosted; /* this is a single hit, whose markup boost is yet to be looked up */
};
typedef VECTOR(struct file_term_freq) term_freq_list;

/* Adds up one file's hits into term frequencies. Any thread may call it. */
static void sum_hits(const struct term_query *term_query, const struct phrase_query *phrase_query,
                     size_t doc_id, const hit_list *hits, term_freq_list *sums) {
    size_t own = sums->count;
    bool has_boosts = hits->count && corpus_file(term_query->corpus, doc_id)->prose == PROSE_BOOSTED;
    for (const struct hit *hit = hits->items; hit && hit < hits->items + hits->count; hit++) {
        uint32_t first = (uint32_t)hit->start;
        struct term_freq added = {0,
                                  hit->count,
                                  first,
                                  first + hit->span,
                                  (uint8_t)TOKEN_POSITION_COLUMN(hit->start),
                                  hit->grade,
                                  phrase_query->approximate,
                                  0};
        if (!hit->count || !term_query_allows_hits(term_query, doc_id, &added))
            continue;
        bool boosted = has_boosts && added.column == COLUMN_CONTENTS;
        size_t index = boosted ? own : sums->count;
        while (index > own && !term_freq_merge(&sums->items[index - 1].term_freq, &added))
            index--;
        if (index == own)
            vector_push(sums, (struct file_term_freq){doc_id, added, boosted});
    }
}

/* Records the sums in the term query, and releases the list. */
static void add_sums(struct term_query *term_query, term_freq_list *sums) {
    for (struct file_term_freq *sum = sums->items; sum && sum < sums->items + sums->count; sum++) {
        if (sum->boosted)
            sum->term_freq.extra_boost =
                (float)(markup_boost_at(&term_query->markup_boosts, term_query->corpus, sum->doc_id,
                                        sum->term_freq.first) -
                        1);
        term_query_add_hits(term_query, sum->doc_id, sum->term_freq);
    }
    vector_release(sums);
}

/* Adds a phrase query's hits in a file that was tokenized in memory. */
static void search_tokens(struct term_query *term_query, const struct phrase_query *phrase_query,
                          size_t doc_id, const struct tokens *tokens) {
    struct hit_finder finder = {0};
    term_freq_list sums = {0};
    hits_find_in_tokens(&finder, phrase_query, tokens);
    sum_hits(term_query, phrase_query, doc_id, &finder.hits, &sums);
    add_sums(term_query, &sums);
    hit_finder_release(&finder);
}

/* One source's prefix table, which the phrase queries of a term share. */
struct stored_prefixes {
    struct prefix_table table;
    bool is_usable;
    VECTOR(struct tokens) newer; /* of the files that the table lacks, once it has been used */
};

/* One phrase query's pass over one source's postings. */
struct pass {
    struct term_query *term_query;
    const struct phrase_query *phrase_query;
    const struct corpus_part *part;
    const uint64_t *files; /* the files to search */
    struct stored_prefixes *stored;
    struct postings postings;
    /* The state of count_hits(). */
    const struct variant *variant;
    size_t doc_id;
    file_set boosted; /* files with markup boosts, in which it matters where each hit is; NULL if none */
};

/* Whether a stored file's hits are to be counted. One with markup boosts is put aside instead. */
static bool is_counted(struct pass *pass, size_t doc_id) {
    const struct corpus_part *part = pass->part;
    if (!bitset_has(pass->files, doc_id))
        return false;
    if (!part->doc_table->has_boosts ||
        part->doc_table->files.items[doc_id - part->first].prose != PROSE_BOOSTED)
        return true;
    pass->boosted = pass->boosted ? pass->boosted : file_set_create(pass->term_query->corpus);
    bitset_add(pass->boosted, doc_id);
    return false;
}

static bool wants_count(void *context, int64_t file) {
    struct pass *pass = context;
    pass->doc_id = corpus_part_find(pass->part, file);
    return pass->doc_id != SIZE_MAX && is_counted(pass, pass->doc_id);
}

static void add_count(const struct pass *pass, uint32_t count, token_position first) {
    term_query_add_hits(pass->term_query, pass->doc_id,
                        (struct term_freq){0, count, (uint32_t)first, (uint32_t)first + 1,
                                           (uint8_t)TOKEN_POSITION_COLUMN(first),
                                           (uint8_t)pass->variant->grade, pass->phrase_query->approximate,
                                           0});
}

static bool take_count(void *context, struct cursor list) {
    token_position first;
    uint32_t count = positions_count(list, &first);
    add_count(context, count, first);
    return true;
}

static void take_prefix_counts(void *context, size_t prefix, const struct prefix_count *counts,
                               size_t count) {
    struct pass *pass = context;
    pass->variant = &pass->phrase_query->variants.items[prefix];
    for (size_t i = 0; i < count; i++) {
        pass->doc_id = pass->part->first + counts[i].index;
        if (is_counted(pass, pass->doc_id))
            add_count(pass, counts[i].count, TOKEN_POSITION(counts[i].column, counts[i].first));
    }
}

static bool is_wanted(void *context) {
    return corpus_spend(((const struct pass *)context)->term_query->corpus, POSTINGS_LEAF_BYTES);
}

/* Counts the hits in the files that came after the prefix table, from their text. */
static void count_in_newer_files(struct pass *pass) {
    const struct corpus *corpus = pass->term_query->corpus;
    struct stored_prefixes *stored = pass->stored;
    size_t first = pass->part->first + stored->table.first_newer, end = pass->part->first + pass->part->count;
    for (size_t doc_id = first; doc_id < end && !cancel_requested(corpus->cancel); doc_id++) {
        bool is_indexed = pass->part->doc_table->files.items[doc_id - pass->part->first].has_terms;
        if (stored->newer.count == doc_id - first)
            vector_push(&stored->newer, is_indexed ? corpus_tokenize(corpus, doc_id) : (struct tokens){0});
        if (is_indexed && is_counted(pass, doc_id))
            search_tokens(pass->term_query, pass->phrase_query, doc_id, &stored->newer.items[doc_id - first]);
    }
}

static bool has_many_postings(struct pass *pass, const struct prefix_request *request) {
    size_t leaves = 0;
    for (size_t i = 0; i < request->prefix_count && leaves < MANY_LEAVES; i++)
        leaves += postings_extent(&pass->postings, request->prefixes[i], true);
    return leaves >= MANY_LEAVES;
}

/* Counts the hits of a typed prefix, if it is stored or has many postings. Otherwise returns false. */
static bool count_prefix_hits(struct pass *pass) {
    size_t count = pass->phrase_query->variants.count;
    const char **prefixes = memory_allocate(count, sizeof *prefixes);
    bool is_prefix = pass->term_query->node->form == FORM_PREFIX;
    for (size_t i = 0; i < count; i++) {
        prefixes[i] = pass->phrase_query->variants.items[i].token;
        is_prefix &= pass->phrase_query->variants.items[i].is_prefix;
    }
    struct prefix_request request = {prefixes,           count, pass->part->doc_table, is_wanted,
                                     take_prefix_counts, pass};
    bool is_stored =
             is_prefix && pass->stored->is_usable && prefix_table_find(&pass->stored->table, &request),
         is_common = is_prefix && !is_stored && has_many_postings(pass, &request);
    if (is_stored)
        count_in_newer_files(pass);
    if (is_common)
        prefix_counts_find(&pass->postings, &request);
    free(prefixes);
    return is_stored || is_common;
}

/* Counts hits straight from the postings, without loading positions. Only for a simple phrase query. */
static void count_hits(struct pass *pass) {
    assert(phrase_query_is_simple(pass->phrase_query));
    for (size_t i = 0; i < pass->phrase_query->variants.count; i++) {
        pass->variant = &pass->phrase_query->variants.items[i];
        postings_scan(&pass->postings, pass->variant->token, pass->variant->is_prefix,
                      &(struct postings_visitor){wants_count, take_count, pass, is_wanted, NULL});
    }
}

struct batches {
    const struct pass *pass;
    struct phrase_positions phrase_positions;
    size_t batch_files;
    term_freq_list sums[MAX_BATCHES];
};

static void find_in_batch(void *context, unsigned worker, size_t batch) {
    (void)worker;
    struct batches *batches = context;
    const struct corpus *corpus = batches->pass->term_query->corpus;
    struct hit_finder finder = {0};
    size_t end = MINIMUM((batch + 1) * batches->batch_files, corpus->count);
    for (size_t doc_id = batch * batches->batch_files;
         (doc_id = bitset_next(batches->phrase_positions.files, doc_id, end)) < end &&
         !cancel_requested(corpus->cancel);
         doc_id++) {
        phrase_positions_find_hits(&batches->phrase_positions, doc_id, &finder);
        sum_hits(batches->pass->term_query, batches->pass->phrase_query, doc_id, &finder.hits,
                 &batches->sums[batch]);
    }
    hit_finder_release(&finder);
}

static void record_batch(void *context, size_t batch) {
    struct batches *batches = context;
    add_sums(batches->pass->term_query, &batches->sums[batch]);
}

/* Loads the positions in the files of `within`, and matches the phrase query against them on all cores. */
static void find_hits(struct pass *pass, const uint64_t *within) {
    const struct corpus *corpus = pass->term_query->corpus;
    struct batches batches = {.pass = pass};
    phrase_positions_load(&batches.phrase_positions, &pass->postings, corpus, pass->part, pass->phrase_query,
                          within);
    size_t batch_count = MINIMUM(1 + batches.phrase_positions.bytes / BATCH_BYTES, (size_t)MAX_BATCHES);
    batches.batch_files = corpus->count / batch_count + 1;
    parallel_run(&(struct parallel_loop){batch_count, find_in_batch, record_batch, &batches});
    phrase_positions_release(&batches.phrase_positions);
}

static void search_part(struct pass pass) {
    postings_open(&pass.postings, pass.part->view->snapshot.database);
    if (!phrase_query_is_simple(pass.phrase_query) || pass.term_query->restriction.sections)
        find_hits(&pass, pass.files);
    else if (!count_prefix_hits(&pass))
        count_hits(&pass);
    if (pass.boosted)
        find_hits(&pass, pass.boosted);
    free(pass.boosted);
    postings_close(&pass.postings);
}

/* The files in whose contents the term has been found as a part of an identifier. */
static file_set files_with_parts(const struct term_query *term_query, const struct corpus *corpus) {
    file_set files = file_set_create(corpus);
    FOR_EACH_FILE (doc_id, corpus, term_query->tried) {
        FOR_EACH_TERM_FREQ (term_query, doc_id) {
            if (term_freq->column == COLUMN_CONTENTS && term_freq->grade == GRADE_PART)
                bitset_add(files, doc_id);
        }
    }
    return files;
}

/* Returns the prefix table of each source. They are opened only for a prefix. */
static struct stored_prefixes *open_prefix_tables(const struct term_query *term_query) {
    const struct corpus *corpus = term_query->corpus;
    struct stored_prefixes *stored = memory_allocate(corpus->parts.count, sizeof *stored);
    for (size_t i = 0; term_query->node->form == FORM_PREFIX && i < corpus->parts.count; i++) {
        const struct corpus_part *part = &corpus->parts.items[i];
        stored[i].is_usable =
            corpus_part_has_postings(part) &&
            prefix_table_open(&stored[i].table, part->view->snapshot.database->folder, part->doc_table);
    }
    return stored;
}

static void close_prefix_tables(struct stored_prefixes *stored, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < stored[i].newer.count; j++)
            tokens_release(&stored[i].newer.items[j]);
        vector_release(&stored[i].newer);
        prefix_table_close(&stored[i].table);
    }
    free(stored);
}

void term_query_search(struct term_query *term_query, const struct corpus *corpus) {
    assert(!term_query->regex);
    struct stored_prefixes *stored = open_prefix_tables(term_query);
    for (const struct phrase_query *phrase_query = term_query->phrases.items;
         phrase_query && phrase_query < term_query->phrases.items + term_query->phrases.count;
         phrase_query++) {
        file_set narrowed = phrase_query->follows_parts ? files_with_parts(term_query, corpus) : NULL;
        const uint64_t *files = narrowed ? narrowed : corpus->live;
        for (size_t i = 0; i < corpus->parts.count; i++)
            if (corpus_part_has_postings(&corpus->parts.items[i]) &&
                bitset_next(files, 0, corpus->count) < corpus->count)
                search_part((struct pass){.term_query = term_query,
                                          .phrase_query = phrase_query,
                                          .part = &corpus->parts.items[i],
                                          .files = files,
                                          .stored = &stored[i]});
        for (size_t i = 0; i < corpus->unindexed.count && !cancel_requested(corpus->cancel); i++) {
            const struct unindexed_file *unindexed = &corpus->unindexed.items[i];
            if (bitset_has(files, unindexed->doc_id))
                search_tokens(term_query, phrase_query, unindexed->doc_id, &unindexed->tokens);
        }
        free(narrowed);
    }
    close_prefix_tables(stored, corpus->parts.count);
    FOR_EACH_FILE (doc_id, corpus, term_query->tried) {
        term_query_decide_match(term_query, doc_id);
    }
}
