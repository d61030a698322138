#include "index/query/text/match/phrase_positions.h"

#include <assert.h>

/* The encoded positions of one token in one file. The blocks of one variant are adjacent in the file's
 * chain. */
struct position_block {
    const struct position_block *previous;
    uint32_t variant, size;
    char bytes[];
};

/* What is known of a token that the phrase has several times, and that is scanned only once. */
struct token_use {
    bool was_scanned;
    file_set files; /* the files that have the token; NULL for none */
};

struct loader {
    struct phrase_positions *phrase_positions;
    const struct corpus *corpus;
    struct postings *postings;
    const struct corpus_part *part;
    const struct phrase_query *phrase_query;
    /* The files that have all the words loaded so far. */
    const uint64_t *candidates;
    /* The state of the postings scan under way. */
    const uint64_t *within;
    file_set found;
    size_t variant, doc_id;
};

static bool accepts(void *context, int64_t file) {
    struct loader *loader = context;
    loader->doc_id = corpus_part_find(loader->part, file);
    return loader->doc_id != SIZE_MAX && bitset_has(loader->within, loader->doc_id);
}

static bool keep(void *context, struct cursor list) {
    struct loader *loader = context;
    struct phrase_positions *phrase_positions = loader->phrase_positions;
    size_t size = (size_t)(list.end - list.at);
    struct position_block *block = arena_allocate(&phrase_positions->arena, sizeof *block + size);
    if (!phrase_positions->chains)
        phrase_positions->chains = memory_allocate(loader->corpus->count, sizeof *phrase_positions->chains);
    *block = (struct position_block){phrase_positions->chains[loader->doc_id], (uint32_t)loader->variant,
                                     (uint32_t)size};
    memcpy(block->bytes, list.at, size);
    phrase_positions->chains[loader->doc_id] = block;
    phrase_positions->bytes += size;
    bitset_add(loader->found, loader->doc_id);
    return true;
}

static bool is_wanted(void *context) {
    return corpus_spend(((const struct loader *)context)->corpus, POSTINGS_LEAF_BYTES);
}

static bool is_empty(const struct loader *loader, const uint64_t *files) {
    return bitset_next(files, 0, loader->corpus->count) == loader->corpus->count;
}

static void scan(struct loader *loader, size_t index, const uint64_t *within, file_set found) {
    const struct variant *variant = &loader->phrase_query->variants.items[index];
    loader->variant = index;
    loader->within = within;
    loader->found = found;
    postings_scan(loader->postings, variant->token, variant->is_prefix,
                  &(struct postings_visitor){accepts, keep, loader, is_wanted, NULL});
}

/* Scans for a token that repeats, in every file where a later word could still need it. */
static void scan_repeated(struct loader *loader, size_t index, struct token_use *use) {
    use->was_scanned = true;
    use->files = file_set_create(loader->corpus);
    scan(loader, index, loader->candidates, use->files);
    if (is_empty(loader, use->files)) {
        free(use->files);
        use->files = NULL;
    }
}

/* Adds to `found` the files of `within` that have any variant of the choice. */
static void load_choice(struct loader *loader, struct choice choice, const uint64_t *within, file_set found) {
    for (size_t index = choice.first; index < choice.first + choice.count; index++) {
        size_t first = loader->phrase_query->variants.items[index].first_alike;
        struct token_use *use = &loader->phrase_positions->uses[first];
        if (!loader->phrase_query->variants.items[first].repeats)
            scan(loader, index, within, found);
        else if (!use->was_scanned)
            scan_repeated(loader, first, use);
        for (size_t i = 0, words = file_set_words(loader->corpus); use->files && i < words; i++)
            found[i] |= use->files[i] & within[i];
    }
}

/* A word or a part, and the size of its postings. They are loaded rarest first, which leaves few files in
 * which to keep the positions of the common ones. */
struct step {
    size_t index, postings_size;
};
typedef VECTOR(struct step) step_list;

static int compare_steps(const void *left, const void *right) {
    const struct step *a = left, *b = right;
    return a->postings_size != b->postings_size ? ORDER(a->postings_size, b->postings_size)
                                                : ORDER(a->index, b->index);
}

static size_t postings_size_of(const struct loader *loader, struct choice choice) {
    size_t postings_size = 0;
    for (size_t i = choice.first; i < choice.first + choice.count; i++)
        postings_size += postings_extent(loader->postings, loader->phrase_query->variants.items[i].token,
                                         loader->phrase_query->variants.items[i].is_prefix);
    return postings_size;
}

/* Returns the files of `within` that have the word whole, or all of its parts. */
static file_set load_word(struct loader *loader, const struct phrase_word *word, const uint64_t *within) {
    const struct corpus *corpus = loader->corpus;
    loader->candidates = within;
    step_list steps = {0};
    for (size_t i = 0; i < word->part_count; i++)
        vector_push(&steps, (struct step){i, postings_size_of(loader, word->parts[i])});
    vector_sort(&steps, compare_steps);
    file_set found = NULL;
    for (size_t i = 0; i < steps.count && !(found && is_empty(loader, found)); i++) {
        file_set narrowed = file_set_create(corpus);
        load_choice(loader, word->parts[steps.items[i].index], found ? found : within, narrowed);
        free(found);
        found = narrowed;
    }
    found = found ? found : file_set_create(corpus);
    load_choice(loader, word->wholes, within, found);
    load_choice(loader, word->ends, within, found);
    vector_release(&steps);
    return found;
}

void phrase_positions_load(struct phrase_positions *phrase_positions, struct postings *postings,
                           const struct corpus *corpus, const struct corpus_part *part,
                           const struct phrase_query *phrase_query, const uint64_t *within) {
    *phrase_positions = (struct phrase_positions){
        .phrase_query = phrase_query,
        .uses = memory_allocate(phrase_query->variants.count, sizeof *phrase_positions->uses)};
    struct loader loader = {.phrase_positions = phrase_positions,
                            .corpus = corpus,
                            .postings = postings,
                            .part = part,
                            .phrase_query = phrase_query};
    step_list steps = {0};
    for (size_t i = 0; i < phrase_query->words.count; i++)
        vector_push(&steps,
                    (struct step){i, phrase_query->words.count > 1
                                         ? postings_size_of(&loader, phrase_query->words.items[i].wholes)
                                         : 0});
    vector_sort(&steps, compare_steps);
    file_set found =
        load_word(&loader, &phrase_query->words.items[steps.count ? steps.items->index : 0], within);
    for (size_t i = 1; i < steps.count && !is_empty(&loader, found); i++) {
        file_set narrowed = load_word(&loader, &phrase_query->words.items[steps.items[i].index], found);
        free(found);
        found = narrowed;
    }
    load_choice(&loader, phrase_query->breaks, found, found);
    vector_release(&steps);
    phrase_positions->files = found;
}

/* `starts`, the context of the position_source, has each variant's first block in the file's chain. */
static const struct position_block *first_block(void *starts, size_t variant) {
    return ((const struct position_block **)starts)[variant];
}

static const struct position_block *next_block(const struct position_block *block) {
    return block->previous && block->previous->variant == block->variant ? block->previous : NULL;
}

static void read_blocks(void *starts, size_t variant, bool sorted, position_list *positions) {
    size_t first = positions->count, tokens = 0;
    for (const struct position_block *block = first_block(starts, variant); block;
         block = next_block(block), tokens++)
        positions_read(cursor_over(block->bytes, block->size), positions);
    if (sorted && tokens > 1)
        positions_sort(positions, first);
}

static size_t size_of_blocks(void *starts, size_t variant) {
    size_t size = 0;
    for (const struct position_block *block = first_block(starts, variant); block; block = next_block(block))
        size += block->size;
    return size;
}

void phrase_positions_find_hits(const struct phrase_positions *phrase_positions, size_t doc_id,
                                struct hit_finder *finder) {
    assert(bitset_has(phrase_positions->files, doc_id));
    const struct position_block **starts =
        memory_allocate(phrase_positions->phrase_query->variants.count, sizeof *starts);
    for (const struct position_block *block = phrase_positions->chains[doc_id]; block;
         block = block->previous)
        if (!starts[block->variant])
            starts[block->variant] = block;
    hits_find(finder, phrase_positions->phrase_query,
              &(struct position_source){read_blocks, size_of_blocks, starts});
    free(starts);
}

void phrase_positions_release(struct phrase_positions *phrase_positions) {
    for (size_t i = 0; i < phrase_positions->phrase_query->variants.count; i++)
        free(phrase_positions->uses[i].files);
    free(phrase_positions->uses);
    arena_release(&phrase_positions->arena);
    free(phrase_positions->chains);
    free(phrase_positions->files);
}

static bool stop(void *context, struct cursor list) {
    (void)list;
    ((struct loader *)context)->within = NULL;
    return false;
}

bool phrase_query_has_postings(const struct corpus *corpus, const struct corpus_part *part,
                               const struct phrase_query *phrase_query) {
    struct postings postings;
    struct loader loader = {.part = part, .within = corpus->live};
    postings_open(&postings, part->view->snapshot.database);
    for (size_t i = 0; i < phrase_query->variants.count && loader.within; i++)
        postings_scan(&postings, phrase_query->variants.items[i].token,
                      phrase_query->variants.items[i].is_prefix,
                      &(struct postings_visitor){accepts, stop, &loader, NULL, NULL});
    postings_close(&postings);
    return !loader.within;
}
