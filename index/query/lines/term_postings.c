#include "index/query/lines/term_postings.h"

#include "index/store/text/postings.h"

/* The budget is in units of what it takes to pass over one file's entry. */
enum { BUDGET = 480000, LEAF_COST = 600, KEEP_COST = 8, FILE_COST = 6, BYTES_PER_COST = 16 };
/* The lines of a single term hardly differ in score, so a search for one needs to see fewer. */
enum { SINGLE_TERM_BUDGET = BUDGET / 3 };
/* Words add files until this many are expected to have one of them. */
enum { EXPECTED_FILES = 6000, MAX_FILES = 24000, MAX_MIXED_FILES = 400 };
enum { ALL_CONTEXTS = (1 << CONTEXT_COUNT) - 1 };
/* Of one token in one file, no more bytes of positions are kept. */
enum { MAX_POSTING_BYTES = 4096 };
/* A query of at least this many words may be a message, so strings with any of its words add files. */
enum { MESSAGE_WORDS = 4 };

/* Roughly how a word's postings divide among the places. */
static const double place_costs[PLACE_COUNT] = {
    [CONTEXT_CODE] = 1, [CONTEXT_COMMENT] = 0.5, [CONTEXT_STRING] = 0.05, [PLACE_PROSE] = 0.1};
/* The factor that brings forward the place where the query is likeliest. */
static const double likeliest_place_cost = 0.04;

static int compare_words(const void *left, const void *right) {
    const struct line_word *a = *(struct line_word *const *)left, *b = *(struct line_word *const *)right;
    if (a->frequency != b->frequency)
        return ORDER(a->frequency, b->frequency);
    return a->terms != b->terms               ? ORDER(a->terms, b->terms)
           : a->is_compound != b->is_compound ? ORDER(b->is_compound, a->is_compound)
                                              : ORDER(a->is_prefix, b->is_prefix);
}

static int compare_scans(const void *left, const void *right) {
    const struct token_scan *a = left, *b = right;
    if (a->is_rare != b->is_rare)
        return ORDER(b->is_rare, a->is_rare);
    if (a->cost != b->cost)
        return ORDER(a->cost, b->cost);
    return a->word != b->word ? compare_words(&a->word, &b->word)
                              : ORDER(token_marker(a->place, a->role), token_marker(b->place, b->role));
}

static void plan_word(struct term_postings *postings, const struct line_query *query,
                      const struct line_word *word, bool adds_files, bool is_rare) {
    bool is_alone = word->terms & query->opens & query->closes, is_number = word->terms & query->numbers,
         may_be_message = __builtin_popcountll(query->opens) >= MESSAGE_WORDS && !is_number &&
                          word->length > 1 && !word->is_prefix;
    for (unsigned place = 0; place < PLACE_COUNT; place++) {
        for (enum role role = 0; place != PLACE_NAME && role <= ROLE_COMPOUND; role++) {
            if (word->is_compound ? role != ROLE_COMPOUND : !is_alone && role != ROLE_PART)
                continue;
            /* Tokens that match less well wait for those that match as typed. */
            bool is_as_typed = word->is_compound || (is_alone && role == ROLE_WORD);
            double cost = (word->frequency + 1) * place_costs[place] * (is_as_typed ? 1 : 3) *
                          (word->is_prefix ? 2 : 1) * (place == query->context ? likeliest_place_cost : 1);
            vector_push(
                &postings->scans,
                (struct token_scan){word, place, role,
                                    adds_files || (may_be_message && place == CONTEXT_STRING && is_as_typed),
                                    is_rare, cost});
        }
    }
}

static void plan(struct term_postings *postings, struct line_context *context) {
    struct line_query *query = &context->query;
    vector_sort(&query->words, compare_words);
    double expected = 0;
    bool has_files = false;
    for (size_t i = 0; i < query->words.count; i++) {
        const struct line_word *word = query->words.items[i];
        /* Every hit has the required terms, so no other needs to add files. */
        bool may_add = !query->required || word->terms & query->required;
        expected += may_add ? word->frequency : 0;
        bool is_rare = may_add && expected <= (double)(EXPECTED_FILES * context->effort);
        plan_word(postings, query, word, is_rare || (may_add && !has_files), is_rare);
        has_files |= may_add && !word->is_compound && word->terms & query->known &&
                     !(word->terms & query->unfinished && !word->is_prefix);
    }
    vector_sort(&postings->scans, compare_scans);
}

struct loader {
    struct term_postings *postings;
    struct line_context *context;
    uint32_t *links; /* for each doc id, one more than its index in `files`; or 0 */
    /* For each doc id, a bit for each enum context in which a word that adds files was found. Other words are
     * kept only there, or with ALL_CONTEXTS everywhere. */
    uint8_t *contexts;
    unsigned any_contexts; /* the union of those */
    size_t spent;
    bool is_cut; /* the scan under way has left something out */
    /* The scan under way. */
    const struct corpus_part *part;
    size_t scan, doc_id, max_spent;
    term_set terms;
    unsigned context_bit;
};

static bool accepts(void *context, int64_t file) {
    struct loader *loader = context;
    loader->spent++;
    loader->doc_id = corpus_part_find(loader->part, file);
    if (loader->doc_id == SIZE_MAX)
        return false;
    if (loader->contexts[loader->doc_id] & loader->context_bit)
        return true;
    if (!loader->postings->scans.items[loader->scan].adds_files)
        return false;
    if (loader->contexts[loader->doc_id] ||
        loader->postings->files.count < MAX_FILES * loader->context->effort)
        return line_context_accepts(loader->context, loader->doc_id);
    loader->context->corpus.complete = false;
    return false;
}

static bool keep(void *context, struct cursor list) {
    struct loader *loader = context;
    struct term_postings *postings = loader->postings;
    if (!loader->links[loader->doc_id]) {
        vector_push(&postings->files, (struct posted_file){.doc_id = loader->doc_id});
        loader->links[loader->doc_id] = (uint32_t)postings->files.count;
        loader->spent += FILE_COST;
    }
    /* A line may mix code with strings and comments, which is worth finding out in the first few files. */
    unsigned contexts = loader->links[loader->doc_id] <= MAX_MIXED_FILES * loader->context->effort
                            ? ALL_CONTEXTS
                            : loader->context_bit;
    loader->contexts[loader->doc_id] |= (uint8_t)contexts;
    loader->any_contexts |= contexts;
    size_t size = (size_t)(list.end - list.at);
    if (size > MAX_POSTING_BYTES * loader->context->effort) {
        loader->context->corpus.complete = false;
        /* The cut must not fall within a varint. */
        for (size = MAX_POSTING_BYTES * loader->context->effort; size && list.at[size - 1] >= 0x80;)
            size--;
    }
    struct posted_file *file = &postings->files.items[loader->links[loader->doc_id] - 1];
    struct posting *posting = arena_allocate(&postings->arena, sizeof *posting + size);
    *posting = (struct posting){file->postings, (uint32_t)loader->scan, (uint32_t)size};
    memcpy(posting->bytes, list.at, size);
    enum context place = token_scan_context(&postings->scans.items[loader->scan]);
    file->postings = posting;
    file->terms[place] |= loader->terms;
    file->sizes[place] += (uint32_t)size;
    loader->context->query.known |= loader->terms;
    loader->spent += KEEP_COST + size / BYTES_PER_COST;
    return true;
}

static bool may_read_leaf(void *context) {
    struct loader *loader = context;
    loader->spent += LEAF_COST;
    loader->is_cut |= loader->spent > loader->max_spent || cancel_requested(loader->context->corpus.cancel);
    return !loader->is_cut;
}

static void run_scan(struct loader *loader, struct postings *readers) {
    const struct corpus *corpus = &loader->context->corpus;
    const struct token_scan *scan = &loader->postings->scans.items[loader->scan];
    loader->context_bit = 1U << token_scan_context(scan);
    if (!scan->adds_files && !(loader->any_contexts & loader->context_bit))
        return;
    loader->terms = 0;
    for (uint32_t i = 0; i < scan->word->part_count; i++)
        loader->terms |= scan->word->terms << i;
    /* One scan leaves a share of the budget to those after it. */
    size_t budget =
        (loader->context->query.term_count > 1 ? BUDGET : SINGLE_TERM_BUDGET) * loader->context->effort;
    loader->max_spent = MINIMUM(budget, loader->spent + budget / 3);
    loader->is_cut = loader->spent >= budget;
    char *token = string_format("%c%s", token_marker(scan->place, scan->role), scan->word->text);
    for (size_t i = 0; i < corpus->parts.count && !loader->is_cut; i++) {
        loader->part = &corpus->parts.items[i];
        if (readers[i].database)
            postings_scan(&readers[i], token, scan->word->is_prefix,
                          &(struct postings_visitor){accepts, keep, loader, may_read_leaf, NULL});
    }
    free(token);
    if (loader->is_cut) {
        loader->context->corpus.complete = false;
        loader->postings->loaded &= ~loader->terms;
    }
}

void term_postings_load(struct term_postings *postings, struct line_context *context) {
    const struct corpus *corpus = &context->corpus;
    *postings = (struct term_postings){.loaded = context->query.all};
    plan(postings, context);
    struct postings *readers = memory_allocate(corpus->parts.count, sizeof *readers);
    for (size_t i = 0; i < corpus->parts.count; i++)
        if (corpus_part_has_postings(&corpus->parts.items[i]))
            postings_open(&readers[i], corpus->parts.items[i].view->snapshot.database);
    struct loader loader = {postings, context, .links = memory_allocate(corpus->count, sizeof *loader.links),
                            .contexts = memory_allocate(corpus->count, sizeof *loader.contexts)};
    for (; loader.scan < postings->scans.count; loader.scan++)
        run_scan(&loader, readers);
    for (size_t i = 0; i < corpus->parts.count; i++)
        postings_close(&readers[i]);
    free(loader.links);
    free(loader.contexts);
    free(readers);
}

void term_postings_release(struct term_postings *postings) {
    vector_release(&postings->scans);
    vector_release(&postings->files);
    arena_release(&postings->arena);
}
