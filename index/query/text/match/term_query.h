/* One term of a query, made ready to search, and what it found in each file. */
#pragma once

#include "index/query/corpus.h"
#include "index/query/text/match/hits.h"
#include "index/query/text/match/metadata_hits.h"
#include "index/query/syntax/tree.h"

/* What the kind:, in: and section: filters beside a term hold it to. Zeroed, it holds to nothing. */
struct restriction {
    bool by_kind, by_context;
    kind_set kinds;
    unsigned contexts; /* a bit each */
    const struct section_rule *sections;
};

/* A term's hits of one sort in one file. */
struct tally {
    uint32_t next; /* one more than the index of the file's next tally, or 0 */
    uint32_t count;
    uint32_t first, first_end; /* of the first hit: its positions or, for a regex, its bytes */
    uint8_t column, grade;
    bool approximate;
    float emphasis; /* the highest boost that a document gives one of them, less 1 */
};

/* False, and nothing changes, unless they are of one sort. */
static inline bool tally_absorb(struct tally *tally, const struct tally *added) {
    if (tally->column != added->column || tally->grade != added->grade ||
        tally->approximate != added->approximate)
        return false;
    tally->count += added->count;
    tally->emphasis = MAXIMUM(tally->emphasis, added->emphasis);
    if (added->first < tally->first) {
        tally->first = added->first;
        tally->first_end = added->first_end;
    }
    return true;
}

struct leaf {
    const struct node *node;
    struct restriction restriction;
    double boost;     /* its own, times those of the groups around it */
    bool positive;    /* it is not under a `not`, so it is scored and shown */
    unsigned repeats; /* how often the query has it */
    kind_set named;   /* the kinds that it prefers */
    bool has_capitals, is_stop_word;
    const struct corpus *corpus;
    struct emphasis emphasis;

    probe_list probes;
    struct regex *regex; /* in place of probes: the files are scanned */
    struct regex *own_regex;
    struct arena arena;

    VECTOR(struct tally) tallies;
    uint32_t *heads; /* for each file, as `next` above */
    file_set found;
    file_set tried;   /* the files with tallies and, for a regex, all that it has been run on */
    size_t frequency; /* of files in `found` */
};

/* `node` must outlive it. */
struct leaf *leaf_create(const struct node *node, const struct restriction *restriction,
                         struct corpus *corpus);
void leaf_destroy(struct leaf *leaf);

/* For a term with probes: finds it in every file. */
void leaf_search(struct leaf *leaf, const struct corpus *corpus);
/* For a regex: finds it in those of `files` that it has not been tried on. */
void leaf_scan(struct leaf *leaf, struct corpus *corpus, const uint64_t *files);

/* For those two: counts hits in a file; and then decides whether they make it a match. */
void leaf_add_tally(struct leaf *leaf, size_t number, struct tally added);
void leaf_settle(struct leaf *leaf, size_t number);

/* Whether its restriction lets these hits count. */
bool leaf_allows_tally(const struct leaf *leaf, size_t number, const struct tally *tally);
bool leaf_wants_definitions_only(const struct leaf *leaf);
bool leaf_allows_context(const struct leaf *leaf, enum context context);
bool leaf_is_filter(const struct leaf *leaf, enum filter filter);
/* Whether it counts this definition, and how well it fits. */
bool leaf_matches_symbol(const struct leaf *leaf, const struct symbol *symbol, struct hit_finder *finder,
                         enum grade *grade);
/* Orders a file's hits by how much a reader wants to see them; at least 1. */
unsigned leaf_tally_merit(const struct leaf *leaf, const struct tally *tally);

/* Among a file's definitions, or in its contents; NULL if there is none. */
const struct tally *leaf_best_tally(const struct leaf *leaf, size_t number, bool of_definitions);

/* Declares `tally`. */
#define FOR_EACH_TALLY(leaf, number)                                                                         \
    for (const struct tally *tally = leaf_tally(leaf, (leaf)->heads[number]); tally;                         \
         tally = leaf_tally(leaf, tally->next))

static inline const struct tally *leaf_tally(const struct leaf *leaf, uint32_t link) {
    return link ? &leaf->tallies.items[link - 1] : NULL;
}
