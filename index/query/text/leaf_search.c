/* Finds a term by its probes, in the term index and in the files that are not in it yet. */
#include "index/query/text/leaf.h"

static void tally_hit(struct leaf *leaf, size_t number, const struct probe *probe, const struct hit *hit,
                      bool boosted) {
    uint32_t first = (uint32_t)hit->start;
    uint8_t column = (uint8_t)SPOT_COLUMN(hit->start);
    double emphasis =
        boosted && column == COLUMN_CONTENTS ? emphasis_at(&leaf->emphasis, leaf->corpus, number, first) : 1;
    leaf_add_tally(leaf, number,
                   (struct tally){0, 1, first, first + hit->span, column, hit->grade, probe->approximate,
                                  (float)(emphasis - 1)});
}

static void tally_hits(struct leaf *leaf, size_t number, const struct probe *probe, const hit_list *hits) {
    bool boosted = hits->count && corpus_file(leaf->corpus, number)->prose == PROSE_BOOSTED;
    for (size_t i = 0; i < hits->count; i++)
        if (hits->items[i].counts)
            tally_hit(leaf, number, probe, &hits->items[i], boosted);
}

/* One pass over one source's postings. */
struct pass {
    struct leaf *leaf;
    const struct corpus *corpus;
    const uint64_t *files; /* those that count */
    const struct corpus_part *part;
    const struct probe *probe;
    const struct variant *variant; /* when it is searched for alone */
    size_t index;                  /* in the roster */
    struct hit_finder *finder;
};

/* False for a file that is retired, or does not count. */
static bool find_number(struct pass *pass, int64_t file, size_t *number) {
    const struct roster *roster = pass->part->roster;
    pass->index = roster_seek(roster, pass->index, file);
    *number = pass->part->first + pass->index;
    return pass->index < roster->files.count && roster->ids.items[pass->index] == file &&
           file_set_has(pass->files, *number);
}

static void visit_variant(void *context, int64_t file, struct postings *postings) {
    struct pass *pass = context;
    struct column_count counts[COLUMN_COUNT];
    size_t number;
    if (!find_number(pass, file, &number))
        return;
    if (pass->part->roster->has_boosts &&
        pass->part->roster->files.items[pass->index].prose == PROSE_BOOSTED) {
        spot_list spots = {0};
        postings_read(postings, 0, &spots);
        for (size_t i = 0; i < spots.count; i++)
            tally_hit(pass->leaf, number, pass->probe,
                      &(struct hit){spots.items[i], 1, (uint8_t)pass->variant->grade, false, true}, true);
        vector_release(&spots);
        return;
    }
    size_t columns = postings_count(postings, counts);
    for (const struct column_count *each = counts; each < counts + columns; each++)
        leaf_add_tally(pass->leaf, number,
                       (struct tally){0, each->count, each->first, each->first + 1, (uint8_t)each->column,
                                      (uint8_t)pass->variant->grade, pass->probe->approximate, 0});
}

static void read_postings(void *postings, size_t variant, spot_list *spots) {
    postings_read(postings, variant, spots);
}

static size_t size_postings(void *postings, size_t variant) {
    return postings_size(postings, variant);
}

static void visit_probe(void *context, int64_t file, struct postings *postings) {
    struct pass *pass = context;
    size_t number;
    if (!find_number(pass, file, &number))
        return;
    hits_find(pass->finder, pass->probe, &(struct spot_source){read_postings, size_postings, postings});
    tally_hits(pass->leaf, number, pass->probe, &pass->finder->hits);
}

static void search_part(struct pass pass) {
    struct database *database = pass.part->view->snapshot.database;
    /* FTS5 goes through one token's files much faster than through an OR of several. */
    bool simple = probe_is_simple(pass.probe) && !pass.leaf->restriction.sections;
    for (size_t i = 0;
         i < (simple ? pass.probe->variants.count : 1) && !cancel_requested(pass.corpus->cancel); i++) {
        struct buffer expression = simple ? (struct buffer){0} : probe_expression(pass.probe);
        pass.variant = &pass.probe->variants.items[i];
        pass.index = 0;
        if (simple)
            postings_append_token(&expression, pass.variant->token, pass.variant->is_prefix);
        postings_search(database, expression.data, simple ? visit_variant : visit_probe, &pass);
        buffer_release(&expression);
    }
}

static bool has_postings(const struct corpus_part *part) {
    return part->count && part->count > part->roster->without_terms.count;
}

static file_set files_with_parts(const struct leaf *leaf, const struct corpus *corpus) {
    file_set files = file_set_create(corpus);
    FOR_EACH_FILE (number, corpus, leaf->tried) {
        FOR_EACH_TALLY (leaf, number) {
            if (tally->column == COLUMN_CONTENTS && tally->grade == GRADE_PART)
                file_set_add(files, number);
        }
    }
    return files;
}

void leaf_search(struct leaf *leaf, const struct corpus *corpus) {
    struct hit_finder finder = {0};
    for (const struct probe *probe = leaf->probes.items;
         probe && probe < leaf->probes.items + leaf->probes.count; probe++) {
        file_set narrowed = probe->follows_parts ? files_with_parts(leaf, corpus) : NULL;
        const uint64_t *files = narrowed ? narrowed : corpus->live;
        for (size_t i = 0; i < corpus->parts.count; i++)
            if (has_postings(&corpus->parts.items[i]) && file_set_next(corpus, files, 0) < corpus->count)
                search_part((struct pass){.leaf = leaf,
                                          .files = files,
                                          .corpus = corpus,
                                          .part = &corpus->parts.items[i],
                                          .probe = probe,
                                          .finder = &finder});
        for (size_t i = 0; i < corpus->loose.count; i++) {
            const struct loose_file *loose = &corpus->loose.items[i];
            hits_find_in_tokens(&finder, probe, &loose->tokens);
            if (file_set_has(files, loose->number))
                tally_hits(leaf, loose->number, probe, &finder.hits);
        }
        free(narrowed);
    }
    hit_finder_release(&finder);
    FOR_EACH_FILE (number, corpus, leaf->tried) {
        leaf_settle(leaf, number);
    }
}
