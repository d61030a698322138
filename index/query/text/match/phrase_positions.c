#include "index/query/text/match/phrase_positions.h"

/* The encoded positions of one token in one file. The blocks of one variant are adjacent in the file's
 * chain. */
struct kept {
    const struct kept *previous;
    uint32_t variant, size;
    char bytes[];
};

/* What is known of a token that the phrase has several times, and that is scanned only once. */
struct token_use {
    bool was_scanned;
    file_set files; /* the files that have the token; NULL for none */
};

struct gatherer {
    struct gathering *gathering;
    const struct corpus *corpus;
    struct postings *postings;
    const struct corpus_part *part;
    const struct phrase_query *phrase_query;
    /* The files that have all the words loaded so far. */
    const uint64_t *candidates;
    /* The state of the postings scan under way. */
    const uint64_t *within;
    file_set found;
    size_t variant, number;
};

static bool wants(void *context, int64_t file) {
    struct gatherer *gatherer = context;
    gatherer->number = corpus_part_find(gatherer->part, file);
    return gatherer->number != SIZE_MAX && file_set_has(gatherer->within, gatherer->number);
}

static bool keep(void *context, struct cursor list) {
    struct gatherer *gatherer = context;
    struct gathering *gathering = gatherer->gathering;
    size_t size = (size_t)(list.end - list.at);
    struct kept *kept = arena_allocate(&gathering->arena, sizeof *kept + size);
    if (!gathering->chains)
        gathering->chains = memory_allocate(gatherer->corpus->count, sizeof *gathering->chains);
    *kept = (struct kept){gathering->chains[gatherer->number], (uint32_t)gatherer->variant, (uint32_t)size};
    memcpy(kept->bytes, list.at, size);
    gathering->chains[gatherer->number] = kept;
    gathering->bytes += size;
    file_set_add(gatherer->found, gatherer->number);
    return true;
}

static bool is_empty(const struct gatherer *gatherer, const uint64_t *files) {
    return file_set_next(gatherer->corpus, files, 0) == gatherer->corpus->count;
}

static void scan(struct gatherer *gatherer, size_t index, const uint64_t *within, file_set found) {
    const struct variant *variant = &gatherer->phrase_query->variants.items[index];
    gatherer->variant = index;
    gatherer->within = within;
    gatherer->found = found;
    postings_scan(gatherer->postings, variant->token, variant->is_prefix,
                  &(struct postings_visitor){wants, keep, gatherer});
}

/* Scans for a token that repeats, in every file where a later word could still need it. */
static void scan_for_good(struct gatherer *gatherer, size_t index, struct token_use *use) {
    use->was_scanned = true;
    use->files = file_set_create(gatherer->corpus);
    scan(gatherer, index, gatherer->candidates, use->files);
    if (is_empty(gatherer, use->files)) {
        free(use->files);
        use->files = NULL;
    }
}

/* Adds to `found` the files of `within` that have any variant of the choice. */
static void gather_choice(struct gatherer *gatherer, struct choice choice, const uint64_t *within,
                          file_set found) {
    for (size_t index = choice.first; index < choice.first + choice.count; index++) {
        size_t first = gatherer->phrase_query->variants.items[index].first_alike;
        struct token_use *use = &gatherer->gathering->uses[first];
        if (!gatherer->phrase_query->variants.items[first].repeats)
            scan(gatherer, index, within, found);
        else if (!use->was_scanned)
            scan_for_good(gatherer, first, use);
        for (size_t i = 0, words = file_set_words(gatherer->corpus); use->files && i < words; i++)
            found[i] |= use->files[i] & within[i];
    }
}

/* A word or a part, and the size of its postings. They are loaded rarest first, which leaves few files in
 * which to keep the positions of the common ones. */
struct step {
    size_t index, extent;
};
typedef VECTOR(struct step) step_list;

static int compare_steps(const void *left, const void *right) {
    const struct step *a = left, *b = right;
    return a->extent != b->extent ? ORDER(a->extent, b->extent) : ORDER(a->index, b->index);
}

static size_t extent_of(const struct gatherer *gatherer, struct choice choice) {
    size_t extent = 0;
    for (size_t i = choice.first; i < choice.first + choice.count; i++)
        extent += postings_extent(gatherer->postings, gatherer->phrase_query->variants.items[i].token,
                                  gatherer->phrase_query->variants.items[i].is_prefix);
    return extent;
}

/* Returns the files of `within` that have the word whole, or all of its parts. */
static file_set gather_word(struct gatherer *gatherer, const struct phrase_word *word,
                            const uint64_t *within) {
    const struct corpus *corpus = gatherer->corpus;
    gatherer->candidates = within;
    step_list steps = {0};
    for (size_t i = 0; i < word->part_count; i++)
        vector_push(&steps, (struct step){i, extent_of(gatherer, word->parts[i])});
    vector_sort(&steps, compare_steps);
    file_set found = NULL;
    for (size_t i = 0; i < steps.count && !(found && is_empty(gatherer, found)); i++) {
        file_set narrowed = file_set_create(corpus);
        gather_choice(gatherer, word->parts[steps.items[i].index], found ? found : within, narrowed);
        free(found);
        found = narrowed;
    }
    found = found ? found : file_set_create(corpus);
    gather_choice(gatherer, word->wholes, within, found);
    gather_choice(gatherer, word->ends, within, found);
    vector_release(&steps);
    return found;
}

void gathering_run(struct gathering *gathering, struct postings *postings, const struct corpus *corpus,
                   const struct corpus_part *part, const struct phrase_query *phrase_query,
                   const uint64_t *within) {
    *gathering =
        (struct gathering){.phrase_query = phrase_query,
                           .uses = memory_allocate(phrase_query->variants.count, sizeof *gathering->uses)};
    struct gatherer gatherer = {.gathering = gathering,
                                .corpus = corpus,
                                .postings = postings,
                                .part = part,
                                .phrase_query = phrase_query};
    step_list steps = {0};
    for (size_t i = 0; i < phrase_query->words.count; i++)
        vector_push(&steps, (struct step){i, phrase_query->words.count > 1
                                                 ? extent_of(&gatherer, phrase_query->words.items[i].wholes)
                                                 : 0});
    vector_sort(&steps, compare_steps);
    file_set found =
        gather_word(&gatherer, &phrase_query->words.items[steps.count ? steps.items->index : 0], within);
    for (size_t i = 1; i < steps.count && !is_empty(&gatherer, found); i++) {
        file_set narrowed = gather_word(&gatherer, &phrase_query->words.items[steps.items[i].index], found);
        free(found);
        found = narrowed;
    }
    gather_choice(&gatherer, phrase_query->breaks, found, found);
    vector_release(&steps);
    gathering->files = found;
}

/* `starts`, the context of the position_source, has each variant's first block in the file's chain. */
static const struct kept *first_kept(void *starts, size_t variant) {
    return ((const struct kept **)starts)[variant];
}

static const struct kept *next_kept(const struct kept *kept) {
    return kept->previous && kept->previous->variant == kept->variant ? kept->previous : NULL;
}

static void read_kept(void *starts, size_t variant, position_list *positions) {
    size_t first = positions->count, tokens = 0;
    for (const struct kept *kept = first_kept(starts, variant); kept; kept = next_kept(kept), tokens++)
        positions_read(cursor_over(kept->bytes, kept->size), positions);
    if (tokens > 1)
        positions_sort(positions, first);
}

static size_t size_kept(void *starts, size_t variant) {
    size_t size = 0;
    for (const struct kept *kept = first_kept(starts, variant); kept; kept = next_kept(kept))
        size += kept->size;
    return size;
}

void gathering_find_hits(const struct gathering *gathering, size_t number, struct hit_finder *finder) {
    const struct kept **starts = memory_allocate(gathering->phrase_query->variants.count, sizeof *starts);
    for (const struct kept *kept = gathering->chains[number]; kept; kept = kept->previous)
        if (!starts[kept->variant])
            starts[kept->variant] = kept;
    hits_find(finder, gathering->phrase_query, &(struct position_source){read_kept, size_kept, starts});
    free(starts);
}

void gathering_release(struct gathering *gathering) {
    for (size_t i = 0; i < gathering->phrase_query->variants.count; i++)
        free(gathering->uses[i].files);
    free(gathering->uses);
    arena_release(&gathering->arena);
    free(gathering->chains);
    free(gathering->files);
}

static bool stop(void *context, struct cursor list) {
    (void)list;
    ((struct gatherer *)context)->within = NULL;
    return false;
}

bool gather_finds_any(const struct corpus *corpus, const struct corpus_part *part,
                      const struct phrase_query *phrase_query) {
    struct postings postings;
    struct gatherer gatherer = {.part = part, .within = corpus->live};
    postings_open(&postings, part->view->snapshot.database);
    for (size_t i = 0; i < phrase_query->variants.count && gatherer.within; i++)
        postings_scan(&postings, phrase_query->variants.items[i].token,
                      phrase_query->variants.items[i].is_prefix,
                      &(struct postings_visitor){wants, stop, &gatherer});
    postings_close(&postings);
    return !gatherer.within;
}
