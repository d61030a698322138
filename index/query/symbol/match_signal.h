/* The match signal of a symbol: how well the best reading of a query fits its name, container and path. */
#pragma once

#include "index/query/rank/signals.h"
#include "index/query/symbol/query.h"

/* Which of the weaker matches a search lets count. */
struct leniency {
    enum tier typos;       /* as for pattern_match() */
    bool has_prefix_match; /* some name starts with the query, so there is no call for loose matches */
    bool is_large;         /* the workspace has MANY_SYMBOLS */
    enum tier worst;       /* no match below this tier counts */
};

/* Among this many symbols, no prefilter makes the weakest matches fast to find, and most of them are chance.
 * They count only for symbols with this prior or more; see match_min_prior(). */
enum { MANY_SYMBOLS = 500000, WELL_USED_PRIOR = 4 * PRIOR_STEPS };

struct reading_match {
    const struct reading *reading;
    enum tier tier;      /* TIER_NONE for no match */
    int points;          /* in thousandths, as all signals are */
    enum tier best_tier; /* of any reading that holds there; set by match_occurrence() */
};

/* The readings that fit one entry of a segment, as far as its name and container tell. */
struct entry_match {
    struct reading_match list[2 * MAX_READINGS];
    unsigned count;
    int max_points;      /* that any of its occurrences can get */
    uint64_t path_words; /* the bits of path_words_of() that the file of any occurrence needs to match */
};

/* An entry of a segment: one name of one kind in one container. */
struct entry {
    const char *name, *container;
    size_t length;
    const struct name_key *key;
    enum kind kind;
};

/* The prior_sum() that a symbol needs for a match of this tier to count: INT32_MIN if any will do, and
 * INT32_MAX if none. */
int match_min_prior(const struct reading *reading, enum tier tier, struct leniency leniency);
/* The most that a match of this tier can get, before match_length_discount(). */
int match_max_points(const struct reading *reading, enum tier tier, bool agrees);

static inline int match_length_discount(unsigned key_length) {
    return (int)key_length * (POINT / 32);
}

/* False if no reading fits. `max_prior` is an upper bound of the priors of the entry's occurrences. */
bool match_entry(const struct symbol_query *query, struct leniency leniency, const struct entry *entry,
                 int max_prior, struct entry_match *match);

/* One occurrence of that entry. */
struct entry_place {
    const char *path;
    const struct file_summary *file;
    bool is_nested;
    int prior;
};

/* The best of the entry's matches that holds at this place. */
struct reading_match match_occurrence(const struct entry_match *match, struct leniency leniency,
                                      const struct entry *entry, const struct entry_place *place);

enum { OUT_OF_SCOPE = INT32_MIN };
/* What a symbol without a container loses, at least, for how loosely a reading's scope words fit its path: 0
 * or less, or OUT_OF_SCOPE. */
int match_path_scope(const struct reading *reading, const char *path, const struct file_summary *file);
