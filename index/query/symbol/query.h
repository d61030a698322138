/* What the user typed into a symbol picker, and the rank that it gives a symbol. */
#pragma once

#include "index/query/symbol/match.h"
#include "index/store/symbols/segment.h"
#include "index/tagseek.h"

enum { MAX_QUALIFIERS = 8 };

/* One way to read the query: `C.m` may be a name with a dot in it, or `m` within `C`. */
struct reading {
    struct pattern pattern;
    struct name_key qualifiers[MAX_QUALIFIERS];
    unsigned qualifier_count;
};

struct symbol_query {
    struct reading readings[2];
    unsigned reading_count;
    kind_set preferred; /* by `function:foo`; may be none */
    kind_set allowed;   /* by `kind:function foo`; else all */
    enum tier typos;    /* as for pattern_match() */
};

/* Any text is a query. It must outlive the result. */
void symbol_query_parse(struct symbol_query *query, const char *text);
/* For when nothing is found: looks for the last name of a qualified query anywhere. False if there is none.
 */
bool symbol_query_unqualify(struct symbol_query *query);

enum qualification { QUALIFIED_NOT, QUALIFIED_PARTLY, QUALIFIED_EXACTLY, QUALIFICATION_COUNT };

/* A higher rank is better. From the most significant bits down it holds: the quality of the match; the
 * weight of the symbol's shelf; room for how often its name was listed before; the shortness of its key. */
enum { RANK_QUALITY_SHIFT = 40, RANK_WEIGHT_SHIFT = 16, RANK_REPEAT_SHIFT = 8 };

/* 0 is no match. */
unsigned symbol_quality(enum tier tier, enum qualification qualification, bool agrees);
enum tier symbol_rank_tier(uint64_t rank);
/* The part of a rank that a whole shelf shares. */
uint64_t symbol_partition_rank(const struct symbol_query *query, const struct boosts *boosts,
                               const struct partition *partition);
uint64_t symbol_rank(uint64_t partition_rank, unsigned quality, unsigned key_length);

/* The best quality over all readings. */
unsigned symbol_query_match(const struct symbol_query *query, const char *name, size_t length,
                            const struct name_key *name_key, const char *container);
